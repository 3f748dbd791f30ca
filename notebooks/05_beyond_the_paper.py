# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 5. Beyond the paper
#
# **Nothing here is a reproduction.** The paper stops at moderate error rates, takes one code of each size, and compares
# it with one baseline code. This notebook asks three further questions. What happens at much lower error rates, where
# codewords of low weight decide? How much does the choice of multipliers matter? And where does the ternary gain come
# from?
#
# The text describes *the record*, the reference results in `figures/paper/`. A quicker run counts fewer errors.

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the record: the counts in figures/paper/
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import numpy as np
from matplotlib import pyplot as plt
from scipy import optimize

import grslib
from grslib import bounds
from grslib.workbook import Workbook, show

book = Workbook("05_beyond_the_paper", profile, out, counts, workers, scheduler)
tolerance = book.profile.bound_tolerance  # the relative standard error of a bound that is computed by sampling

# %% [markdown]
# ## Rare errors
#
# A plain simulation spends nearly all of its time on frames that are easy to decode. *Importance sampling* draws the
# noise from a distribution that is *tilted* toward errors, and runs the same decoder. A wrong frame then counts not as
# 1, but as its *weight* $w$: its probability on the real channel, divided by its probability on the tilted one.
#
# To tilt the channel, we multiply the density of each output by $(1 + e^{-r/(1+\rho)})^\rho$, where $r$ is the LLR in
# favour of the bit sent. A short pilot run chooses $\rho$ so that the product of variance and cost is low. If it is
# unsure, it takes the weaker tilt. The frames of the pilot run are not used in the estimate.
#
# The estimate is unbiased, but its interval can mislead if a few large weights dominate it. The *effective sample size*
# $(\sum w)^2 / \sum w^2$ is the number of equally weighted errors that would be as precise. We first check the method
# where we know the answer. For a small code at high SNR, the union bound from its exact weight spectrum is tight.

# %%
(curve,) = book.curves("rare_check")

figure, ax = plt.subplots()
grslib.plot(curve, bound="union", linestyle="", ax=ax)
book.publish("rare_check")

spectrum = grslib.weight_spectrum(curve.code)
for snr_db, channel, result in curve.points[-3:]:
    low, high = np.divide(result.interval, bounds.union_bound(channel, spectrum))
    print(f"{snr_db:g} dB: FER {result.fer:.2e} from {result.frames} frames, {low:.2f} to {high:.2f} times the bound")

# %% [markdown]
# Now we take the codes of Fig. 6. In an *error floor*, a few codewords of low weight cause most errors, and the curve
# becomes flatter. A floor would show in (b) as a ratio that rises with the SNR.

# %%
deep = book.variants("rare_errors")
plain = book.originals("rare_errors")

size = deep[0].code.length, deep[0].code.dimension
snrs = sorted({*deep[0].values, *deep[1].values})
rcu = {snr_db: float(f"{bounds.rcu(grslib.BPSK(snr_db), *size, tolerance=tolerance):.3g}") for snr_db in snrs}

figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.9))
for i, (curve, check) in enumerate(zip(deep, plain, strict=True)):
    check = check.plain_part(f"{check.label}, plain")
    grslib.plot(curve, style=i, ax=left)
    grslib.plot(check, style=i, linestyle="", markerfacecolor="none", markersize=7, ax=left)
    ratio, low, high = np.array([np.divide([r.fer, *r.interval], rcu[snr_db]) for snr_db, _, r in curve.points]).T
    right.errorbar(curve.values, ratio, yerr=[ratio - low, high - ratio], fmt="os"[i], capsize=2, label=curve.label)
left.plot(snrs, list(rcu.values()), "--", color="black", label="RCU bound")
left.set_title("(a)")
right.axhline(1, linestyle="--", color="black")
right.set(title="(b)", xlabel=left.get_xlabel(), ylabel="error rate divided by the RCU bound", ylim=(0, None))
book.publish("rare_errors", names=[("snr_db", "fer"), ("snr_db", "ratio")])

