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
import itertools
import math

import numpy as np

import grslib
from grslib import bounds
from grslib.decoding.walkthrough import erasure_walkthrough, systematic_on_known
from grslib.workbook.book import Workbook
from grslib.workbook.claims import RULE
from grslib.workbook.curves import Measured
from grslib.workbook.display import print_curves, say, show_digits, show_table
from grslib.workbook.plots import Plot
from grslib.workbook.readings import extreme, probability_at, spread
from grslib.workbook.step_table import step_table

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
show_digits({"sent": sent, "received": shown}, code.m)

# %% [markdown]
# A generator matrix is *systematic* on $K$ positions, its *basis*, if it is the identity there. The bits on the basis
# then say which rows to add up. So decoding means finding a basis among the known bits.
#
# **The Lagrange step.** Any $k$ symbols of a GRS code determine the polynomial, and Lagrange's formula writes down the
# systematic matrix on them, every entry independently of the others. The decoder takes the $k$ symbols with the fewest
# erasures (marked ^). If they were whole, it would now be done.

# %%
form = erasure_walkthrough(decoder, received, erased)
show_digits({"received": shown, "generator": form.generator}, code.m, marked=form.information)

# %% [markdown]
# **The change of basis.** Some bits on this basis are erased. One step of Gaussian elimination swaps one of them for a
# known bit outside it. After the last step the whole basis is known, and adding up the rows gives the codeword.

# %%
result = decoder.decode(received, erased)
final = systematic_on_known(form, erased)
show_digits(
    {"received": shown, "generator": final.generator, "decoded": result.codewords}, code.m, marked=final.information
)

