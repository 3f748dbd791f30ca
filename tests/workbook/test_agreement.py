import numpy as np
from scipy import stats

from grslib.montecarlo.results import Result
from grslib.montecarlo.tally import Tally
from grslib.workbook.claims.agreement import Agreement, agreement_p_value, pooled_p_value


def counted(errors, frames):
    return Result.from_tally(Tally(int(frames), int(errors)), "errors")


def test_a_point_gets_the_exact_binomial_test():
    expected = 2 * stats.binom.sf(79, 180, 1 / 3)
    assert np.isclose(agreement_p_value(counted(80, 1000), counted(100, 2000)), expected)


def test_a_curve_shows_a_shift_that_no_point_does():
    pairs = [(counted(90, frames), counted(120, 2 * frames)) for frames in (10**3, 10**4, 10**5)]
    assert min(agreement_p_value(*pair) for pair in pairs) > 1e-3 > 1e-6 > pooled_p_value(pairs)


def test_equal_curves_seldom_differ():
    rng, curves, rates = np.random.default_rng(0), 1000, np.array([1e-2, 1e-3, 1e-4])

    def points(errors):
        return [counted(errors, errors + right) for right in rng.negative_binomial(errors, rates)]

    alarms = sum(pooled_p_value(zip(points(60), points(100), strict=True)) < 0.05 for _ in range(curves))
    assert stats.binomtest(alarms, curves, 0.05).pvalue > 0.01


def test_agreement_allows_for_the_number_of_tests():
    assert Agreement.of({"fig": {"a": 1e-4}}).differing
    assert not Agreement.of({"fig": {"a": 1e-4}, "other": dict.fromkeys(map(str, range(50)), 0.5)}).differing
    assert Agreement.of({"fig": {}}).unchecked == ["fig"]


def test_what_the_record_lacks_does_not_pass():
    agreement = Agreement.of({"fig": {"known": 0.5, "new": None}})
    assert not agreement.passes
    assert "fig, new" in str(agreement)
    assert Agreement.of({"fig": {"known": 0.5}}).passes
