"""How grslib's own names enter a fingerprint: as in release 0.2.0, so that a new release finds the stored counts.

tests/test_fingerprint.py holds that release's hashes, and fails when a change to grslib needs an entry here.
"""

VERSION = "0.2.0"

# Names whose results have changed, with the release that changed them. A function that mentions one starts new counts.
CHANGED = {"SternDecoder": "0.3.0", "meta_converse": "0.3.0"}

# Functions and classes that have moved, with the module that they were in.
MODULES = {
    "Fingerprint": "grslib._fingerprint",
    **dict.fromkeys(("bch_code", "extended_bch", "polar_code", "reed_muller"), "grslib.codes.classical"),
    "WithoutCoset": "grslib.channels.coset",
    "read_code": "grslib.codes.formats.reading",
    "write_code": "grslib.codes.formats.writing",
    "weight_spectrum": "grslib.codes.weights",
    "search_multipliers": "grslib.codes.search",
}

# Subclasses whose objects were of the parent class.
NEW_SUBCLASSES = {"BCHCode"}

# Newer public attributes, by the class that has them. They count only for a function that mentions them.
NEW_ATTRIBUTES = {"LinearCode": {"name", "all_checks", "designed_distance"}, "Decoder": {"erasures_only"}}

# A decoder's `advice` was hashed with its settings, although its wording changes no result.
ADVICE = {
    "AlgebraicDecoder": (
        "Algebraic decoding stops at half the distance in symbols: for p up to 7, SternDecoder goes further."
    ),
    "ErasureDecoder": "The decoder is ML already, so only another code does better.",
    "LCOSD": 'Raise max_queries or delta, set stop to "exact", or use SternDecoder.',
}
