"""The files that one notebook writes: its figures and tables, and a summary for the report."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from grslib.codes.encoder import fingerprint
from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.curves import tables
from grslib.workbook.claims.verdicts import Claim
from grslib.workbook.locations import SUMMARIES
from grslib.workbook.run.folder import summary_path, write_json


class Outputs:
    """With no folder, nothing is written. `words` are a figure's title, caption and depth."""

    def __init__(self, notebook: str, folder: Path | None) -> None:
        self._notebook = notebook
        self._folder = folder
        self._summary: dict[str, Any] = {"figures": {}, "claims": [], "codes": {}, "p_values": {}}
        if folder:
            (folder / SUMMARIES).mkdir(parents=True, exist_ok=True)

    def add_figure(self, name: str, figure: Figure, rows: list[dict[str, Any]], words: dict[str, str]) -> None:
        if self._folder:  # with no date or version inside, so that redrawing changes no byte
            _lay_out_once(figure)
            figure.savefig(self._folder / f"{name}.png", metadata={"Software": None})
            figure.savefig(self._folder / f"{name}.pdf", metadata={"CreationDate": None})
        self._add(name, rows, {"kind": "figure"} | words)

    def add_table(self, name: str, markdown: str, rows: list[dict[str, Any]], words: dict[str, str]) -> None:
        if self._folder:
            (self._folder / f"{name}.md").write_text(markdown, encoding="utf-8", newline="\n")
        self._add(name, rows, {"kind": "table"} | words)

    def add_claim(self, claim: Claim) -> None:
        self._summary["claims"] = [row for row in self._summary["claims"] if row["id"] != claim.id] + [claim.row()]
        self._save()

    def add_p_values(self, figure: str, p_values: dict[str, float | None]) -> None:
        """Keep the p-values of new points against the record. None stands for what the record lacks."""
        places = self._summary["p_values"].setdefault(figure, {})
        for name, p_value in p_values.items():
            place = name
            value = None if p_value is None else tables.rounded(p_value)
            while places.get(place, value) != value:  # two curves may share a label, and neither may hide the other
                place += "′"
            places[place] = value
        self._save()

    def add_code(self, code: LinearCode) -> None:
        """Keep the field polynomial and the multipliers of a GRS code, for provenance.json."""
        if isinstance(code, GRSCode):
            lists = {name: " ".join(map(str, getattr(code, name))) for name in ("poly", "multipliers")}
            self._summary["codes"][fingerprint(code)[:12]] = {"code": repr(code)} | lists

    def _add(self, name: str, rows: list[dict[str, Any]], entry: dict[str, str]) -> None:
        if self._folder and rows:
            tables.write_csv(self._folder / f"{name}.csv", rows)
        self._summary["figures"][name] = entry
        self._save()

    def _save(self) -> None:
        if self._folder:
            write_json(self._folder / summary_path(self._notebook), self._summary)


def _lay_out_once(figure: Figure) -> None:
    """While a figure has a layout engine, even the engine "none", Matplotlib draws it twice for every file."""
    engine = figure.get_layout_engine()
    if engine:
        engine.execute(figure)
    with mpl.rc_context({"figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
