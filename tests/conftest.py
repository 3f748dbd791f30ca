import matplotlib
from hypothesis import settings

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The longest tests compile every kernel anew. One worker starts with them while the other fills the cache."""
    items.sort(key=lambda item: not item.get_closest_marker("first"))
