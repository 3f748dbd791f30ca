"""`AlgebraicDecoder` beside galois and Karn's libfec, on the same frames. Each gets them in its own format."""

import ctypes
import ctypes.util
import functools

import galois
import numba
import numpy as np
from timing import microseconds, print_table

import grslib

CASES = [  # n, k, errors, erasures
    (255, 239, 8, 0),
    (255, 239, 0, 0),
    (255, 239, 4, 8),
    (255, 223, 16, 0),
    (32, 28, 2, 0),
]
FRAMES, GALOIS_FRAMES = 10_000, 40


@functools.cache
def libfec():
    name = ctypes.util.find_library("fec")
    if name is None:
        print("libfec is not installed, so it is left out. Debian and Ubuntu have it as libfec-dev.\n")
        return None
    library = ctypes.CDLL(name)
    library.init_rs_char.restype = ctypes.c_void_p
    library.decode_rs_char.argtypes = [ctypes.c_void_p] * 3 + [ctypes.c_int]
    return library


@numba.njit
def decode_each(function, codec, words, places, erasures):
    for frame in range(len(words)):
        function(codec, words[frame].ctypes.data, places[frame].ctypes.data, erasures)


def with_libfec(code, received, lost):
    """A compiled loop makes the calls, so that libfec does not pay for Python's."""
    padding, library = 255 - code.n, libfec()
    codec = library.init_rs_char(8, 0x11D, 1, 1, code.n - code.k, padding)
    places = np.argsort(~lost, axis=1)[:, : code.n - code.k].astype(np.intc) + padding
    erasures = int(lost[0].sum())

    def decode():
        words = received.copy()  # it overwrites both arrays
        decode_each(library.decode_rs_char, codec, words, places.copy(), erasures)
        return words

    return decode


def with_galois(code, received, lost):
    reference = galois.ReedSolomon(255, d=code.n - code.k + 1)
    erasures = {"erasures": lost} if lost.any() else {}
    return functools.partial(reference.decode, reference.field(received), output="codeword", **erasures)


def measure(n, k, errors, erasures):
    rng, code = np.random.default_rng(0), grslib.reed_solomon(n, k, m=8)
    sent = code.to_symbols(code.encode(rng.integers(2, size=(FRAMES, code.dimension)))).astype(np.uint8)
    order = rng.permuted(np.tile(np.arange(n), (FRAMES, 1)), axis=1)
    received = sent ^ rng.integers(1, 256, sent.shape, np.uint8) * (order < errors + erasures)
    decoder, digits, lost = grslib.AlgebraicDecoder(code), code.to_digits(received), order < erasures
    erased = np.repeat(lost, 8, axis=1) if erasures else None
    calls = {
        "from symbols": lambda: code.to_symbols(decoder.decode(code.to_digits(received), erased).codewords),
        "galois": with_galois(code, received[:GALOIS_FRAMES], lost[:GALOIS_FRAMES]),
    } | ({"libfec": with_libfec(code, received, lost)} if libfec() else {})
    frames = [FRAMES]
    for name, call in calls.items():
        words = call()
        assert np.array_equal(words, sent[: len(words)]), f"{name} decoded wrongly"
        frames.append(len(words))
    ours, converted, *others = microseconds([lambda: decoder.decode(digits, erased), *calls.values()], np.array(frames))
    ratios = {f"{name} over ours": f"{cost / ours:.1f}" for name, cost in zip(list(calls)[1:], others, strict=True)}
    case = {"code": f"RS({n}, {k})", "errors": errors, "erasures": erasures}
    return case | {"µs": f"{ours:.2f}", "µs, from and to symbols": f"{converted:.2f}"} | ratios


def measure_bch(length, dimension):
    """With as many errors as the code corrects."""
    rng, code = np.random.default_rng(0), grslib.bch_code(length, dimension)
    errors = code.designed_distance // 2
    sent = code.encode(rng.integers(2, size=(FRAMES, dimension)))
    received = sent ^ (rng.permuted(np.tile(np.arange(length), (FRAMES, 1)), axis=1) < errors)
    decoder, reference = grslib.AlgebraicDecoder(code), galois.BCH(length, dimension)
    calls = [
        lambda: decoder.decode(received).codewords,
        lambda: reference.decode(galois.GF2(received[:GALOIS_FRAMES]), output="codeword"),
    ]
    for words in (call() for call in calls):
        assert np.array_equal(words, sent[: len(words)]), "a decoder was wrong"
    ours, theirs = microseconds(calls, np.array([FRAMES, GALOIS_FRAMES]))
    case = {"code": f"BCH({length}, {dimension})", "errors": errors}
    return case | {"µs": f"{ours:.2f}", "galois over ours": f"{theirs / ours:.1f}"}


def algebraic():
    threads = numba.get_num_threads()
    numba.set_num_threads(1)  # galois's idle threads would spin, and be counted
    print_table("Algebraic decoding, CPU time per frame", [measure(*case) for case in CASES])
    print_table("BCH decoding, CPU time per frame", [measure_bch(255, 207), measure_bch(127, 64)])
    numba.set_num_threads(threads)
