import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cosim.kernel.streams import Streams, decaying_kernel


@given(st.integers(-20_000, 20_000), st.integers(0, 9000), st.integers(1, 9000))
def test_noise_does_not_depend_on_where_a_run_starts(first, skip, count):
    whole = Streams(3).white_noise("a", first, skip + count)
    assert np.array_equal(Streams(3).white_noise("a", first + skip, count), whole[skip:])


def test_seed_and_name_each_give_an_independent_stream():
    draws = [Streams(s).white_noise(name, 0, 20_000) for s, name in ((0, "a"), (1, "a"), (0, "b"))]
    assert np.corrcoef(draws) == pytest.approx(np.eye(3), abs=0.03)


def test_filtered_noise_has_unit_variance_and_its_time_constant():
    noise = Streams(0).filtered_noise("a", np.arange(200_000), 1, decaying_kernel(10))
    assert noise.std() == pytest.approx(1, abs=0.03)
    assert np.corrcoef(noise[10:], noise[:-10])[0, 1] == pytest.approx(np.exp(-1), abs=0.03)
