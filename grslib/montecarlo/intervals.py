"""95 % intervals for rates."""

import math

from scipy import special

Z95 = 1.959964  # a standard normal variable lies within ±Z95 with probability 0.95
_TAIL = 0.025


def errors_needed(relative_error: float) -> float:
    """(Z95 / relative_error)²: the errors that give a rate to within `relative_error`, by the normal approximation."""
    return (Z95 / relative_error) ** 2


def binomial_interval(errors: int, frames: int) -> tuple[float, float]:
    """Clopper and Pearson's exact interval."""
    if 2 * errors > frames:
        low, high = binomial_interval(frames - errors, frames)
        return 1 - high, 1 - low
    low = _beta_quantile(errors, frames - errors + 1, _TAIL) if errors else 0.0
    return low, _beta_quantile(errors + 1, frames - errors, 1 - _TAIL) if frames else 1.0


def _beta_quantile(a: float, b: float, level: float) -> float:
    """SciPy's inverse is far off for some arguments, such as a = 1000 with b above 1e8, so it is only a first guess."""
    guess = float(special.betaincinv(a, b, level))
    if abs(special.betainc(a, b, guess) - level) < 1e-9:
        return guess
    from scipy import optimize  # slow to import, and seldom needed

    low = max((a - 4 * math.sqrt(a)) / (a + b), 0.0)  # at least four standard deviations from the mean
    high = min((a + 4 * math.sqrt(a)) / (a + b), 1.0)
    return float(optimize.brentq(lambda x: special.betainc(a, b, x) - level, low, high, xtol=1e-300))


def weighted_interval(total: float, squares: float, largest: float, frames: int) -> tuple[float, float]:
    """Fay and Feuer's gamma interval for the mean of a value that is 0 in most frames, from Σ value and Σ value².

    The upper end allows for one more frame of the `largest` value.
    """
    if not squares:
        return 0.0, 1.0
    variance = max(squares - total**2 / frames, min(largest**2, squares))
    low = _gamma_quantile(total, variance, _TAIL)
    high = _gamma_quantile(total + largest, variance + largest**2, 1 - _TAIL)
    return min(low / frames, 1.0), min(high / frames, 1.0)


def _gamma_quantile(mean: float, variance: float, level: float) -> float:
    """Of the gamma distribution with this mean and variance."""
    return float(special.gammaincinv(mean**2 / variance, level) * variance / mean)
