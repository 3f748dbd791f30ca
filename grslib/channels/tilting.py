"""Importance sampling: drawing channel outputs from a distribution that is tilted toward errors.

The tilt multiplies the probability of each pair (input, output) by a factor, and normalises the result. With the
likelihood ratios r_x = P(y | x) / P(y | sent), the factor is

    (Σ_x r_x^(1/(1+ρ)))^ρ                   for ρ ≤ 1, which gives the outputs that dominate Gallager's bound at ρ;
    1 + (2^ρ − 1)·Σ_{x ≠ sent} √r_x         for ρ > 1, which puts more outputs near the decision boundaries.

The second form suits codes whose errors come from a few low-weight codewords. At ρ = 0 nothing is tilted. Each frame
comes with its exact weight, P(frame) / P(frame is drawn), so weighted means are unbiased for every ρ.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from grslib._compile.jit import kernel
from grslib.channels.observation import Observation
from grslib.channels.self_check import CHECKED, check_kernel

# The values of ρ from which a pilot run chooses: from 0 to 20, in steps that grow from 0.05 to 0.5.
TILTS = np.r_[0:50:5, 50:100:10, 100:300:25, 300:2001:50] / 100

# Each draw uses one 64-bit random word. From its lowest bit up, the word holds a coin for the alias method, a place
# within the cell, and a column of the alias table. The column gets 20 bits, which limits the size of a DMC.
_COIN_BITS = 26
_PLACE_BITS = 18


class Cells(NamedTuple):
    """The joint distribution of a uniform input and its output, as a finite list of cases called cells.

    On a discrete channel a cell is one pair (input, output). On a continuous channel it is one input and a short
    interval of the noise, so that a sum over the cells is a quadrature rule. Each array has one row per cell.
    """

    sent: np.ndarray  # the input
    log_probability: np.ndarray
    loglik: np.ndarray  # ln P(output | x) for each x, up to a constant for each cell
    noise: np.ndarray  # the middle of the interval, as a value of a standard normal variable; empty if discrete

    @property
    def continuous(self) -> bool:
        return len(self.noise) > 0

    @property
    def relative_loglik(self) -> np.ndarray:
        """ln r_x = ln P(output | x) / P(output | sent)."""
        return self.loglik - self.loglik[np.arange(len(self.sent)), self.sent][:, None]


class Draw(NamedTuple):
    """Frames drawn from a tilted channel. All arrays but the last have the shape (frames, N)."""

    cells: np.ndarray
    inputs: np.ndarray
    noise: np.ndarray  # empty on a discrete channel
    log_weights: np.ndarray  # one for each frame


class _AliasTable(NamedTuple):
    """Walker's alias method: pick a column uniformly, then toss a coin to keep it or to take its alias."""

    keep_below: np.ndarray
    alias: np.ndarray
    log_weight: np.ndarray  # of each cell. On a continuous channel, −noise²/2 must still be added.
    noise: np.ndarray
    width: float  # of a cell; 0 on a discrete channel


def log_tilt(cells: Cells, rho: float) -> np.ndarray:
    """ln(tilted probability / the channel's probability), for each cell."""
    log_ratios = cells.relative_loglik
    if rho <= 1:
        factor = rho * np.logaddexp.reduce(log_ratios / (1 + rho), axis=1)
    else:
        is_sent = np.arange(log_ratios.shape[1]) == cells.sent[:, None]
        factor = np.logaddexp.reduce(np.where(is_sent, 0, log_ratios / 2 + np.log(2**rho - 1)), axis=1)
    return factor - np.logaddexp.reduce(factor + cells.log_probability)


