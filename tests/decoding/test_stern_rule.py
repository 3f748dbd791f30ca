"""The equations of docs/stern.md in plain NumPy, and the kernels against them, round by round.

The kernel's filter also tries some pairs above the limit R, depending on the layout of its memory. So after each round
the reference takes two things from the kernel: the codewords kept, and the work. It checks that those codewords
include the ones that the page promises, and computes everything else itself.
"""

import itertools
import math
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import random_codewords
from scipy import special, stats

import grslib
from grslib.decoding.interface import NEVER_HALT
from grslib.decoding.stern.density import density_of
from grslib.decoding.stern.frame_kernel import decode_frames
from grslib.decoding.stern.plan import Tuning

ROUNDS = 4
CASES = {  # code, SNR in dB; the noise is strong, so that a proof takes several rounds
    "GF(2)": (lambda: grslib.GRSCode(2, 8, 72, 15, seed=1), -6),
    "dense": (
        lambda: grslib.LinearCode(generator=np.kron(np.eye(7, dtype=int), [[1] * 8 + [0] * 4, [0] * 4 + [1] * 8])),
        -5,
    ),
    "GF(3)": (lambda: grslib.GRSCode(3, 3, 27, 9, seed=1), 0),
    "GF(4)": (lambda: grslib.GRSCode(4, 2, 20, 7, seed=1), 3),
    "GF(5)": (lambda: grslib.GRSCode(5, 2, 20, 6, seed=1), 3),
    "GF(7)": (lambda: grslib.GRSCode(7, 2, 20, 5, seed=1), 3),
}


def draws():
    x = 0
    while True:
        x = (6364136223846793005 * x + 1442695040888963407) % 2**64
        yield (x >> 40) / 2**24


def histogram(shifts, factors, bins):
    """The coefficients of Π_i Σ_a factors[i, a]·x^shifts[i, a], below x^bins."""
    product = np.eye(1, bins)[0]
    for row, weights in zip(shifts, factors, strict=True):
        product = np.convolve(product, np.bincount(row, weights))[:bins]
    return product


def level(tail):
    fraction, exponent = math.frexp(tail)
    return min(4 * (1 - exponent) - math.floor(4 * (2 * fraction - 1)), 160) if tail > 0 else 160


