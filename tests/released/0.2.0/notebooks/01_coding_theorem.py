# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 1. The coding theorem
#
# Zheng and Ma (arXiv:2505.08326) prove that generalized Reed-Solomon (GRS) codes, sent one $p$-ary digit at a time,
# reach the mutual information of any memoryless channel with uniform inputs. This notebook builds such a code and
# follows the proof with numbers. The proof assumes maximum-likelihood (ML) decoding and says nothing of its cost; the
# next three notebooks decode. Section III of the paper has no figure, so every plot after Fig. 1 is ours.
#
# In each notebook, `book` supplies the parameters from its file in `params/`, and the simulated counts.

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the committed counts
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import itertools
import math
from collections import Counter

import numpy as np
from matplotlib import pyplot as plt

import grslib
from grslib import bounds
from grslib.workbook import Workbook, draw, show

book = Workbook("01_coding_theorem", profile, out, counts, workers, scheduler)
params = book.params.theorem

# %% [markdown]
# ## A GRS code and its image
#
# A message is a polynomial $u(x)$ of degree below $k$ over the field with $q = p^m$ elements. A Reed-Solomon (RS)
# codeword lists its values at $n$ points. A *generalized* RS codeword also multiplies value $j$ by a fixed nonzero
# $v_j$. Writing each symbol as $m$ digits gives the *image*: a linear code of length $N = nm$ and dimension $K = km$
# over GF($p$), written $[N, K]$. Here is a small one, with the digits grouped by symbol and the constant term first.
# The codeword is the sum, modulo $p$, of the generator's rows that the message picks.

# %%
code = params.example.build()
message = np.arange(code.dimension) % code.p
print(code, "with multipliers", code.multipliers, "encodes the message", message)
show.digits({"generator": code.generator, "codeword": code.encode(message)}, code.m)

# %% [markdown]
# The multipliers leave the number of nonzero *symbols* in a codeword alone, but they scramble the digits within each
# symbol. The channel sees digits, so they matter. The sender also adds a *coset* vector $a$ that the receiver knows.
# A uniformly random $a$ makes every codeword face the same noise, even on a channel that favours some inputs.

# %%
book.publish("fig01_system_model", draw.system_model())

# %% [markdown]
# ## What a totally random code achieves
#
# Gallager showed that a code of rate $R$ with independent random codewords fails with probability at most
# $p^{-N E_r(R)}$ on average, where
#
# $$E_r(R) = \max_{0 \le \rho \le 1} E_0(\rho) - \rho R, \qquad
#   E_0(\rho) = -\log_p \sum_y \Big( \frac1p \sum_x P(y|x)^{1/(1+\rho)} \Big)^{1+\rho}.$$
#
# The slope of $E_0$ at zero is the mutual information $I$, so $E_r(R) > 0$ for every $R < I$. Rates are in $p$-ary
# digits a channel use. We take four channels: one that erases bits (BEC), one that flips them (BSC), and Gaussian
# noise on two signal levels (BPSK) or three (3PAM). The signal-to-noise ratio (SNR) is $E_s/\sigma^2$ throughout.

# %%
channels, rhos = params.named_channels, np.linspace(0, 1, 21)
left, right = draw.panels("(a)", "(b)", height=3.0)
left.set(xlabel="ρ", ylabel="$E_0(ρ)$")
right.set(xlabel="rate $R$", ylabel="$E_r(R)$")
for name, channel in channels.items():
    rates = np.linspace(0, bounds.mutual_information(channel), 25)
    e0 = [bounds.e0(channel, rho) for rho in rhos]
    er = [bounds.random_coding_exponent(channel, rate) for rate in rates]
    draw.line(left, name, rho=rhos, e0=e0, marks=5)
    draw.line(right, name, rate=rates, er=er, marks="ends")
book.publish("theorem_exponents")

# %%
show.table(
    {
        "channel": name,
        "I": f"{bounds.mutual_information(c):.6f}",
        "E0(1)": f"{bounds.e0(c, 1):.6f}",
        "Er(1/2)": f"{bounds.random_coding_exponent(c, 0.5):.6f}",
    }
    for name, c in channels.items()
)

