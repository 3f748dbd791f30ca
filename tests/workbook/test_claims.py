import numpy as np
import pytest
from helpers import ROOT
from scipy import stats

from grslib.curves.measured import Measured
from grslib.workbook.claims.verdict_table import beside_record, readable, recorded_claims, verdict_table
from grslib.workbook.claims.verdicts import RULE, Claim, ClaimSpec, Limits
from grslib.workbook.parameters import load_parameters
from grslib.workbook.table1.means import MeanSteps
from grslib.workbook.table1.table import _entry

GAIN = {"paper": 0.7, "precision": 0.05, "conclusion": {"above": 0}}


@pytest.mark.parametrize(
    ("spec", "measured", "verdict"),
    [
        (GAIN, Measured.around(0.72, 0.04), "holds"),
        (GAIN, Measured.around(0.58, 0.04), "differs"),
        (GAIN, Measured.around(-0.2, 0.04), "fails"),
        (GAIN, Measured.around(0.02, 0.04), "undecided"),
        (GAIN, Measured.around(0.7, 0.3), "undecided"),
        (GAIN | {"conclusion": None}, Measured.around(0.58, 0.04), "fails"),
        (GAIN | {"family": 18}, Measured.around(0.6, 0.04), "undecided"),
        ({"above": 30}, Measured.around(31, 0.5), "holds"),
        ({"above": 30}, Measured.around(30.2, 0.5), "undecided"),
        ({"below": 1}, Measured.around(2, 0.5), "fails"),
        ({"below": 1}, Measured(), "undecided"),
    ],
)
def test_the_rule(spec, measured, verdict):
    assert Claim("id", ClaimSpec(claim="", **spec), measured).verdict == verdict


@pytest.mark.parametrize(("bias", "least", "most"), [(0, 0.93, 0.975), (6, 0, 0)])
def test_a_right_table_holds_95_times_in_100_and_a_wrong_one_does_not(bias, least, most):
    """Each of its 18 entries is the mean of 100 frames out of a million, with a standard error of 1."""
    ours = MeanSteps(Measured.around(50, 0.002), 10, 10**8, 1e-4)
    place = {"probability": 0.1, "dimension": 256, "method": "lagrange"}
    table = load_parameters("02_bec_ml_decoding").table
    quantiles = stats.norm.ppf(np.linspace(0, 1, 4002)[1:-1])
    entries = [_entry(table, place, ours, 50 + bias + x, Limits(below=90)) for x in quantiles]
    verdicts = [Claim(*entry[:3]).verdict for entry in entries]
    assert set(verdicts) == {"holds", "differs"}
    assert least <= round((verdicts.count("holds") / len(verdicts)) ** 18, 6) <= most


def test_a_shallow_verdict_stands_beside_the_records_with_the_reason():
    def shown(measured, name="fig07b_gain_db"):
        (row,) = beside_record([Claim(name, ClaimSpec(claim="", **GAIN | {"paper": 1.5}), measured).row()])
        return row["verdict"], row["record"], row["why"]

    assert shown(Measured.around(1.5, 0.05)) == ("holds", "holds", "")
    assert shown(Measured()) == ("undecided", "holds", "this run does not reach that error rate")
    assert "shallower" in shown(Measured.around(1.5, 0.3))[2]
    assert shown(Measured.around(1, 0.3)) == ("differs", "holds", "this run's interval misses the record's")
    assert shown(Measured(), "new")[1] == "none"


def test_the_page_for_the_authors_has_the_rule_and_the_records_verdicts():
    page = (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")
    assert RULE in " ".join(page.split())
    assert verdict_table(list(recorded_claims().values())) in page


@pytest.mark.parametrize(
    ("spec", "paper", "allowed"),
    [(GAIN, "0.7", "from 0.65 to 0.75"), ({"above": -0.25, "below": 0.25}, "in words", "above -0.25 and below 0.25")],
)
def test_a_verdict_shows_its_allowed_range(spec, paper, allowed):
    shown = readable(Claim("id", ClaimSpec(claim="", **spec), Measured.around(0.7, 0.1)).row())
    assert (shown["paper"], shown["allowed range"]) == (paper, allowed)


def test_the_entries_of_table_one_are_folded_and_counted():
    rows = list(recorded_claims().values())
    rows[0] = rows[0] | {"verdict": "differs"}
    visible, hidden = verdict_table(rows).split("<details>")
    assert "Table I," not in visible
    assert hidden.count("| Table I,") == 18
    assert "(differs: 1, holds: 17)" in hidden
    assert all(row["claim"] in visible for row in rows[18:])
