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
# Three-level pulse amplitude modulation (3PAM) sends a ternary digit, or *trit*, as $+\sqrt{1.5}$, $0$ or
# $-\sqrt{1.5}$. A trit holds $\log_2 3$ bits. To carry nearly one bit per channel use, a binary code can have only a
# few parity checks, while a ternary code still has many. Section IV-C of the paper extends LC-OSD to trits. It claims
# that the extra checks gain more than the closer signal levels lose.
#
# † marks a choice that the paper leaves open. Both alphabets have unit mean energy, and the SNR is $E_s/\sigma^2$†. The
# codes that are compared carry nearly, but not exactly, the same number of bits per channel use. Each GRS code has one
# random draw of multipliers†. Notebook 5 asks how fair the comparison is, and notebook 2 says how claims are judged.

# %% tags=["parameters"]
profile = "paper"  # with no `out`, every figure is drawn from the record: the counts in figures/paper/
out = ""  # a folder: simulate what is missing, and save the figures there
counts = ""  # a file for the counts, if not counts.csv in `out`
workers = 0  # threads; 0 uses every core
scheduler = ""  # or the address of a Dask cluster

# %%
import numpy as np
from matplotlib import pyplot as plt

import grslib
from grslib.workbook import Workbook, show, walkthrough

book = Workbook("04_3pam_lcosd", profile, out, counts, workers, scheduler)

# %% [markdown]
# ## One frame
#
# The middle level has two neighbours, so it is received wrongly most often. Without a random coset, some codewords
# would therefore fail more often than others. The sender adds a coset, and the receiver removes it by permuting the
# three likelihoods of each position.
#
# A hard decision $z_i$ can now be wrong in two ways. Changing it to $z_i - e$ lowers the log-likelihood by
# $\gamma_i(e)$, which is the soft weight of that change. The smaller of $\gamma_i(1)$ and $\gamma_i(2)$ is the
# reliability. Below, the coset has been removed from the hard decisions, and the wrong ones are marked ^.

# %%
decoder, channel = book.params.example.build()
code = decoder.code
rng = np.random.default_rng(book.params.example.seed)
sent = code.encode(rng.integers(3, size=code.dimension))
coset = rng.integers(3, size=code.length)
outputs = channel.transmit((sent + coset) % 3, rng)
loglik = np.take_along_axis(channel.loglik(outputs), (np.arange(3) + coset[:, None]) % 3, axis=1)
hard = loglik.argmax(axis=1)
positions = np.arange(code.length)
gamma = {f"γ({e})": loglik[positions, hard] - loglik[positions, (hard - e) % 3] for e in (1, 2)}
print(code)
show.digits(
    {"sent": sent, "coset": coset, "output": outputs, "hard": hard} | gamma, code.m, np.flatnonzero(hard != sent)
)

# %% [markdown]
# The Lagrange step and the change of basis are those of notebook 3, modulo 3. The information set of each matrix is
# marked ^.

# %%
walk = walkthrough.soft_walkthrough(decoder, loglik)
rank = np.argsort(np.argsort(-np.minimum(*gamma.values())))
show.digits({"rank": rank, "Lagrange ": walk.interpolated.generator}, code.m, marked=walk.interpolated.information)
show.digits({"new basis": walk.ordered.generator}, code.m, marked=walk.ordered.information)

# %% [markdown]
# The trellis now has $3^\delta$ states. The paper gives no ternary form of the DAI rule. We take as $\tau$ the expected
# soft weight of the errors in the re-encoded trits†,
# $\sum_i \sum_e \gamma_i(e)\, e^{-\gamma_i(e)} / \sum_e e^{-\gamma_i(e)}$ with $\gamma_i(0) = 0$. For bits this is the
# formula of notebook 3. In the table, a pattern shows the $e$ of each trit, with a dot for 0.

# %%
result = decoder.decode(loglik)
show.table(show.query_rows(walk, int(result.queries), code.m))
print(f"τ = {walk.tau:.2f}; decoded correctly after {result.queries} queries:", (result.codewords == sent).all())

# %% [markdown]
# One error in the paper matters here. With the generator matrix $[I, P]$, an error pattern $e$ must satisfy
# $e_I P - e_P = z_I P - z_P$. The paper has plus signs, which give the same equation only modulo 2. We try both signs
# on every valid pattern of this frame.

# %%
information = walk.ordered.information
others = np.setdiff1d(positions, information)
parity = walk.ordered.generator[:, others].astype(int)
patterns = np.array([query.pattern for query in walk.queries])
for name, sign in ("minus", -1), ("plus", 1):
    differences = (patterns - hard)[:, information] @ parity + sign * (patterns - hard)[:, others]
    print(f"with {name} signs: {(differences % 3 == 0).all(axis=1).sum()} of {len(patterns)} valid patterns pass")

