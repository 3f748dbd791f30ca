# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 6. How good are these codes really?
#
# **Nothing here is a reproduction.** The theorem is about ML decoding, and LC-OSD stops reaching it at about 64 bits of
# redundancy. This notebook goes further with `SternDecoder`, at its default settings unless it says otherwise.
#
# Two references go with each curve. Some code of the same size meets the *RCU bound* under ML decoding. The *ML lower
# bound* counts only the frames in which the decoder found a word likelier than the one sent, so no decoder of this code
# can beat it. An error here costs about a second, so the quick profile counts only a few, at high error rates. The text
# speaks of the record.

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the committed counts
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import itertools

import numpy as np
from matplotlib import pyplot as plt

import grslib
from grslib import bounds
from grslib.workbook import Workbook, draw, show, walkthrough

book = Workbook("06_near_ml_decoding", profile, out, counts, workers, scheduler)

# %% [markdown]
# ## One frame
#
# As in LC-OSD, we search a *window* of the $K + \delta$ most reliable positions, and re-encode the rest. With the
# parity checks reduced on the least reliable positions, $\delta$ of them involve the window alone: the *local checks*.
# The window is dealt into two halves, A and B. Wrong hard decisions are marked ^.

# %%
decoder, channel = book.params.example.build()
code, rng, delta = decoder.code, np.random.default_rng(book.params.example.seed), 3
sent = code.encode(rng.integers(2, size=code.dimension))
llr = channel.loglik(channel.transmit(sent, rng)) @ [1, -1]
hard, reliability = (llr < 0).astype(int), abs(llr)

checks, pivots = walkthrough.reduced_checks(code, np.argsort(reliability))
local, rest = checks[-delta:], pivots[:-delta]
window = [i for i in np.argsort(reliability) if i not in rest]
halves = {"A": window[0::2], "B": window[1::2]}
part = [next((name for name in halves if i in halves[name]), "·") for i in range(code.length)]
show.digits({"|LLR|": reliability, "half": part, "local": local}, code.m, np.flatnonzero(hard != sent))

# %% [markdown]
# We list the $L$ lightest error patterns of each half, by soft weight. The hard decisions less a pattern of A and a
# pattern of B meet the local checks exactly when the two have the same *key*: A's is the local syndrome of the hard
# decisions less its pattern, and B's that of its pattern alone.


# %%
def lightest(half: list[int], count: int) -> np.ndarray:
    patterns = np.zeros((2 ** len(half), code.length), int)
    patterns[:, half] = list(itertools.product([0, 1], repeat=len(half)))
    return patterns[np.argsort(patterns @ reliability)[:count]]


def ones(pattern: np.ndarray) -> str:
    return ", ".join(map(str, np.flatnonzero(pattern))) or "none"


list_a, list_b = lightest(halves["A"], 6), lightest(halves["B"], 6)
keys_a, keys_b = (hard - list_a) @ local.T % 2, list_b @ local.T % 2
show.table(
    {"errors in A": ones(a), "key of A": str(key_a), "errors in B": ones(b), "key of B": str(key_b)}
    for a, key_a, b, key_b in zip(list_a, keys_a, list_b, keys_b, strict=True)
)

# %% [markdown]
# Sorting by key finds the matches, so listing $2L$ patterns tries $L^2$. That is Stern's and Dumer's idea. The other
# checks then fix the errors outside the window, and the lightest whole pattern wins.

# %%
matches = [list_a[i] + list_b[j] for i, j in np.argwhere((keys_a[:, None] == keys_b).all(axis=2))]
for pattern in matches:
    in_window = ones(pattern)
    pattern[rest] = checks[:-delta] @ (hard - pattern) % 2
    verdict = "the word sent" if ((hard - pattern) % 2 == sent).all() else ""
    print(f"errors in the window: {in_window:12} soft weight {pattern @ reliability:5.2f}  {verdict}".rstrip())

# %% [markdown]
# That was one *round*. The decoder goes on with longer lists, new halves and a slightly shuffled order. When to stop?
# The paper shows that a GRS image is much like a random code, in which any word is a codeword with probability
# $p^{K-N}$. So the odds against the best word are about $p^{K-N}$ times the probability of the patterns not yet tried,
# over that of its own pattern, plus the odds of the rivals already met. The search ends when what it could still gain
# is not worth the next round, and it reports the chance that it is wrong as its `doubt`. This code is small enough to
# check that against every codeword.

# %%
result = decoder.decode_llr(llr)
words = code.encode(list(itertools.product([0, 1], repeat=code.dimension)))
likelihoods = np.exp(-(words != hard).astype(float) @ reliability)
print("the ML word:", (result.codewords == words[likelihoods.argmax()]).all())
print(f"doubt {result.doubt:.2f}; exactly, {1 - likelihoods.max() / likelihoods.sum():.2f}")

# %% [markdown]
# ## The gain that the paper could have claimed
#
# Figs. 8 and 10 again. LC-OSD already decodes the Hamming code as ML would, so only the ternary curves can move.

