"""Parting a text file into the matrices that it prints, and the words around them."""

import dataclasses
import re

from grslib._checks import MAX_LENGTH
from grslib.formats import titles
from grslib.formats.lines import DATA_CHARACTERS, MAX_NOTE, Line, is_plain, not_a_number, split_cells

_CLOSERS = {"[": "]", "{": "}", "(": ")", "": ""}
_RULE = re.compile(r"[\s,;|\"']*+$|[\s|+:]*+[-=_*]{3}[-=_*\s|+:,;]*+$")
_LABEL = re.compile(
    r"\s*+(?:\[\d+,\]|\d+\)|\{?(?:[^\[\]{}]|\[[\d, ]{0,16}\]|\{[A-Za-z]\w*+\}){1,120}(?:=|:|<-)[,;\t]?"
    r"|\"?[^\W\d]\w*+(?: \d++(?=\"?[,;]))?\"?(?:[,;\t]|(?= ++[\d.\[])))"
)
_CALLS = re.compile(
    r"\s*+(?:1 ?\* ?)?(?:(?:\w+\.)*(?:(?:as)?array|[Mm]at(?:rix)?|(?:GF|gf)\d*(?:\(\d+\))?|tensor|sparse|logical"
    r"|cs[rc]_(?:matrix|array)|u?int\d+|double|LinearCode|(?:Generator|Check)MatCode)\(\s*+(?=[^\d\s]|$|\d+, ?\d+, ?\[)"
    r"(?:(?:GF|FiniteField)\(\d+\),\s*+)?(?:(?P<rows>\d{1,9}),\s*+(?P<columns>\d{1,9}),\s*+)?)*"
)
_ENDING = re.compile(
    r"(?:(?:\.?'|\.T\b|\.transpose\(\)|\^\{?(?:T|\\top)\}?)|(?:dtype|order) ?= ?[\w.^'\"]++|shape=\([\d, ]++\)"
    r"|\*? ?(?:One\()?GF\(\d+\)|\* ?1\b|(?:np\.)?u?int\d*\b|[\s,;)}\"]|\.\s*$)*+"
)
_PARAMETER = re.compile(
    r"(?i)(?:\b(?:[nkmdpqz]|length|dimension|rank|size|shape|rows|columns?|seed|date|version)|poly\w*|\(x\))\W*$"
)
_NOT_DATA = re.compile(r"\s*(?:\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4}|\[,\d|\(\d+, ?\d+(?:, ?\d+)?\)[\s,;]*$)")


@dataclasses.dataclass
class Block:
    """The lines of one matrix, without its label."""

    titles: list[Line]  # the lines of words and the comments since the block before
    label: str = ""
    first: Line | None = None  # the labelled line as it stood
    lines: list[Line] = dataclasses.field(default_factory=list)
    bracket: str = ""
    depth: int = 0
    calls: str = ""  # such as np.array( … dtype=int)
    shape: tuple[int, int] | None = None
    transposed: bool = False

    @property
    def notes(self) -> tuple[str, ...]:
        words = [text[:MAX_NOTE].strip(' \t,;"') for line in self.titles[-50:] for text in (line.text, line.comment)]
        return tuple(filter(None, [*words, self.label, self.calls]))

    @property
    def name(self) -> str:
        """Of the variable: in a label, on a line of its own, or as Octave saves it."""
        for note in reversed([note for note in self.notes if note != self.calls]):
            if match := re.search(r"^name: (\w+)$|(\w+)(?:\[\d*\])*\"?\s*(?::?=|<-|(?<=\"):)$|^(\w+):$", note):
                return match[1] or match[2] or match[3]
        return ""


def split_blocks(lines: list[Line]) -> tuple[list[Block], list[Line]]:
    """The blocks, and the lines of words after the last. Nothing is dropped."""
    blocks: list[Block] = []
    words: list[Line] = []
    for index, line in enumerate(lines):
        if line.comment == "{" and not line.text.strip():
            raise ValueError(f"line {line.number}: block comments are not understood; start each line with %")
        if line.text.strip() == "{" and '":' in lines[min(index + 1, len(lines) - 1)].text[:MAX_NOTE]:
            continue  # it opens a JSON object
        for _ in range(20):  # statements on one line
            if not (rest := _take(line, blocks, words)).strip():
                break
            line = Line(line.number, rest, "")
        else:
            raise ValueError(f"line {line.number}: too many statements on one line")
        if len(blocks) + len(words) > MAX_LENGTH + 100:
            raise ValueError(f"line {line.number}: the file must have at most {MAX_LENGTH} titles or labelled rows")
    return blocks, words


