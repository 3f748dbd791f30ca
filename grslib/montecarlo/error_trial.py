"""Counting frame errors: random messages are encoded, sent and decoded."""

import hashlib
import time
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from grslib import _checks
from grslib.channels.interface import BEC, Channel
from grslib.channels.link import Link, Observation
from grslib.channels.noise_kernel import flag_differences, random_digits
from grslib.codes.digits import matmul
from grslib.codes.source import bits_to_trits, trits_needed, trits_to_bits
from grslib.decoding.erasure.decoder import ErasureDecoder
from grslib.decoding.interface import Decoder
from grslib.decoding.lcosd.decoder import LCOSD
from grslib.montecarlo.tally import Batch, Tally
from grslib.montecarlo.trial import Trial

PILOT_REVISION = 2  # raise it whenever a pilot would draw other frames or choose another tilt

_LONG_SEARCH = 8  # queries; shorter searches cost little beside the rest of a frame


class Outcome(NamedTuple):
    observation: Observation
    wrong: np.ndarray
    ml_wrong: np.ndarray  # for each wrong frame
    queries: np.ndarray


class Probe(NamedTuple):
    """A pilot batch, with the frames that were wrong or slow."""

    tally: Tally
    cells: np.ndarray
    wrong: np.ndarray
    queries: np.ndarray


