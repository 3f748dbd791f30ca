"""A repeatable random experiment, run a batch at a time."""

import hashlib
import json
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from grslib import _checks
from grslib.channels.noise_kernel import random_digits
from grslib.codes.encoder import SystematicEncoder, fingerprint
from grslib.codes.linear import LinearCode
from grslib.decoding.interface import Decoder
from grslib.montecarlo.tally import Batch, Tally

REVISION = 1  # raise it whenever the same seed would draw other frames

_DIGITS_AT_ONCE = 2**17


class Trial:
    """`setting` is all that decides which frames are drawn, so two decoders given one seed face the same frames."""

    def __init__(self, decoder: Decoder, seed: int, setting: dict[str, Any], description: str) -> None:
        self.decoder = decoder
        self.description = f"{description}; seed {seed}"
        seed = _checks.integer("seed", seed, 0)
        self._setting = setting | {"code": fingerprint(decoder.code), "seed": seed}
        self._entropy = int(_digest(self._setting), 16)
        self._encoder = SystematicEncoder(decoder.code)

    @property
    def code(self) -> LinearCode:
        return self.decoder.code

    @property
    def key(self) -> str:
        """A hash of everything that changes the counts. The letter keeps a spreadsheet from reading it as a number."""
        return "k" + _digest([REVISION, self._setting, self._decoder_identity()])[:20]

    def _decoder_identity(self) -> dict[str, Any]:
        return self.decoder.identity()

    def run(self, batch: Batch, halt: np.ndarray) -> Tally:
        """The batch's counts. They are void if `halt[0]` gets set."""
        started = time.thread_time_ns()
        tally = sum((self._run_frames(bits, frames, halt) for bits, frames in self._parts(batch, halt)), Tally())
        return replace(tally, microseconds=(time.thread_time_ns() - started) // 1000)

    def _parts(self, batch: Batch, halt: np.ndarray) -> Iterator[tuple[np.random.BitGenerator, int]]:
        """The batch's random bits, with frames enough at a time to stay in the cache."""
        bits = np.random.SFC64(np.random.SeedSequence(self._entropy, spawn_key=(batch.first_frame,)))
        at_once = max(1, _DIGITS_AT_ONCE // self.code.length)
        for start in range(0, batch.frames, at_once):
            if not halt[0]:
                yield bits, min(at_once, batch.frames - start)

    def _run_frames(self, bits: np.random.BitGenerator, frames: int, halt: np.ndarray) -> Tally:
        raise NotImplementedError

    def _random_codewords(self, bits: np.random.BitGenerator, frames: int) -> np.ndarray:
        return self._encoder.complete(random_digits(bits, self.code.p, frames, self.code.length))


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
