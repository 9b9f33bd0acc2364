"""The one routine that gives the water's motion, for every wave theory and current, on eight lanes at a time.

Lanes are samples in statics, and instants in time. Heights are from still water.
"""

from ...common.compiled.kernels import inline, routine
from ...common.compiled.simd import WIDTH, Simd, add_to, exp, get, log, maximum, minimum, put, sincos, spread, sqrt
from ...common.samples import Array
from .field import (
    COS,
    CURRENT_X,
    CURRENT_Y,
    DEPTH,
    ECHO,
    ELEVATION,
    EXPONENT,
    FACTOR,
    GAIN_STEPS,
    INTRINSIC,
    MEAN_SHARE,
    NUMBER,
    OFFSET,
    PACE,
    SIN,
    VELOCITY,
    VERTICAL,
    WHEELER,
    Field,
)

# Rows of a point: those that `flow` reads, of which RADIUS is the member's, then those that it writes.
X, Y, Z, PHASE, RADIUS, HEIGHT, UX, UY, UZ, AX, AY, AZ, POINT_ROWS = range(13)
QUEUE = 24
"""The number of points worth giving to `flow` at once."""


@inline
def put_point(points: Array, n: int, x: Simd, y: Simd, z: Simd, phase: Simd, radius: Simd) -> None:
    """Set what `flow` reads of point `n`."""
    put(points, (n, X), x)
    put(points, (n, Y), y)
    put(points, (n, Z), z)
    put(points, (n, PHASE), phase)
    put(points, (n, RADIUS), radius)


@inline
def _angle(terms: Array, b: int, j: int, x: Simd, y: Simd, phase: Simd) -> Simd:
    along = x * get(terms, (b, j, COS)) + y * get(terms, (b, j, SIN))
    return get(terms, (b, j, NUMBER)) * along + (get(terms, (b, j, OFFSET)) - get(terms, (b, j, PACE)) * phase)


@routine
def _sum_surface(
    terms: Array, scratch: Array, b: int, x: Simd, y: Simd, dx: Simd, dy: Simd, phase: Simd
) -> tuple[Simd, Simd]:
    """`surface` for unrelated terms. It leaves the sine and cosine of each in `scratch`."""
    height = slope = spread(0.0)
    for j in range(terms.shape[1]):
        sine, cosine = sincos(_angle(terms, b, j, x, y, phase))
        put(scratch, (j, 0), sine)
        put(scratch, (j, 1), cosine)
        amplitude = get(terms, (b, j, ELEVATION))
        height += amplitude * cosine
        turn = get(terms, (b, j, NUMBER)) * (dx * get(terms, (b, j, COS)) + dy * get(terms, (b, j, SIN)))
        slope -= amplitude * sine * turn
    return height, slope


@inline
def surface(field: Field, b: int, x: Simd, y: Simd, dx: Simd, dy: Simd, phase: Simd) -> tuple[Simd, Simd]:
    """The surface's height at (x, y), and its derivative along (dx, dy)."""
    terms = field.terms
    if not field.recurrence:
        return _sum_surface(terms, field.scratch, b, x, y, dx, dy, phase)
    s1, c1 = sincos(_angle(terms, b, 0, x, y, phase))
    sine, cosine = s1, c1
    height, slope = get(terms, (b, 0, ELEVATION)) * c1, get(terms, (b, 0, ELEVATION)) * s1
    for j in range(1, terms.shape[1]):
        sine, cosine = sine * c1 + cosine * s1, cosine * c1 - sine * s1
        height += get(terms, (b, j, ELEVATION)) * cosine
        slope += get(terms, (b, j, ELEVATION)) * (j + 1) * sine
    return height, -slope * get(terms, (b, 0, NUMBER)) * (dx * get(terms, (b, 0, COS)) + dy * get(terms, (b, 0, SIN)))


@inline
def _stretch(kind: int, z: Simd, height: Simd, depth: Simd) -> Simd:
    """The height at which to read a profile. Out of the water it is the nearest one in it, so nothing overflows."""
    z = maximum(z, -depth)
    if kind == WHEELER:
        return minimum(z - height, 0.0) * depth / maximum(depth + height, 1e-9)
    if kind == VERTICAL:
        return minimum(z, 0.0)
    return minimum(z, height)


