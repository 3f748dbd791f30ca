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
# **Nothing here is a reproduction.** The paper stops at moderate error rates, draws one code of each size, and sets it
# against one rival. This notebook asks three further questions. What happens at much lower error rates? How much does
# the choice of multipliers matter? And where does the ternary gain come from?

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the committed counts
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import functools

import numpy as np

import grslib
from grslib import bounds
from grslib.workbook.book import Workbook
from grslib.workbook.display import show_table
from grslib.workbook.multipliers import compare_multipliers
from grslib.workbook.plots import Plot
from grslib.workbook.readings import converse_snr, rcu_snr
from grslib.workbook.special_plots import draw_against_time, draw_histogram, draw_ratio

book = Workbook("05_beyond_the_paper", profile, out, counts, workers, scheduler)

# %% [markdown]
# ## Rare errors
#
# Plain simulation spends nearly all of its time on frames that decode easily. *Importance sampling* draws the noise
# from a law that is *tilted* toward errors, and runs the same decoder. A wrong frame then counts not as 1 but as its
# *weight* $w$: its probability on the real channel, divided by that under the tilt. To tilt, we multiply the density of
# each output by $(1 + e^{-r/(1+\rho)})^\rho$, where $r$ is the LLR in favour of the bit sent. A pilot run picks $\rho$
# for a low variance times cost, erring toward a weak tilt. Its frames are then discarded.
#
# The estimate is unbiased, but its interval can mislead if a few heavy weights carry it. The *effective sample size*
# $(\sum w)^2 / \sum w^2$ says how many equal errors the weights are worth. First a check where we know the answer: for
# a small code at high SNR, the union bound over its exact weight spectrum is tight.

# %%
(curve,) = book.curves("rare_check")
spectrum, plot = grslib.weight_spectrum(curve.code), Plot()
plot.curve(0, curve, 0, linestyle="")
plot.bound(0, "union bound", curve, lambda channel: bounds.union_bound(channel, spectrum), 30, color="black")
book.publish("rare_check", plot)
for snr_db, channel, result in curve.points[-3:]:
    low, high = (end / bounds.union_bound(channel, spectrum) for end in result.interval)
    print(f"{snr_db:g} dB: FER {result.fer:.2e} from {result.frames} frames, {low:.2f} to {high:.2f} times the bound")

# %% [markdown]
# Now the codes of Fig. 6. An *error floor*, where a few light codewords take over and the curve flattens, would show
# as a ratio to the RCU bound that climbs with the SNR.

# %%
deep, plain, plot = book.variants("rare_errors"), book.originals("rare_errors"), Plot(2, height=3.9)
rcu = functools.cache(book.rcu(deep[0].code))
for style, (curve, check) in enumerate(zip(deep, plain, strict=True)):
    plot.curve(0, curve, style)
    plot.curve(0, check.plain_part(f"{check.label}, plain"), style, linestyle="", mfc="none", markersize=7)
    draw_ratio(plot, 1, curve, rcu, style)
plot.bound(0, "RCU bound", deep[0], rcu, 7, color="black")
plot.axes[1].set(ylabel="error rate divided by the RCU bound", ylim=(0, None))
plot.title("(a)", "(b)")
book.publish("rare_errors", plot)

# %%
show_table(
    {
        "code": curve.label,
        "SNR (dB)": snr_db,
        "FER": f"{result.fer:.1e} ± {(result.interval[1] - result.interval[0]) / 2 / result.fer:.0%}",
        "over RCU": f"{result.fer / rcu(channel):.1f}",
        "ML share": f"{result.ml_fer / result.fer:.0%}",
        "ρ": result.tilt,
        "effective errors": f"{result.effective_errors:.0f}",
        "CPU s": f"{result.cpu_seconds:.0f}",
    }
    for curve in deep
    for snr_db, channel, result in curve.points[-4:]
)

# %% [markdown]
# In the record there is no floor: the GRS code follows the RCU bound all the way down, and nearly all of the estimate
# comes from errors that ML decoding would make too. The eBCH code, with its larger minimum distance, is no more than
# a little ahead. A floor further down, or a kind of error that the tilt never meets, cannot be ruled out this way.
#
# ## Better codes
#
# The theorem promises a good draw of multipliers, but the paper does not look for one. A high-rate code has a small
# dual, so we can list that and get the exact spectrum $A_w$ of the binary image from MacWilliams' identity.
# `search_multipliers` changes one multiplier at a time, to get as few of the lightest words as it can. To rank random
# draws we use the union bound, which sums a spectrum up in one number.

