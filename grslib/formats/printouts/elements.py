"""Entries that are written with a primitive element α of the field, as computer algebra systems print them.

Magma prints powers, `w^2` or `$.1^2`. Sage and galois print sums of powers, `2*a^2 + a + 1`. GAP prints `Z(2^2)^2`,
where Z(s) = α^((q − 1)/(s − 1)) is the primitive element of the subfield GF(s) of GF(q). In all of them α is by
default a root of the Conway polynomial. Each such entry is replaced in the text by its number, as in galois.
"""

import re

from grslib.codes.digits import digit_field
from grslib.codes.field import Field
from grslib.formats import titles
from grslib.formats.lines import MAX_NOTE, Line, is_plain
from grslib.formats.stored import Request, primitive_field

# The names of α that need no definition in the file. Sage's default name, such as z2 for GF(p^2), is added to them.
USUAL_NAMES = r"[waαωz]|\\?(?:alpha|omega)|(?:\$|[A-Z]\w{0,9})\.1"

_GAP = r"Z\((\d{1,3})(?: ?\^ ?(\d))?\)"
_POWER = r" ?(?:\^|\*\*) ?(?:\{-?\d{1,9}\}|-?\d{1,9})"
# F<w> := GF(4), GF(4, 'w') or w := PrimitiveElement(F). The one group that matches holds the name.
_DEFINITION = re.compile(
    r"<(\w+)> ?:?=|(?:GF|FiniteField)\([^()]*?['\"](\w+)['\"]|\b(\w+) ?:?= ?(?:Z\([\d^]+\)|\w+\.1"
    r"|Primitive(?:Element|Root)\([\w()^]+\)|\w+\.(?:gen|primitive_element|multiplicative_generator)(?:\(\))?) *(?:;|$)"
)


def as_numbers(lines: list[Line], request: Request) -> tuple[list[Line], Field | None, list[int]]:
    """The lines with a number in place of each entry that uses α, the field, and those numbers.

    The field is None if there is no such entry.
    """
    wordy = "\n".join(line.text for line in lines if not is_plain(line.text))
    notes = _notes(lines)
    size = _field_size(wordy, notes, request.p)
    if not size:
        return lines, None, []
    degree = titles.field_degree(size)
    defined = {"".join(groups): note for note in notes for groups in _DEFINITION.findall(note)}
    names = [_GAP, *(name for name, note in defined.items() if degree > 1 or "Z(" in note)]
    if degree > 1:
        names += [f"z{degree}", USUAL_NAMES]
    # An entry is a sum of terms. A term is a number, a dot for zero, or a name with an optional factor and power.
    name = rf"(?:{'|'.join(names)})(?![\w.(])"
    term = rf"(?:(?:\d{{1,3}}(?: ?\* ?)?)?{name}(?:{_POWER})?|\d++|\.)"
    entry = re.compile(rf"(?<![\w.^$\\])-?{term}(?:(?: ?\+ ?| - |-){term}){{0,8}}+(?![\w(^]| ?:?=)")
    # To leave the words of a title alone, an entry must stand beside another, or alone on its line or in its brackets.
    not_in_words = r"(?<!GF\()(?<!Field\()(?<!\*\*)(?<![A-Za-z]{2} )"  # GF(4, 'a'), GF(2**2, 'a'), "of a [5, 2] code"
    several = rf"{not_in_words}{entry.pattern}(?:[\s,;|\"'\[\]{{}}()]++{entry.pattern})++"
    run = re.compile(rf"{several}|(?:^|(?<=[\[{{]))\s*+{entry.pattern}(?=[\s,;]*+(?:$|[\]}}]))")
    written: list[str] = []

    def mark(match: re.Match[str]) -> str:
        """Put a NUL character, which no line holds, where the entry's number will stand."""
        if not re.search(r"[^\d\s.+-]", match[0]):
            return match[0]
        written.append(match[0].replace(" ", ""))
        return "\0"

    def marked(text: str) -> str:
        return run.sub(lambda match: entry.sub(mark, match[0]), text) if re.search(name, text) else text

    lines = [line._replace(text=marked(line.text)) for line in lines]
    if not written:
        return lines, None, []
    # The polynomial is looked for only now, when the sums in the matrix can no longer be mistaken for it.
    field = primitive_field(size, request.poly or _stated_poly(_notes(lines), size, degree))
    steps = _steps({match[0] for text in set(written) for match in re.finditer(name, text)}, defined, notes, size)
    values = {text: _value(text, name, steps, field) for text in set(written)}
    numbers = [values[text] for text in written]
    remaining = iter(numbers)
    return (
        [line._replace(text=re.sub("\0", lambda _: str(next(remaining)), line.text)) for line in lines],
        field,
        numbers,
    )


