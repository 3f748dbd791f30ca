"""Brouwer and Zimmermann's enumeration, which proves a lower bound on the weight of every word that it has not listed.

Take information sets I_1, I_2, … such that I_j has K − e_j positions that no earlier set has. Once all codewords with
at most w_j nonzero digits on I_j are listed, for each j, any other codeword has weight at least
Σ_j max(0, w_j + 1 − e_j). We call w_j the *level* of set j.
"""

import bisect
import math
from typing import NamedTuple

import numpy as np

from grslib.codes.digits import digit_field, matmul, row_reduce
from grslib.codes.linear import LinearCode
from grslib.decoding.systematic.tableau import Tableau
from grslib.weights.effort import BATCH_STEPS, HOPELESS_STEPS, Effort
from grslib.weights.proof_kernel import Choices, count_codewords
from grslib.weights.workspace import (
    Workspace,
    new_workspace,
    pattern_count,
    recording_steps,
    tableau_of,
    verified_words,
)

_LIST_WORDS = 2**17  # 1 MB for the list of sums, which is read again and again and should stay in the cache
_MOST_SETS = 64  # a code of still lower rate is listed whole on one set
_MOST_TRIES = 64  # to find sets that do not overlap
_STAGE_STEPS = 2e4  # to start a stage
_STEPS_PER_WORD = 0.09  # measured, for each 64 bits of each listed codeword
_ENDLESS = 10**40  # planning stops at a stage with this many codewords


class _Stage(NamedTuple):
    """Raising the level of one set by one."""

    number: int  # of the set
    level: int
    bound: int  # on the weight of the words not listed before this stage
    steps_before: float  # the work of all earlier stages


class Proof:
    """The enumeration, planned as far as it needs to list every word up to `max_weight`.

    Attributes:
        divisor: divides every weight.
        counts: the codewords listed so far, by weight, with a word and its multiples counted once.
        work: the steps spent.
    """

    def __init__(self, code: LinearCode, max_weight: int) -> None:
        self.divisor = weight_divisor(code)
        self.counts = np.zeros(max_weight + 1, np.int64)
        self.work = 0.0
        self._code = code
        self._forms, overlaps = _information_sets(code)
        self._levels = np.zeros(len(overlaps), np.int64)
        # A code of small dimension is listed sooner on one set alone.
        plans = self._plan(overlaps, max_weight), self._plan(overlaps[:1], max_weight)
        self._stages = min(plans, key=lambda stages: min(stages[-1].steps_before, HOPELESS_STEPS))
        self._stage = 0
        self._choice = 0  # how far the current stage has come
        self._steps_done = 0.0
        self._slowdown = 1.0  # by the words of low weight, which must be written out

    @property
    def lower_bound(self) -> int:
        """Every codeword of lower weight has been listed."""
        return self._stages[self._stage].bound

    def steps_to(self, weight: int) -> float:
        """The work that remains until every word up to this weight is listed."""
        stage = bisect.bisect_right(self._stages, weight, key=lambda stage: stage.bound)
        return self._stages[stage].steps_before - self._steps_done if stage < len(self._stages) else math.inf

    def _plan(self, overlaps: list[int], max_weight: int) -> list[_Stage]:
        """The stages in order. The last is never run: it holds the final bound.

        The sets take turns. A set that overlaps earlier ones waits until it can raise the bound, and then catches up.
        At level K a set has listed the whole code. The bound is rounded up to a multiple of the divisor.
        """
        code = self._code
        stages = []
        levels = [0] * len(overlaps)
        steps = 0.0
        for target in range(1, code.dimension + 2):
            for number, overlap in enumerate(overlaps):
                while overlap <= target and levels[number] < target:
                    bound = sum(max(0, level + 1 - shared) for level, shared in zip(levels, overlaps, strict=True))
                    bound = code.length + 1 if levels[0] == code.dimension else bound + -bound % self.divisor
                    levels[number] += 1
                    stages.append(_Stage(number, levels[number], bound, steps))
                    words = math.comb(code.dimension, levels[number]) * (code.p - 1) ** (levels[number] - 1)
                    if bound > max_weight or words > _ENDLESS:
                        return stages
                    steps += words * _STEPS_PER_WORD * len(self._forms[0].table) + _STAGE_STEPS
        raise AssertionError("the bound passes every weight once a level is K")

    def advance(self, effort: Effort, steps: float, limit: int) -> list[np.ndarray]:
        """Go on with the current stage for about `steps`, up to weight `limit`. Returns the best word of each batch.

        A word of the stage has `level` terms. The lowest `depth` of them come from the longest list that fits the
        cache, and the kernel runs through the choices of the others. Batches share out those choices.
        """
        p = self._code.p
        dimension = self._code.dimension
        stage = self._stages[self._stage]
        form = self._forms[stage.number]
        depth = 0
        while depth + 1 < stage.level and pattern_count(p, dimension, depth + 1) * len(form.table) <= _LIST_WORDS:
            depth += 1
        chosen = stage.level - depth
        offsets = range(dimension - depth + 1)
        binomials = np.array([[min(math.comb(c, i + 1), 2**62) for c in offsets] for i in range(chosen)])
        start = pattern_count(p, dimension, depth - 1)
        ends = np.array([start + math.comb(depth + c, depth) * (p - 1) ** depth for c in offsets])
        sets = np.array([other.column_position for other in self._forms], np.int64)

        def run(batch: range) -> Workspace:
            space = new_workspace(p, form, dimension, depth, limit)._replace(sets=sets, levels=self._levels)
            count_codewords(space, Choices(batch.start, batch.stop, binomials, ends, np.zeros(chosen, np.int64)))
            return space._replace(left=np.zeros(0))  # results may wait in a queue, without the long list

        # The highest chosen term always has the digit 1, since multiples of a word are not listed.
        choices = math.comb(dimension - depth, chosen) * (p - 1) ** (chosen - 1)
        choice_steps = (self._stages[self._stage + 1].steps_before - stage.steps_before) / choices
        portion = range(self._choice, choices)[: math.ceil(steps / choice_steps / self._slowdown)]
        size = math.ceil(2 * BATCH_STEPS / choice_steps / self._slowdown)
        batches = [portion[i : i + size] for i in range(0, len(portion), size)]
        words: list[np.ndarray] = []
        for batch, space in zip(batches, effort.map(run, batches), strict=True):
            words.extend(verified_words(self._code, space)[:1])
            self.counts[: limit + 1] += space.counts
            spent = len(batch) * choice_steps + recording_steps(space)
            self._slowdown = spent / (len(batch) * choice_steps)
            self.work += spent
            effort.spend(spent)
        self._choice = portion.stop % choices
        self._steps_done = stage.steps_before + portion.stop * choice_steps
        if portion.stop == choices:
            self._levels[stage.number] += 1
            self._stage += 1
        return words


