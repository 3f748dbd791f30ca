# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 8. GRS codes against the codes in use
#
# **Nothing here is a reproduction.** The paper compares GRS codes with eBCH codes, and with polar codes of its own
# design. Do they also beat the polar code of 5G, PAC codes, tail-biting convolutional codes and the CCSDS LDPC codes?
# We decode every code with `SternDecoder` at its default settings, on BPSK with Gaussian noise.
#
# ## The limits of this comparison
#
# - **It compares codes, not systems.** Polar, PAC, convolutional and LDPC codes were designed for cheap decoders of
#   their own: list, sequential, Viterbi and belief-propagation decoding. We decode them near ML, which is not how they
#   are used. We know no such cheap soft-decision decoder that comes near ML on a GRS code.
# - **The times are those of our one decoder.** They say nothing about the cost of a code's own decoder.
# - **Only the frame error rate counts here**, at rate 1/2 and two lengths. The CRC of the 5G code is used as part of
#   the code, so it detects no errors. There is no rate matching.
# - **Each family has one or two members, and we tuned none** except the searched GRS code. We could not check the
#   definitions against the standards or the original papers. [The manual](../docs/codes.md) says how each was checked
#   instead.
# - **Simulation ends near FER $10^{-5}$.** Every number below that is an estimate from a weight spectrum.
#
# The text describes *the record*, the reference results in `figures/paper/`. A quicker run stops at higher error rates.

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the record: the counts in figures/paper/
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import math
from typing import Any

import numpy as np
from matplotlib import pyplot as plt
from scipy import interpolate

import grslib
from grslib import bounds
from grslib.workbook import Workbook, show

book = Workbook("08_codes_in_use", profile, out, counts, workers, scheduler)
tolerance = book.profile.bound_tolerance  # the relative standard error of a bound that is computed by sampling

# %% [markdown]
# ## Nine codes [128, 64]
#
# | label | code |
# | --- | --- |
# | GRS, random | `GRSCode(2, 8, 128, 64, seed=1)`: the binary image of a code over GF(2⁸), with random multipliers |
# | GRS, searched | The same, with the multipliers that `search_multipliers` finds |
# | eBCH | `extended_bch(128, 64)` |
# | PAC | `pac_code(128, 64)`: Arıkan's polarization-adjusted convolutional code |
# | 5G polar | `nr_polar_code(128, 64)`, with its 11-bit CRC |
# | CCSDS LDPC | `ccsds_ldpc_code(128)`: the code for commands to spacecraft |
# | tail-biting | `tail_biting_code(64, (0o75063, 0o56711))` has memory 14, and `(0o515, 0o677)` gives memory 8 |
# | Reed-Muller | `reed_muller(3, 7)` |
#
# `book.kept(function, ...)` returns `function(...)`. It stores the result with the counts, because these searches are
# slow.

# %%
curves = {curve.label: curve for curve in book.curves("comparison_128")}
target = book.reading_fer("comparison_128")
if target > book.target_fer("comparison_128"):
    show.say(f"**This run is too short to reach the record's error rate. It reads the curves at FER {target:.0e}.**")

searched = book.kept(grslib.search_multipliers, 2, 8, 128, 64, seed=1)
is_same = np.array_equal(searched.multipliers, curves["GRS, searched"].code.multipliers)
print("the search finds the multipliers that are simulated:", is_same)

looks = {
    "GRS, random": {"color": "C0", "marker": "o"},
    "GRS, searched": {"color": "C5", "marker": "x"},
    "eBCH": {"color": "C1", "marker": "^"},
    "PAC": {"color": "C2", "marker": "D"},
    "5G polar": {"color": "C3", "marker": "v"},
    "CCSDS LDPC": {"color": "C4", "marker": "P"},
    "tail-biting, memory 14": {"color": "#882255", "marker": ">"},
    "tail-biting, memory 8": {"color": "#777777", "marker": "<"},
    "Reed-Muller": {"color": "#332288", "marker": "X"},
}

