"""Matrix files: a module for each format."""

from grslib.codes.formats.reading import read_code
from grslib.codes.formats.writing import write_code

__all__ = ["read_code", "write_code"]