# %%
show.table(
    {
        "code": curve.label,
        "SNR (dB)": snr_db,
        "FER": f"{result.fer:.1e} ± {(result.interval[1] - result.interval[0]) / 2 / result.fer:.0%}",
        "FER / RCU": f"{result.fer / rcu[snr_db]:.1f}",
        "ML errors": f"{result.ml_fer / result.fer:.0%}",
        "ρ": result.tilt,
        "effective sample size": f"{result.effective_errors:.0f}",
        "CPU s": f"{result.cpu_seconds:.0f}",
    }
    for curve in deep
    for snr_db, _, result in curve.points[-4:]
)

# %% [markdown]
# The record shows no error floor. The GRS code follows the RCU bound down to $10^{-8}$, and nearly all of the estimate
# comes from errors that ML decoding would make too. The eBCH code is at most slightly better. This method cannot rule
# out a floor at lower error rates, or a kind of error that the tilted noise never produces. For that we need the
# codewords of low weight.
#
# ## Low-weight codewords
#
# The theorem is about the mean over an ensemble of GRS codes, and `bounds.image_spectrum` gives the ensemble's mean
# number $A_w$ of codewords of each weight. Is a single code close to that mean? We take four codes of Fig. 5, and count
# their codewords from the minimum distance $d$ up to weight $d + 4$. `book.kept` calls the function that it is given,
# and keeps the result in the record.

# %%
figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.4))
for i, variant in enumerate(book.params.studies["low_weights"].variants):
    code = variant.spec.code.build()
    found = book.kept(grslib.minimum_distance, code, miss_probability=1e-6)
    spectrum = book.kept(grslib.low_weight_spectrum, code, max_weight=found.distance + 4)
    weights = np.arange(found.distance, found.distance + 5)
    counted = spectrum.counts[weights]
    bars = np.array([counted - spectrum.low[weights], spectrum.high[weights] - counted])
    mean = bounds.image_spectrum(code.p, code.m, code.length, code.dimension)[weights]

    name = f"[{code.length}, {code.dimension}]"
    left.errorbar(weights, counted, yerr=bars, fmt="os^D"[i], color=f"C{i}", label=name)
    left.plot(weights, mean, color=f"C{i}", label=f"mean, {name}")
    right.errorbar(weights, counted / mean, yerr=bars / mean, marker="os^D"[i], color=f"C{i}", label=name)
    print(f"{name}: {found}")
    print("  counted:", *(f"{value:10,.0f}" for value in counted))
    print("  mean:   ", *(f"{value:10,.1f}" for value in mean))
right.axhline(1, linestyle="--", color="black")
left.set(title="(a)", xlabel="weight $w$", ylabel="number of codewords $A_w$", yscale="log")
right.set(title="(b)", xlabel="weight $w$", ylabel="counted / mean", yscale="log")
right.set_yticks([0.5, 1, 2, 4, 8], labels=["0.5", "1", "2", "4", "8"])
right.minorticks_off()
for ax in left, right:
    ax.locator_params("x", integer=True)
book.publish("low_weights", names=[("weight", "count"), ("weight", "ratio")])

# %% [markdown]
# Where the mean is only a few codewords, a single code can be well above or below it, as any small random count can.
# Where the mean is a thousand or more, the codes are within 7 % of it. So the ensemble's spectrum describes single
# codes well, except at the lowest weights.
#
# ## Down to $10^{-12}$
#
# The *tangential sphere bound* turns a weight spectrum into an upper bound on the ML error rate, and it stays close to
# that rate even at low SNR. We know only the lowest weights of each code, so we use the counts of a random code above
# them. The result is therefore an *estimate*, not a bound. Where it overlaps the simulations, we can check it.

# %%
snrs = np.arange(1, 5.8, 0.25)
levels = 10.0 ** -np.arange(3, 13)

