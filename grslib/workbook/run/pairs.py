"""`make notebooks`: rebuild committed .ipynb files from their .py, with outputs and nothing that varies between runs.

Its arguments are the numbers or names of the notebooks. With none, it rebuilds all.
"""

import os
import sys
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient

from grslib.workbook.locations import NOTEBOOKS, chosen_notebooks
from grslib.workbook.run.notebook_run import KERNEL_FLAGS


def rebuild(source: Path) -> None:
    notebook = jupytext.read(source)
    metadata = {"kernelspec": notebook.metadata["kernelspec"], "language_info": {"name": "python"}}
    client = NotebookClient(notebook, record_timing=False, coalesce_streams=True, extra_arguments=list(KERNEL_FLAGS))
    environment = os.environ | {"TQDM_DISABLE": "1"}
    environment.pop("MPLBACKEND", None)  # with the user's own backend, the notebook would hold no pictures
    client.execute(env=environment)
    notebook.metadata = nbformat.from_dict(metadata)
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    source.with_suffix(".ipynb").write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    try:
        names = chosen_notebooks(sys.argv[1:])
    except ValueError as error:
        sys.exit(str(error))
    for name in names:
        print(name, flush=True)
        rebuild(NOTEBOOKS / f"{name}.py")
