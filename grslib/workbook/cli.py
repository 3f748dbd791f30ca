"""An editable install of release 0.1.0 has a `grslib` script that looks for its entry point here."""

from grslib.cli import main

__all__ = ["main"]
