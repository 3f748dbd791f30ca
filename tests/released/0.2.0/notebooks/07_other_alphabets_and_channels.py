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
# **Nothing here is a reproduction.** The theorem covers every prime-power alphabet and every memoryless channel. The
# paper simulates two alphabets, on erasures and Gaussian noise. Here are three more of each, under the decoder of
# [notebook 6](06_near_ml_decoding.ipynb). The quick profile counts only a few errors, at high error rates. The text
# speaks of the record.

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the committed counts
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import functools

import numpy as np
from matplotlib import pyplot as plt

import grslib
from grslib.workbook import Workbook, draw, readings, show

book = Workbook("07_other_alphabets_and_channels", profile, out, counts, workers, scheduler)

# %% [markdown]
# ## Is three the right number?
#
# The paper sets 3PAM against BPSK at rates where BPSK is nearly saturated. So would four levels do better still?
# $p$-PAM has $p$ equally spaced levels of unit mean energy, each sent equally often, and a code over GF($p$) of rate
# $K/N$ carries $b = (K/N) \log_2 p$ bits a channel use.

# %%
alphabets = {curves[0].panel: curves for curves in book.panels("alphabets")}
pam = {name: functools.partial(grslib.PAM, curves[0].code.p) for name, curves in alphabets.items()}
length, target = alphabets["BPSK"][0].code.length, book.reading_fer("alphabets")
for name, channel in pam.items():
    print(f"{name}:", *(f"{level:5.2f}" for level in channel(0).levels))

# %% [markdown]
# For each alphabet we find the SNR at which the RCU bound meets the target, at dimensions that cover 0.5 to 2 bits.
# The lines nearly coincide, so (b) takes off what no alphabet can avoid: Shannon's limit $2^{2b} - 1$.


# %%
def shannon_db(bits: np.ndarray) -> np.ndarray:
    return 10 * np.log10(4 ** np.asarray(bits) - 1)


left, right = draw.panels(f"(a) at FER {target:.0e}", "(b)", height=3.9)
left.set(xlabel="bits a channel use", ylabel=draw.SNR)
right.set(xlabel="bits a channel use", ylabel="SNR beyond Shannon's limit (dB)")
rcu = {}
for style, (name, curves) in enumerate(alphabets.items()):
    digit_bits = np.log2(curves[0].code.p)
    ends = np.floor(0.5 * length / digit_bits), min(np.ceil(2 * length / digit_bits), 0.9 * length)
    dimensions = np.linspace(*ends, 9).round().astype(int).tolist()
    bits = np.multiply(dimensions, digit_bits / length)
    snrs = np.array([readings.rcu_snr(pam[name], length, k, target, book.profile.bound_tolerance) for k in dimensions])
    rcu[name] = bits, snrs - shannon_db(bits)
    limits = shannon_db([curve.bits_per_use for curve in curves])
    draw.line(left, f"{name}, RCU bound", style=style, marks=0, bits_per_use=bits, snr_db=snrs)
    draw.line(right, f"{name}, RCU bound", style=style, marks=0, bits_per_use=bits, gap_db=rcu[name][1])
    draw.required_snr(left, f"{name}, GRS", curves, target, against="bits_per_use", style=style)
    draw.required_snr(right, f"{name}, GRS", curves, target, against="bits_per_use", beyond=limits, style=style)
book.publish("alphabets", columns=3)

# %% [markdown]
# The table reads the bounds between their points: the alphabet that needs the least SNR, and how many dB more each of
# the others needs.

# %%
rows = []
for bits in 0.5, 0.625, 0.75, 0.875, 1, 1.25, 1.5, 1.75, 2:
    needs = {name: np.interp(bits, *line) for name, line in rcu.items() if bits <= line[0][-1]}
    best = min(needs, key=needs.get)
    extra = {name: f"{needs[name] - needs[best]:.2f}" if name in needs else "" for name in rcu}
    rows.append({"bits a use": f"{bits:g}", "best": best} | extra)
show.table(rows)

# %%
show.table(
    {
        "GRS code": f"{name}, {curve.label}",
        "bits a use": f"{curve.bits_per_use:.2f}",
        "dB beyond the RCU bound": f"{curve.crossing(target).minus(book.rcu_snr(pam[name], curve.code, target)):z.2f}",
        "ML errors": "{1} of {0}".format(*curve.error_counts()),
    }
    for name, curves in alphabets.items()
    for curve in curves
)