# %% [markdown]
# Some code of this size is as good as the *RCU bound* under ML decoding, and no code is better than the
# *meta-converse*. Other people have published error rates for four of the codes:
#
# - (K) is ML decoding, from the Kaiserslautern database of channel codes (Helmling, Scholl and others).
# - (Y) is wrap-around Viterbi decoding, from Hengjie Yang's repository `CRC_and_list_decoding_theory`. That decoder is
#   not exactly ML.

# %%
published_ebn0 = [2, 2.5, 3]
published = {  # the source, and its frame error rates
    "CCSDS LDPC": ("K", [50 / 5_699, 50 / 42_801, 50 / 378_633]),
    "tail-biting, memory 14": ("Y", [8.4e-3, 9.9e-4, 9.0e-5]),
    "tail-biting, memory 8": ("Y", [1.8e-2, 3.8e-3, 8.6e-4]),
    "Reed-Muller": ("K", [100 / 6_503, 100 / 24_808, 100 / 154_096]),
}

figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 4.6), sharey=True, width_ratios=[4, 5])
for label, curve in curves.items():
    grslib.plot(curve, ax=right if label in published else left, **looks[label])
grslib.plot(curves["GRS, random"], ax=right, **looks["GRS, random"])
for label, (source, rates) in published.items():
    hollow = {"linestyle": "", "markersize": 7, "fillstyle": "none"}
    short_label = label.removeprefix("tail-biting, ")
    right.plot(published_ebn0, rates, label=f"{short_label} ({source})", **hollow, **looks[label])
for ax in left, right:
    grslib.plot_bounds((128, 64), grslib.BPSK, "rcu", ebn0_db=[1.5, 3.7], tolerance=tolerance, bound_points=7, ax=ax)
    grslib.plot_bounds((128, 64), grslib.BPSK, "meta_converse", ebn0_db=[1.5, 3.3], bound_points=9, ax=ax)
left.set(title="(a)", xlim=(1.4, 3.8), ylim=(2e-6, 0.15))
right.set(title="(b) with published points", xlim=(1.4, 4.5))
book.publish("comparison_128")

# %%
rows = []
for label, (source, rates) in published.items():
    ours = {point.value: point.fer for point in curves[label].rate_points()}
    row = {"code": f"{label} ({source})"}
    for ebn0, rate in zip(published_ebn0, rates, strict=True):
        interval = f"{ours[ebn0].low:.1e} to {ours[ebn0].high:.1e}" if ebn0 in ours else "not simulated"
        row |= {f"{ebn0} dB: published": f"{rate:.1e}", f"{ebn0} dB: ours (95 %)": interval}
    rows.append(row)
show.table(rows)

# %% [markdown]
# The published points lie inside our intervals, except one that lies just below. They have random errors of their own.
# So this is an outside check of both the decoder and these four definitions.
#
# ## Below the reach of simulation
#
# At high SNR, most errors lead to a codeword close to the one sent. So the error rate depends on the minimum distance
# $d$, and on the numbers $A_w$ of codewords of low weight $w$. We count these up to weight 24, and take the counts of a
# random code above that. Poltyrev's tangential sphere bound turns this spectrum into an ML error rate. Since a part of
# the spectrum is assumed, the result is an **estimate**, and not a bound.
#
# At rate 1/2, $E_b/N_0$ equals the library's default measure of SNR, $E_s/\sigma^2$. For a code of another rate,
# convert the results of `required_snr`.

# %%
spectra = {
    label: book.kept(grslib.low_weight_spectrum, curve.code, max_weight=24, precision=0.05, max_work=5e9)
    for label, curve in curves.items()
}


def estimated_ebn0(spectrum: Any, rates: np.ndarray) -> np.ndarray:
    """The Eb/N0 in dB at which the estimate falls to each of these error rates."""
    grid = np.arange(1, 7.1, 0.75)
    channels = [grslib.BPSK.from_ebn0(ebn0, spectrum.dimension / spectrum.length) for ebn0 in grid]
    estimates = [bounds.tangential_sphere(channel, spectrum) for channel in channels]
    return interpolate.CubicSpline(-np.log(estimates), grid)(-np.log(rates)).round(3)


