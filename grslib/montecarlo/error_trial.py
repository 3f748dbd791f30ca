"""Counting errors: random messages are encoded, sent and decoded."""

import copy
import hashlib
import time
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from grslib import _checks
from grslib.channels.interface import Channel, Observation
from grslib.channels.noise_kernel import flag_differences, random_digits
from grslib.codes.digits import digit_field, matmul
from grslib.codes.linear import with_coset
from grslib.codes.source import bits_to_trits, trits_needed, trits_to_bits
from grslib.decoding.interface import Decisions, Decoder
from grslib.montecarlo.tally import Batch, Tally
from grslib.montecarlo.trial import Trial

PILOT_REVISION = 2  # raise it whenever a pilot would draw other frames or choose another tilt

_LONG_SEARCH = 8  # queries of LC-OSD; shorter searches cost little beside the rest of a frame


class Errors(NamedTuple):
    """`wrong` has an entry for each frame, and the others for each wrong frame."""

    wrong: np.ndarray
    undetected: np.ndarray
    ml: np.ndarray
    digits: np.ndarray


class Outcome(NamedTuple):
    """What the channel delivered for some frames, what the decoder made of it, and which frames were wrong."""

    observation: Observation
    decisions: Decisions
    errors: Errors


class Probe(NamedTuple):
    """A pilot batch, with the frames that were wrong or slow. `work` is in queries of LC-OSD."""

    tally: Tally
    cells: np.ndarray
    wrong: np.ndarray
    work: np.ndarray