# %% [markdown]
# ## Why that proof does not carry over, and the repair
#
# Gallager needs any two codewords to be independent. In a GRS code they are not: two codewords always differ in more
# than $n - k$ symbols. The paper's *ensemble* draws the multipliers, a permutation of the symbols and the coset at
# random. A message whose RS codeword has $w$ nonzero symbols then lands uniformly on the words of that weight, each
# with probability $1 / \big((q-1)^w \binom{n}{w}\big)$. Over a tiny field we can list the whole ensemble and see.

# %%
tiny = params.enumerated.build()
p, m, n, q = tiny.p, tiny.m, tiny.n, tiny.p**tiny.m
ensemble = [
    grslib.GRSCode(p, m, tiny.length, tiny.dimension, multipliers=multipliers, points=points)
    for multipliers in itertools.product(range(1, q), repeat=n)
    for points in itertools.permutations(tiny.points)
]
found = {}
for message in list(itertools.product(range(p), repeat=tiny.dimension))[1:]:
    weight = int(tiny.encode(message).reshape(n, m).any(axis=1).sum())
    landings = Counter(member.encode(message).tobytes() for member in ensemble)
    found.setdefault(weight, set()).update(len(ensemble) / count for count in landings.values())
for weight, odds in sorted(found.items()):
    counted = " or ".join(f"{x:g}" for x in sorted(odds))
    print(f"weight {weight}: each word 1 in {counted}; the formula gives {(q - 1) ** weight * math.comb(n, weight)}")

# %% [markdown]
# So the proof sorts the rival messages by weight, and applies Gallager's argument to each class. All it needs is the
# size $A_w$ of a class. Every code of the largest possible distance (an *MDS* code) has the same $A_w$, and the proof
# estimates it by $q^{k-(n-w)}\binom{n}{w}$. Panel (b) shows what counts, the *excess*: the chance that a given word of
# weight $w$ is a codeword, divided by that chance in a totally random code, $q^{k-n}$.

# %%
mds = params.spectrum.build()
n, k, q = mds.n, mds.k, mds.p**mds.m
weights = np.arange(n - k + 1, n + 1)
words = np.array([float((q - 1) ** w * math.comb(n, w)) for w in weights.tolist()])
spectra = {
    "exact": bounds.mds_spectrum(n, k, q)[n - k + 1 :],
    "the proof's estimate": [q ** (k - n + w) * math.comb(n, w) for w in weights.tolist()],
}
left, right = draw.panels(f"(a) [{n}, {k}] over GF({q})", "(b)", height=2.8)
left.set(xlabel="symbol weight $w$", ylabel="$A_w$", yscale="log")
right.set(xlabel="symbol weight $w$", ylabel="excess over a random code")
for name, spectrum in spectra.items():
    excess = np.array(spectrum, float) / words * q ** (n - k)
    draw.line(left, name, weight=weights, count=spectrum)
    draw.line(right, name, weight=weights, excess=excess)
    print(f"{name}: at most {excess.max():.3f} times as likely")
book.publish("theorem_spectrum")

# %% [markdown]
# The excess is at most $(q/(q-1))^n$. In the exponent it acts as a slightly higher *effective rate*
# $\tilde R = k/n + \frac1m \log_p \frac{q}{q-1}$, and adding up the $k$ classes gives the theorem's bound,
# $k \cdot p^{-N E_r(\tilde R)}$. Let the field grow with $n = q - 1$ and $k = \lceil nR \rceil$, at a rate $R$ a fixed
# share below $I$. Then $\tilde R \to R$, the exponent stays positive, and the bound goes to zero.