# %%
near_ml, papers = book.variants("ternary_near_ml"), book.originals("ternary_near_ml")
hamming, target = book.curves("fig08_ternary_source_hamming", "04_3pam_lcosd")[1], book.reading_fer("ternary_near_ml")
axes = draw.panels(*(curve.label for curve in near_ml), height=3.9, sharey=True)
for ax, stern, lcosd in zip(axes, near_ml, papers, strict=True):
    grslib.plot(lcosd.named("LC-OSD"), hamming, stern.named("Stern"), ax=ax)
    draw.ml_bound(ax, stern, style=2)
    draw.bound(ax, "RCU bound", book.rcu(stern.code), stern, points=5)
    draw.gain(ax, stern, hamming, book.target_fer("ternary_near_ml"))
book.publish("ternary_near_ml")

# %%
show.table(
    {
        f"dB at FER {target:.0e}": stern.label,
        "SNR, Stern": f"{stern.crossing(target):.2f}",
        "SNR, RCU bound": f"{book.rcu_snr(grslib.PAM3, stern.code, target):.2f}",
        "gain, LC-OSD": f"{hamming.crossing(target).minus(lcosd.crossing(target)):.2f}",
        "gain, Stern": f"{hamming.crossing(target).minus(stern.crossing(target)):.2f}",
        "ML errors": "{1} of {0}".format(*stern.error_counts()),
    }
    for stern, lcosd in zip(near_ml, papers, strict=True)
)

# %% [markdown]
# The ternary codes are about twice as far ahead of the Hamming code as the paper shows. What held them back was the
# decoder.
#
# ## Twice the length
#
# Fig. 5 again, at length 256. The ML lower bound gives a second reading of the SNR needed: this code's ML decoder lies
# between the two.

# %%
curves, target = book.curves("length_256"), book.reading_fer("length_256")
rcu = np.array([book.rcu_snr(grslib.BPSK, curve.code, target) for curve in curves])
left, right = draw.panels("(a)", f"(b) at FER {target:.0e}", height=3.9, width_ratios=[2, 1])
for style, curve in enumerate(curves):
    grslib.plot(curve, ax=left)
    draw.ml_bound(left, curve, style)
    draw.own_bound(left, "RCU bound", book.rcu(curve.code), curve, points=3, of=curve.label)
right.set(xlabel="rate $K/N$", ylabel="SNR beyond the RCU bound (dB)", xlim=(0, 1))
draw.reference(right, "RCU bound", "solid", rate=[0, 1], gap_db=[0, 0])
draw.required_snr(right, "Stern", curves, target, beyond=rcu, style=0)
draw.required_snr(right, "ML lower bound", [curve.ml_lower_bound() for curve in curves], target, beyond=rcu, style=1)
book.publish("length_256", columns=4)

# %%
show.table(
    {
        f"at FER {target:.0e}": curve.label,
        "SNR (dB)": f"{curve.crossing(target):.2f}",
        "beyond the RCU bound": f"{curve.crossing(target).minus(snr_db):z.2f}",
        "ML errors, last point": f"{curve.results[-1].ml_errors} of {curve.results[-1].errors}",
        "the limit is": "the decoder" if curve.results[-1].decoder_limited else "the code",
    }
    for curve, snr_db in zip(curves, rcu, strict=True)
)

# %% [markdown]
# At every rate the GRS code meets the RCU bound, to within the sampling error. About nine errors in ten are ML errors,
# so the limit is the code. The decoder's share is worth a few hundredths of a dB at most.
# The code of rate 1/2 stays on the bound a decade further down:

# %%
(curve,), target = book.curves("length_256_deeper"), book.reading_fer("length_256_deeper")
ax = grslib.plot(curve, ax=draw.panel())
draw.ml_bound(ax, curve, style=0)
draw.bound(ax, "RCU bound", book.rcu(curve.code), curve, points=5)
book.publish("length_256_deeper")
gap = curve.crossing(target).minus(book.rcu_snr(grslib.BPSK, curve.code, target))
print(f"FER {target:.0e} at {curve.crossing(target):.2f} dB, {gap:.2f} dB beyond the RCU bound")

# %% [markdown]
# ## The Reed-Solomon code that everyone uses
#
# RS(255, 239) has a binary image of length 2,040. Algebraic decoding takes hard decisions, and fails exactly when more
# than 8 of the 255 symbols are wrong, which gives its error rate in closed form. Soft decoding is what the code is
# really worth.

# %%
rs, grs, algebraic = book.curves("reed_solomon")
size, target = (rs.code.length, rs.code.dimension), book.reading_fer("reed_solomon")
ax = grslib.plot(rs, grs, ax=draw.panel(height=3.9))
grslib.plot(algebraic, ax=ax, linestyle="")
for style, curve in enumerate([rs, grs]):
    draw.ml_bound(ax, curve, style)
