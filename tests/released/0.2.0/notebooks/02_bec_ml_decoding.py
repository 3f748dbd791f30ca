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
# The binary erasure channel (BEC) loses each bit with probability $\varepsilon$ and delivers the rest intact. ML
# decoding is then linear algebra: find a codeword that agrees with the known bits. Section IV-A of the paper solves
# that system for GRS codes with fewer elimination steps, and shows that they do almost as well as any code can.
#
# The paper's plots are not available as numbers, so we compare with its table and its words. † marks a choice that
# it leaves open. A *frame* is one codeword with a random message, and the *frame error rate* (FER) is the share of
# messages that come out wrong. In *the record*, the counts committed in `figures/paper/`, every point is plain
# simulation. In a quicker run, a star marks a point estimated by importance sampling (notebook 5).

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the committed counts
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import functools
import math

import numpy as np
from matplotlib import pyplot as plt

import grslib
from grslib import bounds
from grslib.workbook import Measured, Workbook, draw, readings, show, walkthrough

book = Workbook("02_bec_ml_decoding", profile, out, counts, workers, scheduler)

# %% [markdown]
# ## One frame
#
# We send a codeword of a small GRS code. A question mark is an erased bit, and the bits are grouped by symbol.

# %%
decoder, channel = book.params.example.build()
code, rng = decoder.code, np.random.default_rng(book.params.example.seed)
sent = code.encode(rng.integers(2, size=code.dimension))
received = channel.transmit(sent, rng)
erased = received == 2
shown = np.where(erased, "?", received)
print(code)
show.digits({"sent": sent, "received": shown}, code.m)

# %% [markdown]
# A generator matrix is *systematic* on $K$ positions, its *basis*, if it is the identity there. The bits on the basis
# then say which rows to add up. So decoding means finding a basis among the known bits.
#
# **The Lagrange step.** Any $k$ symbols of a GRS code determine the polynomial, and Lagrange's formula writes down the
# systematic matrix on them, every entry independently of the others. The decoder takes the $k$ symbols with the fewest
# erasures (marked ^). If they were whole, it would now be done.

# %%
form = walkthrough.erasure_walkthrough(decoder, received, erased)
show.digits({"received": shown, "generator": form.generator}, code.m, marked=form.information)

# %% [markdown]
# **The change of basis.** Some bits on this basis are erased. One step of Gaussian elimination swaps one of them for a
# known bit outside it. After the last step the whole basis is known, and adding up the rows gives the codeword.

# %%
result = decoder.decode(received, erased)
final = walkthrough.systematic_on_known(form, erased)
show.digits(
    {"received": shown, "generator": final.generator, "decoded": result.codewords}, code.m, marked=final.information
)

# %%
plain = grslib.ErasureDecoder(code, method="elimination").decode(received, erased)
show.say(
    f"The decoded word is {'right' if (result.codewords == sent).all() else 'wrong'}, and "
    f"{'no other' if result.unique else 'another'} codeword fits. Steps after the Lagrange step: {result.iterations}. "
    f"Plain elimination starts from a fixed matrix, systematic on the first $K$ bits, and takes {plain.iterations}."
)

# %% [markdown]
# When $n - k < k$ the same matrix is built from the parity-check side, with shorter products. If the known bits hold
# no basis, $2^d$ codewords fit for some $d \ge 1$. The decoder sets $d$ bits to zero, and is right once in $2^d$.
#
# ## Table I: how many steps
#
# The paper reports mean steps over a million frames. Its numbers come out only if the mean is taken over the frames
# that need a change of basis (fewer than $k$ whole symbols) and have at least $K$ known bits. In the first and the last
# row below such frames are rare, so we draw them directly from that conditional law.

# %%
table = book.step_table("table1_iterations")
book.publish_table("table1_iterations", table.rows, table.shown, table.depth)

# %% [markdown]
# ### How claims are judged

# %%
show.rule()
claims = [book.claim(entry.id, entry.measured, entry.spec) for entry in table.entries]
book.show_verdicts(claims)

# %% [markdown]
# Only the frames that meet the condition count toward a mean. In four entries they are very few of the million:

# %%
show.table(
    {
        "entry": entry.spec.claim,
        "paper": entry.spec.paper,
        "ours": f"{entry.measured:.2f}",
        "frames that count": f"{entry.paper_frames:,.0f}",
        "standard errors apart": f"{entry.standard_errors:.1f}",
    }
    for entry in sorted(table.entries, key=lambda entry: entry.paper_frames)[:4]
)
book.show_claims(iterations_saving_percent=readings.extreme(min, table.savings))

# %% [markdown]
# So the entries furthest from ours are those where the paper's mean rests on few frames, and its own sampling error
# explains them.
#
# The saving is large when erasures are few, because the best $k$ symbols are then nearly whole. It shrinks as the
# channel nears the code's limit: in the last row, the paper's own numbers save less than its text claims.
# Fewer steps need not mean less time on one processor: `docs/performance.md` measures both.
#
# ## Fig. 2: rate 1/2
#
# With $\ell$ known bits, a random matrix lacks a basis with probability below $2^{K-\ell}$. Averaging that over $\ell$
# gives the paper's *Approx-UB*. A GRS image is not a random matrix, so this is an estimate and no bound. The rivals are
# polar codes, which also reach capacity, strengthened by a few check bits (a CRC†) and designed for each
# $\varepsilon$†. They get the same ML decoder. Their usual decoder, *successive cancellation* (SC), is at best as good
# as the dotted lines. The lengths are our choice†.


