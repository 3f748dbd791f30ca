"""From a parameter file as it was saved to text that a YAML parser takes, line for line."""

import re
import unicodedata
import warnings
from collections.abc import Collection
from pathlib import Path

from grslib._text import read_text
from grslib.experiment.model import meant_key

MAX_BYTES = 2**20
_LONGEST_HEADING = 1000
_IS_YAML = re.compile(r":(\s|$)|^\s*(---|\? |[%{\[-])")
# Any one word before a colon or an equals sign, or a name with an underscore before a lone number.
_ASSIGNMENT = re.compile(r"""\W*\w[\w.-]*["']?\s*(=(?!=)|:(?!//))|[a-z]+_[a-z]+\W+\d\S*$""")
# A word anywhere before a colon or an equals sign; all the words before the first; all the words before a last number.
_NAMED_VALUES = [re.compile(pattern) for pattern in (r"\b(\w+)\W{0,2}[:=]", r"^([^:=]+)[:=]", r"^(\D+)\d\S*$")]


def refusal(path: Path, line: int, cause: str) -> ValueError:
    return ValueError(f"{path}, line {line}: {cause}")


def yaml_text(path: Path, keys: Collection[str]) -> str:
    """Tabs become spaces, and a heading on the first line is blanked. `keys` are those of the top level."""
    text = read_text(path, MAX_BYTES)
    lines = [line.rstrip("\x1a").replace("\xa0", " ") for line in re.split(r"\r\n?|\n", text.content)]
    content = {number: line for number, line in enumerate(lines, 1) if line.strip()[:1] not in ("", "#")}
    spaces = any(re.match(r" +\S", line) for line in content.values())
    for number, line in content.items():
        if text.encoding == "latin-1" and not line.split(" #")[0].isascii():
            cause = "the file is not UTF-8 or UTF-16, so its characters are unknown; save it as UTF-8"
            raise refusal(path, number, cause)
        if spaces and re.match(r" *\t", line):
            raise refusal(path, number, "indentation must not mix tabs and spaces")
    if content and not _IS_YAML.search(first := content[number := min(content)]):
        shown = f"{first.strip()!r:.60}"
        if _could_be_data(first, keys):
            cause = "a setting must read 'key: value', with a space after the colon, and a remark must start with #"
            raise refusal(path, number, f"{cause}, not {shown}")
        if len(content) > 1:
            warnings.warn(f"{path}, line {number}: {shown} is taken as a remark and sets nothing", stacklevel=3)
        lines[number - 1] = ""
    return "\n".join(re.sub(r"^\t+", lambda tabs: "  " * len(tabs[0]), line).replace("\t", " ") for line in lines)


def _could_be_data(line: str, keys: Collection[str]) -> bool:
    """Whether a line that is not YAML may be a setting mistyped, such as `seed:5`, `seed = 5` or `seed 5`."""
    if len(line) > _LONGEST_HEADING:
        return True
    line = unicodedata.normalize("NFKC", line).split(" #")[0].strip().lower()  # a full-width colon is a colon
    if _ASSIGNMENT.match(line) or (re.search(r"\d", line) and not re.search(r"[^\W\d]", line)):
        return True
    names = (name for pattern in _NAMED_VALUES for name in pattern.findall(line))
    return any(meant_key(name, keys) for name in names)
