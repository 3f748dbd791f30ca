# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 2. ML decoding on the erasure channel
#
# The binary erasure channel (BEC) erases each bit with probability $\varepsilon$ and delivers the others correctly. ML
# decoding is then linear algebra: find a codeword that agrees with the known bits. Section IV-A of the paper solves
# this system for GRS codes with fewer elimination steps than usual. It also shows that GRS codes do almost as well as
# random codes.
#
# The paper's plots are not available as numbers, so we compare with its table and its text. † marks a choice that the
# paper leaves open. A *frame* is one codeword with a random message, and the *frame error rate* (FER) is the fraction
# of messages that are decoded wrongly.
#
# *The record* is the set of reference results in `figures/paper/`. In it, every point of this notebook is a plain
# simulation. A quicker run estimates some points by importance sampling (notebook 5), and marks them with a star. Under
# each simulated figure, click to see its counts, and a program that simulates its curves without the workbook.

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the record: the counts in figures/paper/
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import itertools
import math

import numpy as np
from matplotlib import pyplot as plt
from scipy import optimize

import grslib
from grslib import bounds
from grslib.workbook import Workbook, show, walkthrough
from grslib.workbook.claims import extreme

book = Workbook("02_bec_ml_decoding", profile, out, counts, workers, scheduler)

# %% [markdown]
# ## One frame
#
# We send a codeword of a small GRS code. A question mark is an erased bit, and the bits are grouped by symbol.

# %%
decoder, channel = book.params.example.build()
code = decoder.code
rng = np.random.default_rng(book.params.example.seed)
sent = code.encode(rng.integers(2, size=code.dimension))
received = channel.transmit(sent, rng)
erased = received == 2
shown = np.where(erased, "?", received)
print(code)
show.digits({"sent": sent, "received": shown}, code.m)

# %% [markdown]
# An *information set* is a set of $K$ positions whose bits determine the codeword. The paper calls it a *basis*. A
# generator matrix is *systematic* on an information set if its columns there form the identity matrix. The bits at
# those positions then say which rows to add. So decoding means finding an information set among the known bits.
#
# **The Lagrange step.** Any $k$ symbols of a GRS codeword determine the polynomial. Lagrange's interpolation formula
# gives the matrix that is systematic on them, and each entry can be computed independently of the others. The decoder
# takes the $k$ symbols with the fewest erasures (marked ^). If they had no erasures, it would now be finished.

# %%
form = walkthrough.erasure_walkthrough(decoder, received, erased)
show.digits({"received": shown, "generator": form.generator}, code.m, marked=form.information)

# %% [markdown]
# **The change of basis.** Some bits of this information set are erased. One step of Gaussian elimination exchanges one
# of them for a known bit outside the set. After the last step all bits of the set are known, and adding the rows that
# they select gives the codeword.

# %%
result = decoder.decode(received, erased)
final = walkthrough.systematic_on_known(form, erased)
show.digits(
    {"received": shown, "generator": final.generator, "decoded": result.codewords}, code.m, marked=final.information
)

# %% [markdown]
# *Plain elimination* has no Lagrange step. It starts from a fixed matrix, which is systematic on the first $K$ bits.

# %%
plain = grslib.ErasureDecoder(code, method="elimination").decode(received, erased)
print("decoded correctly:", (result.codewords == sent).all())
print("no other codeword fits:", result.unique)
print("steps after the Lagrange step:", result.iterations)
print("steps of plain elimination:", plain.iterations)

# %% [markdown]
# When $n - k < k$, the decoder builds the same matrix from the parity-check side, where the products are shorter. If
# the known bits contain no information set, then $2^d$ codewords fit, for some $d \ge 1$. The decoder sets $d$ bits to
# zero, and is correct with probability $2^{-d}$.
#
# ## Table I: how many steps
#
# The paper reports the mean number of steps over a million frames. We get its numbers only if the mean is conditional:
# it is taken over the frames that need a change of basis (they have fewer than $k$ complete symbols) and that have at
# least $K$ known bits. In the first and the last row below such frames are rare, so we draw them directly from the
# conditional distribution.

# %%
table = book.step_table("table1_iterations")
book.publish_table("table1_iterations", table.rows, table.shown, table.depth)

# %% [markdown]
# ### How claims are judged

# %%
show.rule()
claims = [book.claim(entry.id, entry.measured, entry.spec) for entry in table.entries]
claims.append(book.claim("iterations_saving_percent", extreme(min, table.savings)))
book.show_verdicts(claims)