def weight_divisor(code: LinearCode) -> int:
    """A number that divides the weight of every codeword, found from the generator matrix.

    A binary code is even if its rows are, and doubly even if they are and it is self-orthogonal. The weights of a
    self-orthogonal ternary code are multiples of 3, and those of a Hermitian self-orthogonal code over GF(4) are even.
    """
    field = digit_field(code.p)
    rows = code.generator
    common = int(np.gcd.reduce(np.count_nonzero(rows, axis=1)))
    divisor = {2: 4, 3: 3, 4: 2}.get(code.p, 1)
    conjugates = field.multiply[rows, rows] if code.p == 4 else rows
    if divisor > 1 and common % divisor == 0 and not matmul(field, rows, conjugates.T).any():
        return divisor
    return 2 if code.p == 2 and common % 2 == 0 else 1


def _information_sets(code: LinearCode) -> tuple[list[Tableau], list[int]]:
    """Systematic forms whose information sets overlap little, and the overlap e_j of each.

    The first try takes the positions in order, which suits cyclic codes and the images of RS codes. Each further try
    offers the positions of the last set to the first, which releases others for the sets between.
    """
    field = digit_field(code.p)
    bits = np.random.SFC64(0)
    unused = np.flatnonzero(code.generator.any(axis=0))
    # An elimination takes about K²·N/32 steps, and all tries together may take 1e8.
    tries = min(_MOST_TRIES, 1 + 32 * 10**8 // (code.dimension * code.length**2))
    for _ in range(tries):
        forms = []
        parts: list[np.ndarray] = []
        while len(unused) and len(parts) < _MOST_SETS:
            # Elimination takes its pivots from the front, so it uses as many unused positions as it can.
            order = np.concatenate([unused, np.setdiff1d(np.arange(code.length), unused)])
            reduced, pivots = row_reduce(field, code.generator[:, order])
            forms.append((reduced[:, np.argsort(order)], order[pivots]))
            fresh = pivots[pivots < len(unused)]
            parts.append(unused[fresh])
            unused = np.delete(unused, fresh)
        overlaps = [code.dimension - len(part) for part in parts]
        # Nothing better exists if only the last set overlaps the others.
        if not any(overlaps[:-1]):
            break
        parts = [unused, parts[-1], *parts[:-1]]
        unused = np.concatenate([part[np.argsort(bits.random_raw(len(part)))] for part in parts])
    return [tableau_of(code.p, *form) for form in forms], overlaps
