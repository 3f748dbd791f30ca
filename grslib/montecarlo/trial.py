"""A repeatable random experiment, run a batch at a time."""

import hashlib
import json
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from grslib import _checks
from grslib._fingerprint import Fingerprint
from grslib.channels.interface import Channel
from grslib.channels.noise_kernel import random_digits
from grslib.codes.encoder import SystematicEncoder, fingerprint
from grslib.codes.linear import LinearCode
from grslib.decoding.interface import Decoder
from grslib.montecarlo.identities import fingerprints, identity_of, note_own_changes
from grslib.montecarlo.tally import Batch, Tally

REVISION = 1  # raise it whenever the same seed would draw other frames

_DIGITS_AT_ONCE = 2**17


class Trial:
    """The code, the channel, the seed and `setting` decide which frames are drawn, so any two decoders face the same.

    `notes` describe the trial to a reader of the store.
    """

    _channel_entry = "channel"  # its name in the setting

    def __init__(
        self, decoder: Decoder, channel: Channel, seed: int, setting: dict[str, Any], notes: list[str]
    ) -> None:
        self.decoder, self.channel, self.seed = decoder, channel, _checks.integer("seed", seed, 0)
        self._notes = notes
        self._identities = identity_of(decoder), identity_of(channel)
        self._setting = setting | {
            self._channel_entry: self._identities[1],
            "code": fingerprint(decoder.code),
            "seed": self.seed,
        }
        self._encoder, self._link = SystematicEncoder(decoder.code), channel.link(None)

    @property
    def code(self) -> LinearCode:
        return self.decoder.code

    @property
    def description(self) -> str:
        return "; ".join([*self._notes, f"seed {self.seed}"])

    @property
    def key(self) -> str:
        """A hash of everything that changes the counts. The letter keeps a spreadsheet from reading it as a number."""
        return "k" + _digest([REVISION, self._setting, self._decoder_identity()])[:20]

    def _decoder_identity(self) -> dict[str, Any]:
        return self._identities[0]

    @property
    def fingerprints(self) -> list[Fingerprint]:
        """Those of the user's functions in the decoder and the channel."""
        return list(fingerprints(self._identities))

    def signature(self, with_functions: bool) -> str:
        """The code at hand in this process, which another must match to run a batch."""
        content = [REVISION, self.decoder.identity(), self.channel.identity()]
        return _digest(content, with_functions)

    def finish(self) -> None:
        """Call it once no batch is running any more."""
        note_own_changes(self.decoder, self._identities[0])
        note_own_changes(self.channel, self._identities[1])

    def run(self, batch: Batch, halt: np.ndarray) -> Tally:
        """The batch's counts. They are void if `halt[0]` gets set."""
        started = time.thread_time_ns()
        tally = sum((self._run_frames(bits, frames, halt) for bits, frames in self._parts(batch, halt)), Tally())
        return replace(tally, microseconds=(time.thread_time_ns() - started) // 1000)

    def _parts(self, batch: Batch, halt: np.ndarray) -> Iterator[tuple[np.random.BitGenerator, int]]:
        """The batch's random bits, with frames enough at a time to stay in the cache."""
        entropy = int(_digest(self._setting, with_functions=False), 16)  # so an edit to a channel moves no frame
        bits = np.random.SFC64(np.random.SeedSequence(entropy, spawn_key=(batch.first_frame,)))
        at_once = max(1, _DIGITS_AT_ONCE // self.code.length)
        for start in range(0, batch.frames, at_once):
            if not halt[0]:
                yield bits, min(at_once, batch.frames - start)

    def _run_frames(self, bits: np.random.BitGenerator, frames: int, halt: np.ndarray) -> Tally:
        raise NotImplementedError

    def random_codewords(self, bits: np.random.BitGenerator, frames: int) -> np.ndarray:
        return self._encoder.complete(random_digits(bits, self.code.p, frames, self.code.length))


def _digest(content: Any, with_functions: bool = True) -> str:
    text = json.dumps(content, sort_keys=True)
    for value in () if with_functions else fingerprints(content):
        text = text.replace(value, "")
    return hashlib.sha256(text.encode()).hexdigest()