# %% [markdown]
# The saving is large when there are few erasures, because the best $k$ symbols are then nearly complete. It shrinks as
# the erasures approach the number that the code can correct. In the last row, the paper's own numbers save less than
# its text claims. Fewer steps do not always mean less time on one processor: `docs/performance.md` measures both.
#
# Why can 2.44 in the paper agree with 1.66 here? Only the frames that meet the condition enter a mean. For four
# entries, very few of the paper's million frames do so:

# %%
show.table(
    {
        "entry": entry.spec.claim,
        "paper": entry.spec.paper,
        "ours": f"{entry.measured:.2f}",
        "frames in the paper's mean": f"{entry.paper_frames:,.0f}",
        "standard errors apart": f"{entry.standard_errors:.1f}",
    }
    for entry in sorted(table.entries, key=lambda entry: entry.paper_frames)[:4]
)

# %% [markdown]
# These are the entries that are furthest from ours, and the paper's own sampling error explains the differences.
#
# ## Fig. 2: rate 1/2
#
# If $\ell$ bits are known, a random generator matrix has no information set among them with probability below
# $2^{K-\ell}$. Averaging this over $\ell$ gives the paper's *Approx-UB*. The image of a GRS code is not a random code,
# so Approx-UB is an estimate, not a bound.
#
# The baseline codes are polar codes, which also reach capacity. They include a cyclic redundancy check (CRC†), are
# designed for each $\varepsilon$†, and get the same ML decoder. Without the CRC and with their usual decoder,
# *successive cancellation* (SC), they cannot do better than the dotted lines in (b). The lengths are our choice†.

# %%
grs, polar = book.panels("fig02_bec_rate_half")

figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 4.0), sharex=True, sharey=True)
grslib.plot(grs, bound="approx_ub", ax=left)
grslib.plot(polar, ax=right)
for i, curve in enumerate(polar):
    length, dimension = curve.code.length, curve.code.dimension
    epsilons = np.linspace(min(curve.values), max(curve.values), 20)
    sc_bound = [bounds.polar_sc_lower_bound(grslib.BEC(epsilon), length, dimension) for epsilon in epsilons]
    right.plot(epsilons, sc_bound, ":", color=f"C{i}", label=f"SC lower bound, N = {length}")
left.set_title("(a) GRS, ML")
right.set_title("(b) polar with CRC, ML")
book.publish("fig02_bec_rate_half")

# %% [markdown]
# As $N$ grows, the GRS curves get steeper and move toward the capacity limit $\varepsilon = 1/2$. The polar curves are
# flatter. A short CRC leaves codewords of low weight, and a few erasures can cover such a word. The polar curves have
# kinks because each point is a different code.
#
# Does Approx-UB get tighter with the length? For each length we find the $\varepsilon$ at which Approx-UB has one fixed
# value, and we simulate that point with many more errors.

# %%
settings = book.params.readings
log_ratios = []  # ln(FER / Approx-UB)
for curve in grs:
    size = curve.code.length, curve.code.dimension, curve.code.m

    def excess(epsilon: float, size: tuple = size) -> float:
        return bounds.approx_ub(grslib.BEC(epsilon), *size) - settings.tightness_level

    epsilon = round(optimize.brentq(excess, 0, 1), 3)
    spec = curve.spec.changed(channel={"probability": (epsilon,)})
    (result,) = book.curve("fig02_bec_rate_half", spec, effort=settings.tightness_effort).results
    estimate = bounds.approx_ub(grslib.BEC(epsilon), *size)
    log_ratios.append(grslib.Measured(result.fer, *result.interval).log().minus(math.log(estimate)))
    print(f"{curve.label} at ε = {epsilon}: the error rate is {log_ratios[-1].exp():.2f} times Approx-UB")

target = book.target_fer("fig02_bec_rate_half")
leads = [ours.gain_over(baseline, target) for ours, baseline in zip(grs, polar, strict=True)]
book.show_claims(grs_beats_polar=extreme(min, leads), approx_ub_tightens=log_ratios[0].minus(log_ratios[-1]).exp())

# %% [markdown]
# Approx-UB stays above the error rate for two reasons. It overestimates the probability that there is no information
# set. And it counts every such frame as an error, although the decoder may still guess correctly. Both effects matter
# only for frames with about $K$ known bits, and in a longer code those frames are a smaller fraction of the failures.
#
# ## Fig. 3: high rate
#
# High-rate codes have few parity checks, so even long ones are fast to decode. The dimension of the longest code is our
# choice†.