@inline
def _response_surface(k: Simd, mean: Simd, along: Simd, above: Simd, sine: Simd, cosine: Simd) -> tuple[Simd, Simd]:
    """A term's velocity over its depth profile, with the direction expanded about the `mean` wave number.

    `sine` and `cosine` are of the term's angle at that mean; `above` is the height above the seabed.
    """
    decay = exp(-2.0 * mean * above)
    tanh = (1.0 - decay) / (1.0 + decay)
    u, w = cosine, tanh * sine
    turn = (k - mean) * (along * tanh + above * (1.0 - tanh * tanh) * sine * cosine) / (u * u + w * w + 1e-30)
    scale = 1.0 / sqrt(1.0 + turn * turn)
    return scale * (u - turn * w), scale * (w + turn * u)


@routine
def _diffracted(gains: Array, scratch: Array, ka: Simd, sine: Simd, cosine: Simd) -> tuple[Simd, Simd]:
    """The sine and cosine of a term's angle, scaled and delayed by diffraction."""
    last = len(scratch) - 1
    put(scratch, (last, 0), minimum(maximum(spread(0.0), ka / (1.0 + ka)), 1.0) * GAIN_STEPS)
    for lane in range(WIDTH):
        row = int(scratch[last, 0, lane])
        share = scratch[last, 0, lane] - row
        for part in range(2):
            scratch[last, part, lane] = gains[row, part] + share * (gains[row + 1, part] - gains[row, part])
    real, imaginary = get(scratch, (last, 0)), get(scratch, (last, 1))
    return sine * real + cosine * imaginary, cosine * real - sine * imaginary


@inline
def _store(
    field: Field,
    points: Array,
    n: int,
    b: int,
    velocity: tuple[Simd, Simd, Simd],
    acceleration: tuple[Simd, Simd, Simd],
) -> None:
    factor = get(field.state, (b, FACTOR))
    put(points, (n, UX), factor * velocity[0])
    put(points, (n, UY), factor * velocity[1])
    put(points, (n, UZ), velocity[2])
    put(points, (n, AX), factor * acceleration[0])
    put(points, (n, AY), factor * acceleration[1])
    put(points, (n, AZ), acceleration[2])


@inline
def _sum_terms(field: Field, points: Array, n: int, b: int) -> None:
    """The surface and the wave's motion at one point, for unrelated terms."""
    terms, scratch = field.terms, field.scratch
    x, y, z, phase = get(points, (n, X)), get(points, (n, Y)), get(points, (n, Z)), get(points, (n, PHASE))
    ux = uy = uz = ax = ay = az = spread(0.0)
    height, _ = _sum_surface(terms, scratch, b, x, y, ux, ux, phase)
    depth = get(field.state, (b, DEPTH))
    z = _stretch(field.stretching, z, height, depth)
    for j in range(terms.shape[1]):
        k, along_x, along_y = get(terms, (b, j, NUMBER)), get(terms, (b, j, COS)), get(terms, (b, j, SIN))
        p = exp(k * z)
        q = get(terms, (b, j, ECHO)) / p
        even, odd = get(terms, (b, j, VELOCITY)) * (p + q), get(terms, (b, j, VELOCITY)) * (p - q)
        sine, cosine = get(scratch, (j, 0)), get(scratch, (j, 1))
        along, mean = x * along_x + y * along_y, k * get(field.state, (b, MEAN_SHARE))
        if field.approximate:
            sine, cosine = sincos(_angle(terms, b, j, x, y, phase) + (mean - k) * along)
            u, w = _response_surface(k, mean, along, z + depth, sine, cosine)
            u, w = even * u, even * w
        else:
            u, w = even * cosine, odd * sine
        if len(field.gains):
            sine, cosine = _diffracted(field.gains, scratch, k * get(points, (n, RADIUS)), sine, cosine)
        if field.approximate:
            du, dw = _response_surface(k, mean, along, z + depth, -cosine, sine)
            du, dw = even * du, even * dw
        else:
            du, dw = even * sine, -odd * cosine
        frequency = get(terms, (b, j, INTRINSIC))
        ux, uy, uz = ux + u * along_x, uy + u * along_y, uz + w
        ax, ay, az = ax + frequency * du * along_x, ay + frequency * du * along_y, az + frequency * dw
    put(points, (n, HEIGHT), height)
    _store(field, points, n, b, (ux, uy, uz), (ax, ay, az))


