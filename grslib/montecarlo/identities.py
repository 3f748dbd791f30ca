"""The identities of decoders and channels, where they hold the fingerprint of a user's function."""

import json
from collections.abc import Iterator
from typing import Any, Protocol

from grslib._fingerprint import Fingerprint

Identity = dict[str, Any]

# A function may fill a cache or count its calls. That changes its fingerprint, but it is still the same function.
_before_own_changes: dict[str, Identity] = {}


class Identified(Protocol):
    def identity(self) -> Identity: ...


def identity_of(part: Identified) -> Identity:
    identity = part.identity()
    if any(value.obstacle for value in fingerprints(identity)):
        return identity
    return _before_own_changes.get(json.dumps(identity), identity)


def note_own_changes(part: Identified, before: Identity) -> None:
    """After a run, during which nothing but the part itself can have changed it."""
    if any(fingerprints(before)) and (after := part.identity()) != before:
        _before_own_changes[json.dumps(after)] = before


def fingerprints(identity: Any) -> Iterator[Fingerprint]:
    if isinstance(identity, Fingerprint):
        yield identity
    elif isinstance(identity, dict | list | tuple):
        for value in identity.values() if isinstance(identity, dict) else identity:
            yield from fingerprints(value)
