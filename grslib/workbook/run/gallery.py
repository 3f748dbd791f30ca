"""The gallery of a folder of figures: Markdown for a repository browser and the site, and HTML made from it."""

import html
import itertools
import re
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin

from grslib.workbook import locations
from grslib.workbook.claims.verdict_table import verdict_table
from grslib.workbook.claims.verdicts import RULE
from grslib.workbook.run.folder import CLAIMS, Summary, executed_path

_PARTS = {True: "The paper, reproduced", False: "Beyond the paper"}
_RECORD = "*The record* is the set of reference results in `figures/paper/`: the deepest run, with all of its counts."
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{title}</title>
<style>
body {{ font: 16px/1.5 sans-serif; max-width: 58em; margin: 2em auto; padding: 0 1em }}
img {{ max-width: 100%; max-height: 36em }} h2, h3 {{ margin-top: 2em }} pre {{ white-space: pre-wrap }}
table {{ border-collapse: collapse; display: block; overflow-x: auto; font-size: 90% }}
td, th {{ border-bottom: 1px solid #ccc; padding: .2em .7em; text-align: left }}
</style>
{body}</html>
"""


def claims_of(summaries: dict[str, Summary]) -> list[dict[str, Any]]:
    return [row for summary in summaries.values() for row in summary["claims"]]


def markdown(out: Path, profile: str, summaries: dict[str, Summary], agreement: str = "") -> str:
    """The whole page: a list of contents, each figure with its caption and links, and the verdicts."""
    contents = []
    body = []
    for of_paper, notebooks in itertools.groupby(summaries, locations.is_reproduction):
        contents.append(f"- {_link(_PARTS[of_paper])}")
        body.append(f"## {_PARTS[of_paper]}")
        for notebook in notebooks:
            for name, entry in summaries[notebook]["figures"].items():
                title = entry.get("title") or name  # release 0.1.0 wrote no titles
                contents.append(f"  - {_link(title)}")
                body += [f"### {_escaped(title)}", *_figure(out, notebook, name, title, entry)]
    rows = claims_of(summaries)
    if rows:
        contents.append(f"- {_link('Verdicts')}")
        body += ["## Verdicts", verdicts(rows, profile)]
    heading = "# Figures of the record" if locations.is_record(out) else f"# Figures of a {_escaped(profile)} run"
    preface = [_RECORD, f"```text\n{agreement}\n```"] if agreement else [_RECORD]
    return "\n\n".join(part.strip() for part in [heading, *preface, "\n".join(contents), *body]) + "\n\n"


def verdicts(rows: list[dict[str, Any]], profile: str) -> str:
    """A shallow run shows the record's verdicts beside its own."""
    table = verdict_table(rows, with_record=profile != locations.RECORD_PROFILE)
    return f"{RULE} [{CLAIMS}]({CLAIMS}) has the numbers.\n\n{table}"


def html_page(page: str) -> str:
    renderer = MarkdownIt("js-default").use(anchors_plugin, max_level=3, slug_func=_anchor)
    # The renderer escapes all HTML, so that a label cannot bring any in. Only the tags of a folded block are restored.
    body = re.sub(r"<p>(&lt;/?details&gt;[^<]*)</p>", _with_folding_tags, renderer.render(page))
    return _PAGE.format(title=html.escape(page.partition("\n")[0].removeprefix("# ")), body=body)


def _with_folding_tags(paragraph: re.Match[str]) -> str:
    return re.sub(r"&lt;(/?(details|summary))&gt;", r"<\1>", paragraph[1])


def _figure(out: Path, notebook: str, name: str, title: str, entry: dict[str, str]) -> list[str]:
    is_table = entry["kind"] == "table"
    file = out / f"{name}.{'md' if is_table else 'png'}"
    content = file.read_text(encoding="utf-8") if is_table and file.exists() else f"![{_escaped(title)}]({file.name})"
    # The record's executed notebooks are not committed: it has those of the repository.
    source = f"../../{executed_path(notebook)}" if locations.is_record(out) else executed_path(notebook)
    targets = {"Numbers (CSV)": f"{name}.csv", "PDF": f"{name}.pdf", f"Notebook {_title(notebook)}": source}
    links = [f"[{_escaped(text)}]({target})" for text, target in targets.items() if (out / target).exists()]
    depth = f" *({_escaped(entry['depth'])})*" if entry["depth"] else ""
    return [content, _escaped(entry["caption"]) + depth, " · ".join(links)]


def _title(notebook: str) -> str:
    """Its first heading."""
    heading = re.search(r"^# # (.+)", (locations.NOTEBOOKS / f"{notebook}.py").read_text(encoding="utf-8"), re.M)
    return heading[1] if heading else notebook


def _link(heading: str) -> str:
    return f"[{_escaped(heading)}](#{_anchor(heading)})"


def _anchor(heading: str) -> str:
    """As GitHub and MyST make it."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>$&]", r"\\\g<0>", " ".join(text.split()))