levels = np.array([1e-3, 1e-5, 1e-7, 1e-9])
at_target = {}
at_levels = {}
for label, spectrum in spectra.items():
    ebn0 = estimated_ebn0(spectrum, np.append(target, levels))
    at_target[label] = ebn0[0]
    at_levels[label] = ebn0[1:]
rcu = bounds.required_snr("rcu", grslib.BPSK, 128, 64, fer=target, tolerance=tolerance)
converse = np.array([bounds.required_snr("meta_converse", grslib.BPSK, 128, 64, fer=level) for level in levels])

figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 4), width_ratios=[2, 3])
places = np.arange(len(curves))
ebn0, low, high = np.array([curve.crossing(target) for curve in curves.values()]).T
left.errorbar(ebn0, places, xerr=[ebn0 - low, high - ebn0], fmt="ko", capsize=2, label="simulation")
left.plot(list(at_target.values()), places, "C1|", markersize=11, markeredgewidth=1.5, label="estimate")
left.axvline(rcu, color="black", linestyle="--", linewidth=0.8, label="RCU bound")
left.set_yticks(places, list(curves))
left.set(title=f"(a) at FER {target:.0e}", xlabel="$E_b/N_0$ needed (dB)", ylim=(len(curves) - 0.5, -0.5))
for label in curves:
    right.semilogx(levels, at_levels[label] - converse, label=label, **looks[label])
right.set(title="(b) by the estimate", xlabel="frame error rate", ylabel="gap to the meta-converse (dB)")
right.invert_xaxis()
book.publish("comparison_estimates", curves=list(curves.values()), names=[("ebn0_db", "row"), ("level", "gap_db")])

# %% [markdown]
# ## The table
#
# An *ML error* is a frame in which the decoder found a codeword that is more likely than the one sent. ML decoding
# fails on such a frame too. So the nearer their share is to 100 %, the less a better decoder could gain. The times are
# CPU times of the whole simulation, with encoding and noise. Those of the record are from an AMD EPYC (Zen 3).


# %%
def lowest_weight(spectrum: Any) -> dict[str, str]:
    """The cells for d and A_d."""
    d = np.flatnonzero(spectrum.counts)[1]
    count = f"{spectrum.counts[d]:,.0f}"
    if not spectrum.exact[d]:
        count = f"≈ {count} ({spectrum.low[d]:,.0f} to {spectrum.high[d]:,.0f})"
    return {"d": f"{d}" if spectrum.exact[:d].all() else f"≤ {d}", "A_d": count}


def simulated(curve: grslib.Curve, rates: list[float]) -> dict[str, str]:
    """The cells that come from the simulation."""
    errors, ml_errors = curve.error_counts()
    last = curve.results[-1]
    return {
        "ML errors": f"{100 * ml_errors / errors:.0f} %" if errors else "no error",
        "µs per frame": f"{1e6 * last.cpu_seconds / last.frames:,.0f}",
    } | {f"dB at {fer:.0e}, simulated": f"{curve.crossing(fer):.2f}" for fer in rates}


rows = [
    {"code": label}
    | lowest_weight(spectra[label])
    | simulated(curve, [target])
    | {f"dB at {target:.0e}, estimate": f"{at_target[label]:.2f}"}
    | {f"dB at {levels[-1]:.0e}, estimate": f"{at_levels[label][-1]:.2f}"}
    for label, curve in curves.items()
]
book.publish_table("comparison_128_table", rows, rows, f"The RCU bound needs {rcu:.2f} dB at FER {target:.0e}")

# %% [markdown]
# For the eBCH code, the search finds codewords of the weight shown and none of lower weight. The BCH bound proves that
# there are none.
#
# How far can the estimate be trusted? The tangential sphere bound lies above the ML error rate, so the estimate should
# ask for a little too much SNR. But it asks for too little if a code has far more codewords above the counted weights
# than a random code has. The next table checks both. It also shows each code's gain over the random GRS code, so a
# positive number means that the GRS code loses.

