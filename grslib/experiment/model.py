"""The base of every model, and the advice for a key or a kind that is not known."""

import difflib
import re
from collections.abc import Collection
from typing import Any

import pydantic
from pydantic_core import PydanticCustomError

_LONGEST_KEY = 40
# What people write for a kind that has another name here, in the form that `_letters` gives.
_SYNONYMS = {
    "bpsk": "awgn biawgn awgnc gaussian bpskawgn",
    "rayleigh": "fading",
    "bec": "erasure",
    "file": "alist ldpc matrix",
    "extended_bch": "ebch",
    "reed_muller": "rm",
    "nr_polar": "5g 5gpolar nr",
    "tail_biting": "tbcc convolutional",
    "ccsds_ldpc": "ccsds",
    "lcosd": "osd",
    "algebraic": "bm berlekampmassey bdd hard",
}


class Model(pydantic.BaseModel):
    """A section of a parameter file. An unknown key is an error that lists the known ones."""

    model_config = pydantic.ConfigDict(frozen=True, allow_inf_nan=False)

    @pydantic.model_validator(mode="before")
    @classmethod
    def _known_keys(cls, values: Any) -> Any:
        for key in values if isinstance(values, dict) else ():
            if key not in cls.model_fields:
                message = f"unknown key {key[:_LONGEST_KEY]!r}{_advice(key, cls.model_fields)}"
                context = {"message": f"{message} Keys: {', '.join(cls.model_fields)}", "key": key}
                raise PydanticCustomError("key", "{message}", context)
        return values


def _advice(key: str, known: Collection[str]) -> str:
    if key in ("N", "K") and "length" in known:
        return ", which could count digits or symbols; write length and dimension for digits, n and k for symbols."
    if re.search("[:=]", key) or key.partition(" ")[0] in known:
        return "; a colon and a space must follow a key."
    meant = meant_word(key, known)
    if meant:
        return f"; did you mean '{meant}'?"
    return "; it belongs to another section, so check its indent." if _is_key_of(Model, key) else "."


def _is_key_of(model: type[Model], key: str) -> bool:
    """Whether the model or any model derived from it has the key."""
    return key in model.model_fields or any(_is_key_of(derived, key) for derived in model.__subclasses__())


def meant_word(written: str, known: Collection[str]) -> str | None:
    """The key or kind of which `written` is another spelling. One that only looks similar may be another quantity."""
    letters = _letters(written)
    spellings = letters, letters + "db", letters.removesuffix("code")
    for word in known:
        if _letters(word) in spellings or letters in _SYNONYMS.get(word, "").split():
            return word
    parts = re.findall("[a-z0-9]+", written[:_LONGEST_KEY].lower())
    for word in known:
        if len(parts) == len(word.split("_")) and all(map(_is_misspelling, parts, word.split("_"))):
            return word
    return None


def _letters(word: str) -> str:
    """Without case and punctuation, and with o for 0, so that Eb/N0 and ebno are the same."""
    return re.sub("[^a-z0-9]", "", word[:_LONGEST_KEY].lower()).replace("0", "o")


def _is_misspelling(written: str, word: str) -> bool:
    """In an abbreviation only the order may differ, since one letter changes the quantity: fer and ber, snr and sir."""
    if len(word) <= 3 or not word.isalpha():
        return sorted(written) == sorted(word)
    return written[0] == word[0] and difflib.SequenceMatcher(None, written, word).ratio() >= 0.75