# %%
plain = grslib.ErasureDecoder(code, method="elimination").decode(received, erased)
say(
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
table = step_table(book, "table1_iterations")
book.publish_table("table1_iterations", table.rows, table.shown, table.depth)

# %% [markdown]
# ### How claims are judged

# %%
say(RULE)
verdicts = [book.claim(entry.id, entry.measured, entry.spec).verdict for entry in table.entries]
notes = [
    f"- {entry.spec.claim} **{verdict}**: {entry.measured:.2f} against {entry.spec.paper}. About "
    f"{entry.paper_frames:,.0f} of the paper's frames would meet the condition, and the difference is "
    f"{entry.standard_errors:.1f} standard errors of a mean over so many."
    for entry, verdict in zip(table.entries, verdicts, strict=True)
    if verdict == "fails"
]
say(f"Of the {len(verdicts)} entries, {verdicts.count('holds')} hold.\n\n" + "\n".join(notes))
book.show_claims(iterations_saving_percent=extreme(min, table.savings))

# %% [markdown]
# So the entries that fail are those where the paper's mean rests on few frames, and its own sampling error would
# explain them.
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


curves = book.curves("fig02_bec_rate_half")
grs, polar = ([curve for curve in curves if curve.spec.panel == panel] for panel in "ab")
plot = Plot(2, height=3.7, sharex=True, sharey=True)
for style, (ours, rival) in enumerate(zip(grs, polar, strict=True)):
    sc = functools.partial(bounds.polar_sc_lower_bound, length=rival.code.length, dimension=rival.code.dimension)
    plot.curve(0, ours, style)
    plot.bound(0, f"Approx-UB, N = {ours.code.length}", ours, approx_ub(ours.code), 40, style=style, key=False)
    plot.curve(1, rival, style)
    plot.bound(1, f"SC lower bound, N = {rival.code.length}", rival, sc, 40, style=style, key=False, linestyle=":")
plot.key(0, "Approx-UB", linestyle="--")
plot.key(1, "SC lower bound", linestyle=":")
plot.title("(a) GRS, ML", "(b) polar with CRC, ML")
book.publish("fig02_bec_rate_half", plot)
print_curves(curves)

# %% [markdown]
# The GRS curves steepen toward the capacity limit $\varepsilon = 1/2$ as $N$ grows. The polar curves are flatter,
# since a short CRC leaves light codewords (ones with few 1s), which a few erasures can hide. They have kinks because
# each point is another code.
#
# To see whether Approx-UB tightens, we take for each length the $\varepsilon$ at which it has one fixed value, and
# simulate that point with many more errors.

# %%
readings, looseness = book.params.readings, []
for curve in grs:
    epsilon = probability_at(approx_ub(curve.code), readings.tightness_level)
    spec = curve.spec.changed(channel={"probability": (epsilon,)})
    simulated = book.curve("fig02_bec_rate_half", spec, effort=readings.tightness_effort).log_fer_at(epsilon)
    looseness.append(Measured.around(math.log(approx_ub(curve.code)(grslib.BEC(epsilon))), 0).minus(simulated))
    print(f"{curve.label} at ε = {epsilon}: Approx-UB is {looseness[-1].exp():.2f} times the error rate")

target = book.params.figures["fig02_bec_rate_half"].target_fer
leads = [ours.crossing(target).minus(rival.crossing(target)) for ours, rival in zip(grs, polar, strict=True)]
book.show_claims(grs_beats_polar=extreme(min, leads), approx_ub_tightens=looseness[-1].minus(looseness[0]).exp())

# %% [markdown]
# Approx-UB stays above the error rate for two reasons: it overstates the chance that a basis is lacking, and it counts
# as a failure every frame in which the decoder may still guess right. Both matter only for frames within a few bits
# of $K$ known ones, and those are a smaller share of the failures in a longer code.
#
# ## Fig. 3: high rate
#
# High-rate codes have few checks, so even long ones are cheap to decode. The dimension of the longest is our choice†.

# %%
curves, plot = book.curves("fig03_bec_high_rate"), Plot(height=3.8)
for style, curve in enumerate(curves):
    plot.curve(0, curve, style)
    plot.bound(0, f"Approx-UB, {curve.label}", curve, approx_ub(curve.code), 40, style=style, key=False)
plot.key(0, "Approx-UB", linestyle="--")
book.publish("fig03_bec_high_rate", plot)
print_curves(curves)

# %% [markdown]
# ## Fig. 4: why the multipliers are needed
#
# Keep $N$ and $K$ fixed (sizes†, fields†) and let the field grow. There are then fewer symbols, and the guaranteed
# distance $n - k + 1$ shrinks. Plain RS codes suffer. Their points are low powers of the field's generator $\alpha$,
# and the image of such a power is a single 1 among zeros, so polynomials with sparse coefficients give light
# codewords. Random multipliers scramble those words.

# %%
curves, plot = book.curves("fig04_bec_field_size"), Plot(2, height=3.9, sharex=True, sharey=True)
rs, grs = ([curve for curve in curves if curve.spec.panel == panel] for panel in "ab")
for panel, style in itertools.product(range(2), range(len(rs))):
    plot.curve(panel, (rs, grs)[panel][style], style)
plot.title("(a) plain RS", "(b) GRS")
book.publish("fig04_bec_field_size", plot)

# %%
epsilon = readings.field_size_probability
show_table(
    {f"FER at ε = {epsilon}": name} | {f"m = {c.code.m}": f"{c.log_fer_at(epsilon).exp().value:.1e}" for c in family}
    for name, family in (("RS", rs), ("GRS", grs))
)
book.show_claims(
    rs_degrades_with_m=rs[-1].log_fer_at(epsilon).minus(rs[0].log_fer_at(epsilon)).exp(),
    grs_stable_in_m=spread(curve.log_fer_at(epsilon) for curve in grs),
)

# %% [markdown]
# How much plain RS loses depends on the field polynomial, which the paper does not give; we use Conway's†.
#
# ## Try it
#
# This cell runs the decoder now. Change the code or the channel and run it again.

# %%
code = grslib.GRSCode(p=2, m=8, length=256, dimension=128, seed=1)
result = grslib.simulate(grslib.ErasureDecoder(code), grslib.BEC(0.42), max_errors=200)
print(f"{result.errors} errors in {result.frames} frames: FER {result.fer:.2e}")
