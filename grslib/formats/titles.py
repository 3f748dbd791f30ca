"""What titles, comments and names say about a matrix: G or H, the field, and the size of the code.

A note is one line of a title or a comment. Lists of notes are in the file's order, so the nearest note is the last.
"""

import re
from collections.abc import Sequence

GENERATOR = "generator"
PARITY_CHECK = "parity_check"
ROLES = PARITY_CHECK, GENERATOR

# The letter {0} as the name of a matrix, perhaps with the ending {1}: "G =", "matrix G", "G-matrix" or "G of the code".
_LETTER = (
    r"(?<![\w.]){0}{1}?\"?\s*[=:]|> {0}$|(?i:matri\w+) {0}\b"
    r"|(?<![\w.]){0}[- ](?i:matri)|^\W*{0}(?: of| for| \(|\W*$)"
)
_ROLE_IN_NOTE = {
    GENERATOR: _LETTER.format("G", r"(?:_[a-z]+|sys|\d)")
    + r"|\bLinearCode ?[(<]|(?i:\bgen(?:erat(?:or|ing))?[-_ .]?mat|_generator_mat|\bbasis matrix|erzeugermatrix"
    r"|^\W*(?:the )?generators? (?:of|for|G)\b|(?:^|code |systematic )generators?\W*$"
    r"|matrice g[ée]n[ée]ratrice|matriz generadora)",
    PARITY_CHECK: _LETTER.format("H", r"(?:_\w+|sys|[\dxzXZ])")
    + r"|(?i:parity[-_ ]?check|check[-_ ]?mat|\bpcm\b|(?:prüf|kontroll)matrix)",
}
_ROLE_IN_NAME = {
    GENERATOR: r"(g|gen|generator)(s|t|sys|std|mat|matrix)?",
    PARITY_CHECK: r"(h|pcm|(parity)?check)([stxz]|sys|std|mat|matrix)?",
}
# "Generator matrix of the dual", "H, computed from G" and "random number generator" do not make the matrix a G.
_MAY_BE_ANOTHER_GENERATOR = re.compile(r"(?i)\b(dual|not|from|matrix generator|number generator)\b")

# GF(8), GF(2^3), Magma's GF(2, 3), F_8, "field of size 2^3", "order=8" or "q = 8". The groups are base and exponent.
_FIELD = re.compile(
    r"(?i)(?:(?<![a-z])(?:GF|FiniteField)[ (_]*|\bF\}?_\{?|\bover F|field (?:in \w+ )?of (?:size|order) |\border="
    r"|\b[pq]\"? ?(?::?=|:) ?(?!\d+\.))(\d{1,3})(?:(?: ?\^ ?|\*\*|, ?(?=\d\)))\{?(\d{1,2}))?(?!\d)"
)
# A field as part of a program, which is therefore the field of the entries.
_FIELD_IN_PROGRAM = re.compile(r"(?i)matrix(space)?\( ?(GF|Finite)|\bGF(\(\d+\)|\d+)\(|\bfield:|One\(|GF\([\d^]+\)\)")
# The title that Magma or `write_code` puts above a matrix. It can be relied on.
_PROGRAM_TITLE = re.compile(r"\[\d+, \d+(?:, \d+)?\] (?:[^\[\]]*Linear Code over|code with digits in) GF\(")

# [N, K], (N, K, d) or "n = 7, k = 4". The pairs in RM(3, 1), PG(4, 2), [[7, 1, 3]] and (6, 3)-regular are not sizes.
_SIZE = re.compile(
    r"(?<!RM)(?<!GF)(?<![AEP]G)(?<!\bR)(?<!\[)[\[(] ?(\d{1,9}) ?[,;] ?(\d{1,9})(?: ?[,;] ?\d+)? ?[\])](?!\W*regular)"
    r"|(?i:\b(?:n|length)\W{1,3}(\d{1,9})\W+(?:and )?(?:k|dimension)\W{1,3}(\d{1,9}))"
    # With K first, the lookahead still captures N first.
    r"|(?i:\b(?:k|dimension)\W{1,3}(?=\d{1,9}\W+(?:and )?(?:n|length)\W{1,3}(\d{1,9}))(\d{1,9}))"
)
# A pair counts only beside such a word or on a line of its own. Otherwise it may cite two references.
_SIZE_CONTEXT = re.compile(r"(?i)code|matri|generator|hamming|golay|bch|rs\b|ldpc|polar|\bk ?=|dimension|^[\W\d_]*$")
# "3 × 7 matrix", "3 rows and 7 columns", "H: 3 × 7" or "3 × 7" alone, "rows: 3, columns: 7", or H[3][7] in C.
_SHAPE = re.compile(
    r"(?i)\b([1-9]\d{0,8}) ?(?:[x×]|-?by-?) ?(\d{1,9})\b(?=.*matri)|matri\D*\b([1-9]\d{0,8}) ?[x×] ?(\d{1,9})\b"
    r"|\b(\d{1,9}) (?:rows|columns)\D{1,12}(\d{1,9}) (?:rows|columns)|\w\[(\d{1,9})\]\[(\d{1,9})\]"
    r"|^\W*(?:(?:[GH]|size|shape|is)\W+)*([1-9]\d{0,8}) ?[x×] ?(\d{1,9})\W*$"
    r"|\b(?:rows|cols|columns) ?[:=] ?(\d{1,9})\W+(?:rows|cols|columns) ?[:=] ?(\d{1,9})"
)
_CONSTRUCTION = re.compile(
    r"(?i)dual|short|punctur|image|\bfrom\b|product|concaten|convolution|construct|component|muller|regular"
    r"|\bbase|proto|block[s ](?!code)|circulant|identity|sub-?(?:matri|code)"
)


