"""Matrix files. `reading` finds a file's format, the format's module reads it, and `meaning` makes the code."""

from grslib.formats.reading import read_code
from grslib.formats.writing import write_code

__all__ = ["read_code", "write_code"]
