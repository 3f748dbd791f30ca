"""Importing this gives `Workbook` and `show` the functions that only older notebooks call. All of them import it."""

import functools
from typing import Any

from grslib import bounds
from grslib.curves.named_bounds import settled
from grslib.workbook import show
from grslib.workbook.book import Workbook
from grslib.workbook.released import readings


def rcu(book: Any, code: Any, **options: Any) -> Any:
    """The RCU bound for a code's size, as a function of the channel."""
    options["tolerance"] = book.profile.bound_tolerance
    return functools.cache(lambda channel: settled(bounds.rcu(channel, code.length, code.dimension, **options)))


def grs_rcu(book: Any, code: Any) -> Any:
    tolerance = 2 * book.profile.bound_tolerance
    return lambda channel: settled(bounds.grs_rcu(channel, code.length, code.dimension, code.m, tolerance=tolerance))


def rcu_snr(book: Any, channel: Any, code: Any, fer: float) -> float:
    return readings.rcu_snr(channel, code.length, code.dimension, fer, book.profile.bound_tolerance)


def print_curves(curves: Any) -> None:
    print(*curves, sep="\n")


for method in rcu, grs_rcu, rcu_snr:
    setattr(Workbook, method.__name__, method)
vars(show).setdefault("curves", print_curves)
