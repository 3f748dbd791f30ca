"""Separating the matrices in a text file from the words around them.

A matrix may have a label such as `H =`, calls such as `np.array(`, its numbers, and an ending such as `).T`. Whatever
has none of these forms is kept as a line of words. Nothing is dropped, so that `reader` can judge every line.
"""

import dataclasses
import re

from grslib._checks import MAX_LENGTH
from grslib.formats import titles
from grslib.formats.lines import DATA_CHARACTERS, MAX_NOTE, Line, is_plain, not_a_number, split_cells

_CLOSERS = {"[": "]", "{": "}", "(": ")", "": ""}
# A line with no content, or a horizontal rule such as |---|---|.
_RULE = re.compile(r"[\s,;|\"']*+$|[\s|+:]*+[-=_*]{3}[-=_*\s|+:,;]*+$")
# R's [1,], a numbered row 1), anything up to = or : or <-, or one word before the numbers.
_LABEL = re.compile(
    r"\s*+(?:\[\d+,\]|\d+\)|\{?(?:[^\[\]{}]|\[[\d, ]{0,16}\]|\{[A-Za-z]\w*+\}){1,120}(?:=|:|<-)[,;\t]?"
    r"|\"?[^\W\d]\w*+(?: \d++(?=\"?[,;]))?\"?(?:[,;\t]|(?= ++[\d.\[])))"
)
# Calls that leave the entries as they are. Each may name a field, and then the numbers of rows and columns.
_CALLS = re.compile(
    r"\s*+(?:1 ?\* ?)?(?:(?:\w+\.)*(?:(?:as)?array|[Mm]at(?:rix)?|(?:GF|gf)\d*(?:\(\d+\))?|tensor|sparse|logical|MS"
    r"|cs[rc]_(?:matrix|array)|u?int\d+|double|LinearCode|(?:Generator|Check)MatCode)\(\s*+(?=\D|$|\d+, ?\d+, ?[\[M])"
    r"(?:(?:(?:GF|FiniteField)\([^()]{1,60}\)|(?<=atrix\()[A-Za-z]\w*+),\s*+)?"
    r"(?:(?P<rows>\d{1,9}),\s*+(?P<columns>\d{1,9}),\s*+)?)*"
)
# What may close a matrix: a transposition, a type, a field, and punctuation.
_ENDING = re.compile(
    r"(?:(?:\.?'|\.T\b|\.transpose\(\)|\^\{?(?:T|\\top)\}?)|(?:dtype|order) ?= ?[\w.^'\"]++|shape=\([\d, ]++\)"
    r"|\*? ?(?:One\()?GF\([\d^]+\)|\* ?1\b|(?:np\.)?u?int\d*\b|[\s,;)}\"]|\.\s*$)*+"
)
# The label of a number that is not a matrix, as in "n = 7" or "generator polynomial: 1011".
_PARAMETER = re.compile(
    r"(?i)(?:\b(?:[nkmdpqz]|length|dimension|rank|size|shape|rows|columns?|seed|date|version)|poly\w*|\(x\))\W*$"
)
# A date, R's header [,1], or a size such as (7, 4).
_NOT_DATA = re.compile(r"\s*(?:\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4}|\[,\d|\(\d+, ?\d+(?:, ?\d+)?\)[\s,;]*$)")


@dataclasses.dataclass
class Block:
    """One matrix in the file."""

    titles: list[Line]  # the lines of words and the comments since the block before
    label: str
    first: Line | None  # the first line as it stood, with the label
    calls: str  # such as "np.array(", and then any field that the ending names
    shape: tuple[int, int] | None  # if a call states it
    lines: list[Line] = dataclasses.field(default_factory=list)  # the numbers and brackets alone
    bracket: str = ""  # the kind that opened the matrix
    depth: int = 0  # how many of those brackets are open
    transposed: bool = False

    @property
    def notes(self) -> tuple[str, ...]:
        words = [text[:MAX_NOTE].strip(' \t,;"') for line in self.titles[-50:] for text in (line.text, line.comment)]
        return tuple(filter(None, [*words, self.label, self.calls]))

    @property
    def name(self) -> str:
        """The variable's name: in a label, on a line of its own, or as Octave saves it."""
        for note in reversed([note for note in self.notes if note != self.calls]):
            match = re.search(r"^name: (\w+)$|(\w+)(?:\[\d*\])*\"?\s*(?::?=|<-|(?<=\"):)$|^(\w+):$", note)
            if match:
                return match[1] or match[2] or match[3]
        return ""

    @property
    def is_named(self) -> bool:
        return bool(self.name or titles.roles_of_notes(self.notes))

    def first_line_to_titles(self) -> None:
        """After a title that starts with a number, such as column numbers, the next line is surely a row."""
        assert self.first is not None
        self.titles.append(self.first)
        self.label = self.calls = ""
        del self.lines[0]
        self.first = self.lines[0] if self.lines and not self.first.text[:1].isdigit() else None

    def extend(self, line: Line, text: str) -> str:
        """Take the numbers at the start of `text`, and any ending. Return the rest."""
        data = _data(text, self.bracket)
        if self.bracket:
            self.depth = max(0, self.depth + data.count(self.bracket) - data.count(_CLOSERS[self.bracket]))
            if not self.depth:
                data = data[: data.rfind(_CLOSERS[self.bracket]) + 1]
        rest = text[len(data) :]
        if self.depth and rest:
            start = max(map(data.rfind, " \t,;[")) + 1
            raise not_a_number(line.number, split_cells(text[start : start + MAX_NOTE])[0])
        self.lines.append(line._replace(text=data))
        is_quoted = data.lstrip().startswith("'")  # then the next quote closes it, and is not MATLAB's transposition
        return self.end(rest.removeprefix("'") if is_quoted else rest)

    def end(self, text: str) -> str:
        """Take what closes a matrix, such as `, dtype=int);` or a transposition. Return the rest."""
        ending = _start(_ENDING, text)
        marks = re.findall(r"'|\.T\b|\.transpose|\^\{?[T\\]", re.sub(r"(dtype|order) ?= ?[\w.^'\"]+", "", ending))
        self.transposed ^= len(marks) % 2 == 1
        if ("GF" in ending or "order" in ending) and len(self.calls) < MAX_NOTE:
            self.calls += " field: " + ending[:MAX_NOTE]
        return text[len(ending) :]


