"""How one code's multipliers compare with random, plain and searched ones."""

from collections.abc import Sequence
from typing import NamedTuple

from grslib import bounds
from grslib.channels import BPSK
from grslib.codes.grs import GRSCode
from grslib.weights.exact import weight_spectrum
from grslib.weights.multipliers import search_multipliers
from grslib.workbook.parameters import Search
from grslib.workbook.released.readings import solve_snr


class Comparison(NamedTuple):
    """Scores are union bounds at `snr_db`, over that of the ensemble's mean spectrum."""

    name: str
    snr_db: float
    draws: list[float]
    codes: dict[str, GRSCode]
    scores: dict[str, float]
    spectra: dict[str, Sequence[float]]


def compare_multipliers(code: GRSCode, fer: float, search: Search) -> Comparison:
    """At the SNR where the ensemble's union bound is `fer`."""
    size = code.p, code.m, code.length, code.dimension
    mean = bounds.image_spectrum(*size).tolist()
    channel = BPSK(solve_snr(lambda snr_db: bounds.union_bound(BPSK(snr_db), mean), fer))

    def score(candidate: GRSCode) -> float:
        return bounds.union_bound(channel, weight_spectrum(candidate)) / fer

    draws = sorted((score(GRSCode(*size, seed=seed)), seed) for seed in range(search.draws))
    codes = {
        "plain RS": GRSCode(*size, multipliers=[1] * code.n),
        "median draw": GRSCode(*size, seed=draws[len(draws) // 2][1]),
        "best found": search_multipliers(*size, candidates=search.candidates, seed=search.seed),
        "our draw": code,
    }
    scores = {name: score(candidate) for name, candidate in codes.items()}
    spectra = {name: weight_spectrum(candidate) for name, candidate in codes.items()} | {"ensemble mean": mean}
    return Comparison(
        f"[{code.length}, {code.dimension}]", channel.snr_db, [x for x, _ in draws], codes, scores, dict(spectra)
    )
