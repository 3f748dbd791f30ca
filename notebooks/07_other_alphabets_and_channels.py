# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. Other alphabets, other channels
#
# **Nothing here is a reproduction.** The theorem covers every alphabet whose size is a prime power, and every
# memoryless channel. The paper simulates two alphabets, on the erasure channel and with Gaussian noise. Here are three
# more alphabets and three more channels, with the decoder of [notebook 6](06_near_ml_decoding.ipynb).
#
# The text describes *the record*, the reference results in `figures/paper/`. A quicker run counts only a few errors, at
# high error rates.

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the record: the counts in figures/paper/
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import functools
import itertools

import numpy as np
from matplotlib import pyplot as plt
from scipy import stats

import grslib
from grslib import bounds
from grslib.workbook import Workbook, show

book = Workbook("07_other_alphabets_and_channels", profile, out, counts, workers, scheduler)
tolerance = book.profile.bound_tolerance  # the relative standard error of a bound that is computed by sampling

# %% [markdown]
# ## Is three the right number?
#
# The paper compares 3PAM with BPSK at rates close to the limit of BPSK, which is one bit per channel use. Would four
# levels do better still? $p$-PAM has $p$ equally spaced levels with unit mean energy, and each is sent equally often. A
# code over GF($p$) of rate $K/N$ then carries $b = (K/N) \log_2 p$ bits per channel use.

# %%
alphabets = {curves[0].panel: curves for curves in book.panels("alphabets")}
target = book.reading_fer("alphabets")
for name, curves in alphabets.items():
    print(f"{name}:", *(f"{level:5.2f}" for level in grslib.PAM(curves[0].code.p, snr_db=0).levels))

# %% [markdown]
# For each alphabet we find the SNR at which the RCU bound reaches the target error rate, for 0.5 to 2 bits per channel
# use. The lines nearly coincide. So (b) subtracts the SNR that every alphabet needs, which is Shannon's limit
# $2^{2b} - 1$.

# %%
length = alphabets["BPSK"][0].code.length


@functools.cache
def rcu_snr(p: int, dimension: int) -> float:
    pam = functools.partial(grslib.PAM, p)
    return bounds.required_snr("rcu", pam, length, dimension, fer=target, tolerance=tolerance)


def shannon_db(bits: np.ndarray) -> np.ndarray:
    return 10 * np.log10(4**bits - 1)


figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.9))
rcu_gaps = {}
for i, (name, curves) in enumerate(alphabets.items()):
    p = curves[0].code.p
    highest = min(np.ceil(2 * length / np.log2(p)), 0.9 * length)
    dimensions = np.linspace(np.floor(0.5 * length / np.log2(p)), highest, 9).round().astype(int)
    bits = dimensions * np.log2(p) / length
    rcu = np.array([rcu_snr(p, dimension) for dimension in dimensions.tolist()])
    rcu_gaps[name] = bits, rcu - shannon_db(bits)
    left.plot(bits, rcu, color=f"C{i}", label=f"{name}, RCU bound")
    right.plot(bits, rcu - shannon_db(bits), color=f"C{i}", label=f"{name}, RCU bound")

    bits = np.array([curve.bits_per_use for curve in curves])
    snr, low, high = np.array([curve.crossing(target) for curve in curves]).T
    look = {"fmt": "os^Dp"[i], "color": f"C{i}", "label": f"{name}, GRS"}
    left.errorbar(bits, snr, yerr=[snr - low, high - snr], **look)
    right.errorbar(bits, snr - shannon_db(bits), yerr=[snr - low, high - snr], **look)
    book.draw_record(right, bits, curves, target, minus=shannon_db(bits))  # only in a run that is not the record
left.set(title=f"(a) at FER {target:.0e}", xlabel="bits per channel use", ylabel=r"SNR, $E_s/\sigma^2$ (dB)")
right.set(title="(b)", xlabel="bits per channel use", ylabel="gap to Shannon's limit (dB)")

every = [curve for curves in alphabets.values() for curve in curves]
book.publish("alphabets", columns=3, curves=every, names=[("bits_per_use", "snr_db"), ("bits_per_use", "gap_db")])

# %% [markdown]
# The next table interpolates the bounds. For each rate it names the alphabet that needs the least SNR, and gives how
# many dB more each alphabet needs. Differences of a few hundredths of a dB are within the sampling error.

# %%
rows = []
for bits in 0.5, 0.625, 0.75, 0.875, 1, 1.25, 1.5, 1.75, 2:
    needs = {name: np.interp(bits, *line) for name, line in rcu_gaps.items() if bits <= line[0][-1]}
    best = min(needs, key=needs.get)
    extra = {name: f"{needs[name] - needs[best]:.2f}" if name in needs else "" for name in rcu_gaps}
    rows.append({"bits per channel use": f"{bits:g}", "best": best} | extra)
show.table(rows)

loss = max(float(row["3PAM"]) for row in rows if 0.75 <= float(row["bits per channel use"]) <= 1)
print(f"From 0.75 to 1 bit per channel use, more than three levels gain at most {loss:.2f} dB.")

# %% [markdown]
# At the lowest rate the alphabet does not matter. As the rate rises, each alphabet stays close to the larger ones until
# it carries about two thirds of its $\log_2 p$ bits. After that it quickly falls behind. So at the paper's rates, just
# below one bit per channel use, three levels *are* enough.
#
# How close do the GRS codes come to these bounds?

