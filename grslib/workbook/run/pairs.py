"""`make notebooks`: rebuild each committed .ipynb from its .py, with outputs and nothing that varies between runs."""

import os
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient

from grslib.workbook.locations import NOTEBOOKS, notebook_names


def rebuild(source: Path) -> None:
    notebook = jupytext.read(source)
    metadata = {"kernelspec": notebook.metadata["kernelspec"], "language_info": {"name": "python"}}
    NotebookClient(notebook, record_timing=False, coalesce_streams=True).execute(env=os.environ | {"TQDM_DISABLE": "1"})
    notebook.metadata = nbformat.from_dict(metadata)
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    nbformat.write(notebook, source.with_suffix(".ipynb"))


if __name__ == "__main__":
    for name in notebook_names():
        print(name, flush=True)
        rebuild(NOTEBOOKS / f"{name}.py")
