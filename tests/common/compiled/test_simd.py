import numpy as np
import pytest

from seaframe.common.compiled.kernels import kernel
from seaframe.common.compiled.simd import (
    WIDTH,
    add_to,
    all_lanes,
    any_lane,
    exp,
    get,
    log,
    read,
    sincos,
    sqrt,
    where,
    work_array,
    write,
)


@kernel
def functions(x, shared, out, work):
    for first in range(0, x.shape[1], WIDTH):
        value = read(x, 0, first)
        sine, cosine = sincos(value)
        add_to(work, 0, read(shared, 0, first))
        write(out, (0, 0), first, exp(value))
        write(out, (0, 1), first, sine)
        write(out, (0, 2), first, cosine)
        write(out, (0, 3), first, where((value > 0) & ~(value >= 100), log(value), -sqrt(abs(value)) / 2))
    return any_lane(get(work, 0) < 0), all_lanes(get(work, 0) > 0)


@pytest.mark.parametrize("count", [1, 7, 8, 1003])
def test_lane_functions_match_numpy(count):
    x = np.random.default_rng(0).uniform(-600, 600, (1, count))
    out, work = np.empty((1, 4, count)), work_array(1)
    assert functions(x, np.array([[2.0]]), out, work) == (False, True)
    np.testing.assert_allclose(out[0, 0], np.exp(x[0]), rtol=1e-15)
    np.testing.assert_allclose(out[0, 1:3], [np.sin(x[0]), np.cos(x[0])], atol=1e-15, rtol=0)
    np.testing.assert_allclose(out[0, 3], np.where((x > 0) & (x < 100), np.log(abs(x)), -np.sqrt(abs(x)) / 2)[0])
    assert (work == 2.0 * -(-count // WIDTH)).all()
