"""A *trial* is a repeatable random experiment, such as one point of a curve. It is run one batch of frames at a time.

Each batch has its own random numbers, made from the trial's setting and the number of the batch's first frame. So
batches can run in any order and on any machine, and they always give the same counts.
"""

import hashlib
import json
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from grslib import _checks
from grslib._compile.self_check import compiler_fault
from grslib._fingerprint.walk import Fingerprint
from grslib.channels.interface import Channel
from grslib.channels.noise_kernel import random_digits
from grslib.codes.encoder import SystematicEncoder, fingerprint
from grslib.codes.linear import LinearCode
from grslib.decoding.interface import Decoder
from grslib.montecarlo.identities import fingerprints, identity_of, note_own_changes
from grslib.montecarlo.tally import Batch, Tally

REVISION = 1  # raise it whenever the same seed would draw other frames

_DIGITS_AT_ONCE = 2**17  # so that the arrays of a part of a batch stay in the CPU's cache
_SUMMED = 15  # words to a check. It is odd, so that a fault that all of them share does not cancel.


class Trial:
    """The code, the channel, the seed and `setting` decide which frames are drawn, so all decoders get the same.

    `notes` describe the trial to a reader of the store.
    """

    _channel_entry = "channel"  # its name in the setting

    def __init__(
        self, decoder: Decoder, channel: Channel, seed: int, setting: dict[str, Any], notes: list[str]
    ) -> None:
        self.decoder = decoder
        self.channel = channel
        self.seed = _checks.integer("seed", seed, 0)
        self._notes = notes
        self._identities = identity_of(decoder), identity_of(channel)
        self._setting = setting | {
            self._channel_entry: self._identities[1],
            "code": fingerprint(decoder.code),
            "seed": self.seed,
        }
        self._encoder = SystematicEncoder(decoder.code)
        self._link = channel.link(None)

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
        """A hash of the decoder and channel as this process has them. A Dask worker must get the same one."""
        content = [REVISION, self.decoder.identity(), self.channel.identity()]
        return _digest(content, with_functions)

    def finish(self) -> None:
        """Call this when no batch is running any more, since a user's function may have changed its own state."""
        note_own_changes(self.decoder, self._identities[0])
        note_own_changes(self.channel, self._identities[1])

    def run(self, batch: Batch, halt: np.ndarray) -> Tally:
        """The counts of a batch. They mean nothing if `halt[0]` gets set."""
        started = time.thread_time_ns()
        tally = Tally()
        for bits, frames in self._parts(batch, halt):
            tally += self._run_frames(bits, frames, halt)
        return replace(tally, microseconds=(time.thread_time_ns() - started) // 1000)

    def _parts(self, batch: Batch, halt: np.ndarray) -> Iterator[tuple[np.random.BitGenerator, int]]:
        """For each part of the batch, the generator of its random bits and its number of frames."""
        entropy = int(_digest(self._setting, with_functions=False), 16)  # editing a channel keeps the seed
        bits = np.random.SFC64(np.random.SeedSequence(entropy, spawn_key=(batch.first_frame,)))
        at_once = max(1, _DIGITS_AT_ONCE // self.code.length)
        for start in range(0, batch.frames, at_once):
            if not halt[0]:
                yield bits, min(at_once, batch.frames - start)

    def _run_frames(self, bits: np.random.BitGenerator, frames: int, halt: np.ndarray) -> Tally:
        raise NotImplementedError

    def random_codewords(self, bits: np.random.BitGenerator, frames: int) -> np.ndarray:
        """Uniform codewords: all N digits are drawn, and then the check digits are overwritten."""
        return self._encoder.complete(random_digits(bits, self.code.p, frames, self.code.length))

    def check_codewords(self, words: np.ndarray) -> None:
        """Stop the run unless all these words are codewords. Give it the wrong words that the decoder did not flag."""
        if self.code.p == 2 and len(words) >= _SUMMED:  # a sum of codewords is a codeword, so one check serves several
            rest = len(words) % _SUMMED
            sums = np.bitwise_xor.reduce(words[rest:].reshape(_SUMMED, -1, self.code.length))
            words = np.concatenate([words[:rest], sums])
        if len(words) and not np.array_equal(self._encoder.complete(words.copy()), words):
            raise compiler_fault(f"{self.decoder!r} returned a word that is not a codeword, and did not flag it")


def _digest(content: Any, with_functions: bool = True) -> str:
    """The SHA-256 of the content as JSON. Unless `with_functions`, the fingerprints in it are left out."""
    text = json.dumps(content, sort_keys=True)
    for value in () if with_functions else fingerprints(content):
        text = text.replace(value, "")
    return hashlib.sha256(text.encode()).hexdigest()