# %%
study = book.params.studies["better_codes"]
comparisons = [compare_multipliers(v.spec.code.build(), study.target_fer, book.params.search) for v in study.variants]
plot = Plot(3, height=2.5, sharey=True)
for panel, found in enumerate(comparisons):
    draw_histogram(plot, panel, "random draws", found.draws, found.scores)
    plot.label(panel, "union bound over the mean", "draws", f"{found.name} at {found.snr_db:.1f} dB")
    low, high = np.quantile(found.draws, [0.05, 0.95])
    print(f"{found.name}: 90 % of draws in {low:.2f} to {high:.2f}; best found {found.scores['best found']:.2f}")
book.publish("multiplier_spread", plot)

# %% [markdown]
# "Our draw" is the one that notebooks 3 and 4 use. Here are the exact counts $A_w$ of codewords with $w$ ones.

# %%
show_table(
    {"code": found.name, "multipliers": name} | {f"A{w}": f"{spectrum[w]:,.1f}".removesuffix(".0") for w in range(2, 6)}
    for found in comparisons
    for name, spectrum in found.spectra.items()
)

# %% [markdown]
# No noise was drawn in choosing these codes, so simulating them is a fair test.

# %%
plot, rows, target = Plot(3, height=3.1, sharey=True), [], book.reading_fer("better_codes")
for panel, (variant, found) in enumerate(zip(study.variants, comparisons, strict=True)):
    needed = {}
    for style, (name, code) in enumerate(found.codes.items()):
        spec = variant.spec.changed(label=name, panel="abc"[panel], code={"multipliers": tuple(code.multipliers)})
        curve = book.curve("better_codes", spec, study.target_fer)
        needed[name] = curve.crossing(target)
        plot.curve(panel, curve, style)
    best = needed.pop("best found")
    gains = {f"over {name}": f"{snr.minus(best):.2f}" for name, snr in needed.items()}
    rows.append({f"gain (dB) of the best at {target:.0e}": found.name} | gains)
plot.title(*(found.name for found in comparisons))
book.publish("better_codes", plot)
show_table(rows)

# %% [markdown]
# Random draws are much alike, and the search beats all of them. Plain RS is unpredictable: the worst choice for one
# size and nearly the best for another. Whatever a better binary code gains here comes off the gains of notebook 4.
#
# ## Fair controls
#
# Does 3PAM win because it is the better alphabet, or because the binary rivals are weak? Two bounds separate these. No
# code beats the *meta-converse* (on 3PAM: no code sent with a uniform coset), and some code meets the RCU bound. The
# distance between the two channels' bounds is what the alphabet is worth. We add the eBCH code as a stronger rival.

# %%
curves = [
    *book.curves("fig07_ternary_source", "04_3pam_lcosd"),
    *book.curves("fig08_ternary_source_hamming", "04_3pam_lcosd"),
]
pairs, (ebch,) = list(zip(curves[::2], curves[1::2], strict=True)), book.variants("controls")
plot = Plot(3, height=3.9, sharey=True)
for panel, pair in enumerate(pairs):
    for style, curve in enumerate(pair):
        plot.curve(panel, curve, style)
        snrs = np.linspace(curve.points[0].value - 1.2, curve.points[-1].value, 7)
        channels, code = [curve.channel_at(snr_db) for snr_db in snrs], curve.code
        converse = [bounds.meta_converse(channel, code.length, code.dimension) for channel in channels]
        achievable = list(map(book.rcu(code, exclude_sent=True), channels))
        plot.band(panel, f"bounds, {curve.label.split()[-1]}", snrs, converse, achievable, style)
plot.curve(0, ebch, 2)
plot.title("Fig. 7(a)", "Fig. 7(b)", "Fig. 8")
book.publish("controls", plot, columns=1)

# %% [markdown]
# The table gives the ternary gain four ways: between the simulated curves, and between edges of the bands.

# %%
rows, target = [], book.reading_fer("controls")
for ternary, binary in [*pairs, (pairs[0][0], ebch)]:
    at_rcu, at_converse = [], []
    for modulation, code in (grslib.BPSK, binary.code), (grslib.PAM3, ternary.code):
        size = code.length, code.dimension
        at_rcu.append(rcu_snr(modulation, *size, target, book.profile.bound_tolerance))
        at_converse.append(converse_snr(modulation, *size, target))
    gain = binary.crossing(target).minus(ternary.crossing(target))
    rows.append(
        {
            f"gain (dB) at {target:.0e}": f"{ternary.label} over {binary.label}",
            "simulated": f"{gain:.2f}",
            "RCU to RCU": f"{at_rcu[0] - at_rcu[1]:.2f}",
            "converse to converse": f"{at_converse[0] - at_converse[1]:.2f}",
            "ternary RCU to binary converse": f"{at_converse[0] - at_rcu[1]:.2f}",
        }
    )
