# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 3. Near-ML decoding on BPSK
#
# Binary phase-shift keying (BPSK) sends 0 as $+1$ and 1 as $-1$, and the channel adds Gaussian noise. Nothing is
# erased, but some bits are more reliable than others. Section IV-B of the paper treats the least reliable bits as
# erased, and searches over likely errors in the others. The search is *ordered statistics decoding with local
# constraints* (LC-OSD). The paper claims that, with this decoder, short GRS codes come close to the random-coding
# bound.
#
# † marks a choice that the paper leaves open. It never defines its SNR. We use $E_s/\sigma^2$†, which reproduces its
# gains in notebook 4; at rate 1/2 this equals $E_b/N_0$. The multipliers† are one random draw from a fixed seed, and
# were not selected. The paper only cites LC-OSD, so the description below is our reading of it. Notebook 2 says how
# claims are judged.

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the record: the counts in figures/paper/
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import numpy as np
from matplotlib import pyplot as plt

import grslib
from grslib import bounds
from grslib.workbook import Workbook, show, walkthrough
from grslib.workbook.claims import extreme

book = Workbook("03_bpsk_lcosd", profile, out, counts, workers, scheduler)
tolerance = book.profile.bound_tolerance  # the relative standard error of a bound that is computed by sampling

# %% [markdown]
# ## One frame
#
# The *log-likelihood ratio* (LLR) of a bit is $\ln P(y|0)/P(y|1) = 2y/\sigma^2$. Its sign gives the *hard decision*,
# and its absolute value is the *reliability*. An *error pattern* is a set of hard decisions to flip, and its *soft
# weight* is the sum of their reliabilities. Among the patterns that lead to a codeword, the one of lowest soft weight
# gives the ML codeword. Below, the wrong hard decisions are marked ^.

# %%
decoder, channel = book.params.example.build()
code = decoder.code
rng = np.random.default_rng(book.params.example.seed)
sent = code.encode(rng.integers(2, size=code.dimension))
loglik = channel.loglik(channel.transmit(sent, rng))
llr = loglik[:, 0] - loglik[:, 1]
hard = loglik.argmax(axis=1)
print(code)
show.digits({"sent": sent, "LLR": llr, "hard": hard}, code.m, marked=np.flatnonzero(hard != sent))

# %% [markdown]
# We want a generator matrix that is systematic on the $K$ most reliable independent bits. This information set is the
# *most reliable basis*. As in notebook 2, the Lagrange step first gives a matrix that is systematic on $k$ whole
# symbols. It takes the symbols that contain the most of the $K$ best bits. Rank 0 is the most reliable bit.

# %%
walk = walkthrough.soft_walkthrough(decoder, loglik)
rank = np.argsort(np.argsort(-abs(llr)))
show.digits({"rank": rank, "generator": walk.interpolated.generator}, code.m, marked=walk.interpolated.information)

# %% [markdown]
# The change of basis then exchanges the less reliable bits of those symbols for more reliable bits elsewhere.

# %%
show.digits({"rank": rank, "generator": walk.ordered.generator}, code.m, marked=walk.ordered.information)

# %% [markdown]
# Any error pattern on the information set determines a codeword. LC-OSD extends the set by the $\delta$ most reliable
# bits outside it. The soft weight of a pattern on these $K + \delta$ bits is its *partial weight*. A trellis with
# $2^\delta$ states lists the valid patterns in order of increasing partial weight. Trying one pattern is a *query*: the
# decoder re-encodes the other bits, and adds the soft weight of their flips to get the *total weight*. With
# $\delta = 0$ the list is that of the *flipping pattern tree*.
#
# When may the search stop? Once the partial weight alone reaches the best total weight so far, no later pattern can be
# better. That is the *exact* rule. The *dynamic approximate ideal* (DAI) rule stops sooner, because it adds $\tau$ to
# the partial weight. This $\tau = \sum |r|/(1 + e^{|r|})$ is the expected soft weight of the errors in the re-encoded
# bits, whose LLRs are $r$. We test the rule before each query†.
#
# In the table, a pattern has a 1 for each bit that it flips, including the re-encoded bits, and a dot for the others.

# %%
result = decoder.decode_llr(llr)
show.table(show.query_rows(walk, int(result.queries), code.m))
print(f"δ = {decoder.delta} adds the positions {walk.local.tolist()}, counted from 0, and τ = {walk.tau:.2f}")
print(f"decoded correctly after {result.queries} queries:", (result.codewords == sent).all())