# %%
curves = book.curves("fig03_bec_high_rate")

figure, ax = plt.subplots(figsize=(3.9, 4.0))
grslib.plot(curves, bound="approx_ub", ax=ax)
book.publish("fig03_bec_high_rate")

# %% [markdown]
# ## Fig. 4: why the multipliers are needed
#
# Keep $N$ and $K$ fixed (sizes†, fields†) and let the field grow. There are then fewer symbols, so the guaranteed
# distance $n - k + 1$ shrinks. This hurts plain RS codes. Their evaluation points are low powers of the primitive
# element $\alpha$, and the image of such a power is a single 1 among zeros. So polynomials with sparse coefficients
# give codewords of low weight. Random multipliers scramble those words.

# %%
rs, grs = book.panels("fig04_bec_field_size")

figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.9), sharex=True, sharey=True)
grslib.plot(rs, ax=left)
grslib.plot(grs, ax=right)
left.set_title("(a) plain RS")
right.set_title("(b) GRS")
book.publish("fig04_bec_field_size")

# %%
epsilon = settings.field_size_probability
log_rs = [curve.log_fer_at(epsilon) for curve in rs]
log_grs = [curve.log_fer_at(epsilon) for curve in grs]
print(f"FER at ε = {epsilon}")
for curve, of_rs, of_grs in zip(rs, log_rs, log_grs, strict=True):
    print(f"m = {curve.code.m:2}   RS {of_rs.exp().value:.1e}   GRS {of_grs.exp().value:.1e}")

ratios = [first.minus(second).exp() for first, second in itertools.permutations(log_grs, 2)]
book.show_claims(rs_degrades_with_m=log_rs[-1].minus(log_rs[0]).exp(), grs_stable_in_m=extreme(max, ratios))

# %% [markdown]
# The paper explains this figure by the minimum distance $d$ of the binary image, but gives no distances. Here they are,
# each with a proof, together with the number $A_d$ of codewords of that weight. `book.kept` calls the function that it
# is given, and keeps the result in the record.
#
# If all ones of a nonzero codeword are erased, two codewords fit, and the decoder fails half of the time. So the
# codewords of weight $d$ contribute about $A_d \, \varepsilon^d / 2$ to the error rate.

# %%
rows = []
shown = []
distances = {}
for curve in rs + grs:
    distance = book.kept(grslib.minimum_distance, curve.code, prove=True).distance
    count = book.kept(grslib.low_weight_spectrum, curve.code, max_weight=distance).counts[distance]
    distances[curve] = distance
    epsilon, _, result = curve.points[-1]
    explained = count * epsilon**distance / 2
    rows.append(
        {"curve": curve.label, "distance": distance, "count": count}
        | {"probability": epsilon, "fer": result.fer, "from_weight_d": explained}
    )
    shown.append(
        {"code": curve.label, "d": distance, "words of weight d": f"{count:g}"}
        | {"ε": epsilon, "FER": f"{result.fer:.1e}", "from weight d": f"{explained:.1e}"}
    )
book.publish_table("fig04_distances", rows, shown, "The distances are proved")

lead = min(distances[ours] - distances[plain] for ours, plain in zip(grs, rs, strict=True) if ours.code.m >= 10)
book.show_claims(grs_distance_in_large_fields=grslib.Measured(lead, lead, lead))

# %% [markdown]
# The explanation is right for large fields. The distance of plain RS falls from 16 to 6 as $m$ grows, while that of the
# GRS codes stays between 13 and 15. For RS with $m \ge 12$, the codewords of weight $d$ alone explain most of the
# errors at the lowest point of the record. For $m = 5$ and 6, plain RS has the larger distance. That hardly shows in
# Fig. 4, because at these error rates most failures come from the many codewords of higher weight.
#
# How much plain RS loses depends on the field polynomial. The paper does not give it, and we use the Conway
# polynomial†.
#
# ## Try it
#
# This cell simulates when you run it. Change the code or the erasure probabilities, and run it again.

# %%
code = grslib.GRSCode(p=2, m=8, length=256, dimension=128, seed=1)
curve = grslib.sweep(grslib.ErasureDecoder(code), grslib.BEC, probability=[0.4, 0.42, 0.44, 0.46], label="GRS")
print(curve)
grslib.plot(curve, bound=["approx_ub", "meta_converse"])
plt.show()
