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

import grslib
from grslib import bounds
from grslib.decoding.walkthrough import soft_walkthrough
from grslib.workbook.book import Workbook
from grslib.workbook.curves import Measured
from grslib.workbook.display import print_curves, query_rows, say, show_digits, show_table
from grslib.workbook.plots import Plot
from grslib.workbook.readings import extreme, rcu_snr, solve_snr
from grslib.workbook.special_plots import draw_crossings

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
show_digits({"sent": sent, "LLR": llr, "hard": hard}, code.m, marked=np.flatnonzero(hard != sent))

# %% [markdown]
# We want a systematic matrix on the $K$ most reliable independent bits, the *most reliable basis*. As in notebook 2,
# the Lagrange step gives one on whole symbols: the $k$ that hold the most of the $K$ best bits. Rank 0 is the best.

# %%
walk = soft_walkthrough(decoder, loglik)
rank = np.argsort(np.argsort(-abs(llr)))
show_digits({"rank": rank, "generator": walk.interpolated.generator}, code.m, marked=walk.interpolated.information)

# %% [markdown]
# The change of basis then swaps the poorer bits of those symbols for better ones elsewhere.

# %%
show_digits({"rank": rank, "generator": walk.ordered.generator}, code.m, marked=walk.ordered.information)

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
show_table(query_rows(walk, int(result.queries), code.m))
say(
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
sizes = [(curve.code.length, curve.code.dimension) for curve in curves]
rates = [curve.code.rate for curve in curves]
needed = [curve.crossing(target) for curve in curves]
rcu = np.array([rcu_snr(grslib.BPSK, *size, target, book.profile.bound_tolerance) for size in sizes])
normal = [solve_snr(lambda x, size=size: bounds.normal_approximation(grslib.BPSK(x), *size), target) for size in sizes]
capacity = [solve_snr(lambda x: bounds.mutual_information(grslib.BPSK(x)), rate) for rate in rates]
gaps = [snr.minus(Measured.around(bound, 0)) for snr, bound in zip(needed, rcu, strict=True)]

# %%
plot = Plot(2, height=3.5)
plot.line(0, "capacity", {"snr_db": capacity, "rate": rates}, color="black")
plot.line(0, "normal approximation", {"snr_db": normal, "rate": rates}, 2, linestyle=":")
plot.line(0, "RCU bound", {"snr_db": rcu, "rate": rates}, 1, linestyle="--")
plot.line(1, "RCU bound", {"rate": rates, "gap_db": 0 * rcu}, 1, linestyle="--")
plot.line(1, "normal approximation", {"rate": rates, "gap_db": normal - rcu}, 2, linestyle=":")
draw_crossings(plot, "GRS, LC-OSD", curves, target, rcu)
plot.label(0, r"SNR, $E_s/\sigma^2$ (dB)", "rate $K/N$", f"(a) at FER {target:.0e}")
plot.label(1, "rate $K/N$", "SNR beyond the RCU bound (dB)", "(b)", ylim=(-1.6, 0.9))
book.publish("fig05_bpsk_required_snr", plot)

# %%
for curve, snr, gap in zip(curves, needed, gaps, strict=True):
    print(f"{curve.label:8} needs {snr:.2f} dB, {gap.value:+z.2f} dB from the RCU bound")
reached = target == book.params.figures["fig05_bpsk_required_snr"].target_fer
book.show_claims(grs_close_to_rcu_db=extreme(max, gaps) if reached else Measured())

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
plot = Plot(height=3.6)
plot.curve(0, grs, 0)
plot.curve(0, ebch, 1, mfc="none", markersize=6)
plot.bound(0, "RCU bound", grs, book.rcu(grs.code), 6, color="black")
book.publish("fig06_bpsk_ebch", plot)
print_curves([grs, ebch])

# %%
target = book.params.figures["fig06_bpsk_ebch"].target_fer
book.show_claims(grs_like_ebch_db=grs.crossing(target).minus(ebch.crossing(target)))
for curve in grs, ebch:
    errors, ml_errors = curve.error_counts()
    say(f"{curve.label}: in {ml_errors} of {errors} errors the decoder found a word likelier than the one sent.")

# %% [markdown]
# No decoder could avoid those errors, so a high share means that LC-OSD is close to ML.
#
# ## Try it
#
# This cell runs the decoder now. Change the code, the settings or the SNR and run it again.

# %%
decoder = grslib.LCOSD(grslib.GRSCode(p=2, m=8, length=128, dimension=64, seed=1), delta=10)
result = grslib.simulate(decoder, grslib.BPSK(snr_db=2), max_errors=100)
print(f"{result.errors} errors in {result.frames} frames, {result.mean_queries:.0f} queries a frame")
