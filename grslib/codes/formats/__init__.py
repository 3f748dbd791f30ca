"""Matrix files: a module for each format."""

from grslib.codes.files import read_code

__all__ = ["read_code"]
