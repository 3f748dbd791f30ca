"""`show`'s functions, under their names of 0.1.0."""

from grslib.workbook import show
from grslib.workbook.released.additions import print_curves as print_curves

query_rows, say, show_digits, show_table = show.query_rows, show.say, show.digits, show.table
