"""Looking for multipliers that give a GRS code's image few light codewords."""

import functools
from typing import Any

import numpy as np

from grslib import _checks
from grslib.codes.grs import GRSCode
from grslib.weights.exact import weight_spectrum

_WEIGHTS_COMPARED = 16
_PATIENCE = 40  # at most this many failed changes for each symbol, before a new start


def search_multipliers(
    p: int, m: int, length: int, dimension: int, *, candidates: int = 5000, seed: int = 0, poly: Any = None
) -> GRSCode:
    """The best of `candidates` GRS codes: the largest minimum distance, then the fewest words at it, and so on.

    One multiplier is redrawn at a time and kept if the code is no worse; a search that stalls starts afresh. It is a
    heuristic, with no promise of the optimum. Each candidate costs a `weight_spectrum`, whose limits apply.

    >>> from grslib import weight_spectrum
    >>> weight_spectrum(search_multipliers(2, 3, 21, 15, candidates=200), max_weight=2)
    [1, 0, 0]
    """
    candidates = _checks.integer("candidates", candidates, 1)
    start = GRSCode(p, m, length, dimension, seed=seed, poly=poly)

    @functools.lru_cache(maxsize=1024)  # in a small field, many candidates recur
    def scored(multipliers: tuple[int, ...]) -> list[int]:
        return _score(GRSCode(p, m, length, dimension, multipliers=multipliers, poly=start.poly))

    best = current = tuple(start.multipliers.tolist())
    best_score = current_score = scored(best)
    bits, failures = np.random.SFC64(int(seed)), 0
    for _ in range(candidates - 1):
        draws = (bits.random_raw(start.n + 1) >> np.uint64(1)).astype(np.int64)
        restart = failures > min(_PATIENCE, start._field.size) * start.n
        changed = restart | (np.arange(start.n) == draws[-1] % start.n)
        multipliers = tuple(np.where(changed, start._field.power(draws[:-1]), current).tolist())
        score = scored(multipliers)
        failures = 0 if restart or score < current_score else failures + 1
        if restart or score <= current_score:
            current, current_score = multipliers, score
        if score < best_score:
            best, best_score = multipliers, score
    return GRSCode(p, m, length, dimension, multipliers=best, poly=start.poly)


def _score(code: GRSCode) -> list[int]:
    return weight_spectrum(code, min(code.length, code.n - code.k + _WEIGHTS_COMPARED))
