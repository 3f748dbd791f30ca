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
# Zheng and Ma (arXiv:2505.08326) prove a coding theorem for generalized Reed-Solomon (GRS) codes that are sent one
# $p$-ary digit at a time. On any memoryless channel, these codes reach the mutual information of uniform inputs. This
# notebook builds such a code and follows the proof with numbers. The proof assumes maximum-likelihood (ML) decoding and
# says nothing about its cost. The next three notebooks decode. Section III of the paper has no figure, so every plot
# after Fig. 1 is ours.
#
# **How to read the notebooks.** The object `book` supplies the parameters from the notebook's file in `params/`, and
# the simulated curves. By default it takes the curves from *the record*: the reference results that are committed in
# `figures/paper/`. The call `book.publish` adds a figure's legend and caption, and `show` prints tables. Everything
# else in a figure's cell is public `grslib` and plain Matplotlib. To copy a cell, end it with `plt.legend()` and
# `plt.show()` in place of `book.publish`.

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the record: the counts in figures/paper/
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
from grslib.workbook import Workbook, diagram, show

book = Workbook("01_coding_theorem", profile, out, counts, workers, scheduler)
params = book.params.theorem
tolerance = book.profile.bound_tolerance  # the relative standard error of a bound that is computed by sampling

# %% [markdown]
# ## A GRS code and its image
#
# A message is a polynomial $u(x)$ of degree below $k$ over the field with $q = p^m$ elements. A Reed-Solomon (RS)
# codeword lists its values at $n$ points. A *generalized* RS codeword also multiplies value $j$ by a fixed nonzero
# *multiplier* $v_j$. Writing each symbol as $m$ digits gives the *image* of the code. This is a linear code of length
# $N = nm$ and dimension $K = km$ over GF($p$), and we write its size as $[N, K]$.
#
# Here is a small example. The digits are grouped by symbol, with the constant term first. Each digit of the message
# selects one row of the generator matrix, and the codeword is the sum of those rows modulo $p$.

# %%
code = params.example.build()
message = np.arange(code.dimension) % code.p
print(code, "with multipliers", code.multipliers, "encodes the message", message)
show.digits({"generator": code.generator, "codeword": code.encode(message)}, code.m)

# %% [markdown]
# The multipliers do not change the number of nonzero *symbols* in a codeword, but they scramble the digits within each
# symbol. That matters, because the channel acts on digits. The sender also adds a *coset* vector $a$, which the
# receiver knows. If $a$ is uniformly random, every codeword has the same error probability, even on a channel that is
# not symmetric.

# %%
book.publish("fig01_system_model", diagram.system_model())

# %% [markdown]
# ## What a totally random code achieves
#
# Take a code of rate $R$ whose codewords are independent and uniformly random. Gallager showed that its mean error
# probability is at most $p^{-N E_r(R)}$, where
#
# $$E_r(R) = \max_{0 \le \rho \le 1} E_0(\rho) - \rho R, \qquad
#   E_0(\rho) = -\log_p \sum_y \Big( \frac1p \sum_x P(y|x)^{1/(1+\rho)} \Big)^{1+\rho}.$$
#
# The slope of $E_0$ at zero is the mutual information $I$, so $E_r(R) > 0$ for every $R < I$. Rates are in $p$-ary
# digits per channel use. We take four channels: the binary erasure channel (BEC), the binary symmetric channel (BSC),
# and Gaussian noise on two signal levels (BPSK) or on three (3PAM). The signal-to-noise ratio (SNR) is always
# $E_s/\sigma^2$.

# %%
channels = params.named_channels
rhos = np.linspace(0, 1, 21)

figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.0))
for (name, channel), marker in zip(channels.items(), "os^D", strict=True):
    rates = np.linspace(0, bounds.mutual_information(channel), 25)
    e0 = [bounds.e0(channel, rho) for rho in rhos]
    er = [bounds.random_coding_exponent(channel, rate) for rate in rates]
    left.plot(rhos, e0, marker=marker, markevery=5, label=name)
    right.plot(rates, er, marker=marker, markevery=[0, -1], label=name)
left.set(title="(a)", xlabel="ρ", ylabel="$E_0(ρ)$")
right.set(title="(b)", xlabel="rate $R$", ylabel="$E_r(R)$")
book.publish("theorem_exponents", names=[("rho", "e0"), ("rate", "er")])

# %%
for name, channel in channels.items():
    information = bounds.mutual_information(channel)
    exponent = bounds.random_coding_exponent(channel, rate=0.5)
    print(f"{name:10} I = {information:.6f}   E0(1) = {bounds.e0(channel, 1):.6f}   Er(1/2) = {exponent:.6f}")

