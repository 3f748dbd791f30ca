"""The modules that copies of release 0.1's notebooks import as `grslib.workbook.<name>`. Nothing else may use them."""
