"""A rebuilt notebook holds its figures."""

import nbformat
import pytest

from grslib.workbook.locations import NOTEBOOKS
from grslib.workbook.run.pairs import rebuild


@pytest.mark.slow
def test_pictures_are_stored_whatever_backend_the_user_has_set(tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    header = (NOTEBOOKS / "01_coding_theorem.py").read_text(encoding="utf-8").partition("# %%")[0]
    source = tmp_path / "plot.py"
    source.write_text(header + "# %%\nfrom matplotlib import pyplot as plt\nplt.plot([1, 2])\nplt.show()\n", "utf-8")
    rebuild(source)
    (cell,) = nbformat.read(tmp_path / "plot.ipynb", 4).cells
    assert any("image/png" in output.get("data", {}) for output in cell.outputs)