# %% [markdown]
# ## Why that proof does not apply, and how the paper repairs it
#
# Gallager's proof needs any two codewords to be independent. In a GRS code they are not, because two codewords always
# differ in more than $n - k$ symbols. The paper defines an *ensemble* of codes, in which the multipliers, a permutation
# of the symbols and the coset are random. Take a message whose RS codeword has $w$ nonzero symbols. Before the coset is
# added, its codeword is then uniform over all words of that weight: each has probability
# $1 / \big((q-1)^w \binom{n}{w}\big)$. Over a tiny field we can check this by listing the whole ensemble.

# %%
tiny = params.enumerated.build()
p, m, n = tiny.p, tiny.m, tiny.n
q = p**m
ensemble = [
    grslib.GRSCode(p, m, tiny.length, tiny.dimension, multipliers=multipliers, points=points)
    for multipliers in itertools.product(range(1, q), repeat=n)
    for points in itertools.permutations(tiny.points)
]
messages = np.array(list(itertools.product(range(p), repeat=tiny.dimension)))[1:]
codewords = np.stack([member.encode(messages) for member in ensemble], axis=1)

one_in = {}  # for each weight, the values of 1 / probability that occur
for words in codewords:  # those of one message, in every code of the ensemble
    weight = int(words[0].reshape(n, m).any(axis=1).sum())
    occurrences = Counter(word.tobytes() for word in words)
    one_in.setdefault(weight, set()).update(len(ensemble) / count for count in occurrences.values())
for weight, values in sorted(one_in.items()):
    counted = " or ".join(f"{value:g}" for value in sorted(values))
    print(f"weight {weight}: each word 1 in {counted}; the formula gives {(q - 1) ** weight * math.comb(n, weight)}")

# %% [markdown]
# So the proof sorts the competing codewords into classes by weight, and applies Gallager's argument to each class. It
# needs only the size $A_w$ of each class. GRS codes are maximum distance separable (MDS), and all MDS codes of one size
# have the same $A_w$. The proof uses the upper estimate $A_w \le q^{k-(n-w)}\binom{n}{w}$.
#
# Panel (b) shows the quantity that enters the bound: the density of codewords relative to a random code. This is the
# probability that a given word of weight $w$ is a codeword, divided by $q^{k-n}$, which is that probability in a
# totally random code.

# %%
mds = params.spectrum.build()
n, k = mds.n, mds.k
q = mds.p**mds.m
weights = list(range(n - k + 1, n + 1))
words = np.array([float((q - 1) ** w * math.comb(n, w)) for w in weights])
spectra = {
    "exact": bounds.mds_spectrum(n, k, q)[n - k + 1 :],
    "the proof's estimate": [q ** (k - n + w) * math.comb(n, w) for w in weights],
}

figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 2.8))
for (name, spectrum), marker in zip(spectra.items(), "os", strict=True):
    density = np.array(spectrum, float) / words * q ** (n - k)
    left.semilogy(weights, spectrum, marker=marker, label=name)
    right.plot(weights, density, marker=marker, label=name)
    print(f"{name}: the relative density is at most {density.max():.3f}")
left.set(title=f"(a) [{n}, {k}] over GF({q})", xlabel="symbol weight $w$", ylabel="$A_w$")
right.set(title="(b)", xlabel="symbol weight $w$", ylabel="density relative to a random code")
book.publish("theorem_spectrum", names=[("weight", "count"), ("weight", "excess")])

# %% [markdown]
# The relative density is at most $(q/(q-1))^n$. In the exponent, this factor acts as a slightly higher *effective rate*
# $\tilde R = k/n + \frac1m \log_p \frac{q}{q-1}$. Adding up the $k$ classes gives the theorem's bound,
# $k \cdot p^{-N E_r(\tilde R)}$.
#
# Now fix a rate $R$ below $I$, and let the field grow, with $n = q - 1$ and $k = \lceil nR \rceil$. Then
# $\tilde R \to R$, the exponent stays positive, and the bound goes to zero.

# %%
figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.0))
for (name, channel), marker in zip(channels.items(), "os^D", strict=True):
    p = channel.p
    rate = params.share_of_capacity * bounds.mutual_information(channel)
    degrees = [m for m in params.field_degrees if p**m <= 2 ** max(params.field_degrees)]
    sizes = [(m * (p**m - 1), m * math.ceil((p**m - 1) * rate), m) for m in degrees]  # N, K and m
    lengths = [length for length, _, _ in sizes]
    gaps = [bounds.effective_rate(p, *size) - rate for size in sizes]
    logarithms = [bounds.theorem_bound(channel, *size, log10=True) for size in sizes]
    left.loglog(lengths, gaps, marker=marker, label=name)
    right.semilogx(lengths, logarithms, marker=marker, label=name)
    print(f"{name}: R = {rate:.3f}; at N = {lengths[-1]}, (a) is {gaps[-1]:.1e} and (b) is 10^{logarithms[-1]:.0f}")
