"""`show`'s functions, under their names of 0.1.0."""

from grslib.workbook import show
from grslib.workbook.released.additions import print_curves as print_curves

query_rows = show.query_rows
say = show.say
show_digits = show.digits
show_table = show.table
