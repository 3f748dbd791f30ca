import pytest

import grslib
from grslib.workbook.readings import rcu_snr


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [8, 120])
def test_the_snr_of_the_rcu_bound(dimension):
    snr_db = rcu_snr(grslib.BPSK, 128, dimension, 1e-5, 0.02)
    bound = grslib.bounds.rcu(grslib.BPSK(snr_db), 128, dimension, exclude_sent=True, tolerance=0.02, seed=1)
    assert bound == pytest.approx(1e-5, rel=0.12)
    assert snr_db == round(snr_db, 3)