left.set(title="(a)", xlabel="length $N$", ylabel=r"$\tilde R - R$")
right.set(title="(b)", xlabel="length $N$", ylabel="bound on the frame error rate", yscale="symlog", ylim=(-1000, 1.5))
right.set_yticks([0, -1, -10, -100], ["1", "$10^{-1}$", "$10^{-10}$", "$10^{-100}$"])
book.publish("theorem_convergence", names=[("length", "rate_excess"), ("length", "log10_bound")])

# %% [markdown]
# The zigzag in (a) comes from rounding $k$ up. Panel (b) bounds the mean over the ensemble, and at least one code of
# the ensemble is as good as the mean. That is the theorem.
#
# ## Short codes need a tighter bound
#
# Section III-D gives each class its own effective rate. The result is a *spectrum bound*, which holds for any weight
# spectrum. The section also derives a *random-coding union* (RCU) bound. For a given channel output, take the expected
# number of codewords that are at least as likely as the one sent, and replace it by 1 if it is larger. The mean of this
# over all outputs is the RCU bound. We draw both bounds beside the theorem's bound and the RCU bound of totally random
# codes.

# %%
short = params.finite_length.build()
snrs = params.finite_length_channel.values
size = short.length, short.dimension
spectrum = bounds.mds_spectrum(short.n, short.k, short.p**short.m)
bpsk = [grslib.BPSK(snr_db) for snr_db in snrs]

theorem = [bounds.theorem_bound(channel, *size, short.m) for channel in bpsk]
from_spectrum = [bounds.spectrum_bound(channel, spectrum, short.m) for channel in bpsk]
# These two are sampled, so we keep three digits. The ensemble's samples are more expensive, so it gets fewer.
random_rcu = [float(f"{bounds.rcu(channel, *size, tolerance=tolerance):.3g}") for channel in bpsk]
grs_rcu = [float(f"{bounds.grs_rcu(channel, *size, short.m, tolerance=2 * tolerance):.3g}") for channel in bpsk]

figure, ax = plt.subplots()
ax.semilogy(snrs, theorem, "o-", label="theorem")
ax.semilogy(snrs, from_spectrum, "s", markerfacecolor="none", markersize=6, label="spectrum bound")
ax.semilogy(snrs, random_rcu, "^-", label="RCU, random codes")
ax.semilogy(snrs, grs_rcu, "D", markerfacecolor="none", markersize=6, label="RCU, GRS ensemble")
ax.set(xlabel=r"SNR, $E_s/\sigma^2$ (dB)", ylabel="frame error rate")
ax.set_title(f"{list(size)} over GF({short.p**short.m}), BPSK")
book.publish("theorem_finite_length")

print(f"{'SNR (dB)':18}", *(f"{snr_db:7g}" for snr_db in snrs))
for line in ax.lines:
    print(f"{line.get_label():18}", *(f"{fer:.1e}" for fer in line.get_ydata()))

# %% [markdown]
# The two RCU bounds differ by no more than their sampling error. So already at this length, the GRS ensemble has the
# same bound as a totally random code.
#
# Section III-D has two errors, which `bounds.spectrum_bound` corrects. To turn the size of a class into a rate, it
# divides the logarithm by $n$, where $N$ is meant. And its sum starts at $w = 0$, which is the sent word itself. Either
# error makes the bound at least 1:

# %%
channel = grslib.BPSK(snrs[-1])
effective = bounds.effective_rate(short.p, *size, short.m)
for case, rate in ("corrected", effective), ("divided by n", short.m * effective), ("the term w = 0", 1):
    exponent = bounds.random_coding_exponent(channel, rate)
    print(f"{case:14}  rate {rate:.3f}, exponent {exponent:.3f} at {snrs[-1]} dB")

# %% [markdown]
# ## Try it
#
# How long must a code be before the theorem's bound is below 1? Change the channel or the rate, and run this cell
# again.

# %%
channel = grslib.BSC(0.05)
rate = 0.5
lengths = []
fers = []
for m in range(4, 9):
    n = 2**m - 1
    length = m * n
    dimension = m * math.ceil(n * rate)
    lengths.append(length)
    fers.append(bounds.theorem_bound(channel, length, dimension, m))
    print(f"[{length}, {dimension}] over GF({n + 1}): {fers[-1]:.1e}")
plt.semilogy(lengths, fers, "o-")
plt.xlabel("length $N$")
plt.ylabel("bound on the frame error rate")
plt.show()
