"""A kernel that gives wrong answers is caught on its first use, and a right one never is."""

from collections import Counter

import numpy as np
import pytest
from channels.kernel_answers import answers

from grslib import BPSK, DMC, PAM, PAM3, CustomChannel, Rayleigh
from grslib.bounds import competitors_kernel
from grslib.channels import noise_kernel, self_check, soft_kernel, tilting

KERNELS = [
    (module, name)
    for module in (noise_kernel, soft_kernel, tilting, competitors_kernel)
    for name, value in vars(module).items()
    if hasattr(value, "targetoptions")
    and not value.targetoptions.get("no_cpython_wrapper")
    and value.__module__ == module.__name__
]


@pytest.fixture(autouse=True)
def unchecked(monkeypatch):
    monkeypatch.setattr(self_check, "_values_checked", Counter())
    competitors_kernel.check_counting.cache_clear()


@pytest.mark.parametrize(("module", "name"), KERNELS, ids=[name for _, name in KERNELS])
def test_a_sabotaged_kernel_is_caught(monkeypatch, module, name):
    kernel = getattr(module, name)

    def sabotaged(*arguments):
        kernel(*arguments)
        result = arguments[-1].reshape(-1)
        result[0] = result[0] == 0

    monkeypatch.setattr(module, name, sabotaged)
    with pytest.raises(RuntimeError, match=r"disagrees with NumPy.*Please report"):
        list(answers())


def test_the_checks_cover_every_kernel_and_compile_nothing_more():
    list(answers())
    assert len(KERNELS) == len(self_check._values_checked) == 10
    assert len(competitors_kernel._count.signatures) == 1


@pytest.mark.parametrize("shape", [(0, 5), (1, 2), (3, 16384)])
def test_extreme_channels_raise_no_false_alarm(shape):
    far = CustomChannel(2, lambda x, rng: x, lambda y: np.where(y[..., None] == [0, 1], 0, -1e300))
    gaussian = [kind(snr_db) for kind in (BPSK, PAM3, Rayleigh, lambda x: PAM(61, x)) for snr_db in (-60, 22, 60)]
    for channel in far, DMC([[1, 0], [1e-300, 1]]), *gaussian:
        for tilt in [None] if channel is far else [None, 20]:
            self_check._values_checked.clear()
            observation = channel.link(tilt).send(np.ones(shape, np.uint8), np.random.SFC64(0))
            assert observation.loglik().shape == (*shape, channel.p)
