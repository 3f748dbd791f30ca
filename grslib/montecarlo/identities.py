"""The identities of decoders and channels, where they hold the fingerprint of a user's function."""

import json
from collections.abc import Iterator
from typing import Any, Protocol

from grslib._fingerprint.walk import Fingerprint

Identity = dict[str, Any]

# A function may fill a cache or count its calls. That changes its fingerprint, but it is still the same function.
_before_own_changes: dict[str, Identity] = {}


class Identified(Protocol):
    def identity(self) -> Identity: ...


def identity_of(part: Identified) -> Identity:
    """The identity of a decoder or channel, without the changes that its function made to itself in earlier runs."""
    identity = part.identity()
    if any(value.obstacle for value in fingerprints(identity)):
        return identity
    return _before_own_changes.get(json.dumps(identity), identity)


def note_own_changes(part: Identified, before: Identity) -> None:
    """Call this after a run. Any change since `before` was made by the function itself, and is not an edit."""
    after = part.identity() if any(fingerprints(before)) else before
    if after != before:
        _before_own_changes[json.dumps(after)] = before


def fingerprints(identity: Any) -> Iterator[Fingerprint]:
    """All fingerprints in nested dictionaries and lists."""
    if isinstance(identity, Fingerprint):
        yield identity
    elif isinstance(identity, dict | list | tuple):
        for value in identity.values() if isinstance(identity, dict) else identity:
            yield from fingerprints(value)