# %%
rows = []
for curve in every:
    gap = curve.crossing(target).minus(rcu_snr(curve.code.p, curve.code.dimension))
    errors, ml_errors = curve.error_counts()
    rows.append(
        {
            "GRS code": f"{curve.panel}, {curve.label}",
            "bits per channel use": f"{curve.bits_per_use:.2f}",
            "gap to the RCU bound (dB)": f"{gap:z.2f}",
            "ML errors": f"{ml_errors} of {errors}",
            "the limit is": "the code" if 2 * ml_errors >= errors else "the decoder",
        }
    )
show.table(rows)

# %% [markdown]
# Where most errors are ML errors, the GRS codes lie on their bounds. They are better than the bound where it is loose,
# as it is for BPSK at high rates. Where few errors are ML errors, the gap shows the limit of our decoder, and says
# nothing about the code. This happens for the largest alphabet, which is a practical reason to prefer a small one.
#
# ## Does the theorem hold on other channels?
#
# If the image of a GRS code is as good as a random code, it should follow the RCU bound on any memoryless channel. We
# take the code of Fig. 6, unchanged. With Rayleigh fading, each BPSK symbol is multiplied by its own random gain, which
# the receiver knows.

# %%
(curve,) = book.curves("fading")

figure, ax = plt.subplots()
grslib.plot(curve, bound=["ml", "rcu"], tolerance=tolerance, bound_points=6, ax=ax)
book.publish("fading")
print("{1} of {0} errors are ML errors".format(*curve.error_counts()))

# %% [markdown]
# The binary symmetric channel (BSC) flips each bit with the same probability. All positions are equally reliable, so
# this is the hardest case for a decoder that sorts them by reliability.

# %%
(curve,) = book.curves("binary_symmetric")

figure, ax = plt.subplots()
grslib.plot(curve, bound=["ml", "rcu"], tolerance=tolerance, bound_points=6, ax=ax)
book.publish("binary_symmetric")
print("{1} of {0} errors are ML errors".format(*curve.error_counts()))

# %% [markdown]
# On the Z-channel a 1 may arrive as 0, but a 0 always arrives correctly. So the all-zero codeword never fails, and a
# codeword of high weight is the most exposed to errors. This is why the theorem adds a random coset: whatever the
# message, the word that is sent is then uniformly random. For panel (b), the cell decodes new frames when you run it,
# and groups them by the weight of the codeword.

# %%
with_coset, without = book.curves("z_channel")
frames = book.profile.stopping_for("z_channel_weights").max_frames

figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.7))
grslib.plot(with_coset, bound=["ml", "rcu"], tolerance=tolerance, bound_points=6, ax=left)
grslib.plot(without, markerfacecolor="none", markersize=6, ax=left)
left.set(title="(a)", xlabel="probability that a 1 arrives as 0")

code = with_coset.code
probability, channel, _ = with_coset.points[0]
rng = np.random.default_rng(book.profile.seed)
words = code.encode(rng.integers(2, size=(frames, code.dimension)))
weights = words.sum(axis=1)
groups = [(low <= weights) & (weights < high) for low, high in itertools.pairwise([0, 57, 61, 65, 69, 73, 129])]
groups = [group for group in groups if group.any()]
mean_weights = [weights[group].mean() for group in groups]
cosets = {with_coset.label: rng.integers(2, size=words.shape), without.label: 0}
for (label, coset), marker in zip(cosets.items(), "os", strict=True):
    loglik = channel.loglik(channel.transmit(words ^ coset, rng))
    llr = (loglik[..., 0] - loglik[..., 1]) * (1 - 2 * coset)  # the change of sign removes the coset
    wrong = (with_coset.decoder.decode_llr(llr).codewords != words).any(axis=1)
    fer = np.array([wrong[group].mean() for group in groups])
    low, high = np.array([stats.binomtest(wrong[group].sum(), group.sum()).proportion_ci() for group in groups]).T
    right.errorbar(mean_weights, fer, yerr=[fer - low, high - fer], marker=marker, label=label)
    print(f"{label}: FER {fer[0]:.3f} at the lowest weights, {fer[-1]:.3f} at the highest")
right.set(title=f"(b) at {probability:g}", xlabel="weight of the codeword", ylabel="frame error rate")
book.publish("z_channel", names=[("probability", "fer"), ("ones", "share")])
print("{1} of {0} errors are ML errors".format(*with_coset.error_counts()))

# %% [markdown]
# On all three channels the code follows the RCU bound, and most of its errors are ML errors.
#
# The coset does not change the *mean* error rate on the Z-channel, because a random codeword of this code already has
# about as many ones as zeros. It changes which messages fail. Without the coset, codewords of high weight fail more
# often than codewords of low weight. With it, every message has the same error probability, which is what the theorem
# needs.
#
# ## Try it
#
# Any matrix of transition probabilities is a channel. This cell simulates a code over GF(4) on a noisy typewriter,
# which sometimes strikes the next key. Change the matrix or the code, and run it again.


# %%
def typewriter(probability: float) -> grslib.DMC:
    return grslib.DMC((1 - probability) * np.eye(4) + probability * np.roll(np.eye(4), 1, axis=1))


decoder = grslib.SternDecoder(grslib.GRSCode(p=4, m=2, length=32, dimension=20, seed=1))
curve = grslib.sweep(decoder, typewriter, probability=[0.15, 0.1, 0.07], max_errors=50, label="GRS [32, 20]")
print(curve)
grslib.plot(curve, bound="rcu", tolerance=tolerance)
plt.show()