# %%
grs = curves["GRS, random"]
rows = []
for label, curve in curves.items():
    spectrum = spectra[label]
    weight = len(spectrum.counts) - 1
    # If all weights are multiples of 2 or 4, a random code with that property has 2 or 4 times as many words there.
    random_count = spectrum.divisor * math.comb(128, weight) / 2**64
    rows.append(
        {
            "code": label,
            f"A_{weight} / a random code's": f"{spectrum.counts[weight] / random_count:.1f}",
            "simulated − estimate (dB)": f"{curve.crossing(target).minus(at_target[label]):z.2f}",
            f"gain at {target:.0e}, simulated": "" if curve is grs else f"{curve.gain_over(grs, target):z.2f}",
            f"gain at {levels[-1]:.0e}, estimate": f"{at_levels[grs.label][-1] - at_levels[label][-1]:z.2f}",
        }
    )
show.table(rows)

# %% [markdown]
# The estimate is close to the simulation for all nine codes, and where the two differ by more than the interval, the
# estimate asks for more SNR, as it should. Trust it least for the Reed-Muller code and the tail-biting code of memory
# 8, whose counts are still several times a random code's at the last counted weight. That matters less at lower error
# rates, where the lowest weights cause most errors.
#
# ## What the comparison shows

# %%
standard = ["5G polar", "CCSDS LDPC", "PAC"]
leads = [f"{grs.gain_over(curves[label], target):.2f} over {label}" for label in standard]
deep_leads = [f"{at_levels[label][-1] - at_levels[grs.label][-1]:.2f}" for label in standard]
loss = at_levels[grs.label][-1] - at_levels["eBCH"][-1]
show.say(
    f"At FER {target:.0e}, the simulated gains of the random GRS code in dB are: {', '.join(leads)}. "
    f"At {levels[-1]:.0e}, the estimated gains are {', '.join(deep_leads)} dB. "
    f"There the estimate puts the eBCH code {loss:.2f} dB ahead of the GRS code."
)

# %% [markdown]
# **Where GRS codes win.** A GRS code with random multipliers needs no design, and it is as good as the RCU bound. It is
# far ahead of the Reed-Muller code and the tail-biting code of memory 8. Its lead over the 5G polar, CCSDS LDPC and PAC
# codes is small where we can simulate, and grows at lower error rates by the estimate. The minimum distance alone does
# not predict this. The GRS, PAC and Reed-Muller codes have the same $d$, but very different $A_d$.
#
# **Where they lose.**
#
# - The eBCH code has a much larger minimum distance. The simulation cannot tell the two apart, but the estimate puts
#   the eBCH code ahead, and more so as the error rate falls ([notebook 5](05_beyond_the_paper.ipynb)).
# - The tail-biting code of memory 14 is as good in the simulation. It also has a Viterbi decoder, whose work does not
#   depend on the noise.
# - The small lead over the standard codes needs a near-ML search. Those codes can also use their own cheap decoders.
# - The search for multipliers raises $d$, but gains nothing that the simulation or the estimate can show.
#
# ## Twice the length
#
# No eBCH or Reed-Muller code has the size [256, 128]. We also leave out the search for multipliers, since finding the
# distance of a single candidate would take minutes. The tail-biting codes keep their generators. For the PAC code, the
# Reed-Muller rule no longer fixes the information positions, and `pac_code` breaks the ties by index. Another choice
# may give a much better code.
#
# Decoding is far slower here, so these curves end at a higher error rate. The GRS curve is the one of [notebook
# 6](06_near_ml_decoding.ipynb).

# %%
(long_grs,) = book.curves("length_256_deeper", "06_near_ml_decoding")
longer = {curve.label: curve for curve in [long_grs.named("GRS, random"), *book.curves("comparison_256")]}
long_target = book.reading_fer("comparison_256")
if long_target > book.target_fer("comparison_256"):
    show.say("**This run decodes only a few frames of each code, which is too few to rank them.**")

figure, ax = plt.subplots(figsize=(5, 4.8))
limited = []
for label, curve in longer.items():
    points = [(value, result.fer) for value, _, result in curve.points if result.decoder_limited]
    grslib.plot(curve, bound="ml" if points else None, x="ebn0_db", ax=ax, **looks[label])
    limited += points
