"""The guards of `make site`. CI builds the site itself."""

import re
import runpy
import subprocess

import pytest
from helpers import ROOT

SITE = ROOT / "docs" / "site"


@pytest.fixture
def build(monkeypatch):
    monkeypatch.syspath_prepend(SITE)
    return runpy.run_path(str(SITE / "build.py"))


def filled(folder, **files):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder


def test_it_replaces_only_what_it_wrote(build, tmp_path):
    out = filled(tmp_path / "out", mine="notes")
    build["install"](filled(tmp_path / "first", page="1", gone="1", edited="1"), out)
    filled(out, edited="my words")
    build["install"](filled(tmp_path / "second", page="2"), out)
    expected = {"mine": "notes", "page": "2", "edited": "my words"}
    for name in "mine", "edited":
        with pytest.raises(FileExistsError, match=f"holds {name},"):
            build["install"](filled(tmp_path / name, page="3", **{name: "3"}), out)
    assert {path.name: path.read_text() for path in out.glob("[!.]*")} == expected


@pytest.mark.slow
@pytest.mark.parametrize("link", ["[a](absent.md)", "[a](index.md#absent)", "![a](absent.png)"])
def test_a_broken_link_fails_the_build(build, tmp_path, capsys, link):
    source = filled(tmp_path / "source", **{"index.md": f"# Title\n\n{link}\n"})
    with pytest.raises(ValueError, match="warnings"):
        build["run_sphinx"](source, tmp_path / "html")
    assert "absent" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize("target", ["figures", "site"])
def test_make_passes_a_path_on_as_it_was_typed(target):
    path = "a b:{c}$d$(e ${f 'g\" `h`"
    recipe = subprocess.run(
        ["make", "-sn", target, f"OUT={path}"], cwd=ROOT, capture_output=True, text=True, check=True
    )
    arguments = subprocess.check_output(["sh", "-c", f"printf '%s\\n' {recipe.stdout.splitlines()[-1]}"], text=True)
    assert f"--out={path}" in arguments.splitlines()


def test_no_numbered_equation_has_a_line_break():
    """Sphinx puts such an equation into a `split` environment, where MathJax shows an error in place of it."""
    equations = [e for page in ROOT.glob("docs/*.md") for e in re.findall(r"\$\$(.*?)\$\$", page.read_text(), re.S)]
    numbered = [equation for equation in equations if r"\tag" in equation]
    assert len(numbered) >= 26
    assert [equation for equation in numbered if "\\\\" in equation] == []