def _notes(lines: list[Line]) -> list[str]:
    """The comments, and both ends of each line with words: a program may name the field after a long matrix."""
    texts = [text for line in lines for text in (line.text, line.comment) if not is_plain(text)]
    return [note for text in texts for note in (text[:MAX_NOTE], text[MAX_NOTE:][-MAX_NOTE:]) if note]


def _field_size(text: str, notes: list[str], p: int | None) -> int | None:
    """The size of the field in which α would be primitive, or None if the file and `p` leave it open."""
    stated = {titles.field_of_notes([note]) for note in notes}
    subfields = {int(base) ** int(power or 1) for base, power in re.findall(_GAP, text)}
    if not subfields:
        # Over a prime field, programs print plain integers. If the file names several fields, `p` must choose.
        sizes = {size for size, _ in stated if size and titles.field_degree(size) > 1}
        if p and titles.field_degree(p) == 1:
            return None
        return sizes.pop() if len(sizes) == 1 else p
    # GAP writes each element in its smallest subfield. The field is the first of these sizes that contains them all.
    certain = sorted((size for size, is_certain in stated if size and is_certain), reverse=True)
    for size in p, *certain, *range(2, 257):
        if size and all(size in (subfield**degree for degree in range(1, 9)) for subfield in subfields):
            return size
    raise ValueError(f"the entries Z(s) must lie in one field of at most 256 elements, but s is {sorted(subfields)}")


def _stated_poly(notes: list[str], size: int, degree: int) -> str | None:
    """The polynomial that Sage or galois was given. Other words that may define one are refused."""
    for note in notes:
        stated = re.search(r"(?:modulus|irreducible_poly) ?= ?['\"]?(?!conway)([^,)'\"]{3,})", note)
        if stated:
            return stated[1]
        if size > 4 and degree > 1 and re.search(rf"[^\W\d](?:\^|\*\*)\{{?{degree}\}}? ?[-+=]|ext ?<", note):
            raise ValueError(f"{note.strip()[:60]!r} may define the field's polynomial; give that polynomial as poly=")
    return None


def _steps(names: set[str], defined: dict[str, str], notes: list[str], size: int) -> dict[str, int]:
    """For each name that the entries use, the exponent j for which it stands for α^j."""
    others = sorted(name for name in names if not name.startswith("Z("))
    if len(others) > 1:
        raise ValueError(f"the entries must use one name for the primitive element, not {' and '.join(others[:3])}")
    for name in others:  # a line such as w := F.1^3 would give the name another meaning
        for note in notes:
            if re.search(rf"(?<![\w.]){re.escape(name)} ?:?=.*[\^*(]", _DEFINITION.sub("", note)):
                raise ValueError(f"a program is not run, so {note.strip()[:40]!r} is not understood")
    subfields = {name: re.search(_GAP, defined.get(name, name)) for name in names}
    return {name: (size - 1) // (int(z[1]) ** int(z[2] or 1) - 1) if z else 1 for name, z in subfields.items()}


def _value(entry: str, name: str, steps: dict[str, int], field: Field) -> int:
    """The number of an entry such as 2*a^2 + a + 1. Factors and constants count modulo the characteristic."""
    tables = digit_field(field.size)
    terms = rf"(?P<minus>-?)(?=[^-+*])(?P<factor>\d*)\*?(?P<name>{name})?(?P<power>{_POWER})?"
    total = 0
    for term in re.finditer(terms, entry):
        factor = int(term["minus"] + (term["factor"] or "1")) % field.p
        exponent = int((term["power"] or "1").strip("^*{}")) * steps.get(term["name"], 0)
        total = tables.add[total, tables.multiply[factor, field.exp[exponent % (field.size - 1)]]]
    return int(total)
