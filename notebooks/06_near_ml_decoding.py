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
# **Nothing here is a reproduction.** The theorem is about ML decoding. LC-OSD comes close to ML only while the
# redundancy $N - K$ is at most about 64 bits. This notebook goes further with `SternDecoder`, at its default settings
# unless we say otherwise.
#
# Two references go with each curve. Some code of the same size is as good as the *RCU bound* under ML decoding. The *ML
# lower bound* counts only the *ML errors*: the frames in which the decoder found a codeword that is more likely than
# the one sent. No decoder for this code can have a lower error rate.
#
# The text describes *the record*, the reference results in `figures/paper/`. These simulations are slow, so a quicker
# run counts only a few errors, at high error rates.

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the record: the counts in figures/paper/
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import itertools

import numpy as np
from matplotlib import pyplot as plt
from scipy import stats

import grslib
from grslib import bounds
from grslib.workbook import Workbook, show, walkthrough

book = Workbook("06_near_ml_decoding", profile, out, counts, workers, scheduler)
tolerance = book.profile.bound_tolerance  # the relative standard error of a bound that is computed by sampling

# %% [markdown]
# ## One frame
#
# As in LC-OSD, we search an *extended information set* of $K + \delta$ reliable positions, and re-encode the others. We
# first reduce the parity-check matrix on the least reliable positions. Then $\delta$ of the checks involve only the
# extended information set, and we call them the *local checks*. The set is split into two halves, A and B. Wrong hard
# decisions are marked ^.

# %%
decoder, channel = book.params.example.build()
code = decoder.code
delta = 3
rng = np.random.default_rng(book.params.example.seed)
sent = code.encode(rng.integers(2, size=code.dimension))
llr = channel.loglik(channel.transmit(sent, rng)) @ [1, -1]
hard = (llr < 0).astype(int)
reliability = abs(llr)

checks, pivots = walkthrough.reduced_checks(code, np.argsort(reliability))
local = checks[-delta:]
re_encoded = pivots[:-delta]
searched = [i for i in np.argsort(reliability) if i not in re_encoded]
half_a = searched[0::2]
half_b = searched[1::2]
halves = np.full(code.length, "·")
halves[half_a] = "A"
halves[half_b] = "B"
show.digits({"|LLR|": reliability, "half": halves, "local": local}, code.m, np.flatnonzero(hard != sent))

# %% [markdown]
# For each half we list the $L$ error patterns of lowest soft weight. Let $z$ be the hard decisions and $H$ the local
# checks. A pattern $a$ on half A and a pattern $b$ on half B satisfy the local checks exactly when $H(z - a) = Hb$. We
# call the left side the *key* of $a$, and the right side the key of $b$.


# %%
def likeliest_patterns(half: list[int], count: int) -> np.ndarray:
    patterns = np.zeros((2 ** len(half), code.length), int)
    patterns[:, half] = list(itertools.product([0, 1], repeat=len(half)))
    return patterns[np.argsort(patterns @ reliability)[:count]]


def positions(pattern: np.ndarray) -> str:
    return ", ".join(map(str, np.flatnonzero(pattern))) or "none"


list_a = likeliest_patterns(half_a, 6)
list_b = likeliest_patterns(half_b, 6)
keys_a = (hard - list_a) @ local.T % 2
keys_b = list_b @ local.T % 2
print("errors in A  key      errors in B  key")
for a, key_a, b, key_b in zip(list_a, keys_a, list_b, keys_b, strict=True):
    print(f"{positions(a):12} {key_a}  {positions(b):12} {key_b}")

# %% [markdown]
# Sorting by key finds all pairs with equal keys. So listing $2L$ patterns tests $L^2$ pairs, which is the idea of Stern
# and Dumer. For each matching pair, the other parity checks determine the errors in the re-encoded positions. The
# complete pattern of lowest soft weight is the decision.

# %%
matches = [list_a[i] + list_b[j] for i, j in np.argwhere((keys_a[:, None] == keys_b).all(axis=2))]
for pattern in matches:
    in_halves = positions(pattern)
    pattern[re_encoded] = checks[:-delta] @ (hard - pattern) % 2
    remark = "the word sent" if ((hard - pattern) % 2 == sent).all() else ""
    print(f"errors in A and B: {in_halves:12} soft weight {pattern @ reliability:5.2f}  {remark}".rstrip())