show_table(rows)

# %% [markdown]
# "RCU to RCU" flatters 3PAM, because random binary codes with so few checks are poor. The last column is the cautious
# one: it is a gain that some ternary code has over *every* binary code. For Fig. 7(a) it is about nil, and the eBCH
# code takes back a good part of the simulated gain, so there the weak rival matters. For Figs. 7(b) and 8 the alphabet
# wins whatever the rival. In Fig. 8 the ternary curve is far from its own band, which raises the next question.
#
# ## Is the decoder the limit?
#
# When LC-OSD returns a word likelier than the one sent, ML decoding would have failed too. Counting only such errors
# gives a lower bound on the ML error rate. Far above that bound, a stronger decoder has room to gain.

# %%
plot, target = Plot(2, height=3.9, sharey=True), book.reading_fer("decoder_limit")
weaker, stronger = book.originals("decoder_limit"), book.variants("decoder_limit")
at_rcu = [rcu_snr(grslib.PAM3, c.code.length, c.code.dimension, target, book.profile.bound_tolerance) for c in weaker]
for panel, (weak, strong) in enumerate(zip(weaker, stronger, strict=True)):
    for style, curve in enumerate((weak, strong)):
        settings = curve.spec.decoder
        plot.curve(panel, curve.named(f"δ = {settings.delta}, {settings.max_queries:,} queries"), style)
    plot.curve(panel, strong.ml_lower_bound("ML lower bound"), 2, linestyle=":", mfc="none")
    shift = at_rcu[panel] + 0.2 - weak.points[-1].value
    plot.bound(panel, "RCU bound", weak, book.rcu(weak.code), 5, color="black", shift=shift)
plot.title(*(curve.label for curve in weaker))
book.publish("decoder_limit", plot)

# %%
show_table(
    {
        "code": weak.label,
        "ML errors, paper's settings": "{1} of {0}".format(*weak.error_counts()),
        f"stronger settings gain (dB) at {target:.0e}": f"{weak.crossing(target).minus(strong.crossing(target)):.2f}",
        "the RCU bound would gain": f"{weak.crossing(target).value - snr_db:.2f}",
    }
    for weak, strong, snr_db in zip(weaker, stronger, at_rcu, strict=True)
)

# %% [markdown]
# The last two columns are gain that the paper leaves unclaimed: what we measured, and about what ML decoding could
# add. Stronger settings cost time, so the last figure shows the trade. Times are CPU time of the whole simulation, on
# the machine that made the counts. They are not repeated and have no bars, so small differences mean nothing.

# %%
plot = Plot(2, height=3.6)
for panel, variant in enumerate(book.params.studies["decoder_settings"].variants):
    print(f"{variant.spec.label}: FER at the query limits {variant.query_limits}")
    for style, delta in enumerate(variant.deltas):
        specs = [
            variant.spec.changed(label=f"δ = {delta}, {limit} queries", decoder={"delta": delta, "max_queries": limit})
            for limit in variant.query_limits
        ]
        line = [book.curve("decoder_settings", spec) for spec in specs]
        draw_against_time(plot, panel, f"δ = {delta}", line, style, ringed=variant.spec.decoder)
        print(f"  δ = {delta:2}:", *(f"{curve.points[0].result.fer:.1e}" for curve in line))
    plot.axes[panel].set_title(f"{variant.spec.label} at {variant.channel.values[0]:g} dB", loc="left")
book.publish("decoder_settings", plot, columns=4)

# %% [markdown]
# **Which settings to pick.** Most frames end after one query, so a high query limit is cheap until the decoder is far
# from ML. A larger $\delta$ shortens the searches but costs a larger trellis in every hard frame.
#
# - For the binary code the paper's settings sit at the knee: ML performance, at close to the least time. Keep them.
# - For the ternary code no setting reaches ML. At about the paper's cost, the next $\delta$ shown makes fewer errors.
#   With more time to spend, raise its limit too.
# - For your own code, raise `max_queries` until `ml_errors` is close to `errors`, then look for the fastest $\delta$.
#
# ## Try it
#
# This cell estimates, now, an error rate that plain simulation would need many hours for.

# %%
code = grslib.search_multipliers(p=2, m=4, length=64, dimension=56, candidates=300)
result = grslib.simulate_rare(grslib.LCOSD(code, delta=4), grslib.BPSK(snr_db=12), relative_error=0.2)
print(f"FER {result.fer:.1e} from {result.frames} frames, worth {result.effective_errors:.0f} errors")
