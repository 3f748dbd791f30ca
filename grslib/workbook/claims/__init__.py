"""The paper's claims and their verdicts, and the comparison of a new run with the record.

The *record* is the set of reference results that is committed in `figures/paper/`.
"""

from grslib.workbook.claims.verdicts import RULE, extreme

__all__ = ["RULE", "extreme"]