# %% [markdown]
# At 0.5 bit the alphabet does not matter: all five bounds lie within 0.05 dB. From there each alphabet keeps up with
# the larger ones until it carries about two thirds of its $\log_2 p$ bits, and then falls quickly behind.
#
# - **BPSK** loses 0.2 dB at 0.625 bit and 0.7 dB at 0.75 bit.
# - **3PAM** stays within 0.1 dB of the best up to 0.875 bit, and loses 0.6 dB at 1.25 bits. So at the paper's rates,
#   0.8 to 1 bit, three *is* enough: more levels would gain at most 0.15 dB.
# - **4PAM** is within about 0.1 dB up to 1.25 bits, and loses a whole dB at 1.75.
# - **5PAM** is within 0.2 dB up to 1.75 bits.
# - **7PAM** is the best from 1 bit on, but by little until 2 bits, where it leads 5PAM by 0.6 dB.
#
# The GRS codes sit on their bounds, or a little below where the bound is loose, as it is for BPSK at high rates. The
# exceptions are the 7PAM codes at 1 and 1.5 bits, which need over a dB more. Almost none of their errors are ML errors,
# so that is our decoder's limit and says nothing of the codes. It is also the practical case for a small alphabet.
#
# ## Does the theorem hold off the Gaussian channel?
#
# If a GRS image is as good as a random code, it should follow the RCU bound on any memoryless channel. We take the code
# of Fig. 6, unchanged. Under Rayleigh fading each BPSK symbol is scaled by a gain of its own, which the receiver knows.


# %%
def beside_bounds(ax: plt.Axes, curve: grslib.Curve) -> None:
    grslib.plot(curve, ax=ax)
    draw.ml_bound(ax, curve, style=0)
    draw.bound(ax, "RCU bound", book.rcu(curve.code, exclude_sent=True), curve, points=6)
    show.curves([curve])
    print("{1} of {0} errors are ML errors".format(*curve.error_counts()))


beside_bounds(draw.panel(), *book.curves("fading"))
book.publish("fading")

# %% [markdown]
# The binary symmetric channel (BSC) flips each bit with one probability. All positions are equally reliable, so this is
# the hardest case for a decoder that orders them, and one in which LC-OSD falls far short of ML.

# %%
beside_bounds(draw.panel(), *book.curves("binary_symmetric"))
book.publish("binary_symmetric")

# %% [markdown]
# On the Z-channel a 1 may arrive as 0, but a 0 is always right. So the all-zero word can never fail, and a heavy word
# has the most to lose. This is what the theorem's random coset is for: added to the codeword, it makes what is sent
# uniform, whichever the message. Panel (b) decodes its frames now, and sorts them by the weight of the codeword.

# %%
with_coset, without = book.curves("z_channel")
left, right = draw.panels("(a)", f"(b) at {with_coset.values[0]:g}", height=3.7)
beside_bounds(left, with_coset)
grslib.plot(without, ax=left, style=1, **draw.HOLLOW)
left.set_xlabel("probability that a 1 arrives as 0")
show.curves([without])

code, channel, rng = with_coset.code, with_coset.points[0].channel, np.random.default_rng(book.profile.seed)
words = code.encode(rng.integers(2, size=(book.profile.stopping_for("z_channel_weights").max_frames, code.dimension)))
cosets = {with_coset.label: rng.integers(2, size=words.shape), without.label: 0}
right.set(xlabel="ones in the codeword", ylabel=draw.FER)
for label, coset in cosets.items():
    llr = np.subtract(*channel.loglik(channel.transmit(words ^ coset, rng)).T).T * (1 - 2 * coset)
    wrong = (with_coset.decoder.decode_llr(llr).codewords != words).any(axis=1)
    draw.shares(right, label, wrong, edges=[0, 57, 61, 65, 69, 73, 129], ones=words.sum(axis=1))
book.publish("z_channel")

# %% [markdown]
# On all three channels the code follows the RCU bound, and nearly all of its errors are ML errors.
#
# The coset leaves the *mean* error rate on the Z-channel as it is, since a random codeword of this code is already
# about half ones. What it changes is who pays. Without it the heaviest codewords fail twice as often as the lightest;
# with it every message is equally safe, which is what the theorem needs.
#
# ## Try it
#
# Any table of transition probabilities is a channel. This cell runs a code over GF(4), now, on a noisy typewriter,
# which may strike the next key. Change the table or the code and run it again.


# %%
def typewriter(slip: float) -> grslib.DMC:
    return grslib.DMC((1 - slip) * np.eye(4) + slip * np.roll(np.eye(4), 1, axis=1))


decoder = grslib.SternDecoder(grslib.GRSCode(p=4, m=2, length=32, dimension=20, seed=1))
curve = grslib.sweep(decoder, typewriter, probability=[0.15, 0.1, 0.07], max_errors=50, label="GRS [32, 20]")
print(curve)
grslib.plot(curve, bound="rcu")
plt.show()
