"""The object `book` of each notebook: it supplies parameters and curves, and saves the figures."""

from grslib.workbook.book.workbook import Workbook

__all__ = ["Workbook"]
