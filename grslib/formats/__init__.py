"""Matrix files: a module for each format."""

from grslib.formats.reading import read_code
from grslib.formats.writing import write_code

__all__ = ["read_code", "write_code"]
