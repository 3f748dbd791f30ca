# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 4. Ternary codes on 3PAM
#
# Three-level pulse amplitude modulation (3PAM) sends a ternary digit, a *trit*, as $+\sqrt{1.5}$, $0$ or $-\sqrt{1.5}$.
# A trit holds $\log_2 3$ bits. To carry nearly one bit a channel use, a binary code can afford few checks, while a
# ternary code still has many. Section IV-C of the paper extends LC-OSD to trits, and claims that this outweighs the
# closer levels.
#
# Both alphabets have unit mean energy, and SNR is $E_s/\sigma^2$†. † marks a choice that the paper leaves open. The
# codes compared carry nearly, not exactly, the same number of bits, and each is one seeded draw of multipliers†.
# Notebook 5 asks how fair the comparison is, and notebook 2 says how claims are judged.

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the committed counts
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import numpy as np

import grslib
from grslib.decoding.walkthrough import soft_walkthrough
from grslib.workbook.book import Workbook
from grslib.workbook.display import print_curves, query_rows, say, show_digits, show_table
from grslib.workbook.plots import Plot
from grslib.workbook.special_plots import draw_gain

book = Workbook("04_3pam_lcosd", profile, out, counts, workers, scheduler)

# %% [markdown]
# ## One frame
#
# The middle level has two neighbours and is mistaken most often, so without a random coset some codewords would fare
# worse than others. The sender adds one, and the receiver removes it by relabelling each position's three likelihoods.
#
# A hard decision $z_i$ can now be wrong in two ways. Changing it to $z_i - e$ costs the soft weight $\gamma_i(e)$, the
# log-likelihood given up, and the cheaper of the two is the reliability. Below, the hard decisions have the coset
# removed, and the wrong ones are marked ^.

# %%
decoder, channel = book.params.example.build()
code, rng = decoder.code, np.random.default_rng(book.params.example.seed)
sent, coset = code.encode(rng.integers(3, size=code.dimension)), rng.integers(3, size=code.length)
outputs = channel.transmit((sent + coset) % 3, rng)
loglik = np.take_along_axis(channel.loglik(outputs), (np.arange(3) + coset[:, None]) % 3, axis=1)
hard, positions = loglik.argmax(axis=1), np.arange(code.length)
gamma = {f"γ({e})": loglik[positions, hard] - loglik[positions, (hard - e) % 3] for e in (1, 2)}
print(code)
show_digits(
    {"sent": sent, "coset": coset, "output": outputs, "hard": hard} | gamma, code.m, np.flatnonzero(hard != sent)
)

# %% [markdown]
# The Lagrange step and the change of basis are those of notebook 3, modulo 3. The basis of each matrix is marked ^.

# %%
walk = soft_walkthrough(decoder, loglik)
rank = np.argsort(np.argsort(-np.minimum(*gamma.values())))
show_digits({"rank": rank, "Lagrange ": walk.interpolated.generator}, code.m, marked=walk.interpolated.information)
show_digits({"new basis": walk.ordered.generator}, code.m, marked=walk.ordered.information)

# %% [markdown]
# The trellis now has $3^\delta$ states. For the DAI rule we take as $\tau$ the expected soft weight of the errors on
# the re-encoded trits†, $\sum_i \sum_e \gamma_i(e)\, e^{-\gamma_i(e)} / \sum_e e^{-\gamma_i(e)}$ with
# $\gamma_i(0) = 0$. For bits this is the formula of notebook 3; the paper does not give a ternary one. A pattern
# shows the $e$ of each trit, with a dot for 0.

# %%
result = decoder.decode(loglik)
show_table(query_rows(walk, int(result.queries), code.m))
say(
    f"With τ = {walk.tau:.2f} the decoder stops after {result.queries} queries, with the "
    f"{'right' if (result.codewords == sent).all() else 'wrong'} codeword."
)

