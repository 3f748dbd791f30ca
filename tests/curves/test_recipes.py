"""The recipes of docs/plots.md, with the lines that write files, which its doctests skip."""

import contextlib
import doctest
import re

import numpy as np
import pytest
from helpers import ROOT
from matplotlib import pyplot as plt

import grslib

PAGE = (ROOT / "docs" / "plots.md").read_text(encoding="utf-8")
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("recipes")


@pytest.fixture(scope="module")
def names(folder):
    """The page's variables, after its examples have run in `folder`."""
    names = {}
    with contextlib.chdir(folder):
        for example in doctest.DocTestParser().get_examples(PAGE):
            exec(example.source, names)
    plt.close("all")
    return names


def test_the_ieee_figure_fills_one_column_and_has_no_type_3_font(folder, names):
    pdf = (folder / "column.pdf").read_bytes()
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == 3.5 * 72
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
    figure = names["figure"]
    assert {text.get_fontsize() for text in figure.axes[0].get_legend().get_texts()} == {8}


def test_pgfplots_finds_its_files_and_columns(folder, names):
    tables = {}
    for options, file in re.findall(r"table\[(.*?)\] \{(.*?)\}", PAGE, re.DOTALL):
        tables[file] = np.genfromtxt(folder / file, names=True)
        assert set(re.findall(r"(?:\b[xy]=|thisrow\{)(\w+)", options)) == set(tables[file].dtype.names)
    curve = names["curve"]
    expected = [(value, result.fer, *result.interval) for value, _, result in curve.points]
    np.testing.assert_allclose(tables["curve.dat"].tolist(), expected, rtol=1e-5)
    spectrum = grslib.weight_spectrum(curve.code)
    union = [grslib.bounds.union_bound(curve.channel_at(value), spectrum) for value in tables["bound.dat"]["ebn0"]]
    np.testing.assert_allclose(tables["bound.dat"]["fer"], union, rtol=1e-5)
