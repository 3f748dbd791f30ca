"""TRANSITION: goes once nothing imports it."""

from grslib.channels.interface import Channel, Observation  # noqa: F401
from grslib.channels.noise_kernel import standard_normal  # noqa: F401


def Link(channel: Channel, tilt: float | None):  # type: ignore[no-untyped-def]  # noqa: ANN201
    return channel.link(tilt)