class ErrorTrial(Trial):
    """The frames of one point of a curve. `message_digits` of each count toward the bit error rate."""

    def __init__(self, decoder: Decoder, channel: Channel, seed: int, source_bits: int | None = None) -> None:
        _check_pairing(decoder, channel, source_bits)
        self.source_bits = None if source_bits is None else int(source_bits)
        self.message_digits = self.source_bits or decoder.code.dimension
        self.tilt: float | None = None
        setting: dict[str, Any] = {"tilt": None, "pilot": False}
        notes = [repr(decoder), repr(channel)[:60]]
        if source_bits is not None:
            setting["source"] = self.source_bits, hashlib.sha256(decoder.code.generator.tobytes()).hexdigest()
            notes.append(f"{source_bits} source bits")
        super().__init__(decoder, channel, seed, setting, notes)
        self._is_message = np.isin(np.arange(self.code.length), self._encoder.message_positions)

    def tilted(self, tilt: float, pilot: bool = False) -> "ErrorTrial":
        """This trial under importance sampling with ρ = `tilt`. A pilot gets different frames."""
        trial = copy.copy(self)
        trial.tilt = float(tilt)
        trial._link = self.channel.link(trial.tilt)
        trial._setting = self._setting | {"tilt": trial.tilt, "pilot": pilot and PILOT_REVISION}
        trial._notes = [*self._notes, "pilot" if pilot else f"tilt {tilt:g}"]
        return trial

    def pilot_marker(self, brief: bool) -> "ErrorTrial":
        """The trial under whose key a whole pilot is stored."""
        marker = self.tilted(0, pilot=True)
        if brief:
            marker._setting = marker._setting | {"brief": True}
            marker._notes = [*self._notes, "brief pilot"]
        return marker

    def probe(self, batch: Batch, halt: np.ndarray) -> Probe | None:
        """Run a pilot batch, and keep what the pilot needs of the frames that were wrong or slow."""
        started = time.thread_time_ns()
        tally = Tally()
        kept = []
        for bits, frames in self._parts(batch, halt):
            outcome = self._send_and_decode(bits, frames, halt)
            if outcome is None:
                break
            tally += self._count(outcome)
            wrong = outcome.errors.wrong
            queries = outcome.decisions.queries
            work = np.zeros(frames) if queries is None else queries * self.decoder.query_cost
            notable = wrong | (work >= _LONG_SEARCH)
            assert outcome.observation.cells is not None
            kept.append((outcome.observation.cells[notable], wrong[notable], work[notable]))
        tally = replace(tally, microseconds=(time.thread_time_ns() - started) // 1000)
        return None if halt[0] else Probe(tally, *map(np.concatenate, zip(*kept, strict=True)))

    def _run_frames(self, bits: np.random.BitGenerator, frames: int, halt: np.ndarray) -> Tally:
        outcome = self._send_and_decode(bits, frames, halt)
        return Tally() if outcome is None else self._count(outcome)

    def _send_and_decode(self, bits: np.random.BitGenerator, frames: int, halt: np.ndarray) -> Outcome | None:
        """Draw, send, decode and judge some frames. None if the batch was halted."""
        if self.source_bits is None:
            source = None
            sent = self.random_codewords(bits, frames)
        else:
            source = random_digits(bits, 2, frames, self.source_bits)
            sent = matmul(digit_field(3), bits_to_trits(source), self.code.generator)
        observation = self._link.send(sent, bits)
        decisions = self.decoder.decide(observation, halt)
        return None if halt[0] else Outcome(observation, decisions, self._judge(observation, decisions, sent, source))

    def _judge(
        self, observation: Observation, decisions: Decisions, sent: np.ndarray, source: np.ndarray | None
    ) -> Errors:
        """Find the wrong frames and classify them. Only the first comparison looks at all the frames."""
        wrong = np.zeros(len(sent), bool)
        flag_differences(sent, decisions.words, wrong)
        if decisions.failed is not None:
            wrong |= decisions.failed
        if not wrong.any():
            return Errors(wrong, wrong[:0], wrong[:0], np.zeros(0))
        words = decisions.words[wrong]
        undetected = np.ones(len(words), bool) if decisions.failed is None else ~decisions.failed[wrong]
        if self.decoder.returns_codewords:
            self.check_codewords(words if decisions.failed is None else words[undetected])
        else:
            undetected &= (self._encoder.complete(words.copy()) == words).all(axis=1)
        if source is None:
            digits = ((words != sent[wrong]) & self._is_message).view(np.uint8).sum(axis=1, dtype=np.uint16)
        else:
            digits, valid = self._wrong_source_bits(words, source[wrong])
            harmed = ~undetected | ~valid | (digits > 0)  # another codeword may differ in the padding alone
            wrong[wrong.copy()] = harmed
            undetected = undetected[harmed]
            digits = digits[harmed]
        ml = undetected & observation.at_least_as_likely(wrong, decisions.words, sent)
        return Errors(wrong, undetected, ml, digits.astype(np.float64))

    def _wrong_source_bits(self, words: np.ndarray, source: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A word that is not a codeword is read as the codeword with the same systematic digits."""
        codewords = with_coset(self.code, self._encoder.complete(words))
        delivered, valid = trits_to_bits(self.code.unencode(codewords), self.message_digits)
        return (delivered != source).sum(axis=1), valid

    def _count(self, outcome: Outcome) -> Tally:
        """Sum the outcome. Under importance sampling, each wrong frame also enters the sums with its weight."""
        observation, decisions, (wrong, undetected, ml, digits) = outcome
        counts: dict[str, Any] = {
            "frames": len(wrong),
            "errors": len(ml),
            "ml_errors": int(np.count_nonzero(ml)),
            "undetected": int(np.count_nonzero(undetected)),
            "at_limit": 0 if decisions.at_limit is None else int(np.count_nonzero(decisions.at_limit)),
            "queries": 0 if decisions.queries is None else int(decisions.queries.sum()),
            "tilt_percent": round(100 * (self.tilt or 0)),
        }
        if not len(ml):
            return Tally(**counts)
        sums = {}
        if self.tilt is not None:
            assert observation.log_weights is not None
            weights = to_24_bits(np.exp(observation.log_weights[wrong]))
            sums = {"total": weights.sum(), "squares": (weights**2).sum(), "largest": weights.max()}
            sums |= {"ml_total": weights[ml].sum(), "undetected_total": weights[undetected].sum()}
            digits = digits * weights
        sums |= {"digit_errors": digits.sum(), "digit_squares": (digits**2).sum(), "digit_largest": digits.max()}
        counts |= {name: float(value) for name, value in sums.items()}
        return Tally(**counts)


def to_24_bits(values: np.ndarray) -> np.ndarray:
    """Round to 24 significant bits, so that the last bits of exp and log, which vary between CPUs, are not stored."""
    fractions, exponents = np.frexp(values)
    return np.ldexp(fractions.astype(np.float32).astype(np.float64), exponents)


def _check_pairing(decoder: Decoder, channel: Channel, source_bits: int | None) -> None:
    """Refuse a decoder, channel and source that do not fit together."""
    if not isinstance(decoder, Decoder):
        hint = "; wrap a function as CustomDecoder(code, function)" if callable(decoder) else ""
        raise TypeError(f"decoder must be a decoder of grslib, not {type(decoder).__name__}{hint}")
    code = decoder.code
    _checks.instance("channel", channel, Channel).check_code(code)
    decoder.check_channel(channel)
    if source_bits is not None:
        trits = trits_needed(_checks.integer("source_bits", source_bits, 1))
        if (code.p, code.dimension) != (3, trits):
            raise ValueError(f"source_bits = {source_bits} needs a ternary code of dimension {trits}, not {code!r}")