def split_blocks(lines: list[Line]) -> tuple[list[Block], list[Line]]:
    """The blocks, and the lines of words after the last."""
    blocks: list[Block] = []
    words: list[Line] = []
    for line, following in zip(lines, lines[1:] + lines[-1:], strict=True):
        if line.comment == "{" and not line.text.strip():
            raise ValueError(f"line {line.number}: block comments are not understood; start each line with %")
        if line.text.strip() == "{" and '":' in following.text[:MAX_NOTE]:
            continue  # it opens a JSON object
        for _ in range(20):  # statements on one line
            line = Line(line.number, _take_statement(line, blocks, words))
            if not line.text.strip():
                break
        else:
            raise ValueError(f"line {line.number}: too many statements on one line")
        if len(blocks) + len(words) > MAX_LENGTH + 100:
            raise ValueError(f"line {line.number}: the file must have at most {MAX_LENGTH} titles or labelled rows")
    return blocks, words


def _take_statement(line: Line, blocks: list[Block], words: list[Line]) -> str:
    """Add the line's first statement to a block or to `words`, and return the rest of the line."""
    text = line.text
    last = blocks[-1] if blocks else None
    if last and last.depth:
        return "" if "---" in text and _RULE.match(text) else last.extend(line, text)
    if _RULE.match(text):
        if line.comment:
            words.append(line._replace(text=""))
        return ""
    if last and last.calls and _ENDING.fullmatch(text) and not any(word.text for word in words):
        return last.end(text)

    # Split the text into a label, calls and a body. R's row label [1,] looks like data, but is a label.
    label = "" if _starts_data(text) and not re.match(r"\s*\[\d+,\]", text) else _start(_LABEL, text)
    calls = _CALLS.match(text, len(label))
    assert calls is not None  # it also matches no text
    body = text[calls.end() :]
    is_bare = not label and not calls[0].strip()
    is_parameter = _PARAMETER.search(label) and "[" not in body
    if is_parameter or not _starts_data(body) or (is_bare and _NOT_DATA.match(text)):
        words.append(line)
        return ""
    # Bare numbers continue the last matrix. A label or a call starts a new one.
    if not last or not is_bare or _ends_block(last, words):
        shape = (int(calls["rows"]), int(calls["columns"])) if calls["rows"] else None
        last = Block(words.copy(), label.strip(" \t,;"), line, calls[0].strip(), shape)
        if words and not last.calls and words[-1].text.rstrip().endswith("("):  # a call opened on the line before
            last.calls = words[-1].text[-MAX_NOTE:]
        blocks.append(last)
    words.clear()
    last.bracket = _opener(body)
    return last.extend(line, body)


def _start(pattern: re.Pattern[str], text: str) -> str:
    """The start of the text that fits the pattern."""
    match = pattern.match(text)
    return match[0] if match else ""


def _data(text: str, opener: str) -> str:
    """The start of the text that is numbers, separators and one kind of bracket."""
    brackets = opener + _CLOSERS[opener]
    # `is_plain` is much faster than `lstrip`, so it is tried first on all but the end of a long line.
    known = len(text) - MAX_NOTE if len(text) > MAX_NOTE and is_plain(text[:-MAX_NOTE], brackets) else 0
    return text[: len(text) - len(text[known:].lstrip(DATA_CHARACTERS + brackets))]


def _opener(text: str) -> str:
    """The bracket with which the text starts, or ""."""
    first = text.lstrip(" \t\"'")[:1]
    return first if first in _CLOSERS else ""


def _starts_data(text: str) -> bool:
    """Whether the text is numbers alone, up to its end or up to a closing bracket that no word follows."""
    opener = _opener(text)
    data = _data(text, opener)
    if len(data) == len(text):
        return bool(opener or re.search(r"[\d.]", data))
    closed = data.rfind(_CLOSERS[opener]) + 1
    is_balanced = opener and closed and data.count(opener) == data.count(_CLOSERS[opener])
    return bool(is_balanced and re.match(r"\s*[,;)}'.*^]", text[closed:]))


def _ends_block(block: Block, words: list[Line]) -> bool:
    """Words end a matrix. A comment does so only if it announces another matrix."""
    if any(line.text or line.comment.startswith("name: ") for line in words):
        return True
    announced = titles.roles_of_notes([line.comment for line in words[-50:]])
    return len(announced) == 1 and announced != (titles.roles_of_notes(block.notes) or {titles.PARITY_CHECK})
