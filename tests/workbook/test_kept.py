"""Results of long searches in the record."""

import dataclasses
import functools

import matplotlib as mpl
import numpy as np
import pytest

import grslib
from grslib.workbook import Workbook
from grslib.workbook.book import workbook

NOTEBOOK = "02_bec_ml_decoding"
CODE = grslib.GRSCode(2, 3, 21, 12, seed=1)


@pytest.fixture(autouse=True)
def record(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "RECORD", tmp_path / "record")
    with mpl.rc_context():
        yield str(tmp_path / "record")


def counted(search, calls):
    @functools.wraps(search)
    def wrapper(*arguments, **options):
        calls.append(arguments)
        return search(*arguments, **options)

    return wrapper


@pytest.mark.parametrize(
    ("search", "arguments"), [(grslib.minimum_distance, [CODE]), (grslib.low_weight_spectrum, [CODE, 6])]
)
def test_a_result_comes_back_whole(record, search, arguments):
    Workbook(NOTEBOOK, "paper", record).kept(search, *arguments)
    read = Workbook(NOTEBOOK, "paper").kept(search, *arguments)
    np.testing.assert_equal(dataclasses.asdict(read), dataclasses.asdict(search(*arguments)))


def test_a_code_comes_back_whole(record):
    arguments, options = (2, 3, 21, 15), {"candidates": 20, "poly": "x^3 + x^2 + 1"}
    Workbook(NOTEBOOK, "paper", record).kept(grslib.search_multipliers, *arguments, **options)
    read = Workbook(NOTEBOOK, "paper").kept(grslib.search_multipliers, *arguments, **options)
    assert (read.generator == grslib.search_multipliers(*arguments, **options).generator).all()


def test_only_the_paper_profile_repeats_a_search_of_the_record(record, tmp_path):
    calls = []
    search = counted(grslib.minimum_distance, calls)
    runs = [("paper", record), ("paper", record), ("smoke", tmp_path / "a"), ("paper", tmp_path / "b")]
    totals = []
    for profile, out in runs:
        Workbook(NOTEBOOK, profile, str(out)).kept(search, CODE)
        totals.append(len(calls))
    Workbook(NOTEBOOK, "paper", record, f"{record}/counts.fresh.csv").kept(search, CODE)
    assert [*totals, len(calls)] == [1, 1, 1, 2, 3]


@pytest.mark.parametrize(("code", "options"), [(grslib.GRSCode(2, 3, 21, 12, seed=2), {}), (CODE, {"seed": 1})])
def test_another_code_or_setting_is_another_result(record, code, options):
    Workbook(NOTEBOOK, "paper", record).kept(grslib.minimum_distance, CODE)
    with pytest.raises(LookupError, match="the record lacks minimum_distance"):
        Workbook(NOTEBOOK, "paper").kept(grslib.minimum_distance, code, **options)


def test_an_interrupted_search_is_not_kept(record, tmp_path):
    def minimum_distance(code, **_):
        return dataclasses.replace(grslib.minimum_distance(code), stopped="interrupt")

    book = Workbook(NOTEBOOK, "paper", record)
    with pytest.raises(KeyboardInterrupt):
        book.kept(minimum_distance, CODE)
    with pytest.raises(UserWarning, match="stopped"):
        book.kept(grslib.search_multipliers, 2, 8, 128, 64, max_work=1)
    assert not list(tmp_path.glob("record/*.results/*"))
