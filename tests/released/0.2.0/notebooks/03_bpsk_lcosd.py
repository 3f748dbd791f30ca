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
# Binary phase-shift keying (BPSK) sends 0 as $+1$ and 1 as $-1$ through Gaussian noise. Nothing is erased, but some
# bits are more reliable than others. Section IV-B of the paper treats the least reliable ones as erased, and then
# searches over likely errors among the rest. The search is *ordered statistics decoding with local constraints*
# (LC-OSD). The claim: short GRS codes decoded so come close to the best that codes of their size can do.
#
# The paper never defines its SNR. We use $E_s/\sigma^2$†, which gives its gains in notebook 4; at rate 1/2 it equals
# $E_b/N_0$. † marks a choice that the paper leaves open. The multipliers† are one seeded draw, not a selected one. The
# paper only cites LC-OSD, so the rule below is our reading of it. Notebook 2 says how claims are judged.

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the committed counts
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import numpy as np
from matplotlib import pyplot as plt

import grslib
from grslib.workbook import Measured, Workbook, draw, readings, show, walkthrough

book = Workbook("03_bpsk_lcosd", profile, out, counts, workers, scheduler)

# %% [markdown]
# ## One frame
#
# The *log-likelihood ratio* (LLR) of a bit is $\ln P(y|0)/P(y|1) = 2y/\sigma^2$. Its sign gives the *hard decision*
# and its size the *reliability*. Flipping a hard decision costs its reliability, and the total cost of a pattern of
# flips is its *soft weight*. The ML codeword is the one reached by the lightest pattern. Wrong bits are marked ^.

# %%
decoder, channel = book.params.example.build()
code, rng = decoder.code, np.random.default_rng(book.params.example.seed)
sent = code.encode(rng.integers(2, size=code.dimension))
loglik = channel.loglik(channel.transmit(sent, rng))
llr, hard = loglik[:, 0] - loglik[:, 1], loglik.argmax(axis=1)
print(code)
show.digits({"sent": sent, "LLR": llr, "hard": hard}, code.m, marked=np.flatnonzero(hard != sent))

# %% [markdown]
# We want a systematic matrix on the $K$ most reliable independent bits, the *most reliable basis*. As in notebook 2,
# the Lagrange step gives one on whole symbols: the $k$ that hold the most of the $K$ best bits. Rank 0 is the best.

# %%
walk = walkthrough.soft_walkthrough(decoder, loglik)
rank = np.argsort(np.argsort(-abs(llr)))
show.digits({"rank": rank, "generator": walk.interpolated.generator}, code.m, marked=walk.interpolated.information)

# %% [markdown]
# The change of basis then swaps the poorer bits of those symbols for better ones elsewhere.

# %%
show.digits({"rank": rank, "generator": walk.ordered.generator}, code.m, marked=walk.ordered.information)

# %% [markdown]
# Any pattern of flips on the basis determines a codeword. LC-OSD also looks at the $\delta$ most reliable bits outside
# the basis. The cost of a pattern on those $K + \delta$ bits is its *partial weight*, and a trellis with $2^\delta$
# states lists the patterns by rising partial weight. Trying one is a *query*: re-encode the other bits and add their
# cost. With $\delta = 0$ the trellis is the *flipping pattern tree*.
#
# When may the search stop? Once the partial weight alone reaches the best total so far, nothing later can win: that is
# the *exact* rule. The *dynamic approximate ideal* (DAI) rule stops sooner. It adds $\tau$, the cost that errors on the
# re-encoded bits are expected to have, $\sum |r|/(1 + e^{|r|})$ over their LLRs $r$. We test the rule before a query†.
#
# In the table a pattern has a 1 for each bit that it flips, the re-encoded ones included, and a dot for the others.

# %%
result = decoder.decode_llr(llr)
show.table(show.query_rows(walk, int(result.queries), code.m))
show.say(
    f"Here δ = {decoder.delta} adds positions {walk.local.tolist()}, counted from 0, and τ = {walk.tau:.2f}. After "
    f"{result.queries} queries the codeword is {'right' if (result.codewords == sent).all() else 'wrong'}."
)

