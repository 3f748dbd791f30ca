"""Parameter files: their models, and `grslib simulate`."""
