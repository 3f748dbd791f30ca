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
from matplotlib import pyplot as plt

import grslib
from grslib import bounds
from grslib.workbook import Workbook, compare_multipliers, draw, readings, show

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
union = functools.partial(bounds.union_bound, spectrum=grslib.weight_spectrum(curve.code))
ax = grslib.plot(curve, ax=draw.panel(), linestyle="")
draw.bound(ax, "union bound", union, curve, points=30)
book.publish("rare_check")
for snr_db, channel, result in curve.points[-3:]:
    low, high = (end / union(channel) for end in result.interval)
    print(f"{snr_db:g} dB: FER {result.fer:.2e} from {result.frames} frames, {low:.2f} to {high:.2f} times the bound")

# %% [markdown]
# Now the codes of Fig. 6. An *error floor*, where a few light codewords take over and the curve flattens, would show
# as a ratio to the RCU bound that climbs with the SNR.

# %%
deep, plain = book.variants("rare_errors"), book.originals("rare_errors")
rcu = book.rcu(deep[0].code)
left, right = draw.panels("(a)", "(b)", height=3.9)
for style, (curve, check) in enumerate(zip(deep, plain, strict=True)):
    grslib.plot(curve, ax=left)
    grslib.plot(check.plain_part(f"{check.label}, plain"), ax=left, style=style, linestyle="", mfc="none", markersize=7)
    draw.ratio(right, curve, rcu)
draw.bound(left, "RCU bound", rcu, deep[0], points=7)
right.set(ylabel="error rate divided by the RCU bound", ylim=(0, None))
book.publish("rare_errors")