# %% [markdown]
# ## Fig. 5: every rate
#
# GRS codes exist for every dimension. For each we simulate SNRs on both sides of the target error rate and interpolate.
# The yardstick is the RCU bound of notebook 1, which some code of that size meets. Its textbook form lets a random
# rival equal the sent word, so it cannot fall below about $2^{K-N}$ and never reaches the target at the highest rates.
# We leave that rival out†, as a random parity-check matrix does. The *normal approximation* estimates the best code's
# rate from the capacity and a correction for the length.

# %%
curves, target = book.curves("fig05_bpsk_required_snr"), book.reading_fer("fig05_bpsk_required_snr")
codes = [curve.code for curve in curves]
rates = [code.rate for code in codes]
needed = [curve.crossing(target) for curve in curves]
rcu = np.array([book.rcu_snr(grslib.BPSK, code, target) for code in codes])
normal = np.array([readings.normal_snr(grslib.BPSK, code.length, code.dimension, target) for code in codes])
capacity = [readings.capacity_snr(grslib.BPSK, rate) for rate in rates]
gaps = [snr.minus(bound) for snr, bound in zip(needed, rcu, strict=True)]

# %%
left, right = draw.panels(f"(a) at FER {target:.0e}", "(b)", height=3.5)
left.set(xlabel=draw.SNR, ylabel="rate $K/N$")
right.set(xlabel="rate $K/N$", ylabel="SNR beyond the RCU bound (dB)", ylim=(-1.6, 0.9))
draw.reference(left, "capacity", "solid", snr_db=capacity, rate=rates)
draw.reference(left, "normal approximation", "dotted", snr_db=normal, rate=rates)
draw.reference(left, "RCU bound", "dashed", snr_db=rcu, rate=rates)
draw.reference(right, "RCU bound", "dashed", rate=rates, gap_db=rcu - rcu)
draw.reference(right, "normal approximation", "dotted", rate=rates, gap_db=normal - rcu)
draw.required_snr(left, "GRS, LC-OSD", curves, target, sideways=True)
draw.required_snr(right, "GRS, LC-OSD", curves, target, beyond=rcu)
book.publish("fig05_bpsk_required_snr")

# %%
for curve, snr, gap in zip(curves, needed, gaps, strict=True):
    print(f"{curve.label:8} needs {snr:.2f} dB, {gap.value:+z.2f} dB from the RCU bound")
reached = target == book.target_fer("fig05_bpsk_required_snr")
book.show_claims(grs_close_to_rcu_db=readings.extreme(max, gaps) if reached else Measured())

# %% [markdown]
# The RCU bound is a mean over codes, and an upper bound, so one code can beat it. That happens at the highest rates,
# where the mean is dominated by the few random codes with very light words, which a GRS code cannot have. There the
# draw of multipliers matters most; notebook 5 shows by how much. The normal approximation is no bound, and is poor
# when $N - K$ is small.
#
# ## Fig. 6: against an extended BCH code
#
# The extended BCH (eBCH) code of this size is a usual benchmark. It has the larger minimum distance, but BCH codes
# exist for few dimensions and have no Lagrange step. Both codes get the same decoder.

# %%
grs, ebch = book.curves("fig06_bpsk_ebch")
ax = grslib.plot(grs, ax=draw.panel(height=3.6))
grslib.plot(ebch, ax=ax, **draw.HOLLOW)
draw.bound(ax, "RCU bound", book.rcu(grs.code), grs, points=6)
book.publish("fig06_bpsk_ebch")
show.curves([grs, ebch])

# %%
target = book.target_fer("fig06_bpsk_ebch")
book.show_claims(grs_like_ebch_db=grs.crossing(target).minus(ebch.crossing(target)))
for curve in grs, ebch:
    errors, ml_errors = curve.error_counts()
    show.say(f"{curve.label}: in {ml_errors} of {errors} errors the decoder found a word likelier than the one sent.")

# %% [markdown]
# No decoder could avoid those errors, so a high share means that LC-OSD is close to ML.
#
# ## Try it
#
# This cell runs the decoder now. Change the code, the settings or the SNRs and run it again.

# %%
decoder = grslib.LCOSD(grslib.GRSCode(p=2, m=4, length=64, dimension=32, seed=1), delta=6)
curve = grslib.sweep(decoder, grslib.BPSK, ebn0_db=[1, 2, 3], label="GRS [64, 32]")
print(curve)
grslib.plot(curve, bound="rcu")
plt.show()
