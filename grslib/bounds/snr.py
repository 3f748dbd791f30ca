"""The SNR at which a bound reaches a given frame error rate."""

import contextlib
import functools
from collections.abc import Callable

import numpy as np
from scipy import special

from grslib import _checks
from grslib.bounds.converse import LEAST_ACCURATE, converse_without_warning
from grslib.bounds.exponents import mutual_information, normal_approximation
from grslib.bounds.union import rcu
from grslib.channels.gaussian import MAX_SNR_DB, PAM, GaussianChannel
from grslib.channels.interface import Channel

# The search tries only multiples of a power of two, in dB, so rounding errors cannot change which SNRs it tries.
# It ends with a straight line between two of them.
_COARSE_STEP = 1 / 4
_FINE_STEP = 1 / 64
_FINEST_STEP = 1 / 4096


def required_snr(
    bound: str,
    channel: Callable[[float], Channel],
    length: int,
    dimension: int,
    fer: float | None = None,
    *,
    tolerance: float = 0.02,
) -> float:
    """The SNR in dB at which a bound for codes of this length N and dimension K equals the frame error rate `fer`.

    Args:
        bound: "rcu" (`rcu` with `exclude_sent=True`, as in plots), "meta_converse" or "normal_approximation".
            "capacity" gives the SNR at which `mutual_information` equals K/N, and needs no `fer`.
        channel: `BPSK`, `PAM3` or `Rayleigh`, for which the result is Es/σ². Or any function from an SNR in dB to a
            channel, such as `lambda snr_db: PAM(4, snr_db)`; the result is then in the unit of that function.
        length: N, in digits.
        dimension: K, in digits.
        fer: the frame error rate to reach. It must be above 1e-35, where the bounds are accurate.
        tolerance: the relative standard error of each value of the RCU bound, which is sampled with a fixed seed.
            The default gives a standard error of about 0.003 dB at [200, 100].
            The result is rounded to 0.001 dB.

    Raises:
        ValueError: if the bound reaches `fer` at no SNR from −60 to 60 dB.

    >>> from grslib import BPSK
    >>> round(required_snr("rcu", BPSK, 200, 100, fer=1e-6, tolerance=0.05), 1)
    3.1
    >>> round(required_snr("capacity", lambda ebn0_db: BPSK.from_ebn0(ebn0_db, 1 / 3), 300, 100), 3)
    -0.495
    """
    functions: dict[str, Callable[[Channel, int, int], float]] = {
        "rcu": functools.partial(rcu, exclude_sent=True, tolerance=tolerance),
        "meta_converse": converse_without_warning,
        "normal_approximation": normal_approximation,
    }
    _checks.choice("bound", bound, [*functions, "capacity"])
    length, dimension = _checks.code_size(length, dimension, 10**9)
    is_other_class = isinstance(channel, type) and (channel is PAM or not issubclass(channel, GaussianChannel))
    if is_other_class or not callable(channel):
        raise TypeError(
            f"channel must be BPSK, PAM3, Rayleigh or a function from an SNR in dB to a channel, such as "
            f"lambda snr_db: PAM(4, snr_db), not {channel!r}"
        )
    if bound == "capacity":
        goal = f"a mutual information of {dimension}/{length}"
        return round(_solve(lambda snr_db: dimension / length - mutual_information(channel(snr_db)), 0, goal), 5)
    target = _checks.real("fer", fer, LEAST_ACCURATE, 1, strict=True)

    def excess(snr_db: float) -> float:
        # On the scale of the normal quantile, an error rate is close to a straight line in dB.
        return special.ndtri(functions[bound](channel(snr_db), length, dimension)) - special.ndtri(target)

    def excess_of_one_competitor(snr_db: float) -> float:
        # A wrong or erased digit gives a competitor. At high rates and low FER, that decides the RCU bound.
        noisy = channel(snr_db)
        return min(1, length * sum(noisy.hard_errors())) * float(noisy.p) ** (dimension - length) - target

    start = 0.0
    with contextlib.suppress(ValueError):  # a cheaper answer is only a good place to start
        cheaper = "capacity" if bound == "normal_approximation" else "normal_approximation"
        start = required_snr(cheaper, channel, length, dimension, target)
    goal = f"a frame error rate of {target:g} for {bound!r} at [{length}, {dimension}]"
    if bound != "rcu":
        return round(_solve(excess, start, goal), 5)
    if excess_of_one_competitor(start) > 0:
        start = _solve(excess_of_one_competitor, start, goal)
    return round(_solve(excess, start, goal, _COARSE_STEP), 3)


def _solve(function: Callable[[float], float], start: float, goal: str, last_step: float = _FINE_STEP) -> float:
    """The SNR at which a falling function is zero. Steps double until they pass it, and are then halved."""
    excess = functools.cache(function)
    near = round(start / _COARSE_STEP) * _COARSE_STEP
    step = _COARSE_STEP if excess(near) > 0 else -_COARSE_STEP
    far = near
    while (excess(far) > 0) == (step > 0):
        if far == np.sign(step) * MAX_SNR_DB:
            side = "is not reached even at" if step > 0 else "is already passed at"
            raise ValueError(f"no SNR gives {goal}: it {side} {far:g} dB")
        near = far
        far = float(np.clip(far + step, -MAX_SNR_DB, MAX_SNR_DB))
        step *= 2
    low, high = sorted([near, far])
    # The curve of a long code is steep, and needs closer points.
    while high - low > (last_step if excess(low) - excess(high) < 1 else _FINEST_STEP):
        middle = (low + high) / 2
        low, high = (middle, high) if excess(middle) > 0 else (low, middle)
    if np.isinf(excess(low) - excess(high)):  # the error rate jumps from 1, or to 0
        return high
    return float(low + (high - low) * excess(low) / (excess(low) - excess(high)))