# %% [markdown]
# That was one *round*. The decoder continues with longer lists, new halves and a slightly shuffled order. When should
# it stop? The paper shows that the image of a GRS code is much like a random code, in which any word is a codeword with
# probability $p^{K-N}$. So the codewords that have not been found yet have a total likelihood of about $p^{K-N}$ times
# that of all patterns not yet tried.
#
# From this, and from the codewords already found, the decoder estimates the posterior probability that its best
# codeword is wrong. It reports this *posterior error probability* in the field `doubt`. It stops when another round is
# unlikely to change the decision; `docs/stern.md` gives the rule. This code is small enough to check the estimate
# against all codewords.

# %%
result = decoder.decode_llr(llr)
words = code.encode(list(itertools.product([0, 1], repeat=code.dimension)))
likelihoods = np.exp(-(words != hard).astype(float) @ reliability)
exact = 1 - likelihoods.max() / likelihoods.sum()
print("found the ML codeword:", (result.codewords == words[likelihoods.argmax()]).all())
print(f"posterior error probability: estimated {result.doubt:.2f}, exact {exact:.2f}")

# %% [markdown]
# ## The gain that the paper could have claimed
#
# Here are Figs. 8 and 10 again. LC-OSD is already close to ML on the Hamming code, so only the ternary curves can
# improve.

# %%
near_ml = book.variants("ternary_near_ml")
papers = book.originals("ternary_near_ml")
_, hamming = book.curves("fig08_ternary_source_hamming", "04_3pam_lcosd")
target = book.reading_fer("ternary_near_ml")

figure, axes = plt.subplots(1, 2, figsize=(7.2, 3.9), sharey=True)
for ax, stern, lcosd in zip(axes, near_ml, papers, strict=True):
    grslib.plot(
        stern.named("GRS, Stern"), bound=["ml", {"RCU bound": "rcu"}], tolerance=tolerance, bound_points=5, ax=ax
    )
    grslib.plot(lcosd.named("GRS, LC-OSD"), hamming, ax=ax)
    start = stern.crossing(target).value
    end = hamming.crossing(target).value
    if np.isfinite(end - start):
        arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", (round(start, 3), target), (round(end, 3), target), arrowprops=arrow)
        ax.text(round(end - 0.5, 3), 0.85 * target, f"{end - start:.2f} dB", ha="center", va="top")
    ax.set_title(stern.label)
book.publish("ternary_near_ml")

# %%
rows = []
for stern, lcosd in zip(near_ml, papers, strict=True):
    size = stern.code.length, stern.code.dimension
    bound_snr = bounds.required_snr("rcu", grslib.PAM3, *size, fer=target, tolerance=tolerance)
    errors, ml_errors = stern.error_counts()
    rows.append(
        {
            f"dB at FER {target:.0e}": stern.label,
            "SNR, Stern": f"{stern.crossing(target):.2f}",
            "SNR, RCU bound": f"{bound_snr:.2f}",
            "gain, LC-OSD": f"{lcosd.gain_over(hamming, target):.2f}",
            "gain, Stern": f"{stern.gain_over(hamming, target):.2f}",
            "ML errors": f"{ml_errors} of {errors}",
        }
    )
show.table(rows)

# %% [markdown]
# The two columns of gains are over the Hamming code. With the Stern decoder the ternary codes come close to the RCU
# bound. So the gains in the paper were limited by the decoder, not by the codes.
#
# ## Twice the length
#
# This is Fig. 5 again, at length 256 and at a higher error rate. The ML lower bound gives a second value for the
# required SNR. The value for ML decoding of this code lies between the two.

# %%
curves = book.curves("length_256")
target = book.reading_fer("length_256")

rates = [curve.code.rate for curve in curves]
sizes = [(curve.code.length, curve.code.dimension) for curve in curves]
rcu = np.array([bounds.required_snr("rcu", grslib.BPSK, *size, fer=target, tolerance=tolerance) for size in sizes])
lower_bounds = [curve.ml_lower_bound() for curve in curves]

figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 4.2), width_ratios=[2, 1])
grslib.plot(curves, bound=["ml", "rcu"], tolerance=tolerance, bound_points=3, ax=left)
left.set_title("(a)")
right.axhline(0, linestyle="--", color="black", label="RCU bound")
for label, marker, group in ("Stern", "o", curves), ("ML lower bound", "s", lower_bounds):
    snr, low, high = np.array([curve.crossing(target) for curve in group]).T
    right.errorbar(rates, snr - rcu, yerr=[snr - low, high - snr], fmt=marker, capsize=2, label=label)
