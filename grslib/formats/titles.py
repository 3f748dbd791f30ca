"""What titles, comments and names say about a matrix: G or H, the field, and the size of the code."""

import re
from collections.abc import Sequence

GENERATOR, PARITY_CHECK = "generator", "parity_check"

_LETTER = (
    r"(?<![\w.]){0}{1}?\"?\s*[=:]|> {0}$|(?i:matri\w+) {0}\b"
    r"|(?<![\w.]){0}[- ](?i:matri)|^\W*{0}(?: of| for| \(|\W*$)"
)
_SAYS = {
    GENERATOR: re.compile(
        _LETTER.format("G", r"(?:_[a-z]+|sys|\d)")
        + r"|(?i:\bgen(?:erat(?:or|ing))?[-_ .]?mat|_generator_mat|^\W*(?:the )?generators? (?:of|for|G)\b"
        r"|(?:^|code |systematic )generators?\W*$"
        r"|\bbasis matrix|matrice g[ée]n[ée]ratrice|matriz generadora|erzeugermatrix)"
    ),
    PARITY_CHECK: re.compile(
        _LETTER.format("H", r"(?:_\w+|sys|[\dxzXZ])")
        + r"|(?i:parity[-_ ]?check|check[-_ ]?mat|\bpcm\b|(?:prüf|kontroll)matrix)"
    ),
}
_FIELD = re.compile(
    r"(?:(?<![a-z])(?:GF|FiniteField)[ (_]*|\bF_\{?|\bover F|field of (?:size|order) |\border=)"
    r"(\d{1,3})(?:(?:\^|\*\*)\{?(\d{1,2}))?(?!\d)|\b[pq]\"? ?[=:] ?(\d{1,3})(?![\d.])",
    re.IGNORECASE,
)
# The titles that programs write, ours among them, can be relied on.
_EXACT = re.compile(r"\[(\d{1,9}), (\d{1,9})(?:, \d+)?\] (?:[A-Z]\w+ )*(?:Linear Code over|code with digits in) GF\(")
_SIZE = re.compile(r"[\[(](\d{1,9}), ?(\d{1,9})(?:, ?\d+)?[\])]|\bn ?= ?(\d{1,9})\W+k ?= ?(\d{1,9})", re.IGNORECASE)


def title(role: str, length: int, dimension: int, p: int) -> str:
    """The comment that makes a file read back as the same code."""
    return f"# {role.replace('_', '-')} matrix of a [{length}, {dimension}] code with digits in GF({p})\n"


def role_of_name(name: str) -> str | None:
    """G or H, by a variable's name such as G, H_sys, Hx or genMatrix."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)
    found = {_role_of_word(word.lower()) for word in words} - {None}
    return found.pop() if len(found) == 1 and "poly" not in name.lower() else None


def _role_of_word(word: str) -> str | None:
    if re.fullmatch(r"(g|gen|generator)(s|t|sys|std|mat|matrix)?", word):
        return GENERATOR
    return PARITY_CHECK if re.fullmatch(r"(h|pcm|(parity)?check)([stxz]|sys|std|mat|matrix)?", word) else None


def role_of_file(stem: str) -> str | None:
    """As for a variable, but 5G, 802.11g, G24 and gen2 are names of other things."""
    return role_of_name(re.sub(r"(?i)\dg|g(en)?\d", " ", stem))


def roles_of_notes(notes: Sequence[str]) -> set[str]:
    """What the nearest note that speaks of G or H calls the matrix. Both, if it is not clear."""
    for note in reversed(notes):
        if roles := {role for role, pattern in _SAYS.items() if pattern.search(note)}:
            hedged = GENERATOR in roles and re.search(
                r"(?i)\b(dual|not|from|matrix generator|number generator)\b", note
            )
            return set(_SAYS) if hedged and not _EXACT.search(note) else roles
    return set()


def field_of_notes(notes: Sequence[str]) -> tuple[int | None, bool]:
    """The nearest field named, and whether it is surely that of the digits and not of a construction."""
    for note in reversed(notes):
        if re.search(r"(?i)(?<![-\w])(?<!non )binary", note):
            return 2, False
        if re.search(r"(?i)\bternary", note):
            return 3, True
        if match := _FIELD.search(note):
            order = int(match[3] or match[1]) ** int(match[2] or 1)
            typed = re.search(r"(?i)matrix(space)?\( ?(GF|Finite)|\bGF(\(\d+\)|\d+)\(|\bfield:|One\(|GF\(\d+\)\)", note)
            spoken = order == 3 and re.search(r"(?i)(code|matrix) over", note)
            if 2 <= order <= 256:
                return order, bool(typed or spoken or _EXACT.search(note))
    return None, False


def is_prime(order: int) -> bool:
    return all(order % divisor for divisor in range(2, order))


def size_of_notes(notes: Sequence[str]) -> tuple[tuple[int, int] | None, bool]:
    """The nearest [N, K] named, and whether a program wrote it."""
    for note in reversed(notes):
        if match := _EXACT.search(note) or _SIZE.search(note):
            length, dimension = (int(group) for group in match.groups() if group)
            return (length, dimension), match.re is _EXACT
    return None, False