class TiltedChannel:
    """Draws inputs together with their outputs. The noise is uniform within its cell, which the weights allow for.

    `observe` turns a draw into what the receiver gets, and only `send` needs it. With probability `uniform`, a cell is
    drawn uniformly instead, so that no kind of output is missed.
    """

    def __init__(
        self, cells: Cells, rho: float, observe: Callable[..., Observation] | None, uniform: float = 0
    ) -> None:
        self._cells = cells
        self._observe = observe
        self._inputs = cells.sent.astype(np.uint8)
        tilted = np.exp(cells.log_probability + log_tilt(cells, rho))
        keep_below, alias, drawn = _alias_table((1 - uniform) * tilted + uniform / len(tilted))
        log_weight = cells.log_probability - np.log(drawn) + (cells.noise**2 / 2 if cells.continuous else 0)
        width = float(cells.noise[1] - cells.noise[0]) if cells.continuous else 0.0
        self._table = _AliasTable(keep_below, alias, log_weight, cells.noise, width)

    def draw(self, bits: np.random.BitGenerator, frames: int, length: int) -> Draw:
        raw = bits.random_raw((frames, length))
        cells = np.empty(raw.shape, np.uint32)
        noise = np.empty((frames, length if self._table.width else 0), np.float32)
        log_weights = np.empty(frames)
        _draw_cells(self._table, raw, cells, noise, log_weights)
        first = slice(1 + CHECKED // length)
        check_kernel("tilting", lambda: (np.c_[cells[first], noise[first], log_weights[first]], self._redo(raw[first])))
        return Draw(cells, self._inputs.take(cells), noise, log_weights)

    def send(self, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        """Like `Channel.send`. The coset is the difference between the inputs drawn and the words."""
        assert self._observe
        draw = self.draw(bits, *words.shape)
        observation = self._observe(words, self._cells, draw)
        observation.log_weights = draw.log_weights
        observation.cells = draw.cells
        return observation

    def _redo(self, raw: np.ndarray) -> np.ndarray:
        """The three results of `_draw_cells`, side by side, computed by NumPy."""
        table = self._table
        columns = (raw >> _COIN_BITS + _PLACE_BITS) % len(table.alias)
        cells = np.where(raw % 2**_COIN_BITS < table.keep_below[columns], columns, table.alias[columns])
        places = (raw >> _COIN_BITS) / 2**_PLACE_BITS % 1 - 0.5 + 0.5 / 2**_PLACE_BITS
        noise = table.noise[cells] + places * table.width if table.width else places[:, :0]
        return np.c_[cells, noise, table.log_weight[cells].sum(axis=1) - (noise**2).sum(axis=1) / 2]


def _alias_table(probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The coin's threshold and the alias of each column, and the probabilities with which cells are really drawn.

    The probabilities are rounded to whole shares. Every cell gets at least one, so that it can be drawn.
    """
    columns = 1 << (len(probabilities) - 1).bit_length()
    full = 1 << _COIN_BITS  # the shares that fill one column
    shares = np.zeros(columns, np.int64)
    shares[: len(probabilities)] = np.maximum(1, np.rint(probabilities * columns * full))
    shares[shares.argmax()] += columns * full - shares.sum()
    left = shares.tolist()
    alias = list(range(columns))
    small = np.flatnonzero(shares < full).tolist()
    large = np.flatnonzero(shares >= full).tolist()
    while small:  # fill a column that has too few shares from a cell that has too many
        column = small.pop()
        alias[column] = large[-1]
        left[large[-1]] -= full - left[column]
        if left[large[-1]] < full:
            small.append(large.pop())
    return np.array(left, np.uint32), np.array(alias, np.uint32), shares[: len(probabilities)] / (columns * full)


@kernel
def _draw_cells(table: _AliasTable, raw: np.ndarray, cells: np.ndarray, noise: np.ndarray, weights: np.ndarray) -> None:
    """From the random words in `raw`, fill `cells` and `noise`, and the logarithm of each frame's weight."""
    for frame in range(len(raw)):
        log_weight = 0.0
        for i in range(raw.shape[1]):
            word = np.int64(raw[frame, i])
            column = np.uint32(word >> (_COIN_BITS + _PLACE_BITS) & (len(table.alias) - 1))
            keep = word & ((1 << _COIN_BITS) - 1) < table.keep_below[column]
            alias = table.alias[column]
            cell = np.uint32(alias ^ (alias ^ column) * keep)  # without a branch, which could not be predicted
            value = 0.0
            if table.width:
                place = ((word >> _COIN_BITS & ((1 << _PLACE_BITS) - 1)) + 0.5) / (1 << _PLACE_BITS) - 0.5
                value = table.noise[cell] + place * table.width
                noise[frame, i] = value
            cells[frame, i] = cell
            log_weight += table.log_weight[cell] - value * value / 2
        weights[frame] = log_weight