right.set(title=f"(b) at FER {target:.0e}", xlabel="rate $K/N$", ylabel="gap to the RCU bound (dB)", xlim=(0, 1))

book.draw_record(right, rates, curves, target, minus=rcu)  # only in a run that is not the record
book.publish("length_256", columns=3, names=[("snr_db", "fer"), ("rate", "gap_db")])

# %%
show.table(
    {
        f"at FER {target:.0e}": curve.label,
        "SNR (dB)": f"{curve.crossing(target):.2f}",
        "gap to the RCU bound": f"{curve.crossing(target).minus(bound_snr):z.2f}",
        "gap to the ML lower bound": f"{curve.crossing(target).value - lower.crossing(target).value:z.2f}",
        "ML errors, last point": f"{curve.results[-1].ml_errors} of {curve.results[-1].errors}",
        "the limit is": "the decoder" if curve.results[-1].decoder_limited else "the code",
    }
    for curve, lower, bound_snr in zip(curves, lower_bounds, rcu, strict=True)
)

# %% [markdown]
# At every rate the GRS code is close to the RCU bound. Most errors are ML errors, so the code is the limit. The gap to
# the ML lower bound is the most that a better decoder could gain. The code of rate 1/2 also follows the bound at a
# lower error rate:

# %%
(curve,) = book.curves("length_256_deeper")
target = book.reading_fer("length_256_deeper")

figure, ax = plt.subplots()
grslib.plot(curve, bound=["ml", "rcu"], tolerance=tolerance, bound_points=5, ax=ax)
book.publish("length_256_deeper")

size = curve.code.length, curve.code.dimension
gap = curve.crossing(target).minus(bounds.required_snr("rcu", grslib.BPSK, *size, fer=target, tolerance=tolerance))
print(f"FER {target:.0e} at {curve.crossing(target):.2f} dB; the gap to the RCU bound is {gap:.2f} dB")

# %% [markdown]
# ## A widely used Reed-Solomon code
#
# RS(255, 239) has a binary image of length 2,040. An algebraic decoder works on hard decisions. It fails exactly when
# more than 8 of the 255 symbols are wrong, so its error rate has a closed form. Soft-decision decoding shows how much
# better the code itself is.

# %%
rs, grs, algebraic = book.curves("reed_solomon")

figure, ax = plt.subplots(figsize=(3.9, 4.2))
grslib.plot(rs, grs, bound=["ml", "rcu"], tolerance=tolerance, bound_points=3, ax=ax)
grslib.plot(algebraic, bound="algebraic", linestyle="", ax=ax)
book.publish("reed_solomon")

# %%
target = book.reading_fer("reed_solomon")
size = rs.code.length, rs.code.dimension
bound_snr = bounds.required_snr("rcu", grslib.BPSK, *size, fer=target, tolerance=tolerance)
bound_ebn0 = bound_snr - 10 * np.log10(2 * rs.code.rate)
print(f"Eb/N0 for FER {target:.0e}")
print(f"{'RCU bound':14} {bound_ebn0:.2f} dB")
for curve in rs, grs, algebraic:
    errors, ml_errors = curve.error_counts()
    print(f"{curve.label:14} {curve.crossing(target):.2f} dB; {ml_errors} of {errors} errors are ML errors")
print(f"gain of the Stern decoder over algebraic decoding: {rs.gain_over(algebraic, target):.2f} dB")
print(f"its gap to the RCU bound: {rs.crossing(target).minus(bound_ebn0):.2f} dB")

# %% [markdown]
# The errors that are not ML errors are the decoder's own. Where they are the majority, the curve measures the decoder,
# and it cannot show which of the two codes is better.
#
# ## Which decoder to choose
#
# All points of a panel decode the same sequence of frames. The times are CPU times of the whole simulation, on the
# machine that made the counts. They have no error bars, so small differences mean nothing.

# %%
variants = book.params.studies["decoder_choice"].variants
default_work = grslib.SternDecoder(code).max_work

