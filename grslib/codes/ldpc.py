"""The short LDPC codes of the CCSDS telecommand standard."""

import re
from pathlib import Path

import numpy as np

from grslib import _checks
from grslib.codes.linear import LinearCode


def ccsds_ldpc_code(length: int) -> LinearCode:
    """The binary LDPC code of rate 1/2 that CCSDS defines for telecommand (CCSDS 231.0-B and 231.1-O-1).

    The parity-check matrix has 4 × 8 blocks of size M = N/8. Each block is zero, a cyclic shift of the M × M identity,
    or the sum of two such shifts. Every row has weight 8. `parity_check` is this sparse matrix, and `encode` is
    systematic with the message first, as in the standard.

    Args:
        length: 128, 256 or 512.

    >>> code = ccsds_ldpc_code(128)
    >>> code.dimension, np.flatnonzero(code.parity_check[0]).tolist()
    (64, [0, 7, 18, 46, 54, 80, 109, 112])
    """
    length = _checks.integer("length", length, 1)
    if length not in (128, 256, 512):
        raise ValueError(f"length must be 128, 256 or 512 for a CCSDS telecommand code, not {length}")
    table = np.genfromtxt(Path(__file__).with_name("ccsds_ldpc_shifts.txt"), str, encoding="utf-8")
    blocks = [[_circulant(length // 8, shifts) for shifts in row[1:]] for row in table if int(row[0]) == length]
    return LinearCode(parity_check=np.block(blocks), name="CCSDS LDPC")


def _circulant(size: int, shifts: str) -> np.ndarray:
    """The block for an entry of the table. It is 1 at (i, j) if (j − i) mod size is one of the entry's numbers."""
    offsets = (np.arange(size) - np.arange(size)[:, None]) % size
    return np.isin(offsets, [int(shift) for shift in re.findall(r"\d+", shifts)])