@inline
def _sum_harmonics(field: Field, points: Array, tags: Array, count: int) -> None:
    """`_sum_terms` for harmonics, with one sine and one exponential a point.

    Each stage is a long chain of operations. In loops of their own, the processor overlaps those of several points.
    """
    terms, held_sine, held_cosine, held_power = field.terms, UX, UY, UZ
    for n in range(count):
        sine, cosine = sincos(
            _angle(terms, tags[n, 0], 0, get(points, (n, X)), get(points, (n, Y)), get(points, (n, PHASE)))
        )
        put(points, (n, held_sine), sine)
        put(points, (n, held_cosine), cosine)
    for n in range(count):
        b, c1 = tags[n, 0], get(points, (n, held_cosine))
        height, before, cosine = get(terms, (b, 0, ELEVATION)) * c1, spread(1.0), c1
        for j in range(1, terms.shape[1]):
            before, cosine = cosine, 2.0 * c1 * cosine - before
            height += get(terms, (b, j, ELEVATION)) * cosine
        z = _stretch(field.stretching, get(points, (n, Z)), height, get(field.state, (b, DEPTH)))
        put(points, (n, HEIGHT), height)
        put(points, (n, held_power), get(terms, (b, 0, NUMBER)) * z)
    for n in range(count):
        put(points, (n, held_power), exp(get(points, (n, held_power))))
    for n in range(count):
        b, s1, c1 = tags[n, 0], get(points, (n, held_sine)), get(points, (n, held_cosine))
        p1 = get(points, (n, held_power))
        q1 = get(terms, (b, 0, ECHO)) / p1
        even, odd = get(terms, (b, 0, VELOCITY)) * (p1 + q1), get(terms, (b, 0, VELOCITY)) * (p1 - q1)
        u, w, du, dw = even * c1, odd * s1, even * s1, odd * c1
        sine, cosine, p, q = s1, c1, p1, q1
        for j in range(1, terms.shape[1]):
            sine, cosine, p, q = sine * c1 + cosine * s1, cosine * c1 - sine * s1, p * p1, q * q1
            even, odd = get(terms, (b, j, VELOCITY)) * (p + q), get(terms, (b, j, VELOCITY)) * (p - q)
            u, w = u + even * cosine, w + odd * sine
            du, dw = du + (j + 1) * even * sine, dw + (j + 1) * odd * cosine
        frequency, cos, sin = get(terms, (b, 0, INTRINSIC)), get(terms, (b, 0, COS)), get(terms, (b, 0, SIN))
        du *= frequency
        _store(field, points, n, b, (u * cos, u * sin, w), (du * cos, du * sin, -frequency * dw))


@inline
def _current_factor(state: Array, knots: Array, b: int, z: Simd) -> Simd:
    """The current's profile: the table if there is one, else the power law."""
    if knots.shape[1] == 0:
        return exp(get(state, (b, EXPONENT)) * log(maximum(1.0 + z / get(state, (b, DEPTH)), 1e-300)))
    factor = get(knots, (b, 1))
    for row in range(2, knots.shape[1], 2):
        low, high = get(knots, (b, row - 2)), get(knots, (b, row))
        rise = get(knots, (b, row + 1)) - get(knots, (b, row - 1))
        factor += rise * minimum(maximum((z - low) / (high - low), 0.0), 1.0)
    return factor


@routine
def flow(field: Field, points: Array, tags: Array, count: int) -> None:
    """Fill in the surface's height and the water's motion at `count` points, each in its block `tags[n, 0]`."""
    state = field.state
    if field.recurrence:
        _sum_harmonics(field, points, tags, count)
    else:
        for n in range(count):
            _sum_terms(field, points, n, tags[n, 0])
    for n in range(count):
        b, share = tags[n, 0], spread(1.0)
        if field.power_law or field.knots.shape[1] > 0:
            z = _stretch(
                field.current_stretching, get(points, (n, Z)), get(points, (n, HEIGHT)), get(state, (b, DEPTH))
            )
            share = _current_factor(state, field.knots, b, z)
        add_to(points, (n, UX), share * get(state, (b, CURRENT_X)))
        add_to(points, (n, UY), share * get(state, (b, CURRENT_Y)))