# %% [markdown]
# ## Figs. 7 and 8: a ternary source
#
# Each panel compares a ternary code with a binary code that carries about as many bits per channel use. Where $K$ is
# not a multiple of $m$, we fix the last message digits at zero†. The *gain* is how much more SNR the binary code needs
# to reach the target error rate. Each SNR is interpolated between two simulated points, and an arrow shows the gain.

# %%
pairs = book.panels("fig07_ternary_source")
target = book.target_fer("fig07_ternary_source")

figure, axes = plt.subplots(1, 2, figsize=(7.2, 3.6), sharey=True)
for ax, letter, (ternary, binary) in zip(axes, "ab", pairs, strict=True):
    grslib.plot(ternary, binary, gain_at=target, ax=ax)
    ax.set_title(f"({letter}) bits per channel use: 3PAM {ternary.bits_per_use:.3f}, BPSK {binary.bits_per_use:.3f}")
book.publish("fig07_ternary_source")

gains = [ternary.gain_over(binary, target) for ternary, binary in pairs]
book.show_claims(fig07a_gain_db=gains[0], fig07b_gain_db=gains[1])

# %% [markdown]
# The gain grows with the rate, because a binary code with fewer parity checks has codewords of lower weight. The
# extended Hamming code below has minimum distance 4. Its rate is higher still, but the gain is smaller than in Fig.
# 7(b). The reason is that LC-OSD is far from ML decoding on the longer ternary code (notebook 5).

# %%
ternary, binary = book.curves("fig08_ternary_source_hamming")
target = book.target_fer("fig08_ternary_source_hamming")

figure, ax = plt.subplots(figsize=(3.9, 3.6))
grslib.plot(ternary, binary, gain_at=target, ax=ax)
ax.set_title(f"bits per channel use: 3PAM {ternary.bits_per_use:.3f}, BPSK {binary.bits_per_use:.3f}")
book.publish("fig08_ternary_source_hamming")

book.show_claims(fig08_gain_db=ternary.gain_over(binary, target))

# %% [markdown]
# ## Figs. 9 and 10: a binary source
#
# Two trits have nine values, which is enough for three bits. The ninth value is not used, and a frame that is decoded
# to it counts as an error. Because of the unused value, the ternary code needs a slightly higher rate for the same
# bits, and it loses some of the gain.

# %%
bits = [1, 0, 1, 1, 1, 1]
print(bits, "->", grslib.bits_to_trits(bits).tolist())

# %%
pairs = book.panels("fig09_binary_source")
target = book.target_fer("fig09_binary_source")

figure, axes = plt.subplots(1, 2, figsize=(7.2, 3.6), sharey=True)
for ax, letter, (ternary, binary) in zip(axes, "ab", pairs, strict=True):
    grslib.plot(ternary, binary, gain_at=target, ax=ax)
    ax.set_title(f"({letter}) bits per channel use: 3PAM {ternary.bits_per_use:.3f}, BPSK {binary.bits_per_use:.3f}")
book.publish("fig09_binary_source")

gains = [ternary.gain_over(binary, target) for ternary, binary in pairs]
book.show_claims(fig09a_gain_db=gains[0], fig09b_gain_db=gains[1])

# %%
ternary, binary = book.curves("fig10_binary_source_hamming")
target = book.target_fer("fig10_binary_source_hamming")

figure, ax = plt.subplots(figsize=(3.9, 3.6))
grslib.plot(ternary, binary, gain_at=target, ax=ax)
ax.set_title(f"bits per channel use: 3PAM {ternary.bits_per_use:.3f}, BPSK {binary.bits_per_use:.3f}")
book.publish("fig10_binary_source_hamming")

book.show_claims(fig10_gain_db=ternary.gain_over(binary, target))

# %% [markdown]
# In every comparison the ternary code is better, by about as much as the paper says. In the record (the reference
# results in `figures/paper/`), the gains of Figs. 7(a) and 9(b) are furthest from the paper's, and in opposite
# directions. The likely cause is sampling and reading error in the paper's curves, which come without counts. The
# multipliers are a less likely cause. Each of the two binary codes also appears in a panel that agrees with the paper,
# and notebook 5 shows that random draws of these codes hardly differ.
#
# ## Try it
#
# This cell simulates two shorter codes that carry about 0.8 bits per channel use. Change the codes, the settings or the
# SNRs, and run it again.

# %%
ternary_decoder = grslib.LCOSD(grslib.GRSCode(p=3, m=3, length=39, dimension=20, seed=1), delta=4)
binary_decoder = grslib.LCOSD(grslib.GRSCode(p=2, m=4, length=40, dimension=32, seed=1), delta=4)
ternary = grslib.sweep(ternary_decoder, grslib.PAM3, snr_db=[5, 6, 7], label="GRS [39, 20], 3PAM")
binary = grslib.sweep(binary_decoder, grslib.BPSK, snr_db=[5, 6, 7], label="GRS [40, 32], BPSK")
print(ternary, binary, sep="\n\n")
grslib.plot(ternary, binary)
plt.show()
