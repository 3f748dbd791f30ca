"""Drawing channel outputs from a law tilted toward errors, with their exact likelihood ratios.

Gallager's bound at ρ is carried by the outputs whose law is the channel's times (Σ_x [P(y|x)/P(y|sent)]^(1/(1+ρ)))^ρ.
For ρ ≤ 1 that is the tilt. Codes that fail through a few light codewords need more mass on the decision boundaries
than ρ = 1 gives, so beyond it the factor is 1 + (2^ρ − 1)·Σ_{x≠sent} √(P(y|x)/P(y|sent)). At ρ = 0 nothing is tilted.
"""

from typing import NamedTuple

import numpy as np

from grslib._compile.jit import kernel
from grslib.channels.interface import Cells, Channel, Link
from grslib.channels.observation import Observation

TILTS = np.concatenate([np.arange(0, 50, 5), np.arange(50, 100, 10), np.arange(100, 300, 25), np.arange(300, 2001, 50)])
TILTS = TILTS / 100

_COIN_BITS = 26
_PLACE_BITS = 18


class AliasTable(NamedTuple):
    """Walker's method: pick a column, then keep it or take its alias."""

    keep_below: np.ndarray
    alias: np.ndarray
    log_weight: np.ndarray  # ln(channel's probability / probability of being drawn), if continuous less −noise²/2
    noise: np.ndarray
    width: float


class Draw(NamedTuple):
    cells: np.ndarray
    noise: np.ndarray  # continuous channels only
    log_weights: np.ndarray  # by frame


def log_tilt(cells: Cells, rho: float) -> np.ndarray:
    """The logarithm of the tilted law over the channel's, by cell."""
    rivals = cells.relative_loglik
    if rho <= 1:
        factor = rho * np.logaddexp.reduce(rivals / (1 + rho), axis=1)
    else:
        is_sent = np.arange(rivals.shape[1]) == cells.sent[:, None]
        factor = np.logaddexp.reduce(np.where(is_sent, 0, rivals / 2 + np.log(2**rho - 1)), axis=1)
    return factor - np.logaddexp.reduce(factor + cells.log_probability)


class TiltedChannel:
    """Draws (input, output) pairs. Gaussian noise is uniform within its cell, which the weights allow for."""

    def __init__(self, channel: Channel, rho: float) -> None:
        self._channel = channel
        self.cells = cells = channel.cells()
        keep_below, alias, drawn = _alias_table(np.exp(cells.log_probability + log_tilt(cells, rho)))
        log_weight = cells.log_probability - np.log(drawn)
        width = float(cells.noise[1] - cells.noise[0]) if cells.continuous else 0.0
        self._table = AliasTable(
            keep_below, alias, log_weight + cells.noise**2 / 2 if width else log_weight, cells.noise, width
        )

    def draw(self, bits: np.random.BitGenerator, frames: int, length: int) -> Draw:
        noise = np.empty((frames, length if self._table.width else 0), np.float32)
        draw = Draw(np.empty((frames, length), np.uint32), noise, np.empty(frames))
        _draw_cells(self._table, bits.random_raw((frames, length)), draw)
        return draw

    def loglik(self, draw: Draw) -> np.ndarray:
        """The log-likelihoods of the channel's inputs, (frames, N, p)."""
        if self.cells.continuous:
            return self._channel.loglik_at(self.cells.sent[draw.cells], draw.noise)
        return self.cells.loglik[draw.cells]


class TiltedLink(Link):
    """Draws inputs with their outputs; the coset is whatever turns the words into those inputs."""

    def __init__(self, channel: Channel, rho: float) -> None:
        self._tilted = TiltedChannel(channel, rho)
        self._cell_inputs = self._tilted.cells.sent.astype(np.uint8)

    def send(self, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        draw = self._tilted.draw(bits, *words.shape)
        observation = self._observe(words, draw)
        observation.log_weights, observation.cells = draw.log_weights, draw.cells
        return observation

    def _observe(self, words: np.ndarray, draw: Draw) -> Observation:
        raise NotImplementedError


def _alias_table(probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Thresholds, aliases, and the probabilities that they really give. In integers, so that no cell gets none."""
    columns, full = 1 << (len(probabilities) - 1).bit_length(), 1 << _COIN_BITS
    shares = np.zeros(columns, np.int64)
    shares[: len(probabilities)] = np.maximum(1, np.rint(probabilities * columns * full))
    shares[shares.argmax()] += columns * full - shares.sum()
    left, alias = shares.tolist(), list(range(columns))
    small, large = np.flatnonzero(shares < full).tolist(), np.flatnonzero(shares >= full).tolist()
    while small:
        column, donor = small.pop(), large[-1]
        alias[column] = donor
        left[donor] -= full - left[column]
        if left[donor] < full:
            small.append(large.pop())
    return np.array(left, np.uint32), np.array(alias, np.uint32), shares[: len(probabilities)] / (columns * full)


@kernel
def _draw_cells(table: AliasTable, bits: np.ndarray, draw: Draw) -> None:
    """Each 64-bit word gives the coin, the place within the cell, and the column."""
    for frame in range(len(bits)):
        log_weight = 0.0
        for i in range(bits.shape[1]):
            word = np.int64(bits[frame, i])
            column = np.uint32(word >> (_COIN_BITS + _PLACE_BITS) & (len(table.alias) - 1))
            other = table.alias[column]
            cell = np.uint32(other ^ (other ^ column) * (word & ((1 << _COIN_BITS) - 1) < table.keep_below[column]))
            term = table.log_weight[cell]
            if table.width:
                place = ((word >> _COIN_BITS & ((1 << _PLACE_BITS) - 1)) + 0.5) / (1 << _PLACE_BITS) - 0.5
                noise = table.noise[cell] + place * table.width
                draw.noise[frame, i] = noise
                term -= noise * noise / 2
            draw.cells[frame, i] = cell
            log_weight += term
        draw.log_weights[frame] = log_weight
