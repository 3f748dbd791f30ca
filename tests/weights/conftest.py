import pytest

from grslib.weights import distance, low_weights


@pytest.fixture
def only_sampling(monkeypatch):
    """Small codes are then treated as large ones are: no proof counts as cheap."""
    monkeypatch.setattr(low_weights, "_EXACT_STEPS", 0)
    monkeypatch.setattr(distance, "_CHEAP_STEPS", 0)
    monkeypatch.setattr(distance, "_PROOF_SHARE", 0)