figure, (left, right) = plt.subplots(1, 2, figsize=(7.2, 4.2), width_ratios=[3, 2])
needed = []  # for each code, the SNR at which the estimate reaches each of the levels
for i, (curve, check, max_weight) in enumerate(zip(deep, plain, [20, 24], strict=True)):
    spectrum = book.kept(grslib.low_weight_spectrum, curve.code, max_weight=max_weight)
    estimate = [bounds.tangential_sphere(grslib.BPSK(snr_db), spectrum) for snr_db in snrs]
    needed.append(np.interp(-np.log(levels), -np.log(estimate), snrs))

    check = check.plain_part(f"{check.label}, plain")
    grslib.plot(check, style=i, linestyle="", markerfacecolor="none", markersize=7, ax=left)
    grslib.plot(curve, style=i, linestyle="", ax=left)
    left.plot(snrs, estimate, ["-", "--"][i], color=f"C{i}", label=f"{curve.label}, estimate")
    snr_db, channel, result = curve.points[-1]
    low, high = np.divide(result.interval, bounds.tangential_sphere(channel, spectrum))
    print(
        f"{curve.label}\n{spectrum}\nAt {snr_db:g} dB the simulation is {low:.2f} to {high:.2f} times the estimate.\n"
    )
extra_db = np.round(needed[0] - needed[1], 3)
left.set(title="(a)", ylim=(3e-13, 0.3))
right.semilogx(levels, extra_db, "o-", color="black", label="GRS against eBCH, estimate")
right.set(title="(b)", xlabel="frame error rate", ylabel="extra SNR (dB)", xlim=(3e-3, 3e-13))
book.publish("lowest_error_rates", names=[("snr_db", "fer"), ("fer", "gap_db")])

for level, grs_db, ebch_db, extra in zip(levels, *needed, extra_db, strict=True):
    print(f"FER {level:.0e}: GRS needs {grs_db:.2f} dB and eBCH {ebch_db:.2f} dB; the difference is {extra:.2f} dB")

# %% [markdown]
# Both estimates agree with the lowest simulated points. The GRS code has minimum distance 16 and the eBCH code 22, but
# the GRS code has very few codewords of weight below 22. So its smaller distance costs at most 0.03 dB down to an error
# rate of $10^{-8}$. Below that the cost grows: it is 0.06 dB at $10^{-10}$ and 0.13 dB at $10^{-12}$.
#
# ## Better codes
#
# The theorem says that a good choice of multipliers exists, but the paper does not look for one. A high-rate code has a
# small dual code. So we can list the dual, and get the exact weight spectrum $A_w$ of the binary image from the
# MacWilliams identity. `search_multipliers` changes one multiplier at a time, to make the number of lowest-weight
# codewords as small as it can.
#
# To compare random draws we use the union bound, which turns a spectrum into one number. We take it at the SNR where
# the mean spectrum of the ensemble gives the target error rate. "Our draw" is the code that notebooks 3 and 4 use.

# %%
study = book.params.studies["better_codes"]
search = book.params.search
our_codes = [variant.spec.code.build() for variant in study.variants]


def union_snr(spectrum: np.ndarray, fer: float) -> float:
    """The SNR in dB at which the union bound on BPSK equals `fer`."""
    return optimize.brentq(lambda snr_db: bounds.union_bound(grslib.BPSK(snr_db), spectrum) - fer, 0, 20, xtol=1e-5)


