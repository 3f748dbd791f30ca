"""Information measures and bounds on the frame error rate, for uniform inputs.

Lengths and dimensions count p-ary digits; rates and exponents are in base p.
"""

from grslib.bounds.algebraic import algebraic_fer
from grslib.bounds.converse import meta_converse
from grslib.bounds.ensemble import effective_rate, image_spectrum, mds_spectrum, spectrum_bound, theorem_bound
from grslib.bounds.erasure import approx_ub, polar_sc_lower_bound
from grslib.bounds.exponents import dispersion, e0, mutual_information, normal_approximation, random_coding_exponent
from grslib.bounds.snr import required_snr
from grslib.bounds.tangential import tangential_sphere
from grslib.bounds.union import grs_rcu, rcu, union_bound

__all__ = [
    "algebraic_fer",
    "approx_ub",
    "dispersion",
    "e0",
    "effective_rate",
    "grs_rcu",
    "image_spectrum",
    "mds_spectrum",
    "meta_converse",
    "mutual_information",
    "normal_approximation",
    "polar_sc_lower_bound",
    "random_coding_exponent",
    "rcu",
    "required_snr",
    "spectrum_bound",
    "tangential_sphere",
    "theorem_bound",
    "union_bound",
]