def _take(line: Line, blocks: list[Block], words: list[Line]) -> str:
    """Add the line's first statement to a block or to `words`, and return the rest of it."""
    text, last = line.text, blocks[-1] if blocks else None
    if last and last.depth:
        return "" if "---" in text and _RULE.match(text) else _extend(last, line, text)
    if _RULE.match(text):
        words += [line._replace(text="")] * bool(line.comment)
        return ""
    if last and last.calls and _ENDING.fullmatch(text) and not any(word.text for word in words):
        return _end(last, text)

    label = "" if _starts_data(text) and not re.match(r"\s*\[\d+,\]", text) else _match(_LABEL, text)
    calls = _CALLS.match(text, len(label))
    assert calls is not None
    body = text[calls.end() :]
    is_parameter = label and _PARAMETER.search(label) and "[" not in body
    if is_parameter or not _starts_data(body) or (not (label or calls[0].strip()) and _NOT_DATA.match(text)):
        words.append(line)
        return ""
    if not last or label or calls[0].strip() or _parted(last, words):
        last = Block(words.copy(), label.strip(" \t,;"), line, calls=calls[0].strip())
        if words and not last.calls and words[-1].text.rstrip().endswith("("):
            last.calls = words[-1].text[-MAX_NOTE:]
        last.shape = (int(calls["rows"]), int(calls["columns"])) if calls["rows"] else None
        blocks.append(last)
    words.clear()
    last.bracket = _opener(body)
    return _extend(last, line, body)


def _match(pattern: re.Pattern[str], text: str) -> str:
    return match[0] if (match := pattern.match(text)) else ""


def _data(text: str, opener: str) -> str:
    """The start of the text that is numbers, separators and one kind of bracket."""
    brackets = opener + _CLOSERS[opener]
    plain = len(text) - MAX_NOTE if len(text) > MAX_NOTE and is_plain(text[:-MAX_NOTE], brackets) else 0
    return text[: len(text) - len(text[plain:].lstrip(DATA_CHARACTERS + brackets))]


def _opener(text: str) -> str:
    return first if (first := text.lstrip(" \t\"'")[:1]) in _CLOSERS else ""


def _starts_data(text: str) -> bool:
    """Whether the text is numbers alone, up to its end or to a closing bracket that words do not follow."""
    opener = _opener(text)
    data = _data(text, opener)
    if len(data) == len(text):
        return bool(opener or re.search(r"[\d.]", data))
    closed = data.rfind(_CLOSERS[opener]) + 1
    if not opener or not closed or data.count(opener) != data.count(_CLOSERS[opener]):
        return False
    return bool(re.match(r"\s*[,;)}'.*^]", text[closed:]))


def _parted(block: Block, words: list[Line]) -> bool:
    """Words end a matrix. A comment does so only if it announces another."""
    if not words:
        return False
    comments = [line.comment for line in words[-50:]]
    if any(line.text for line in words) or any(comment.startswith("name: ") for comment in comments):
        return True
    announced = titles.roles_of_notes(comments)
    return len(announced) == 1 and announced != (titles.roles_of_notes(block.notes) or {titles.PARITY_CHECK})


def _extend(block: Block, line: Line, text: str) -> str:
    data = _data(text, block.bracket)
    if block.bracket:
        block.depth += data.count(block.bracket) - data.count(_CLOSERS[block.bracket])
        if block.depth <= 0:
            data = data[: data.rfind(_CLOSERS[block.bracket]) + 1]
    if block.depth > 0 and len(data) < len(text):
        start = max(map(data.rfind, " \t,;[")) + 1
        raise not_a_number(line.number, split_cells(text[start : start + MAX_NOTE])[0])
    block.depth = max(block.depth, 0)
    block.lines.append(line._replace(text=data))
    if line.comment.startswith("field: ") and len(block.calls) < MAX_NOTE:
        block.calls += " " + line.comment
    quoted = data.lstrip().startswith("'")
    return _end(block, text[len(data) :].removeprefix("'" * quoted)) if len(data) < len(text) else ""


def _end(block: Block, text: str) -> str:
    """Take what closes a matrix, such as `, dtype=int);` or a mark of transposition, and return the rest."""
    ending = _match(_ENDING, text)
    marks = re.findall(r"'|\.T\b|\.transpose|\^\{?[T\\]", re.sub(r"(dtype|order) ?= ?[\w.^'\"]+", "", ending))
    block.transposed ^= len(marks) % 2 == 1
    if ("GF" in ending or "order" in ending) and len(block.calls) < MAX_NOTE:
        block.calls += " field: " + ending[:MAX_NOTE]
    return text[len(ending) :]