class ErrorTrial(Trial):
    """`tilt` is the ρ of importance sampling. A pilot's frames are drawn apart from those of the estimate."""

    def __init__(
        self,
        decoder: Decoder,
        channel: Channel,
        seed: int,
        source_bits: int | None = None,
        tilt: float | None = None,
        pilot: bool = False,
    ) -> None:
        _check_pairing(decoder, channel, source_bits)
        self.channel, self.seed, self.tilt = channel, seed, tilt
        self.source_bits = None if source_bits is None else int(source_bits)
        setting: dict[str, Any] = {"channel": channel._identity(), "tilt": tilt, "pilot": pilot and PILOT_REVISION}
        notes = [repr(decoder), repr(channel)[:60]]
        if source_bits is not None:
            setting["source"] = self.source_bits, hashlib.sha256(decoder.code.generator.tobytes()).hexdigest()
            notes.append(f"{source_bits} source bits")
        if tilt is not None:
            notes.append("pilot" if pilot else f"tilt {tilt:g}")
        super().__init__(decoder, seed, setting, "; ".join(notes))
        self._link = Link(channel, tilt)

    def tilted(self, tilt: float, pilot: bool = False) -> "ErrorTrial":
        return ErrorTrial(self.decoder, self.channel, self.seed, self.source_bits, float(tilt), pilot)

    def probe(self, batch: Batch, halt: np.ndarray) -> Probe | None:
        started, tally, kept = time.thread_time_ns(), Tally(), []
        for bits, frames in self._parts(batch, halt):
            outcome = self._send_and_decode(bits, frames, halt)
            tally += self._count(outcome)
            notable = outcome.wrong | (outcome.queries >= _LONG_SEARCH)
            assert outcome.observation.cells is not None
            kept.append((outcome.observation.cells[notable], outcome.wrong[notable], outcome.queries[notable]))
        tally = replace(tally, microseconds=(time.thread_time_ns() - started) // 1000)
        return None if halt[0] else Probe(tally, *map(np.concatenate, zip(*kept, strict=True)))

    def _run_frames(self, bits: np.random.BitGenerator, frames: int, halt: np.ndarray) -> Tally:
        return self._count(self._send_and_decode(bits, frames, halt))

    def _send_and_decode(self, bits: np.random.BitGenerator, frames: int, halt: np.ndarray) -> Outcome:
        if self.source_bits is None:
            sent = self._random_codewords(bits, frames)
        else:
            source = random_digits(bits, 2, frames, self.source_bits)
            sent = matmul(self.code._digits, bits_to_trits(source), self.code.generator)
        observation = self._link.send(sent, bits)
        decoded, queries = self._decode(sent, observation.values, halt)
        wrong = np.zeros(frames, bool)
        if not halt[0]:
            flag_differences(sent, decoded, wrong)
        if self.source_bits is not None and wrong.any():
            messages = self.code.unencode(self.decoder._with_coset(decoded[wrong]))
            delivered, valid = trits_to_bits(messages, self.source_bits)
            wrong[wrong.copy()] = ~valid | (delivered != source[wrong]).any(axis=1)
        ml_wrong = _at_least_as_likely(observation.values[wrong], decoded[wrong], sent[wrong])
        return Outcome(observation, wrong, ml_wrong, queries)

    def _decode(self, sent: np.ndarray, values: np.ndarray, halt: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        decoder = self.decoder
        if isinstance(decoder, ErasureDecoder):
            return decoder.decode_linear(sent * ~values, values, halt).codewords, np.zeros(len(sent), np.int64)
        assert isinstance(decoder, LCOSD)
        if values.dtype == bool:
            possible = values[..., None] | (sent[..., None] == np.arange(self.code.p))
            values = np.where(possible, np.float32(0), np.float32(-np.inf))
        result = decoder._empty_result(len(values))
        decoder._decode_frames(values.reshape(len(values), -1), result, halt)
        return result.codewords, result.queries

    def _count(self, outcome: Outcome) -> Tally:
        limit = self.decoder.max_queries if isinstance(self.decoder, LCOSD) else 1
        tally = Tally(
            frames=len(outcome.wrong),
            errors=len(outcome.ml_wrong),
            ml_errors=int(np.count_nonzero(outcome.ml_wrong)),
            at_limit=int(np.count_nonzero(outcome.queries >= limit)),
            queries=int(outcome.queries.sum()),
            tilt_percent=round(100 * (self.tilt or 0)),
        )
        if self.tilt is None or not tally.errors:
            return tally
        assert outcome.observation.log_weights is not None
        weights = to_24_bits(np.exp(outcome.observation.log_weights[outcome.wrong]))
        sums = weights.sum(), weights[outcome.ml_wrong].sum(), (weights**2).sum(), weights.max()
        return replace(
            tally, total=float(sums[0]), ml_total=float(sums[1]), squares=float(sums[2]), largest=float(sums[3])
        )


def to_24_bits(values: np.ndarray) -> np.ndarray:
    """So that the last bits of exp and log, which vary between CPUs, do not reach the store."""
    fractions, exponents = np.frexp(values)
    return np.ldexp(fractions.astype(np.float32).astype(np.float64), exponents)


def _at_least_as_likely(values: np.ndarray, decoded: np.ndarray, sent: np.ndarray) -> np.ndarray:
    if values.dtype == bool:
        return ((decoded == sent) | values).all(axis=1)
    if values.ndim == 2:
        return (values * (sent.astype(np.float64) - decoded)).sum(axis=1) >= 0
    of_decoded, of_sent = (np.take_along_axis(values, word[..., None].astype(np.intp), 2) for word in (decoded, sent))
    return (of_decoded.astype(np.float64) - of_sent).sum(axis=(1, 2)) >= 0


def _check_pairing(decoder: Decoder, channel: Channel, source_bits: int | None) -> None:
    if not isinstance(decoder, LCOSD | ErasureDecoder):
        raise TypeError(f"decoder must be an LCOSD or an ErasureDecoder, not {type(decoder).__name__}")
    code = decoder.code
    if _checks.instance("channel", channel, Channel).p != code.p:
        raise ValueError(f"channel must have p = {code.p} inputs like the code, but {channel!r} has {channel.p}")
    if isinstance(decoder, ErasureDecoder) and not isinstance(channel, BEC):
        raise ValueError(f"channel must be a BEC for an ErasureDecoder, not {channel!r}")
    if source_bits is not None:
        trits = trits_needed(_checks.integer("source_bits", source_bits, 1))
        if (code.p, code.dimension) != (3, trits):
            raise ValueError(f"source_bits = {source_bits} needs a ternary code of dimension {trits}, not {code!r}")
