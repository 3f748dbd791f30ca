"""The odds against the best word so far, and whether they pay for another round.

In a random code any word is a codeword with probability p^(K−N). So the codewords not met yet are, together, about
p^(K−N)·P(patterns not tried) / P(the best pattern) times as likely as the best (Yuan, Médard, Galligan and Duffy).
Two things are added to that. Only a *lighter* pattern can change the decision, so the search goes by those alone. And a
structured code has more words near each codeword than a random one, which `spectrum.py` measures.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, padded, shared
from grslib._compile.lanes import (
    FLOAT_LANES,
    LANE_NUMBERS,
    WORD_LANES,
    filled,
    first,
    lane_sum,
    load,
    load_wide,
    minimum,
    store,
    swap,
    where,
)
from grslib.decoding.stern.found_kernel import Found, rival_odds
from grslib.decoding.stern.plan import scalars
from grslib.decoding.stern.spectrum import DISTANCES, Crowding
from grslib.decoding.stern.window_kernel import Form
from grslib.decoding.systematic.input_kernel import exp_of_minus

_NEGLIGIBLE = 1e-250  # keeps probabilities out of the slow subnormal range
_MOST_PRIOR = 0.02  # beyond it the normal approximation is too coarse to excuse a search
_FAIR_TRY = 4096  # units of work


class Odds(NamedTuple):
    """`state` holds, for one frame:

    - `log_random`: ln of the likelihood of all codewords of a random code, over that of the hard decisions;
    - `log_crowding`: ln of this code's density over a random code's, around the word of weight `crowded_at`;
    - `prior`: the chance that ML decoding fails on a frame with these reliabilities, by the normal approximation;
    - `missed`: the share of the probability of all patterns that has not been counted among the rivals;
    - `lighter`: the same for untried patterns, each times the error probability that finding it would remove;
    - `hope`: the part of `lighter` that the work still allowed might reach.
    """

    state: Any
    crowding: Crowding
    totals: np.ndarray  # of the odds of each position's errors
    distances: np.ndarray  # scratch: two rows of a histogram


def new_odds(length: int, crowding: Crowding) -> Odds:
    names = "log_random", "log_crowding", "crowded_at", "prior", "missed", "lighter", "hope"
    scratch = aligned_zeros(padded(length), np.float32), aligned_zeros((2, WORD_LANES + DISTANCES), np.float64)
    return Odds(scalars(**dict.fromkeys(names, "f8")), crowding, *scratch)


@inlined
def start_odds(odds: Odds, form: Form, length: int) -> None:
    """Before any pattern is tried. It also fills `form.odds`."""
    state = odds.state
    log_mass, mean, variance = _weigh_frame(form.weights, form.odds, odds.totals, length)
    state.log_random = log_mass - len(form.check_rows) * math.log(form.p)
    state.prior = 0.5 * math.erfc(-(mean + state.log_random) / math.sqrt(2 * abs(variance) + 1e-30))
    state.missed, state.lighter, state.hope, state.crowded_at = 1.0, 1.0, 1.0, np.inf


@inlined
def take_best(odds: Odds, form: Form, found: Found) -> None:
    if found.state.best < odds.state.crowded_at:
        odds.state.crowded_at = found.state.best
        odds.state.log_crowding = _log_crowding(odds.crowding, form.odds, odds.totals, found.errors, odds.distances)


@inlined
def take_round(state: Any, shares: Any, plan: Any, of_spent: float, of_cap: float) -> None:
    """After a round whose work was these parts of all so far, and of the cap.

    Coverage is reckoned as if every round had one window. Jittered windows miss different patterns, which `fade` allows
    for. And a round's reach grows at best with the square of its work.
    """
    fade = math.sqrt(of_spent) if plan.jitter else 1.0
    state.missed = shares.missed * fade + shares.far
    state.lighter = shares.gain * fade
    state.hope = min(shares.gain_tried / (shares.gain + 1e-300) / of_cap**2, 1.0)


@inlined
def is_settled(state: Any, found: Found, tolerance: float, spent: int, plan: Any) -> bool:
    """Whether the error probability that searching on could remove is small.

    Small is `tolerance` times a price for the next round's work, plus the error probability that would remain anyway,
    on this frame and on frames like it. The last two count in full only once the search has had a fair try.
    """
    rivals, gain, heavier = _odds_against(state, found)
    kept = (rivals + heavier) / (1 + rivals + gain + heavier)
    unavoidable = (kept + min(state.prior, _MOST_PRIOR)) * min(spent / _FAIR_TRY, 1.0)
    allowed = tolerance * (plan.price + unavoidable)
    return found.state.best == 0 or gain / (1 + gain + rivals) * state.hope <= allowed


@inlined
def doubt_of(state: Any, found: Found) -> float:
    rivals, gain, heavier = _odds_against(state, found)
    against = rivals + gain + heavier
    return against / (1 + against)


@inlined
def _odds_against(state: Any, found: Found) -> tuple[float, float, float]:
    """Those of the rivals met, of lighter words that may have been missed, and of all other words."""
    log_odds, crowding = found.state.best + state.log_random, state.log_crowding
    gain = _exp(log_odds + min(_log(state.lighter) + max(crowding, 0.0), crowding))
    every = _exp(log_odds + min(_log(state.missed), crowding))  # close neighbours are light, so they have been met
    return rival_odds(found), gain, max(every - _exp(log_odds + _log(state.lighter)), 0.0)


@inlined
def _exp(x: float) -> float:
    return math.exp(min(x, 600.0))


@inlined
def _log(x: float) -> float:
    return math.log(x) if x > 0 else -np.inf


@shared
def _weigh_frame(weights: np.ndarray, odds: np.ndarray, totals: np.ndarray, length: int) -> tuple[float, float, float]:
    """Fill `odds`, and their `totals` by position.

    Returns ln Σ e^−weight over all patterns, and the mean and the variance of the true pattern's weight.
    """
    log_mass, product, means, variances = 0.0, filled(1.0), filled(np.float32(0)), filled(np.float32(0))
    for start in range(0, length, FLOAT_LANES):
        total = mean = square = filled(np.float32(0))
        inside = load(LANE_NUMBERS, 0) < length - start
        for move in range(len(weights)):
            weight = minimum(load(weights, (move, start)), filled(np.float32(60)))
            values = where(inside, exp_of_minus(weight), 0)
            store(odds, (move, start), values)
            total, mean, square = total + values, mean + values * weight, square + values * weight * weight
        store(totals, start, total)
        mean = where(filled(np.float32(1e-15)) < mean, mean / (total + 1), 0)  # a subnormal square would be slow
        means, variances = means + mean, variances + square / (total + 1) - mean * mean
        product = product * (load_wide(totals, start) + 1) * (load_wide(totals, start + WORD_LANES) + 1)
        if start & 255 == 240 or start + FLOAT_LANES >= length:  # 7^256 is still a float64
            log_mass, product = log_mass + math.log(_lane_product(product)), filled(1.0)
    return log_mass, lane_sum(means + swap(means, 8)), lane_sum(variances + swap(variances, 8))


@inlined
def _lane_product(lanes: Any) -> float:
    lanes = lanes * swap(lanes, 4)
    lanes = lanes * swap(lanes, 2)
    return first(lanes * swap(lanes, 1))


@shared
def _log_crowding(
    crowding: Crowding, odds: np.ndarray, totals: np.ndarray, errors: np.ndarray, rows: np.ndarray
) -> float:
    """The code's density over a random code's, averaged over the distance from the best word to a likely word."""
    for start in range(0, DISTANCES, WORD_LANES):
        store(rows, (0, WORD_LANES + start), filled(_NEGLIGIBLE))
    rows[0, WORD_LANES], beyond = 1.0, 0.0
    for i in range(len(errors)):
        mass, source = 1.0 + totals[i], i & 1
        own = np.float64(odds[errors[i] - 1, i]) if errors[i] else 1.0
        same, differs = own / mass, (mass - own if errors[i] else totals[i]) / mass
        beyond += differs * rows[source, WORD_LANES + DISTANCES - 1]
        for start in range(WORD_LANES, WORD_LANES + DISTANCES, WORD_LANES):
            moved = load(rows, (source, start - 1)) * differs + _NEGLIGIBLE
            store(rows, (1 - source, start), load(rows, (source, start)) * same + moved)
    total = filled(0.0)
    for start in range(0, DISTANCES, WORD_LANES):
        total = total + load(rows, (len(errors) & 1, WORD_LANES + start)) * load(crowding.by_distance, start)
    return math.log(lane_sum(total) + beyond * crowding.beyond + 1e-300) + crowding.log_scale
