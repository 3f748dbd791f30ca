"""The block diagram of the system model: the sender in the upper row, and the channel and receiver in the lower."""

from matplotlib import pyplot as plt
from matplotlib.figure import Figure

from grslib.curves.style import COLOURS, PAGE_INCHES

# The blocks of each row from left to right, and the signal on the left of each block.
_SENDER = ["digits to\nsymbols, φ", "encoder,\n$c = u\\,G$", "add the\ncoset $a$", "symbols to\ndigits, $φ^{-1}$"]
_SENT = ["message\n$\\in F_p^K$", "$u \\in F_q^k$", "$c \\in F_q^n$", "$c + a$"]
_RECEIVER = ["recover the\nmessage", "decoder", "remove\nthe coset", "memoryless\nchannel"]
_RECEIVED = ["estimate\n$\\in F_p^K$", "$\\hat c$", "likelihoods", "$y$"]
# In the units of the axes. The rows lie at y = 1.2 and y = 0.
_SPACING = 2.0
_HALF_WIDTH = 0.55
_HALF_HEIGHT = 0.3


def system_model() -> Figure:
    """The path of a message through encoder, channel and decoder, in the symbols of the paper's Fig. 1."""
    figure, axes = plt.subplots(figsize=(PAGE_INCHES, 1.9), layout="constrained")
    axes.set(xlim=(-1.6, 7.2), ylim=(-0.4, 1.6))
    axes.set_axis_off()

    def arrow(start: tuple[float, float], end: tuple[float, float]) -> None:
        axes.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": "black", "shrinkA": 0, "shrinkB": 0})

    for y, blocks, signals in (1.2, _SENDER, _SENT), (0.0, _RECEIVER, _RECEIVED):
        for i, (block, signal) in enumerate(zip(blocks, signals, strict=True)):
            left = i * _SPACING - _HALF_WIDTH
            right = i * _SPACING + _HALF_WIDTH
            colour = COLOURS[4 if "channel" in block else 5]
            axes.fill_between([left, right], y - _HALF_HEIGHT, y + _HALF_HEIGHT, fc=(colour, 0.25), ec="black", lw=0.8)
            axes.text(i * _SPACING, y, block, ha="center", va="center")
            ends = [(right - _SPACING, y), (left, y)]
            arrow(*(ends if blocks is _SENDER else ends[::-1]))
            axes.text((i - 0.5) * _SPACING, y + 0.05, signal, ha="center", va="bottom", fontsize=7.5)
    # The two rows join at their right ends.
    arrow((3 * _SPACING, 1.2 - _HALF_HEIGHT), (3 * _SPACING, _HALF_HEIGHT))
    axes.text(3 * _SPACING + 0.1, 0.6, "$x \\in F_p^N$", va="center", fontsize=7.5)
    return figure
