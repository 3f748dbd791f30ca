"""What only copies of the notebooks of 0.1.0 and 0.2.0 need. They import each module as `grslib.workbook.<name>`.

Nothing else in grslib imports this folder.
"""