# %% [markdown]
# ## Fig. 5: every rate
#
# GRS codes exist for every dimension. For each one we simulate SNRs on both sides of the target error rate, and
# interpolate. We compare with the RCU bound of notebook 1: some code of the same size is at least as good as this
# bound.
#
# In the textbook's RCU bound, a competing random codeword may be equal to the sent word. So that bound cannot fall
# below about $2^{K-N}$, and at the highest rates it never reaches the target. We exclude that case†, as a random
# parity-check matrix does. The *normal approximation* estimates the rate of the best code from the capacity and a
# correction for the finite length.

# %%
curves = book.curves("fig05_bpsk_required_snr")
target = book.reading_fer("fig05_bpsk_required_snr")

sizes = [(curve.code.length, curve.code.dimension) for curve in curves]
rates = [curve.code.rate for curve in curves]
snr, low, high = np.array([curve.crossing(target) for curve in curves]).T
rcu = np.array([bounds.required_snr("rcu", grslib.BPSK, *size, fer=target, tolerance=tolerance) for size in sizes])
normal = np.array([bounds.required_snr("normal_approximation", grslib.BPSK, *size, fer=target) for size in sizes])
capacity = [bounds.required_snr("capacity", grslib.BPSK, *size) for size in sizes]

figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.5))
left.plot(capacity, rates, "-", color="black", label="capacity")
left.plot(normal, rates, ":", color="C2", label="normal approximation")
left.plot(rcu, rates, "--", color="C1", label="RCU bound")
left.errorbar(snr, rates, xerr=[snr - low, high - snr], fmt="o", color="C0", label="GRS, LC-OSD")
left.set(title=f"(a) at FER {target:.0e}", xlabel=r"SNR, $E_s/\sigma^2$ (dB)", ylabel="rate $K/N$")
right.plot(rates, normal - rcu, ":", color="C2", label="normal approximation")
right.plot(rates, rcu - rcu, "--", color="C1", label="RCU bound")
right.errorbar(rates, snr - rcu, yerr=[snr - low, high - snr], fmt="o", color="C0", label="GRS, LC-OSD")
right.set(title="(b)", xlabel="rate $K/N$", ylabel="gap to the RCU bound (dB)", ylim=(-1.6, 0.9))

book.draw_record(right, rates, curves, target, minus=rcu)  # only in a run that is not the record
book.publish("fig05_bpsk_required_snr", curves=curves, names=[("snr_db", "rate"), ("rate", "gap_db")])

# %%
gaps = [curve.crossing(target).minus(bound) for curve, bound in zip(curves, rcu, strict=True)]
for curve, gap in zip(curves, gaps, strict=True):
    print(f"{curve.label:8} needs {curve.crossing(target):.2f} dB, {gap.value:+z.2f} dB from the RCU bound")
reached = target == book.target_fer("fig05_bpsk_required_snr")
book.show_claims(grs_close_to_rcu_db=extreme(max, gaps) if reached else grslib.Measured())

# %% [markdown]
# The RCU bound is an upper bound on a mean over codes, so a single code can be better. That happens at the highest
# rates. There the mean is dominated by the few random codes that have codewords of very low weight, which a GRS code
# cannot have. The choice of multipliers also matters most at high rates, and notebook 5 shows by how much. The normal
# approximation is not a bound, and it is inaccurate when $K$ or $N - K$ is small.
#
# ## Fig. 6: against an extended BCH code
#
# The extended BCH (eBCH) code of this size is a common benchmark. Its minimum distance is 22, which is high for the
# size. But BCH codes exist for only a few dimensions, and they have no Lagrange step. Both codes get the same decoder.

# %%
grs, ebch = book.curves("fig06_bpsk_ebch")

figure, ax = plt.subplots(figsize=(3.9, 3.6))
grslib.plot(grs, bound="rcu", tolerance=tolerance, bound_points=6, ax=ax)  # the bound at 6 SNRs
grslib.plot(ebch, markerfacecolor="none", markersize=6, ax=ax)
book.publish("fig06_bpsk_ebch")

# %%
target = book.target_fer("fig06_bpsk_ebch")
book.show_claims(grs_like_ebch_db=ebch.gain_over(grs, target))
for curve in grs, ebch:
    errors, ml_errors = curve.error_counts()
    print(f"{curve.label}: {ml_errors} of {errors} errors are ML errors")

# %% [markdown]
# In an *ML error*, the decoder finds a codeword that is more likely than the one sent, so an ML decoder would fail too.
# If most errors are ML errors, LC-OSD is close to ML decoding.
#
# ## Try it
#
# This cell simulates when you run it. Change the code, the settings or the SNRs, and run it again.

# %%
decoder = grslib.LCOSD(grslib.GRSCode(p=2, m=4, length=64, dimension=32, seed=1), delta=6)
curve = grslib.sweep(decoder, grslib.BPSK, ebn0_db=[1, 2, 3], label="GRS [64, 32]")
print(curve)
grslib.plot(curve, bound=["rcu", "ml"], tolerance=tolerance)
plt.show()