if limited:
    ax.plot(*np.transpose(limited), "ko", fillstyle="none", markersize=11, label="the decoder is the limit")
grslib.plot_bounds((256, 128), grslib.BPSK, "rcu", ebn0_db=[1.4, 2.6], tolerance=tolerance, bound_points=5, ax=ax)
grslib.plot_bounds((256, 128), grslib.BPSK, "meta_converse", ebn0_db=[1.4, 2.4], bound_points=9, ax=ax)
ax.set(xlim=(1.3, 4.2), ylim=(1e-5, 0.2))
book.publish("comparison_256", columns=3)

# %% [markdown]
# At this length a proof of $d$ is mostly out of reach. A codeword that is found gives an upper bound on $d$. If a
# codeword of lower weight exists, the search misses it with at most the *miss probability*. For the estimate we count
# the weights up to $d + 6$, except for the GRS code, where finding $d$ alone takes minutes.

# %%
rows = []
for label, curve in longer.items():
    found = book.kept(grslib.minimum_distance, curve.code)
    row = {"code": label, "d": f"{found.distance}", "A_d": "not counted"}
    estimates = ["none", "none"]
    if not isinstance(curve.code, grslib.GRSCode):
        weight = found.distance + 6
        spectrum = book.kept(grslib.low_weight_spectrum, curve.code, max_weight=weight, precision=0.05, max_work=5e9)
        row["A_d"] = lowest_weight(spectrum)["A_d"]
        estimates = [f"{ebn0:.2f}" for ebn0 in estimated_ebn0(spectrum, np.array([long_target, levels[-1]]))]
    if not found.proved:
        row["d"] = f"≤ {found.distance} (miss probability {found.miss_probability:.1g})"
    row |= simulated(curve, [levels[0], long_target])
    gap = curve.ml_lower_bound().gain_over(curve, long_target).value
    row["gap to the ML lower bound (dB)"] = f"{gap:.2f}" if np.isfinite(gap) else "not reached"
    row[f"dB at {long_target:.0e}, estimate"] = estimates[0]
    row[f"dB at {levels[-1]:.0e}, estimate"] = estimates[1]
    rows.append(row)
needs = [
    f"{bounds.required_snr('rcu', grslib.BPSK, 256, 128, fer=fer, tolerance=tolerance):.2f} dB at FER {fer:.0e}"
    for fer in (long_target, levels[-1])
]
book.publish_table("comparison_256_table", rows, rows, f"The RCU bound needs {' and '.join(needs)}")

# %% [markdown]
# The GRS code stays at the RCU bound, and only the CCSDS LDPC code stays near it. The convolutional codes fall behind,
# since their minimum distance does not grow with the length. The distances of the polar and PAC codes are also far
# below that of the LDPC code.
#
# The decoder is further from ML here than at the shorter length. No point of the record has a ring, so ML errors are
# still the majority everywhere. The gap to the ML lower bound is the most that a better decoder could gain for a code.
#
# The estimate is less safe here than at [128, 64]. For the 5G polar code and the tail-biting code of memory 14, it asks
# for less SNR than the simulation needs. A random code of this length has almost no codewords just above the counted
# weights, and these codes have many. So read the estimates of this table as optimistic.
#
# The GRS code has the largest minimum distance. But we have no estimate for it at lower error rates, so we cannot say
# whether it stays ahead of the LDPC code there.
#
# ## Add a code of your own
#
# It takes three lines. This code is a tail-biting code of memory 6. Put any binary code in its place, such as
# `grslib.read_code("mine.alist")`, and add higher values of $E_b/N_0$ when you have the time.
# `grslib.minimum_distance(mine)` gives its $d$.

# %%
mine = grslib.tail_biting_code(64, (0o133, 0o171))
curve = grslib.sweep(grslib.SternDecoder(mine), grslib.BPSK, ebn0_db=[2, 2.5, 3], max_errors=30, label="mine")
grslib.plot(curves["GRS, random"], curves["5G polar"], curve)
plt.show()

# %%
print(curve)