# %%
def approx_ub(code: grslib.GRSCode) -> functools.partial:
    return functools.partial(bounds.approx_ub, length=code.length, dimension=code.dimension, m=code.m)


def sc_bound(code: grslib.LinearCode) -> functools.partial:
    return functools.partial(bounds.polar_sc_lower_bound, length=code.length, dimension=code.dimension)


grs, polar = book.panels("fig02_bec_rate_half")
left, right = draw.panels("(a) GRS, ML", "(b) polar with CRC, ML", height=3.7, sharex=True, sharey=True)
for ours, rival in zip(grs, polar, strict=True):
    grslib.plot(ours, ax=left)
    draw.own_bound(left, "Approx-UB", approx_ub(ours.code), ours)
    grslib.plot(rival, ax=right)
    draw.own_bound(right, "SC lower bound", sc_bound(rival.code), rival, linestyle=":")
book.publish("fig02_bec_rate_half")
show.curves(grs + polar)

# %% [markdown]
# The GRS curves steepen toward the capacity limit $\varepsilon = 1/2$ as $N$ grows. The polar curves are flatter,
# since a short CRC leaves light codewords (ones with few 1s), which a few erasures can hide. They have kinks because
# each point is another code.
#
# To see whether Approx-UB tightens, we take for each length the $\varepsilon$ at which it has one fixed value, and
# simulate that point with many more errors.

# %%
places, log_looseness = book.params.readings, []
for curve in grs:
    estimate = approx_ub(curve.code)
    epsilon = readings.probability_at(estimate, places.tightness_level)
    spec = curve.spec.changed(channel={"probability": (epsilon,)})
    log_fer = book.curve("fig02_bec_rate_half", spec, effort=places.tightness_effort).log_fer_at(epsilon)
    log_looseness.append(Measured.around(math.log(estimate(grslib.BEC(epsilon))), 0).minus(log_fer))
    print(f"{curve.label} at ε = {epsilon}: Approx-UB is {log_looseness[-1].exp():.2f} times the error rate")

target = book.target_fer("fig02_bec_rate_half")
leads = [ours.crossing(target).minus(rival.crossing(target)) for ours, rival in zip(grs, polar, strict=True)]
book.show_claims(
    grs_beats_polar=readings.extreme(min, leads), approx_ub_tightens=log_looseness[-1].minus(log_looseness[0]).exp()
)

# %% [markdown]
# Approx-UB stays above the error rate for two reasons: it overstates the chance that a basis is lacking, and it counts
# as a failure every frame in which the decoder may still guess right. Both matter only for frames within a few bits
# of $K$ known ones, and those are a smaller share of the failures in a longer code.
#
# ## Fig. 3: high rate
#
# High-rate codes have few checks, so even long ones are cheap to decode. The dimension of the longest is our choice†.

# %%
curves, ax = book.curves("fig03_bec_high_rate"), draw.panel(height=3.8)
for curve in curves:
    grslib.plot(curve, ax=ax)
    draw.own_bound(ax, "Approx-UB", approx_ub(curve.code), curve)
book.publish("fig03_bec_high_rate")
show.curves(curves)

# %% [markdown]
# ## Fig. 4: why the multipliers are needed
#
# Keep $N$ and $K$ fixed (sizes†, fields†) and let the field grow. There are then fewer symbols, and the guaranteed
# distance $n - k + 1$ shrinks. Plain RS codes suffer. Their points are low powers of the field's generator $\alpha$,
# and the image of such a power is a single 1 among zeros, so polynomials with sparse coefficients give light
# codewords. Random multipliers scramble those words.

# %%
rs, grs = book.panels("fig04_bec_field_size")
left, right = draw.panels("(a) plain RS", "(b) GRS", height=3.9, sharex=True, sharey=True)
grslib.plot(rs, ax=left)
grslib.plot(grs, ax=right)
book.publish("fig04_bec_field_size")

# %%
epsilon = places.field_size_probability
show.table(
    {f"FER at ε = {epsilon}": name} | {f"m = {c.code.m}": f"{c.log_fer_at(epsilon).exp().value:.1e}" for c in family}
    for name, family in (("RS", rs), ("GRS", grs))
)
book.show_claims(
    rs_degrades_with_m=rs[-1].log_fer_at(epsilon).minus(rs[0].log_fer_at(epsilon)).exp(),
    grs_stable_in_m=readings.spread(curve.log_fer_at(epsilon) for curve in grs),
)

# %% [markdown]
# How much plain RS loses depends on the field polynomial, which the paper does not give; we use Conway's†.
#
# ## Try it
#
# This cell runs the decoder now. Change the code or the erasure probabilities and run it again.

# %%
code = grslib.GRSCode(p=2, m=8, length=256, dimension=128, seed=1)
curve = grslib.sweep(grslib.ErasureDecoder(code), grslib.BEC, probability=[0.4, 0.42, 0.44, 0.46], label="GRS")
print(curve)
grslib.plot(curve, bound=["approx_ub", "meta_converse"])
plt.show()
