"""The posterior error probability of the best codeword so far, and the rule that stops the search.

In: a frame's soft weights, the codewords found, and the coverage. Out: `doubt`, between 0 and 1, and whether to stop.

In a random code, each word is a codeword with probability p^(K−N). So the codewords not found yet are, together, about
p^(K−N)·P(the patterns not tried) / P(the best pattern) times as likely as the best one (Yuan, Médard, Galligan and
Duffy). We add two things. Only a pattern of lower soft weight can change the decision, so the rule counts only those.
And a structured code has more codewords close to each codeword than a random code has, which `density.py` measures.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, padded, shared
from grslib._compile.lanes import FLOAT_LANES, LANE_NUMBERS, filled, lane_sum, load, minimum, store, swap, where
from grslib.decoding.stern.density import Density, log_density_around, new_histograms
from grslib.decoding.stern.extended_set_kernel import LARGEST_EXPONENT, Form
from grslib.decoding.stern.found_kernel import Found, competitors_ratio
from grslib.decoding.stern.plan import scalars
from grslib.decoding.systematic.input_kernel import exp_of_minus

_LARGEST_WEIGHT = 60  # greater soft weights get the likelihood ratio e^−60, which is a normal float32


class Posterior(NamedTuple):
    """The `state` has these fields, for one frame:

    - `log_random`: ln(Z·p^(K−N)), the expected likelihood of a whole random code over that of the hard decisions;
    - `ml_error`: the probability that ML decoding fails on a frame with these reliabilities, (24);
    - `log_density`: ln D of (21), around the codeword whose soft weight is `density_at`;
    - `log_discount`: ln of the divisor of D in (22);
    - `uncounted` and `improvement`: the probabilities U and I of (19).
    """

    state: Any
    density: Density
    totals: np.ndarray  # for each position, the sum of the likelihood ratios of its errors
    histograms: np.ndarray  # scratch


def new_posterior(length: int, density: Density) -> Posterior:
    names = "log_random", "ml_error", "log_density", "density_at", "log_discount", "uncounted", "improvement"
    state = scalars(**dict.fromkeys(names, 0.0))
    return Posterior(state, density, aligned_zeros(padded(length), np.float32), new_histograms())


@inlined
def start_posterior(posterior: Posterior, form: Form, length: int) -> None:
    """Set the state for a frame on which no pattern has been tried. This also fills `form.ratios`."""
    state = posterior.state
    mean, variance = _weigh_frame(form.weights, form.ratios, posterior.totals, length)
    log_total = 0.0  # ln Z of (2)
    for start in range(0, length, 256):  # a product of 256 factors up to 7 fits in a float64
        product = 1.0
        for total in posterior.totals[start : start + 256]:
            product *= 1.0 + total
        log_total += math.log(product)
    state.log_random = log_total - len(form.check_rows) * math.log(form.p)
    state.ml_error = 0.5 * math.erfc(-(mean + state.log_random) / math.sqrt(2 * abs(variance) + 1e-30))  # (24)
    state.uncounted = state.improvement = 1.0
    state.log_discount = 0.0
    state.density_at = np.inf


@shared
def _weigh_frame(weights: np.ndarray, ratios: np.ndarray, totals: np.ndarray, length: int) -> tuple[float, float]:
    """Fill `ratios` and `totals`. Returns the mean and the variance of the soft weight of the channel's errors."""
    means = variances = filled(np.float32(0))
    for start in range(0, length, FLOAT_LANES):
        total = mean = square = filled(np.float32(0))
        for value in range(len(weights)):
            weight = minimum(load(weights, (value, start)), filled(np.float32(_LARGEST_WEIGHT)))
            ratio = where(load(LANE_NUMBERS, 0) < length - start, exp_of_minus(weight), 0)
            store(ratios, (value, start), ratio)
            total = total + ratio
            mean = mean + ratio * weight
            square = square + ratio * weight * weight
        store(totals, start, total)
        mean = where(filled(np.float32(1e-15)) < mean, mean / (total + 1), 0)  # a subnormal square would be slow
        means = means + mean
        variances = variances + (square / (total + 1) - mean * mean)
    return lane_sum(means + swap(means, 8)), lane_sum(variances + swap(variances, 8))


@inlined
def update_density(posterior: Posterior, form: Form, found: Found) -> None:
    """Compute D again if the best codeword has changed."""
    if found.state.best < posterior.state.density_at:
        posterior.state.density_at = found.state.best
        frame = form.ratios, posterior.totals, found.errors
        posterior.state.log_density = log_density_around(posterior.density, *frame, posterior.histograms)


@inlined
def take_in_round(state: Any, shares: Any, tuning: Any, plan: Any, work: int, spent: int) -> None:
    """Take in the coverage after a round of this `work`, with `spent` units used on the frame in all.

    The coverage is computed as if all rounds had one information set. Different sets miss different patterns, and the
    `credit` of (19) allows for that. Close neighbours of the best codeword are found sooner than other codewords are,
    and the discount of (22) allows for that. Both are heuristics.
    """
    credit = (work / spent) ** tuning.new_set_exponent if plan.noise else 1.0
    state.uncounted = shares.missed * credit + shares.dropped
    state.improvement = shares.improvement * credit
    state.log_discount = tuning.neighbour_exponent * math.log(1 + spent / tuning.neighbour_work)


@inlined
def should_stop(state: Any, found: Found, tuning: Any, tolerance: float, spent: int, cost: float) -> bool:
    """The rule (25): whether the error probability that more search could remove is small.

    It is compared with the `cost` of the next round, and with the error probability that would remain anyway, on this
    frame and on frames like it.
    """
    competitors, better, others = _likelihood_ratios(state, found)
    remaining = (competitors + others) / (1 + competitors + better + others)
    unavoidable = (remaining + min(state.ml_error, tuning.most_ml_error)) * min(spent / tuning.least_work, 1.0)
    return better / (1 + competitors + better) <= tolerance * (cost + unavoidable)


@inlined
def error_probability(state: Any, found: Found) -> float:
    """`doubt`, by (23)."""
    competitors, better, others = _likelihood_ratios(state, found)
    total = competitors + better + others
    return total / (1 + total)


@inlined
def _likelihood_ratios(state: Any, found: Found) -> tuple[float, float, float]:
    """S_found, S_better and S_other of (22): three groups of codewords, each over the likelihood of the best one."""
    log_scale = found.state.best + state.log_random
    log_neighbours = max(state.log_density - state.log_discount, 0.0)
    better = _exp(log_scale + min(_log(state.improvement) + log_neighbours, state.log_density))
    uncounted = _exp(log_scale + min(_log(state.uncounted), state.log_density))
    return competitors_ratio(found), better, max(uncounted - _exp(log_scale + _log(state.improvement)), 0.0)


@inlined
def _exp(x: float) -> float:
    return math.exp(min(x, LARGEST_EXPONENT))


@inlined
def _log(x: float) -> float:
    return math.log(x) if x > 0 else -np.inf
