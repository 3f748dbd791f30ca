"""The lines of a parameter file: preparing them for the YAML parser, and finding the typing error when it fails."""

import re
import unicodedata
import warnings
from collections.abc import Collection
from pathlib import Path

from grslib._text import read_text
from grslib.experiment.model import meant_word

MAX_BYTES = 2**20
MISSING_DASH = "each item of a list must start with a dash and a space, as in '- label: A'"

_LONGEST_HEADING = 1000
_IS_YAML = re.compile(r":(\s|$)|^\s*(---|\? |[%{\[-])")
# Any one word before a colon or an equals sign, or a name with an underscore before a lone number.
_ASSIGNMENT = re.compile(r"""\W*\w[\w.-]*["']?\s*(=(?!=)|:(?!//))|[a-z]+_[a-z]+\W+\d\S*$""")
# A word anywhere before a colon or an equals sign; all the words before the first; all the words before a last number.
_NAMED_VALUES = [re.compile(pattern) for pattern in (r"\b(\w+)\W{0,2}[:=]", r"^([^:=]+)[:=]", r"^(\D+)\d\S*$")]


class YamlText:
    """A file's lines. Tabs become spaces, and a heading on the first line becomes blank.

    `keys` are those of the top level. They tell a mistyped setting from a heading.
    """

    def __init__(self, path: Path, keys: Collection[str]) -> None:
        self.path = path
        text = read_text(path, MAX_BYTES)
        self.lines = [line.rstrip("\x1a").replace("\xa0", " ") for line in re.split(r"\r\n?|\n", text.content)]
        content = self._content()
        uses_spaces = any(re.match(r" +\S", line) for line in content.values())
        for number, line in content.items():
            if text.encoding == "latin-1" and not line.isascii():
                raise self.error(number, "the file is not UTF-8 or UTF-16, so a character is unknown; save it as UTF-8")
            if uses_spaces and re.match(r" *\t", line):
                raise self.error(number, "indentation must not mix tabs and spaces")
        first = min(content, default=0)
        if content and not _IS_YAML.search(self.lines[first - 1]):
            if _could_be_setting(content[first], keys):
                rule = "a setting must read 'key: value', with a space after the colon, and a remark must start with #"
                raise self.error(first, rule)
            if len(content) > 1:
                remark = f"{content[first].strip()!r:.60} is taken as a remark and sets nothing"
                warnings.warn(f"{path}, line {first}: {remark}", stacklevel=3)
            self.lines[first - 1] = ""
        self.lines = [re.sub(r"^\t+", lambda tabs: "  " * len(tabs[0]), line).replace("\t", " ") for line in self.lines]

    def _content(self) -> dict[int, str]:
        """The lines that say something, by their numbers and without comments."""
        numbered = enumerate(self.lines, 1)
        return {number: line.split(" #")[0] for number, line in numbered if line.strip()[:1] not in ("", "#")}

    def error(self, number: int, cause: str) -> ValueError:
        """An error that shows the line under its cause."""
        shown = "".join(self.lines[number - 1 : number])[:100]
        return ValueError(f"{self.path}, line {number}: {cause}\n{number:>5} | {shown}")

    def layout_error(self, reported: int) -> ValueError:
        """The likely typing error. The parser notices it at the line `reported`, which is often the next one."""
        content = self._content()
        before = [number for number in content if number <= reported] or [1]
        for number in before[-2:]:
            line = content.get(number, "")[:_LONGEST_HEADING]
            if re.match(r"\s*-[A-Za-z{]", line):
                return self.error(number, MISSING_DASH)
            if re.match(r"\s*(- )?\w++(?!\s*:(\s|$))", line) and not re.fullmatch(r"[^\[{]*[\]},]\s*", line):
                return self.error(number, "a colon and a space must follow a key, as in 'max_errors: 200'")
        # A line probably lacks its dash if it starts as other lines do after their dashes.
        starts = {match[1] for line in content.values() for match in re.finditer(r"^\s*- +(\w+:|\{)", line)}
        for number in before:
            if content.get(number, "").lstrip().startswith(tuple(starts)):
                return self.error(number, MISSING_DASH)
        if re.match(r"[^:]*: [^\[{\"']*: ", content.get(reported, "")):
            return self.error(reported, "a value that holds a colon must be in quotes, and a new key needs a new line")
        if re.match(r"""[^:]*: +(\[[^\[\]]*\]|"[^"]*"|'[^']*') *\w""", content.get(reported, "")):
            return self.error(reported, "a text that starts with a bracket or a quote must be in quotes as a whole")
        rule = "keys of one section must start in the same column, and those of an inner section further right"
        return self.error(reported, f"the indent of this line or of the one before is probably wrong: {rule}")


def _could_be_setting(line: str, keys: Collection[str]) -> bool:
    """Whether a line that is not YAML may be a mistyped setting, such as `seed:5`, `seed = 5` or `seed 5`."""
    if len(line) > _LONGEST_HEADING:
        return True
    line = unicodedata.normalize("NFKC", line).strip().lower()  # a full-width colon becomes a colon
    if _ASSIGNMENT.match(line) or (re.search(r"\d", line) and not re.search(r"[^\W\d]", line)):
        return True
    return any(meant_word(name, keys) for pattern in _NAMED_VALUES for name in pattern.findall(line))
