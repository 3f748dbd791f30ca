"""Runs every kernel of the channels and the bounds, and prints results that must not depend on the compiler."""

import hashlib

import numpy as np

from grslib import BPSK, BSC, PAM, PAM3, Rayleigh, bounds
from grslib.channels.noise_kernel import choose_subsets, flag_differences, random_digits, random_uint32


def digest(*arrays):
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()[:12]


def answers():
    bits = np.random.SFC64(1)
    for channel in BPSK(2), PAM3(5), PAM(4, 8), Rayleigh(4), BSC(0.1):
        words = random_digits(bits, channel.p, 9, 131)
        yield f"{channel!r} {digest(words, channel.link(None).send(words, bits).soft())}"
        tilted = channel.link(0.5).send(words, bits)
        yield f"{channel!r} tilted {digest(tilted.soft(), tilted.cells)} {tilted.log_weights.sum():.9g}"
    differs, chosen = np.empty(9, bool), np.empty((9, 131), bool)
    flag_differences(words, words ^ np.eye(9, 131, 125, np.uint8), differs)
    choose_subsets(15 * np.arange(9), random_uint32(bits, 9 * 131).reshape(9, 131), chosen)
    yield f"flags {digest(differs, chosen)}"
    yield f"rcu {bounds.rcu(PAM3(6), 40, 24, exclude_sent=True, tolerance=0.2):.6g}"
    yield f"grs_rcu {bounds.grs_rcu(BPSK(2), 24, 12, 3, tolerance=0.2):.6g}"


if __name__ == "__main__":
    print(*answers(), sep="\n")