draw.bound(ax, "RCU bound", book.rcu(rs.code), rs, points=3, shift=-0.1)
draw.bound(ax, "closed form", lambda channel: bounds.algebraic_fer(channel, *size, rs.code.m), algebraic, linestyle="-")
book.publish("reed_solomon")

# %%
at_rcu = book.rcu_snr(grslib.BPSK, rs.code, target) - 10 * np.log10(2 * rs.code.rate)
print(f"Eb/N0 for FER {target:.0e}\n{'RCU bound':14} {at_rcu:.2f} dB")
for curve in rs, grs, algebraic:
    print(f"{curve.label:14} {curve.crossing(target):.2f} dB,", "{1} of {0} errors ML".format(*curve.error_counts()))

# %% [markdown]
# Soft decoding gains over 2 dB. Few of the errors are ML errors, so here the decoder is still the limit, by about
# 0.2 dB, and it cannot tell the two codes apart.
#
# ## Which decoder to pick
#
# The points of a panel draw on the same frames. Times are CPU time of the whole simulation, on the machine that made
# the counts (for the record, an AMD EPYC, Zen 3). They have no bars: small differences mean nothing.

# %%
variants = book.params.studies["decoder_choice"].variants
axes = draw.panels(*(f"{v.spec.label} at {v.channel.values[0]:g} dB" for v in variants), height=3.6)
for ax, variant in zip(axes, variants, strict=True):
    stern = [book.curve("decoder_choice", spec) for spec in variant.stern_specs()]
    defaults = [curve for curve in stern if curve.decoder.max_work == decoder.max_work]
    draw.against_time(ax, "Stern", stern, setting="max_work", ringed=defaults)
    print(f"{variant.spec.label}\n  Stern: ", *(f"{curve.results[0].fer:.1e}" for curve in stern))
    for delta in variant.deltas:
        lcosd = [book.curve("decoder_choice", spec) for spec in variant.lcosd_specs(delta)]
        papers = [curve for curve in lcosd if curve.spec.decoder == variant.spec.decoder]
        draw.against_time(ax, f"LC-OSD, δ = {delta}", lcosd, ringed=papers)
        print(f"  δ = {delta:2}:", *(f"{curve.results[0].fer:.1e}" for curve in lcosd))
book.publish("decoder_choice")

# %% [markdown]
# - With 64 bits of redundancy both decoders reach ML, and LC-OSD gets there a little sooner. Its lead grows with the
#   SNR, as the frames get easier. Pick it for long runs on such codes.
# - With 82 bits, as in the ternary code, the Stern decoder makes about a hundredth of the errors in less time, and it
#   leads at any cap. Pick it whenever LC-OSD's errors are not ML errors, or when you would rather not tune.
# - Lowering `max_work` saves time only where the search is long. On the binary code it just adds errors.
#
# ## Is the doubt honest?
#
# Of many frames with a doubt near 1 %, about 1 % should be wrong. A Reed-Muller code is the harder test, since each of
# its words has far more close neighbours than in a random code. The decoder allows for that by counting a code's light
# words once, by sampling. The store keeps no doubts, so this cell decodes its frames now.

# %%
ax, frames = draw.panel(height=3.6), book.profile.stopping_for("doubt").max_frames
ax.set(xscale="log", yscale="log", xlabel="mean doubt", ylabel="share of frames that are wrong")
draw.reference(ax, "honest", "solid", doubt=[1e-4, 1], share=[1e-4, 1])
for style, spec in enumerate(book.params.figures["doubt"].curves):
    decoder, channel = spec.build(spec.channel.values[0])
    rng = np.random.default_rng(book.profile.seed)
    sent = decoder.code.encode(rng.integers(2, size=(frames, decoder.code.dimension)))
    result = decoder.decode(channel.loglik(channel.transmit(sent, rng)))
    wrong = (result.codewords != sent).any(axis=1)
    draw.shares(ax, spec.label, wrong, edges=[1e-4, 1e-3, 1e-2, 1e-1, 1], style=style, doubt=result.doubt)
    print(f"{spec.label}: {result.doubt.sum():.0f} errors predicted, {wrong.sum()} observed, in {frames:,} frames")
book.publish("doubt")

# %% [markdown]
# The sum of the doubts is within a tenth of the number of errors for both codes. On the GRS code each group is about
# right, too. On the Reed-Muller code the small doubts are too small, up to about sevenfold: read them as a ranking of
# the frames, and count errors for a rate.
#
# ## Try it
#
# This cell runs the decoder now, on a code over GF(5), which LC-OSD does not take. Change the code or the SNRs and run
# it again.

# %%
decoder = grslib.SternDecoder(grslib.GRSCode(p=5, m=2, length=24, dimension=12, seed=1))
curve = grslib.sweep(decoder, grslib.PAM, snr_db=[7, 8, 9, 10], max_errors=50, label="GRS [24, 12], 5PAM")
print(curve)
grslib.plot(curve, bound="rcu")
plt.show()