# %%
left, right = draw.panels("(a)", "(b)", height=3.0)
left.set(xlabel="length $N$", ylabel=r"$\tilde R - R$", xscale="log", yscale="log")
right.set(xlabel="length $N$", ylabel="bound on the frame error rate", xscale="log", yscale="symlog", ylim=(-1000, 1.5))
right.set_yticks([0, -1, -10, -100], ["1", "$10^{-1}$", "$10^{-10}$", "$10^{-100}$"])
for name, channel in channels.items():
    p, rate = channel.p, params.share_of_capacity * bounds.mutual_information(channel)
    degrees = [m for m in params.field_degrees if p**m <= 2 ** max(params.field_degrees)]
    sizes = [(m * (p**m - 1), m * math.ceil((p**m - 1) * rate), m) for m in degrees]
    lengths = [length for length, _, _ in sizes]
    gaps = [bounds.effective_rate(p, *size) - rate for size in sizes]
    logs = [bounds.theorem_bound(channel, *size, log10=True) for size in sizes]
    draw.line(left, name, length=lengths, rate_excess=gaps)
    draw.line(right, name, length=lengths, log10_bound=logs)
    print(f"{name}: R = {rate:.3f}; at N = {lengths[-1]}, (a) is {gaps[-1]:.1e} and (b) is 10^{logs[-1]:.0f}")
book.publish("theorem_convergence")

# %% [markdown]
# The zigzag in (a) comes from rounding $k$ up. If the mean over the ensemble is as small as in (b), some member does at
# least as well. That is the theorem.
#
# ## Short codes need a sharper tool
#
# Section III-D keeps each class's own effective rate, which gives a *spectrum bound* for any code. It also derives a
# *random-coding union* (RCU) bound: given the channel output, count the codewords expected to beat the one sent, cap
# the count at one, and average. We draw both beside the theorem's bound and the RCU bound of totally random codes.

# %%
short, snrs = params.finite_length.build(), params.finite_length_channel.values
size, spectrum = (short.length, short.dimension), bounds.mds_spectrum(short.n, short.k, short.p**short.m)
upper_bounds = {
    "theorem": lambda channel: bounds.theorem_bound(channel, *size, short.m),
    "spectrum bound": lambda channel: bounds.spectrum_bound(channel, spectrum, short.m),
    "RCU, random codes": book.rcu(short),
    "RCU, GRS ensemble": book.grs_rcu(short),
}
ax = draw.panel(f"{list(size)} over GF({short.p**short.m}), BPSK")
ax.set(xlabel=draw.SNR, ylabel=draw.FER, yscale="log")
print(f"{'SNR (dB)':18}", *(f"{snr_db:7g}" for snr_db in snrs))
for name, bound in upper_bounds.items():
    fers = [bound(grslib.BPSK(snr_db)) for snr_db in snrs]
    draw.line(ax, name, snr_db=snrs, fer=fers, rings=name in ("spectrum bound", "RCU, GRS ensemble"))
    print(f"{name:18}", *(f"{fer:.1e}" for fer in fers))
book.publish("theorem_finite_length")

# %% [markdown]
# The two RCU bounds are sampled, and they differ by no more than the sampling does. Already at this length, the GRS
# ensemble is as good as a totally random one.
#
# Section III-D has two slips, which `bounds.spectrum_bound` corrects. It turns the size of a class into a rate by
# dividing its logarithm by $n$ where $N$ is meant, and its sum starts at $w = 0$, the sent word itself. Either one
# makes the bound useless:

# %%
channel, effective = grslib.BPSK(snrs[-1]), bounds.effective_rate(short.p, *size, short.m)
show.say(
    f"Dividing by $n$ turns the rate {effective:.3f} into {short.m * effective:.1f}, and the term $w = 0$ has rate 1. "
    f"At {snrs[-1]} dB the exponents are {bounds.random_coding_exponent(channel, short.m * effective):g} and "
    f"{bounds.random_coding_exponent(channel, 1):g}, so each such term is 1. The right exponent is "
    f"{bounds.random_coding_exponent(channel, effective):.3f}."
)

# %% [markdown]
# ## Try it
#
# How long must a code be before the theorem promises anything? Change the channel or the rate and run this again.

# %%
channel, rate = grslib.BSC(0.05), 0.5
lengths, fers = [], []
for m in range(4, 9):
    n = 2**m - 1
    length, dimension = m * n, m * math.ceil(n * rate)
    lengths.append(length)
    fers.append(bounds.theorem_bound(channel, length, dimension, m))
    print(f"[{length}, {dimension}] over GF({n + 1}): {fers[-1]:.1e}")
plt.figure(layout="constrained")
plt.semilogy(lengths, fers, "o-")
plt.xlabel("length $N$")
plt.ylabel("bound on the frame error rate")
plt.show()
