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
from matplotlib import pyplot as plt

import grslib
from grslib.workbook import Workbook, draw, show, walkthrough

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
show.digits(
    {"sent": sent, "coset": coset, "output": outputs, "hard": hard} | gamma, code.m, np.flatnonzero(hard != sent)
)

# %% [markdown]
# The Lagrange step and the change of basis are those of notebook 3, modulo 3. The basis of each matrix is marked ^.

# %%
walk = walkthrough.soft_walkthrough(decoder, loglik)
rank = np.argsort(np.argsort(-np.minimum(*gamma.values())))
show.digits({"rank": rank, "Lagrange ": walk.interpolated.generator}, code.m, marked=walk.interpolated.information)
show.digits({"new basis": walk.ordered.generator}, code.m, marked=walk.ordered.information)

# %% [markdown]
# The trellis now has $3^\delta$ states. For the DAI rule we take as $\tau$ the expected soft weight of the errors on
# the re-encoded trits†, $\sum_i \sum_e \gamma_i(e)\, e^{-\gamma_i(e)} / \sum_e e^{-\gamma_i(e)}$ with
# $\gamma_i(0) = 0$. For bits this is the formula of notebook 3; the paper does not give a ternary one. A pattern
# shows the $e$ of each trit, with a dot for 0.

# %%
result = decoder.decode(loglik)
show.table(show.query_rows(walk, int(result.queries), code.m))
show.say(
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
def compare(figure: str, *claims: str) -> None:
    """Draw each ternary code with its binary rival, and judge the claim about each gain."""
    pairs, target = book.panels(figure), book.target_fer(figure)
    titles = [
        (f"({ternary.panel}) " if ternary.panel else "")
        + f"bits a use: 3PAM {ternary.bits_per_use:.3f}, BPSK {binary.bits_per_use:.3f}"
        for ternary, binary in pairs
    ]
    gains = []
    for ax, (ternary, binary) in zip(draw.panels(*titles, height=3.6, sharey=True), pairs, strict=True):
        grslib.plot(ternary, binary, ax=ax)
        draw.gain(ax, ternary, binary, target)
        gains.append(binary.crossing(target).minus(ternary.crossing(target)))
    book.publish(figure)
    show.curves([curve for pair in pairs for curve in pair])
    book.show_claims(**dict(zip(claims, gains, strict=True)))


compare("fig07_ternary_source", "fig07a_gain_db", "fig07b_gain_db")

# %% [markdown]
# The gain grows with the rate: the fewer checks the binary code has, the lighter its codewords. The extended Hamming
# code below has minimum distance 4. Its rate is higher still, yet the gain is smaller, because LC-OSD is far from ML on
# the longer ternary code (notebook 5).

# %%
compare("fig08_ternary_source_hamming", "fig08_gain_db")

# %% [markdown]
# ## Figs. 9 and 10: a binary source
#
# Two trits have nine values, enough for three bits. The ninth pair stands for nothing, and a frame that decodes to it
# is an error. The wasted pair raises the ternary code's rate a little, which costs some of the gain.

# %%
bits = [1, 0, 1, 1, 1, 1]
print(bits, "->", grslib.bits_to_trits(bits).tolist())

# %%
compare("fig09_binary_source", "fig09a_gain_db", "fig09b_gain_db")

# %%
compare("fig10_binary_source_hamming", "fig10_gain_db")

# %% [markdown]
# In every comparison the ternary code wins, by about as much as the paper says. In the record two gains *differ*: they
# miss the paper's by a little more than its rounding, in opposite directions. The likely cause is sampling and reading
# error in the paper's curves, which come without counts. The multipliers are a less likely one: each binary rival also
# appears in a panel that agrees, and notebook 5 shows that random draws of these codes hardly differ.
#
# ## Try it
#
# This cell runs the decoder now, on two shorter codes that carry 0.8 bits a channel use. Change the codes, the settings
# or the SNRs and run it again.

# %%
ternary_decoder = grslib.LCOSD(grslib.GRSCode(p=3, m=3, length=39, dimension=20, seed=1), delta=4)
binary_decoder = grslib.LCOSD(grslib.GRSCode(p=2, m=4, length=40, dimension=32, seed=1), delta=4)
ternary = grslib.sweep(ternary_decoder, grslib.PAM3, snr_db=[5, 6, 7], label="GRS [39, 20], 3PAM")
binary = grslib.sweep(binary_decoder, grslib.BPSK, snr_db=[5, 6, 7], label="GRS [40, 32], BPSK")
show.curves([ternary, binary])
grslib.plot(ternary, binary)
plt.show()