figure, axes = plt.subplots(1, 2, figsize=(7.2, 3.6))
every = []
for ax, variant in zip(axes, variants, strict=True):
    lines = {"Stern": variant.stern_specs()} | {f"LC-OSD, δ = {d}": variant.lcosd_specs(d) for d in variant.deltas}
    usual = {}  # the time and the error rate of each decoder at its usual settings
    for (label, specs), marker in zip(lines.items(), "os^", strict=True):
        curves = [book.curve("decoder_choice", spec) for spec in specs]  # one point each
        every += curves
        results = [curve.results[0] for curve in curves]
        times = [1e6 * result.cpu_seconds / result.frames for result in results]
        fer, low, high = np.array([(result.fer or np.nan, *result.interval) for result in results]).T
        ax.errorbar(times, fer, yerr=[fer - low, high - fer], marker=marker, label=label)
        for spec, time, rate in zip(specs, times, fer, strict=True):
            if spec.decoder == variant.spec.decoder or getattr(spec.decoder, "max_work", None) == default_work:
                usual[label] = time, rate
    ax.plot(*np.transpose([*usual.values()]), "ko", markerfacecolor="none", markersize=10, label="usual settings")
    ax.set(xscale="log", yscale="log", xlabel="CPU time per frame (µs)", ylabel="frame error rate")
    ax.set_title(f"{variant.spec.label} at {variant.channel.values[0]:g} dB")
    ax.xaxis.set(major_locator=plt.LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter="")
    for label, (time, rate) in usual.items():
        print(f"{variant.spec.label}, {label}: FER {rate:.1e} in {time:.0f} µs per frame")
book.publish("decoder_choice", curves=every, names=[("microseconds", "fer")] * 2)

# %% [markdown]
# - The binary code has 64 bits of redundancy. Both decoders reach ML performance there, so choose the one that is
#   faster at your SNR.
# - The ternary code has 82 bits of redundancy. The Stern decoder makes far fewer errors than LC-OSD does in the same
#   time. Choose it whenever the errors of LC-OSD are not ML errors, or when you do not want to tune any settings.
# - A lower `max_work` saves much time only where the search is long. On the binary code it mainly adds errors.
#
# ## Is the posterior error probability accurate?
#
# Among many frames for which the decoder reports about 1 %, about 1 % should be wrong. A Reed-Muller code is the harder
# test, because each of its codewords has far more close neighbours than in a random code. To allow for that, the
# decoder estimates a code's number of low-weight codewords once, by sampling. The stored counts do not include these
# probabilities, so this cell decodes its frames when you run it.

# %%
frames = book.profile.stopping_for("doubt").max_frames
edges = [1e-4, 1e-3, 1e-2, 1e-1, 1]

figure, ax = plt.subplots(figsize=(3.9, 3.6))
ax.loglog([1e-4, 1], [1e-4, 1], color="black", label="an exact estimate")
for spec, marker in zip(book.params.figures["doubt"].curves, "os", strict=True):
    decoder, channel = spec.build(spec.channel.values[0])
    rng = np.random.default_rng(book.profile.seed)
    sent = decoder.code.encode(rng.integers(2, size=(frames, decoder.code.dimension)))
    result = decoder.decode(channel.loglik(channel.transmit(sent, rng)))
    wrong = (result.codewords != sent).any(axis=1)

    groups = [(low <= result.doubt) & (result.doubt < high) for low, high in itertools.pairwise(edges)]
    groups = [group for group in groups if group.any()]
    predicted = np.array([float(f"{result.doubt[group].mean():.3g}") for group in groups])
    observed = np.array([wrong[group].mean() or np.nan for group in groups])
    low, high = np.array([stats.binomtest(wrong[group].sum(), group.sum()).proportion_ci() for group in groups]).T
    ax.errorbar(predicted, observed, yerr=[observed - low, high - observed], marker=marker, label=spec.label)
    print(f"{spec.label}: {result.doubt.sum():.0f} errors predicted, {wrong.sum()} observed, in {frames:,} frames")
    print("  observed / predicted in each group:", *(f"{ratio:.1f}" for ratio in observed / predicted))
ax.set(xlabel="mean posterior error probability", ylabel="fraction of frames that are wrong")
book.publish("doubt", names=[("doubt", "share")])

# %% [markdown]
# The sum of the probabilities predicts the number of errors well for both codes. For the Reed-Muller code, the smallest
# probabilities are too small. For such a code, use them to rank the frames, and count errors to get an error rate.
#
# ## Try it
#
# This cell simulates a code over GF(5), which LC-OSD cannot decode. Change the code or the SNRs, and run it again.

# %%
decoder = grslib.SternDecoder(grslib.GRSCode(p=5, m=2, length=24, dimension=12, seed=1))
curve = grslib.sweep(decoder, grslib.PAM, snr_db=[7, 8, 9, 10], max_errors=50, label="GRS [24, 12], 5PAM")
print(curve)
grslib.plot(curve, bound="rcu", tolerance=tolerance)
plt.show()