# %% [markdown]
# One slip in the paper matters here. With the generator $[I, P]$, an error pattern $e$ must satisfy
# $e_I P - e_P = z_I P - z_P$. The paper has plus signs, which is the same thing only modulo 2. We try both on every
# valid pattern of this frame.

# %%
basis = walk.ordered.information
others = np.setdiff1d(positions, basis)
parity, patterns = walk.ordered.generator[:, others].astype(int), np.array([query.pattern for query in walk.queries])
for name, sign in ("minus", -1), ("plus", 1):
    differences = (patterns - hard)[:, basis] @ parity + sign * (patterns - hard)[:, others]
    print(f"with {name} signs: {(differences % 3 == 0).all(axis=1).sum()} of {len(patterns)} valid patterns pass")

# %% [markdown]
# ## Figs. 7 and 8: a ternary source
#
# Each panel sets a ternary code against a binary one that carries about as many bits a channel use. Where $K$ is no
# multiple of $m$, we fix the last message digits at zero†. The *gain* is the SNR that the binary code needs beyond the
# ternary one at the target error rate, each read between two simulated points. An arrow shows it.


# %%
def compare(figure: str) -> None:
    """Draw each ternary code with its binary rival, and judge the gains."""
    curves, target = book.curves(figure), book.params.figures[figure].target_fer
    plot, gains = Plot(len(curves) // 2, height=3.6, sharey=True), {}
    for panel, pair in enumerate(zip(curves[::2], curves[1::2], strict=True)):
        for style, curve in enumerate(pair):
            plot.curve(panel, curve, style)
        ternary, binary = pair
        letter, bits = ternary.spec.panel, [f"{curve.spec.bits_per_use(curve.code):.3f}" for curve in pair]
        title = f"bits a use: 3PAM {bits[0]}, BPSK {bits[1]}"
        plot.axes[panel].set_title(f"({letter}) {title}" if letter else title, loc="left")
        draw_gain(plot, panel, ternary, binary, target)
        gains[f"{figure[:5]}{letter}_gain_db"] = binary.crossing(target).minus(ternary.crossing(target))
    book.publish(figure, plot)
    print_curves(curves)
    book.show_claims(**gains)


compare("fig07_ternary_source")

# %% [markdown]
# The gain grows with the rate: the fewer checks the binary code has, the lighter its codewords. The extended Hamming
# code below has minimum distance 4. Its rate is higher still, yet the gain is smaller, because LC-OSD is far from ML on
# the longer ternary code (notebook 5).

# %%
compare("fig08_ternary_source_hamming")

# %% [markdown]
# ## Figs. 9 and 10: a binary source
#
# Two trits have nine values, enough for three bits. The ninth pair stands for nothing, and a frame that decodes to it
# is an error. The wasted pair raises the ternary code's rate a little, which costs some of the gain.

# %%
bits = [1, 0, 1, 1, 1, 1]
print(bits, "->", grslib.bits_to_trits(bits).tolist())

# %%
compare("fig09_binary_source")

# %%
compare("fig10_binary_source_hamming")

# %% [markdown]
# In every comparison the ternary code wins, by about as much as the paper says. In the record, the gains that fail
# differ from it by a little more than its rounding, in opposite directions. The likely cause is sampling and reading
# error in the paper's curves, which come without counts. The multipliers are a less likely one: each binary rival also
# appears in a panel that agrees, and notebook 5 shows that random draws of these codes hardly differ.
#
# ## Try it
#
# This cell runs the decoder now. Change the code, the settings or the SNR and run it again.

# %%
decoder = grslib.LCOSD(grslib.GRSCode(p=3, m=3, length=63, dimension=32, seed=1), delta=4, max_queries=2**14)
result = grslib.simulate(decoder, grslib.PAM3(snr_db=5.5), max_errors=100)
print(f"{result.errors} errors in {result.frames} frames, {result.at_limit} frames at the query limit")
