"""The base of every model, and the advice that an unknown key gets."""

import difflib
import re
from collections.abc import Collection
from typing import Any

import pydantic
from pydantic_core import PydanticCustomError

_LONGEST_KEY = 40


class Model(pydantic.BaseModel):
    """An unknown key is an error that lists the known ones."""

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
    if re.search("[:=]", key):
        return "; a colon and a space must follow a key."
    meant = meant_key(key, known)
    return f"; did you mean '{meant}'?" if meant else "."


def meant_key(written: str, known: Collection[str]) -> str | None:
    """The key of which `written` is a misspelling. One that merely looks like it may be another quantity."""
    words = re.findall("[a-z0-9]+", written[:_LONGEST_KEY].lower())
    for key in known:
        if _letters(key) in (_letters(written), _letters(written) + "db"):
            return key
    for key in known:
        if len(words) == len(key.split("_")) and all(map(_is_slip, words, key.split("_"))):
            return key
    return None


def _letters(key: str) -> str:
    return re.sub("[^a-z0-9]", "", key[:_LONGEST_KEY].lower()).replace("0", "o")


def _is_slip(written: str, word: str) -> bool:
    """One letter makes another quantity of an abbreviation: fer and ber, snr and sir, ebn0 and ecn0."""
    if len(word) <= 3 or not word.isalpha():
        return sorted(written) == sorted(word)
    return written[0] == word[0] and difflib.SequenceMatcher(None, written, word).ratio() >= 0.75