def title(role: str, length: int, dimension: int, p: int) -> str:
    """The comment that makes a file read back as the same code."""
    return f"# {role.replace('_', '-')} matrix of a [{length}, {dimension}] code with digits in GF({p})\n"


def roles_of_name(name: str) -> set[str]:
    """G or H, by a variable's name such as G, H_sys, Hx or genMatrix. The set is empty if the name is unclear."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)
    roles = {role for role in ROLES for word in words if re.fullmatch(_ROLE_IN_NAME[role], word.lower())}
    return roles if len(roles) == 1 and "poly" not in name.lower() else set()


def file_is_named_generator(stem: str) -> bool:
    """As for a variable, except that 5G, 802.11g, G24 and gen2 are names of other things."""
    return GENERATOR in roles_of_name(re.sub(r"(?i)\dg|g(en)?\d", " ", stem))


def roles_of_notes(notes: Sequence[str]) -> set[str]:
    """What the nearest note that speaks of G or H calls the matrix. The set holds both if that is unclear."""
    for note in reversed(notes):
        roles = {role for role in ROLES if re.search(_ROLE_IN_NOTE[role], note)}
        if roles:
            is_unclear = GENERATOR in roles and _MAY_BE_ANOTHER_GENERATOR.search(note)
            return set(ROLES) if is_unclear and not _PROGRAM_TITLE.search(note) else roles
    return set()


def field_of_notes(notes: Sequence[str]) -> tuple[int | None, bool]:
    """The size of the nearest field that is named, and whether it is certainly the field of the entries.

    It need not be: a binary BCH code is often described by the field GF(2^m) of its construction.
    """
    for note in reversed(notes):
        if re.search(r"(?i)(?<![-\w])(?<!non )binary", note):
            return 2, False
        if re.search(r"(?i)\bternary", note):
            return 3, True
        match = _FIELD.search(re.sub("(?i)quaternary", "GF(4)", note))
        size = int(match[1]) ** int(match[2] or 1) if match else 0
        if 2 <= size <= 256:
            is_ternary_code = size == 3 and re.search(r"(?i)(code|matrix) over", note)
            return size, bool(is_ternary_code or _FIELD_IN_PROGRAM.search(note) or _PROGRAM_TITLE.search(note))
    return None, False


def field_degree(size: int) -> int:
    """The m for which size = r^m with r prime, or 0 if no field has that size. It is 1 for a prime field."""
    prime = next((divisor for divisor in range(2, size) if size % divisor == 0), size)
    return next((degree for degree in range(1, 9) if prime**degree == size), 0)


def sizes_of_notes(notes: Sequence[str]) -> dict[tuple[int, ...], str]:
    """Each [N, K] that is stated, with its note."""
    pairs = _pairs(_SIZE, [note for note in notes if _SIZE_CONTEXT.search(note)])
    return {pair: note for pair, note in pairs if pair[0] > pair[1] > 0}


def shapes_of_notes(notes: Sequence[str]) -> dict[tuple[int, ...], str]:
    """Each stated shape of a matrix, with its note. The shorter side is first, since people write either order."""
    return {tuple(sorted(pair)): note for pair, note in _pairs(_SHAPE, notes)}


def _pairs(pattern: re.Pattern[str], notes: Sequence[str]) -> list[tuple[tuple[int, ...], str]]:
    """Each match as two numbers, with its note. Every alternative of the pattern has two groups."""
    return [(tuple(map(int, filter(None, groups))), note) for note in notes for groups in pattern.findall(note)]


def speaks_of_construction(note: str) -> bool:
    """Whether a size in the note may belong to another code or matrix, as in "shortened from the (15, 11) code"."""
    return bool(_CONSTRUCTION.search(note)) and not _PROGRAM_TITLE.search(note)