# %%
show.table(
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
axes = draw.panels(*(f"{found.name} at {found.snr_db:.1f} dB" for found in comparisons), height=2.5, sharey=True)
for ax, found in zip(axes, comparisons, strict=True):
    ax.set(xlabel="union bound over the mean", ylabel="draws")
    draw.histogram(ax, "random draws", found.draws, found.scores)
    low, high = np.quantile(found.draws, [0.05, 0.95])
    print(f"{found.name}: 90 % of draws in {low:.2f} to {high:.2f}; best found {found.scores['best found']:.2f}")
book.publish("multiplier_spread")

# %% [markdown]
# "Our draw" is the one that notebooks 3 and 4 use. Here are the exact counts $A_w$ of codewords with $w$ ones.

# %%
show.table(
    {"code": found.name, "multipliers": name} | {f"A{w}": f"{spectrum[w]:,.1f}".removesuffix(".0") for w in range(2, 6)}
    for found in comparisons
    for name, spectrum in found.spectra.items()
)

# %% [markdown]
# No noise was drawn in choosing these codes, so simulating them is a fair test.

# %%
axes = draw.panels(*(found.name for found in comparisons), height=3.1, sharey=True)
rows, target = [], book.reading_fer("better_codes")
for ax, letter, variant, found in zip(axes, "abc", study.variants, comparisons, strict=True):
    needed = {}
    for name, code in found.codes.items():
        spec = variant.spec.changed(label=name, panel=letter, code={"multipliers": tuple(code.multipliers)})
        curve = book.curve("better_codes", spec, study.target_fer)
        needed[name] = curve.crossing(target)
        grslib.plot(curve, ax=ax)
    best = needed.pop("best found")
    gains = {f"over {name}": f"{snr.minus(best):.2f}" for name, snr in needed.items()}
    rows.append({f"gain (dB) of the best at {target:.0e}": found.name} | gains)
book.publish("better_codes")
show.table(rows)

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
pairs = [
    *book.panels("fig07_ternary_source", "04_3pam_lcosd"),
    *book.panels("fig08_ternary_source_hamming", "04_3pam_lcosd"),
]
(ebch,) = book.variants("controls")
axes = draw.panels("Fig. 7(a)", "Fig. 7(b)", "Fig. 8", height=3.9, sharey=True)
for ax, pair in zip(axes, pairs, strict=True):
    for curve in pair:
        code, snrs = curve.code, np.linspace(curve.values[0] - 1.2, curve.values[-1], 7)
        channels = [curve.channel_at(snr_db) for snr_db in snrs]
        converse = [bounds.meta_converse(channel, code.length, code.dimension) for channel in channels]
        achievable = [book.rcu(code, exclude_sent=True)(channel) for channel in channels]
        grslib.plot(curve, ax=ax)
        draw.band(ax, f"bounds, {curve.label.split()[-1]}", snrs, converse, achievable, style=pair.index(curve))
grslib.plot(ebch, ax=axes[0])
book.publish("controls", columns=1)

# %% [markdown]
# The table gives the ternary gain four ways: between the simulated curves, and between edges of the bands.

# %%
rows, target = [], book.reading_fer("controls")
for ternary, binary in [*pairs, (pairs[0][0], ebch)]:
    at_rcu, at_converse = [], []
    for modulation, code in (grslib.BPSK, binary.code), (grslib.PAM3, ternary.code):
        at_rcu.append(book.rcu_snr(modulation, code, target))
        at_converse.append(readings.converse_snr(modulation, code.length, code.dimension, target))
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
show.table(rows)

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
weaker, stronger = book.originals("decoder_limit"), book.variants("decoder_limit")
target = book.reading_fer("decoder_limit")
at_rcu = [book.rcu_snr(grslib.PAM3, curve.code, target) for curve in weaker]
axes = draw.panels(*(curve.label for curve in weaker), height=3.9, sharey=True)
for ax, weak, strong, snr_db in zip(axes, weaker, stronger, at_rcu, strict=True):
    for curve in weak, strong:
        grslib.plot(curve.named(f"δ = {curve.decoder.delta}, {curve.decoder.max_queries:,} queries"), ax=ax)
    grslib.plot(strong.ml_lower_bound(), ax=ax, linestyle=":", mfc="none")
    draw.bound(ax, "RCU bound", book.rcu(weak.code), weak, points=5, shift=snr_db + 0.2 - weak.values[-1])
book.publish("decoder_limit")

# %%
show.table(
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
# add. Notebook 6 goes after the rest with another decoder. Within LC-OSD, stronger settings cost time, and the last
# figure shows the trade. Times are CPU time of the whole simulation, on the machine that made the counts. They are not
# repeated and have no bars, so small differences mean nothing.

# %%
variants = book.params.studies["decoder_settings"].variants
axes = draw.panels(*(f"{v.spec.label} at {v.channel.values[0]:g} dB" for v in variants), height=3.6)
for ax, variant in zip(axes, variants, strict=True):
    print(f"{variant.spec.label}: FER at the query limits {variant.query_limits}")
    for delta in variant.deltas:
        line = [book.curve("decoder_settings", spec) for spec in variant.lcosd_specs(delta)]
        papers = [curve for curve in line if curve.spec.decoder == variant.spec.decoder]
        draw.against_time(ax, f"δ = {delta}", line, ringed=papers)
        print(f"  δ = {delta:2}:", *(f"{curve.results[0].fer:.1e}" for curve in line))
book.publish("decoder_settings", columns=4)

# %% [markdown]
# **Which settings to pick.** Most frames end after one query, so a high query limit is cheap until the decoder is far
# from ML. A larger $\delta$ shortens the searches but costs a larger trellis in every hard frame.
#
# - For the binary code the paper's settings sit at the knee: ML performance, at close to the least time. Keep them.
# - For the ternary code no setting reaches ML, and each step toward it costs more than the last. Take `SternDecoder`
#   instead, which [notebook 6](06_near_ml_decoding.ipynb) runs on this code.
# - For your own code, start with LC-OSD and compare `ml_errors` with `errors`. If they are close, look for the fastest
#   $\delta$. If a higher `max_queries` does not soon bring them together, as past about 64 bits of redundancy, change
#   to `SternDecoder`. Notebook 6 sets the two against each other in error rate and time.
#
# ## Try it
#
# This cell searches for a good code, and follows it, now, to an error rate that plain simulation would need hours for.

# %%
decoder = grslib.LCOSD(grslib.search_multipliers(p=2, m=4, length=64, dimension=56, candidates=300), delta=4)
curve = grslib.sweep(decoder, grslib.BPSK, snr_db=[8, 10, 12], estimator="rare", relative_error=0.2, label="searched")
show.curves([curve])
grslib.plot(curve, bound="union")
plt.show()
