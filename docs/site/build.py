"""`make site`: the README, notebooks, record, manual and docstrings as one static site.

They are gathered in a temporary folder as they lie in the repository, so that the same links work here and on GitHub.
"""

import argparse
import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

import reference

from grslib.workbook.locations import RECORD, RECORD_PROFILE, ROOT
from grslib.workbook.run import folder, gallery

HERE = Path(__file__).resolve().parent
MANIFEST = ".grslib-site.json"  # the files of the last build, with their digests
NO_SOURCES = shutil.ignore_patterns(".*", "__pycache__", "site", "results", "*.lock")


def gather(source: Path) -> None:
    for name in "docs", "notebooks", "params", "grslib", "tests":  # the last three for links to their files
        shutil.copytree(ROOT / name, source / name, ignore=NO_SOURCES)
    record = source / RECORD.relative_to(ROOT)
    shutil.copytree(RECORD, record, ignore=shutil.ignore_patterns(".*", "*.md", "notebooks"))
    for path in ROOT.iterdir():
        if path.is_file() and path.suffix != ".md":
            shutil.copy(path, source)

    summaries = folder.read_summaries(RECORD)
    pages = {
        source / "index.md": _read(ROOT / "README.md") + "\n" + _read(HERE / "contents.md"),
        record / "README.md": gallery.markdown(RECORD, RECORD_PROFILE, summaries),
        record / "verdicts.md": "# Verdicts\n\n" + gallery.verdicts(gallery.claims_of(summaries), RECORD_PROFILE),
    }
    manual = "".join(_read(path) for path in source.glob("docs/*.md") if path.name != "architecture.md")
    pages |= {source / "reference" / name: text for name, text in reference.pages(manual)}
    for path in [*source.glob("docs/*.md"), *source.glob("notebooks/*.ipynb")]:
        pages[path] = re.sub(r"\]\(\.\./README\.md", "](../index.md", _read(path))
    for path, text in pages.items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")


def check_room(out: Path, files: list[str]) -> dict[str, str]:
    """Refuse to replace what the last build did not write. Returns its files that are still as it left them."""
    if out.exists() and not out.is_dir():
        raise NotADirectoryError(f"OUT must be a folder, but {out} is a file")
    listed = json.loads(_read(out / MANIFEST)) if (out / MANIFEST).exists() else {}
    inside = {file: digest for file, digest in listed.items() if (out / file).resolve().is_relative_to(out.resolve())}
    ours = {file: digest for file, digest in inside.items() if _digest(out / file) in digest.split()}
    if theirs := [file for file in files if os.path.lexists(out / file) and file not in ours]:
        raise FileExistsError(
            f"{out} holds {', '.join(theirs[:5])}, which make site did not write (or you have edited since) and will "
            "not replace. Choose another OUT, or move what is yours"
        )
    return ours


def install(built: Path, out: Path) -> None:
    new = {path.relative_to(built).as_posix(): _digest(path) for path in sorted(built.rglob("*")) if path.is_file()}
    old = check_room(out, list(new))
    out.mkdir(parents=True, exist_ok=True)
    # Old and new contents both count as ours meanwhile, in case this is interrupted.
    folder.write_json(out / MANIFEST, {file: f"{old.get(file, '')} {new.get(file, '')}" for file in old | new})
    for file in old:
        (out / file).unlink()
    for file in new:
        (out / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(built / file, out / file)
    folder.write_json(out / MANIFEST, new)


def run_sphinx(source: Path, built: Path) -> None:
    from sphinx.cmd.build import build_main

    options = ["--fail-on-warning", "--quiet", "--conf-dir", str(HERE), "--doctree-dir", str(built.parent / "trees")]
    if build_main([*options, str(source), str(built)]):
        raise ValueError("the site was not built, because of the warnings above")


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _digest(path: Path) -> str:
    return folder.digest(path.read_bytes()) if path.is_file() else "none"


def main() -> None:
    parser = argparse.ArgumentParser(description="Build the site.")
    parser.add_argument("--out", type=Path, default=Path("site"))
    out = parser.parse_args().out
    check_room(out, ["index.html", "search.html", "genindex.html"])
    print("Building the site ...", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "html")
        gather(source)
        run_sphinx(source, built)
        install(built, out)
    print(f"The site is {out / 'index.html'}")


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")
    try:
        main()
    except (ValueError, OSError) as error:
        sys.exit(f"make site: {error}")
