"""`show`'s functions."""

from grslib.workbook.show import curves as print_curves
from grslib.workbook.show import digits as show_digits
from grslib.workbook.show import query_rows, say
from grslib.workbook.show import table as show_table

__all__ = ["print_curves", "query_rows", "say", "show_digits", "show_table"]