class Reference:
    """One frame. Codewords are the rows of `errors`, which holds the error pattern of each."""

    def __init__(self, code, words, loglik, new_set_from):
        self.new_set_from = new_set_from
        self.p, self.N, self.K = code.p, code.length, code.dimension
        self.bits = {2: 1, 3: 2, 4: 2, 5: 4, 7: 4}[code.p]
        minus = np.bitwise_xor if code.p == 4 else lambda x, y: (x - y) % code.p
        hard = loglik.argmax(axis=1)
        others = np.take_along_axis(loglik, minus(hard[:, None], np.arange(code.p)), 1)
        self.gamma = (loglik.max(axis=1, keepdims=True) - others).astype(float)  # (1)
        self.errors = minus(hard, words)
        self.weights = self.gamma[np.arange(self.N), self.errors].sum(axis=1)
        self.P = special.softmax(-self.gamma, axis=1)  # (2), position by position
        self.log_random = special.logsumexp(-self.gamma, axis=1).sum() + (self.K - self.N) * math.log(self.p)
        self.reliability = self.gamma[:, 1:].min(axis=1)
        density = density_of(code)
        self.rho = np.r_[density.by_distance, np.full(self.N, density.beyond)] * math.exp(density.log_scale)
        self.random, self.h, self.kept = draws(), np.ones(161), []
        self.U = self.I = self.discount = self.work = 1
        self.choose_information_set(self.reliability)

    def choose_information_set(self, key):
        order = np.argsort(key.astype(np.float32), kind="stable")
        chosen, agree = [], np.ones(len(self.errors), bool)
        for i in order[::-1]:  # a position is independent if it still tells some codewords apart
            if np.ptp(self.errors[agree, i]):
                chosen.append(i)
                agree &= self.errors[:, i] == 0
        self.information, self.checks = chosen[::-1], [i for i in order if i not in chosen]
        self.kept = sorted({*self.kept, *self.weights[agree]})

    @property
    def best(self):
        return self.kept[0]

    @property
    def cutoff(self):
        return self.best + min(3, 4 * self.best)  # (13)

    def plan(self, t):
        """L, δ and the planned work of round t, by (3), (4) and (14)."""
        L, redundancy = max(64, self.N // 2), self.N - self.K
        for _ in range(t):
            L = min(int(L * (4 if L < 4096 else 1.2)), 2**19)
        delta = min(next(d for d in itertools.count() if self.p ** (d + 0.5) > L / 96), redundancy, 16 // self.bits)
        elimination = self.K * redundancy * math.ceil(redundancy * self.bits / 64) // 64
        return L, delta, 4 * self.N + (elimination if self.new_set_from <= L else 0) + 3 * L

    def best_errors(self):
        return self.errors[np.abs(self.weights - self.best).argmin()]

    def density(self):
        same = self.P[np.arange(self.N), self.best_errors()]
        return histogram([[0, 1]] * self.N, np.c_[same, 1 - same], self.N + 1) @ self.rho[: self.N + 1]  # (21)

    def weigh_outside(self, outside):
        self.step = self.cutoff / 47
        shifts = [np.minimum(self.gamma[i] / self.step + next(self.random), 48).astype(int) for i in outside]
        V, grid = histogram(shifts, self.P[outside], 48), np.arange(48) * self.step
        self.g, self.psi = np.maximum(0, 1 - np.exp(grid - grid[:, None])) @ V, 1 - V.cumsum()  # (17)

    def nearest(self, x):
        return np.clip(x / self.step + 0.5, 0, 47).astype(int)

    def search(self, t):
        """Equations (5) to (12). Returns the round, with `passes` true for each codeword that it must re-encode."""
        L, delta, _ = self.plan(t)
        if self.new_set_from <= L:
            noise = np.array([next(self.random) + next(self.random) for _ in range(self.N)]) * 0.7 * math.sqrt(6)
            bias = (self.best_errors() != 0) * (self.density() > math.exp(4))
            self.choose_information_set(np.maximum(0, self.reliability + noise - bias))  # (5)
        n = min(16 * (int(math.log2(L)) - 3), 240)
        most = 16 * (self.reliability[self.information[self.K // 4]] + 1) if self.p**self.K > L else np.inf
        u = min(max(self.cutoff, 1.1 * self.best), most) / (n - 3)  # (6)
        outside = self.checks[: len(self.checks) - delta]
        extended = np.array(self.checks[len(outside) :] + self.information)
        w, is_right = np.zeros((len(extended), self.p), int), np.zeros(len(extended), bool)
        for j, i in enumerate(extended):
            is_right[j] = not is_right[j - 1] if j % 2 else next(self.random) < 0.5
            w[j, 1:] = np.clip(np.floor(self.gamma[i, 1:] / u + next(self.random)), 1, n)  # (7)
        halves = ~is_right, is_right
        counts = [histogram(w[half], np.ones_like(w[half]), n) for half in halves]  # (8)
        is_listed = [c.cumsum() <= L for c in counts]
        Pi = np.convolve(*counts)[:n]  # (9)
        listed = np.convolve(counts[0] * is_listed[0], counts[1] * is_listed[1])[:n]
        B = self.best / u + np.where(w < n, w - self.gamma[extended] / u, 0).max(axis=1).sum() + 1  # (10)
        top = min(int(B), n - 1)
        fits = listed.cumsum() <= 32 * L * self.p**delta
        R = np.flatnonzero((fits & (listed > 0))[: top + 1])[-1]  # (11)
        is_complete = bool(fits[top] and is_listed[0][top] and is_listed[1][top])
        ratio = math.exp(-min(u, 600 / n))
        self.weigh_outside(outside)
        if not is_complete:
            worth = ratio ** np.arange(n) * self.g[self.nearest(self.best - np.arange(n) * u)]
            Y = worth[: R + 1] @ listed[: R + 1]
            X = worth @ (Pi - listed * (np.arange(n) <= R))
            R = next((v for v in range(R, 0, -1) if (worth * listed)[v : R + 1].sum() >= 0.02 * min(X, Y / 8)), 0)

        on_halves = [w[half][np.arange(half.sum()), self.errors[:, extended[half]]].sum(axis=1) for half in halves]
        tried = (sum(on_halves) <= R) & (on_halves[0] < is_listed[0].sum()) & (on_halves[1] < is_listed[1].sum())
        filtered = outside[-48 // self.bits :]
        f = np.minimum(np.floor(self.gamma[filtered] / u + (0 if is_complete else 0.5)), 255)
        means = (self.P[filtered] * f).sum(axis=1)
        true = means.sum() + 1.5 * math.sqrt((self.P[filtered] * (f - means[:, None]) ** 2).sum())
        T = T_high = min(max(self.cutoff / u + 3, B), 254)  # (12); T is the least that the threshold can be
        if not is_complete:
            T = min(R + 1 + true, T_high)
        passes = tried & (sum(on_halves) + f[np.arange(len(f)), self.errors[:, filtered]].sum(axis=1) <= T)
        is_proof = is_complete and n > B
        return SimpleNamespace(**{name: value for name, value in locals().items() if name != "self"})

    def take_in(self, r, kept, work):
        """Equations (15) to (19), given the soft weights of the codewords kept and the work so far. Returns M, G, F."""
        self.kept = sorted(kept)
        ratio = r.ratio
        total = np.where(r.w < r.n, ratio**r.w, np.exp(-self.gamma[r.extended])).sum(axis=1).prod()
        s = r.Pi * ratio ** np.arange(r.n) / total  # (15)
        is_tried = (np.arange(r.n) <= r.R) & (r.Pi > 0)
        m = np.where(is_tried, np.maximum(1 - r.listed / np.maximum(r.Pi, 1), 0), 1)
        levels = [level(tail) for tail in 1 - np.r_[0, s.cumsum()]]
        s, m = np.r_[s, max(1 - s.sum(), 0)], np.r_[m, 1]
        for w in range(r.n + 1):
            m[w] = min(m[w], self.h[levels[w]]) * max(m[w], self.h[levels[w]]) ** 0.75  # (16)
            self.h[levels[w] : levels[min(w + 1, r.n)]] = m[w]

        if not math.isclose(self.cutoff, 47 * self.step):
            self.weigh_outside(r.outside)
        g = self.g[self.nearest(self.best - np.arange(r.n + 1) * r.u)]
        psi = self.psi[self.nearest(self.cutoff - np.arange(r.n + 1) * r.u)]
        M, G, F = s @ m, (s * m) @ g, (s * (1 - m)) @ psi  # (18)
        credit = math.sqrt((work - self.work) / work) if self.new_set_from <= r.L else 1
        self.U, self.I = credit * M + F, credit * G  # (19)
        self.work, self.discount = work, (1 + work / 2**18) ** 2
        return M, G, F

    def ratios(self):
        Q, D = math.exp(self.log_random + self.best), self.density()
        found = np.exp(self.best - np.array(self.kept[1:])).sum()
        return found, Q * min(D, self.I * max(1, D / self.discount)), Q * max(0, min(D, self.U) - self.I)  # (22)

    def doubt(self):
        return sum(self.ratios()) / (1 + sum(self.ratios()))  # (23)

    def stops_before(self, t, tolerance):
        means = (self.P * self.gamma).sum(axis=1)
        deviation = math.sqrt((self.P * (self.gamma - means[:, None]) ** 2).sum())
        ml_error = stats.norm.cdf((means.sum() + self.log_random) / deviation)  # (24)
        planned = self.plan(t)[2]
        cost = 1e-8 * planned * math.sqrt(1 + planned / 4096)  # (26)
        found, better, other = self.ratios()
        remains = ((found + other) / (1 + found + better + other) + min(ml_error, 0.02)) * min(self.work / 4096, 1)
        return better / (1 + found + better) <= tolerance * (cost + remains)  # (25)


def run_kernel(work, loglik, max_work, tolerance=0.0):
    """One frame. Returns the work done, `doubt` and `at_limit`; the rest of the state stays in `work`."""
    results = np.empty((1, len(loglik)), np.uint8), np.empty(1, np.int64), np.empty(1), np.empty(1, bool)
    decode_frames(work._replace(max_work=max_work, tolerance=tolerance), loglik.reshape(1, -1), results, NEVER_HALT)
    return [values.item() for values in results[1:]]


def references(name, count):
    build, snr_db = CASES[name]
    code, rng = build(), np.random.default_rng(0)
    channel, decoder = grslib.PAM(code.p, snr_db), grslib.SternDecoder(code)
    new_set_from = 1024
    if code.p > 2:  # a code that can be enumerated is proved before the lists have grown that long
        new_set_from = 64
        decoder._tuning = Tuning(noise_from=new_set_from)
    work = decoder._workspace()
    words = np.asarray(code.encode(np.indices([code.p] * code.dimension).reshape(code.dimension, -1).T), np.int8)
    for loglik in channel.loglik(channel.transmit(random_codewords(code, count, rng), rng)).astype(np.float32):
        yield Reference(code, words, loglik, new_set_from), work, loglik


@pytest.mark.parametrize("name", CASES)
def test_each_round_of_the_kernel_follows_the_equations(name):
    new_sets = 0
    for reference, work, loglik in references(name, 6):
        stops = {}  # by tolerance: the work after which the rule first says so
        assert run_kernel(work, loglik, 1)[1] == pytest.approx(reference.doubt(), rel=1e-4)
        for t in range(ROUNDS):
            stops = {x: reference.work for x in (0.01, 0.1, 1.0) if reference.stops_before(t, x)} | stops
            spent, doubt, at_limit = run_kernel(work, loglik, reference.work + reference.plan(t)[2])  # one more round
            this_round = reference.search(t)
            kept = work.found.weights[: work.found.state.count]
            shares = reference.take_in(this_round, kept, spent)
            promised = reference.weights[this_round.passes]
            promised = promised[promised < min(reference.cutoff, kept.max() if len(kept) == 32 else np.inf)]
            assert np.isclose(promised[:, None], kept, rtol=1e-12).any(axis=1).all()
            assert np.isclose(kept[:, None], reference.weights, rtol=1e-12).any(axis=1).all()
            assert work.search.pairs.state.pair_limit == this_round.R
            pairs = work.search.pairs.state
            assert int(this_round.T) == pairs.lowest <= pairs.threshold <= pairs.highest == int(this_round.T_high)
            assert work.search.coverage.shares.tolist()[:3] == pytest.approx(shares, rel=1e-4, abs=1e-6)
            assert doubt == pytest.approx(reference.doubt(), rel=1e-3, abs=1e-6)
            assert at_limit != this_round.is_proof
            new_sets += reference.new_set_from <= this_round.L
            if this_round.is_proof:
                assert reference.best == pytest.approx(reference.weights.min())
                break
        for tolerance, spent in stops.items():
            assert run_kernel(work, loglik, 2**26, tolerance)[0] == spent
    assert new_sets >= 3


@pytest.mark.parametrize("name", ["GF(2)", "GF(3)", "GF(7)"])
def test_the_coverage_of_a_round_is_the_probability_of_the_patterns_that_it_did_not_try(name):
    """The first round has no local checks, so its patterns are those of the codewords on the information set."""
    estimated, exact = [], []
    for reference, work, loglik in references(name, 12):
        run_kernel(work, loglik, 1 + reference.plan(0)[2])
        first = reference.search(0)
        probabilities = reference.P[first.extended, reference.errors[:, first.extended]].prod(axis=1)
        estimated.append(work.search.coverage.shares.missed)
        exact.append(probabilities[~first.tried].sum())
    assert sum(estimated) == pytest.approx(sum(exact), rel=0.25, abs=12e-4)
