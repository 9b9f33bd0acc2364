"""Cross-spectral moments of pairs of outputs.

Amplitudes are (outputs, packs, WIDTH), with real and imaginary parts side by side, so that the real part of a
cross-spectrum is a plain sum of products. `weights` (ORDERS, packs, WIDTH) hold the input's variance in each band,
times the frequency to each of `ORDERS`. Both kernels add to `out` (pairs, COLUMNS).
"""

from ...common.compiled.kernels import inline, kernel
from ...common.compiled.simd import WIDTH, Simd, get, put, spread
from ...common.samples import Array

ORDERS = (0, 1, 2, 4)
DRAG, INERTIA, CROSS, COLUMNS = range(4, 8)
"""After the moments: the variances of the linear drag's and the inertia's parts, and twice their covariance."""


@inline
def _add(out: Array, pair: int, column: int, value: Simd, scratch: Array) -> None:
    put(scratch, 0, value)
    total = 0.0
    for lane in range(WIDTH):
        total += scratch[0, lane]
    out[pair, column] += total


@kernel
def add_moments(amplitude: Array, weights: Array, pairs: Array, scratch: Array, out: Array) -> None:
    """Those of one source."""
    for pair in range(len(pairs)):
        one, other = pairs[pair, 0], pairs[pair, 1]
        m0 = m1 = m2 = m4 = spread(0.0)
        for pack in range(weights.shape[1]):
            both = get(amplitude, (one, pack)) * get(amplitude, (other, pack))
            m0 += both * get(weights, (0, pack))
            m1 += both * get(weights, (1, pack))
            m2 += both * get(weights, (2, pack))
            m4 += both * get(weights, (3, pack))
        _add(out, pair, 0, m0, scratch)
        _add(out, pair, 1, m1, scratch)
        _add(out, pair, 2, m2, scratch)
        _add(out, pair, 3, m4, scratch)


@kernel
def add_wave_moments(
    inertia: Array, drag: Array, left_out: float, weights: Array, pairs: Array, scratch: Array, out: Array
) -> None:
    """Those of a wave's inertia and drag together, with the share of drag's variance that is `left_out` of it."""
    for pair in range(len(pairs)):
        one, other = pairs[pair, 0], pairs[pair, 1]
        m0 = m1 = m2 = m4 = of_drag = of_inertia = crossed = spread(0.0)
        for pack in range(weights.shape[1]):
            i1, i2 = get(inertia, (one, pack)), get(inertia, (other, pack))
            d1, d2 = get(drag, (one, pack)), get(drag, (other, pack))
            ii, dd, mixed, band = i1 * i2, d1 * d2, i1 * d2 + d1 * i2, get(weights, (0, pack))
            both = ii + mixed + (1.0 + left_out) * dd
            m0 += both * band
            m1 += both * get(weights, (1, pack))
            m2 += both * get(weights, (2, pack))
            m4 += both * get(weights, (3, pack))
            of_drag += dd * band
            of_inertia += ii * band
            crossed += mixed * band
        _add(out, pair, 0, m0, scratch)
        _add(out, pair, 1, m1, scratch)
        _add(out, pair, 2, m2, scratch)
        _add(out, pair, 3, m4, scratch)
        _add(out, pair, DRAG, of_drag, scratch)
        _add(out, pair, INERTIA, of_inertia, scratch)
        _add(out, pair, CROSS, crossed, scratch)
