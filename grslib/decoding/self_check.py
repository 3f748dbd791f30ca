"""A check of a decoder's compiled kernel on frames whose answer is known, once in each process.

The frames come from two small GRS codes, one of rate below 1/2 and one above, since the kernels treat those
differently. Both have n − k ≥ 7, so two codewords differ in at least 8 digits. A frame has 3 wrong digits, whose soft
weights add up to 9, and every right digit has a soft weight of at least 4. Any other codeword changes 5 or more right
digits, at a cost of at least 20. So the word sent is the ML codeword. It is also the only codeword within the algebraic
decoding radius, and the only one that fits if the wrong digits are erased instead. None of this depends on a kernel
being right.
"""

import threading
from typing import Any

import numpy as np

from grslib._compile.self_check import compiler_fault
from grslib.channels.observation import LogLikelihoods
from grslib.codes.grs import GRSCode

_SYMBOLS = 24
_MESSAGE_SYMBOLS = (11, 17)
_DIGITS_PER_SYMBOL = {2: 5, 3: 3, 4: 3, 5: 2, 7: 2}  # the least m with p^m ≥ 24
_WRONG_WEIGHTS = (7, 1, 1)  # the first error is reliable enough to lie in the information set, so a search must find it
_FRAMES = 6

_checked: set[tuple[type, int]] = set()
_lock = threading.RLock()  # the check itself builds decoders, and so comes back here


def check_once(decoder_class: type, p: int, erasures_only: bool) -> None:
    """Raise RuntimeError if this kind of decoder gets a known frame over GF(p) wrong."""
    ours = next(base for base in decoder_class.__mro__ if base.__module__.startswith("grslib."))
    p = p if p in _DIGITS_PER_SYMBOL else 2
    with _lock:
        if (ours, p) in _checked:
            return
        _checked.add((ours, p))
        try:
            for k in _MESSAGE_SYMBOLS:
                m = _DIGITS_PER_SYMBOL[p]
                _check(ours(GRSCode(p, m, _SYMBOLS * m, k * m - 1, seed=1)), erasures_only)
        except BaseException:
            _checked.remove((ours, p))
            raise


def _check(decoder: Any, erasures_only: bool) -> None:
    code = decoder.code
    rng = np.random.default_rng(0)
    sent = code.encode(rng.integers(code.p, size=(_FRAMES, code.dimension)))
    loglik = -rng.uniform(4, 8, (*sent.shape, code.p)).astype(np.float32)
    for word, frame in zip(sent, loglik, strict=True):
        frame[np.arange(code.length), word] = 0
        wrong = rng.choice(code.length, len(_WRONG_WEIGHTS), replace=False)
        frame[wrong, (word[wrong] + 1) % code.p] = 0 if erasures_only else _WRONG_WEIGHTS  # a tie is an erasure
    symptom = f"The compiled kernel of {type(decoder).__name__} failed its check on frames whose answer is known"
    try:
        decided = decoder.decide(LogLikelihoods(loglik), np.zeros(1, np.uint8)).words
    except ValueError as error:
        raise compiler_fault(symptom) from error
    if not np.array_equal(decided, sent):
        raise compiler_fault(symptom)