figure, axes = plt.subplots(1, 3, figsize=(7.2, 2.5), sharey=True)
choices = []  # for each size, four codes by name
for ax, ours in zip(axes, our_codes, strict=True):
    size = ours.p, ours.m, ours.length, ours.dimension
    channel = grslib.BPSK(union_snr(bounds.image_spectrum(*size), study.target_fer))
    draws = [grslib.GRSCode(*size, seed=seed) for seed in range(search.draws)]
    scores = [bounds.union_bound(channel, grslib.weight_spectrum(code)) / study.target_fer for code in draws]
    codes = {
        "plain RS": grslib.GRSCode(*size, multipliers=[1] * ours.n),
        "median draw": draws[np.argsort(scores, kind="stable")[len(draws) // 2]],
        "best found": book.kept(grslib.search_multipliers, *size, candidates=search.candidates, seed=search.seed),
        "our draw": ours,
    }
    choices.append(codes)

    ax.hist(scores, bins=24, color="0.75", label="random draws")
    for i, (name, code) in enumerate(codes.items()):
        score = bounds.union_bound(channel, grslib.weight_spectrum(code)) / study.target_fer
        height = len(draws) * (0.2 + 0.02 * i)
        ax.plot([score, score], [0, height], color=f"C{i}", marker="os^D"[i], markevery=[1], label=name)
    title = f"[{ours.length}, {ours.dimension}] at {channel.snr_db:.1f} dB"
    ax.set(title=title, xlabel="union bound / ensemble mean", ylabel="draws")
    print("{}: 90 % of the draws lie between {:.2f} and {:.2f}".format(title, *np.quantile(scores, [0.05, 0.95])))
book.publish("multiplier_spread", names=[("value", "count")] * 3)

# %% [markdown]
# Here are the exact numbers $A_w$ of codewords of weight $w$.

# %%
rows = []
for ours, codes in zip(our_codes, choices, strict=True):
    spectra = {name: grslib.weight_spectrum(code) for name, code in codes.items()}
    spectra["ensemble mean"] = bounds.image_spectrum(ours.p, ours.m, ours.length, ours.dimension)
    for name, spectrum in spectra.items():
        numbers = {f"A{w}": f"{spectrum[w]:,.1f}".removesuffix(".0") for w in range(2, 6)}
        rows.append({"code": f"[{ours.length}, {ours.dimension}]", "multipliers": name} | numbers)
show.table(rows)

# %% [markdown]
# These codes were chosen without any simulation, so simulating them is an independent test.

# %%
panels = []
for letter, variant, codes in zip("abc", study.variants, choices, strict=True):
    specs = [
        variant.spec.changed(label=name, panel=letter, code={"multipliers": tuple(code.multipliers.tolist())})
        for name, code in codes.items()
    ]
    panels.append([book.curve("better_codes", spec, study.target_fer) for spec in specs])

figure, axes = plt.subplots(1, 3, figsize=(7.2, 3.1), sharey=True)
for ax, curves in zip(axes, panels, strict=True):
    grslib.plot(curves, ax=ax)
    ax.set_title(f"[{curves[0].code.length}, {curves[0].code.dimension}]")
book.publish("better_codes")

# %%
target = book.reading_fer("better_codes")
show.table(
    {f"gain over our draw at FER {target:.0e} (dB)": f"[{ours.code.length}, {ours.code.dimension}]"}
    | {curve.label: f"{curve.gain_over(ours, target):z.2f}" for curve in others}
    for *others, ours in panels
)
for fer in 1e-4, 1e-5:
    ours, rs = (union_snr(grslib.weight_spectrum(choices[1][name]), fer) for name in ("our draw", "plain RS"))
    print(f"By the union bound at FER {fer:.0e}, plain RS [64, 56] gains {ours - rs:.2f} dB over our draw.")

# %% [markdown]
# Random draws are much alike, and the search finds a better code than any of them. Plain RS is unpredictable. It is the
# worst choice for [64, 51], but for [64, 56] it is nearly the best, because it has no codewords of weight 3. Whatever a
# better binary code gains here must be subtracted from the ternary gains of notebook 4. So against plain RS, the gains
# of Figs. 7(b) and 9(b) would be smaller. Notebook 8 runs the search at [128, 64].
#
# ## Fair comparisons
#
# Does 3PAM win because it is the better alphabet, or because the binary baseline codes are weak? Two bounds separate
# these causes. No code is better than the *meta-converse* (on 3PAM: no code that is sent with a uniform coset), and
# some code is as good as the RCU bound. The distance between the bounds of the two channels is the gain that comes from
# the alphabet. We also add the eBCH code, as a stronger baseline.

# %%
pairs = book.panels("fig07_ternary_source", "04_3pam_lcosd")
pairs += book.panels("fig08_ternary_source_hamming", "04_3pam_lcosd")
(ebch,) = book.variants("controls")

figure, axes = plt.subplots(1, 3, figsize=(7.2, 3.9), sharey=True)
for ax, title, pair in zip(axes, ["Fig. 7(a)", "Fig. 7(b)", "Fig. 8"], pairs, strict=True):
    grslib.plot(pair, ax=ax)
    for curve, name, color in zip(pair, ["3PAM", "BPSK"], ["C0", "C1"], strict=True):
        size = curve.code.length, curve.code.dimension
        snrs = np.linspace(curve.values[0] - 1.2, curve.values[-1], 7)
        channels = [curve.channel_at(snr_db) for snr_db in snrs]
        converse = [bounds.meta_converse(channel, *size) for channel in channels]
        upper = [float(f"{bounds.rcu(c, *size, exclude_sent=True, tolerance=tolerance):.3g}") for c in channels]
        ax.fill_between(snrs, converse, upper, color=color, alpha=0.18, linewidth=0, label=f"bounds, {name}")
    ax.set_title(title)
grslib.plot(ebch, ax=axes[0])
axes[0].set_ylim(book.reading_fer("controls") / 10, 0.3)
book.publish("controls", columns=1)

# %% [markdown]
# The table gives the ternary gain in four ways: between the simulated curves, and between edges of the bands.

# %%
target = book.reading_fer("controls")
at_rcu = {}
at_converse = {}
for pair in pairs:
    for curve in pair:
        size = curve.code.length, curve.code.dimension
        at_rcu[size] = bounds.required_snr("rcu", curve.channel_at, *size, fer=target, tolerance=tolerance)
        at_converse[size] = bounds.required_snr("meta_converse", curve.channel_at, *size, fer=target)

rows = []
for ternary, binary in [*pairs, (pairs[0][0], ebch)]:
    ternary_size = ternary.code.length, ternary.code.dimension
    binary_size = binary.code.length, binary.code.dimension
    rows.append(
        {
            f"gain at FER {target:.0e} (dB)": f"{ternary.label} over {binary.label}",
            "simulated": f"{ternary.gain_over(binary, target):.2f}",
            "RCU to RCU": f"{at_rcu[binary_size] - at_rcu[ternary_size]:.2f}",
            "converse to converse": f"{at_converse[binary_size] - at_converse[ternary_size]:.2f}",
            "ternary RCU to binary converse": f"{at_converse[binary_size] - at_rcu[ternary_size]:.2f}",
        }
    )
show.table(rows)

# %% [markdown]
# "RCU to RCU" overstates the gain of 3PAM, because random binary codes with so few parity checks are poor. The last
# column is the cautious one: some ternary code has at least this gain over *every* binary code.
#
# For Fig. 7(a) that gain is about zero, and the eBCH code removes about 40 % of the simulated gain. So the weak
# baseline matters there. For Figs. 7(b) and 8, a ternary code is better than any binary code. In Fig. 8 the ternary
# curve is far from its own band, which leads to the next question.
#
# ## Is the decoder the limit?
#
# When LC-OSD returns a codeword that is more likely than the one sent, ML decoding would have failed too. Counting only
# these errors gives the *ML lower bound*, a lower bound on the error rate of ML decoding. If a curve is far above that
# bound, a stronger decoder may do better.

# %%
weaker = book.originals("decoder_limit")
stronger = book.variants("decoder_limit")

figure, axes = plt.subplots(1, 2, figsize=(7.2, 3.9), sharey=True)
for ax, weak, strong in zip(axes, weaker, stronger, strict=True):
    first, second = (c.named(f"δ = {c.decoder.delta}, {c.decoder.max_queries:,} queries") for c in (weak, strong))
    grslib.plot(first, ax=ax)
    grslib.plot(second, bound="ml", ax=ax)
    snrs = np.linspace(weak.values[0] - 1.2, weak.values[-1], 7)
    grslib.plot_bounds(weak.code, grslib.PAM3, "rcu", snr_db=snrs, tolerance=tolerance, ax=ax)
    ax.set_title(weak.label)
axes[0].set_ylim(book.reading_fer("decoder_limit") / 10, 0.3)
book.publish("decoder_limit")

# %%
target = book.reading_fer("decoder_limit")
rows = []
for weak, strong in zip(weaker, stronger, strict=True):
    size = weak.code.length, weak.code.dimension
    bound_snr = bounds.required_snr("rcu", grslib.PAM3, *size, fer=target, tolerance=tolerance)
    errors, ml_errors = weak.error_counts()
    rows.append(
        {
            "code": weak.label,
            "ML errors, the paper's settings": f"{ml_errors} of {errors}",
            "ML errors, stronger settings": "{1} of {0}".format(*strong.error_counts()),
            f"gain of stronger settings at FER {target:.0e} (dB)": f"{strong.gain_over(weak, target):.2f}",
            "gap to the RCU bound (dB)": f"{weak.crossing(target).minus(bound_snr):.2f}",
        }
    )
show.table(rows)

# %% [markdown]
# On the longer code there are almost no ML errors, so its ML lower bound is very uncertain. The last two columns are
# gains that the paper does not claim. The first is what we measured with stronger settings, and the second is about
# what ML decoding would gain if the code followed the RCU bound. Notebook 6 gets the rest with another decoder.
#
# Within LC-OSD, stronger settings cost time, and the last figure shows this trade-off. The times are CPU times of the
# whole simulation, on the machine that made the counts. Each was measured once and has no error bar, so small
# differences mean nothing.

# %%
variants = book.params.studies["decoder_settings"].variants

figure, axes = plt.subplots(1, 2, figsize=(7.2, 3.6))
every = []
for ax, variant in zip(axes, variants, strict=True):
    for delta, marker in zip(variant.deltas, "os^D", strict=False):
        curves = [book.curve("decoder_settings", spec) for spec in variant.lcosd_specs(delta)]  # one point each
        every += curves
        results = [curve.results[0] for curve in curves]
        times = [1e6 * result.cpu_seconds / result.frames for result in results]
        fer, low, high = np.array([(result.fer or np.nan, *result.interval) for result in results]).T
        ax.errorbar(times, fer, yerr=[fer - low, high - fer], marker=marker, label=f"δ = {delta}")
        for curve, time, rate in zip(curves, times, fer, strict=True):
            if curve.spec.decoder == variant.spec.decoder:
                ax.plot(time, rate, "ko", markerfacecolor="none", markersize=10, label="the paper's settings")
    ax.set(xscale="log", yscale="log", xlabel="CPU time per frame (µs)", ylabel="frame error rate")
    ax.set_title(f"{variant.spec.label} at {variant.channel.values[0]:g} dB")
    ax.xaxis.set(major_locator=plt.LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter="")
book.publish("decoder_settings", columns=3, curves=every, names=[("microseconds", "fer")] * 2)

# %% [markdown]
# **Which settings to choose.** At these error rates many frames end after a few queries, so a high query limit costs
# little unless the decoder is far from ML. A larger $\delta$ shortens the searches, but every difficult frame then
# needs a larger trellis.
#
# - For the binary code, the paper's settings reach ML performance in close to the least time. Keep them.
# - For the ternary code no setting reaches ML, and each step toward it costs more than the one before. Use
#   `SternDecoder`, which [notebook 6](06_near_ml_decoding.ipynb) runs on this code.
# - For your own code, start with LC-OSD and compare `ml_errors` with `errors`. If they are close, look for the fastest
#   $\delta$. If a higher `max_queries` does not bring them together, change to `SternDecoder`. That is usually the case
#   when $N - K$ is more than about 64 bits. Notebook 6 compares the two decoders in error rate and time.
#
# ## Try it
#
# This cell searches for a good code, and simulates it down to an error rate that is too low for a quick plain
# simulation.

# %%
decoder = grslib.LCOSD(grslib.search_multipliers(p=2, m=4, length=64, dimension=56, candidates=300), delta=4)
curve = grslib.sweep(decoder, grslib.BPSK, snr_db=[7, 9, 11], estimator="rare", relative_error=0.2, label="searched")
print(curve)
grslib.plot(curve, bound="union")
plt.show()
