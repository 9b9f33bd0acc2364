"""Where a span is under the moving surface: every stretch of it, however often it crosses.

The gap between the surface and the span has a bounded second derivative. A step that this bound allows cannot pass a
crossing, and such steps close in on one as fast as Newton's.
"""

from ...common.compiled.kernels import inline
from ...common.compiled.simd import Mask, Simd, any_lane, get, maximum, minimum, put, read, spread, sqrt, where
from ...common.samples import Array
from ..water.field import BEND, COS, LEVEL, REACH, SIN, UNUSABLE, Field
from ..water.flow import PHASE, X, Y, Z, surface

# Rows of a span, after X, Y, Z and PHASE. LOWEST and HIGHEST bound the surface over the whole structure.
DX, DY, DZ, LENGTH, EX, EY, EZ, DIAMETER, TAPER, LOWEST, HIGHEST, SPAN_ROWS = range(4, 16)

Search = tuple[Mask, Simd, Simd, Simd]
"""See `start_search`."""


@inline
def bound_surface(field: Field, b: int, span: Array, plan: tuple[float, float, float], phase: Simd) -> None:
    """Bound the surface within the circle `plan` (x, y, radius), so that most spans are seen to be wet or dry."""
    reach = get(field.state, (b, REACH))
    lowest, highest = -reach, reach
    if field.recurrence:
        x, y, radius = plan
        cos, sin = get(field.terms, (b, 0, COS)), get(field.terms, (b, 0, SIN))
        height, slope = surface(field, b, spread(x), spread(y), cos, sin, phase)
        change = radius * (abs(slope) + 0.5 * radius * get(field.state, (b, BEND))) + 1e-9
        lowest, highest = maximum(lowest, height - change), minimum(highest, height + change)
    usable = abs(phase + get(field.state, (b, UNUSABLE))) >= 0.0
    put(span, PHASE, phase)
    put(span, LOWEST, where(usable, lowest, -1e300))
    put(span, HIGHEST, where(usable, highest, -1e300))


@inline
def place_span(state: Array, b: int, span: Array, geometry: tuple[Array, Array, Array], index: int, first: int) -> bool:
    """Fill in span `index` of the samples from `first` on, unless it is dry for them all."""
    start, end, diameter = geometry
    z = read(start, (index, 2), first)
    dz = read(end, (index, 2), first) - z
    z -= get(state, (b, LEVEL))
    if not any_lane(minimum(z, z + dz) < get(span, HIGHEST)):
        return False
    for axis in range(2):
        put(span, X + axis, read(start, (index, axis), first))
        put(span, DX + axis, read(end, (index, axis), first) - get(span, X + axis))
        put(span, DIAMETER + axis, read(diameter, (index, axis), first))
    put(span, Z, z)
    put(span, DZ, dz)
    put(span, TAPER, get(span, TAPER) - get(span, DIAMETER))
    put(span, LENGTH, sqrt(get(span, DX) * get(span, DX) + get(span, DY) * get(span, DY) + dz * dz))
    inverse = 1.0 / maximum(get(span, LENGTH), 1e-300)
    for axis in range(3):
        put(span, EX + axis, get(span, DX + axis) * inverse)
    return True


@inline
def start_search(span: Array) -> Search:
    """The lanes still searching, their t, their side (1 under water, -1 above, 0 unknown), and the last entry."""
    z, zero = get(span, Z), spread(0.0)
    submerged = maximum(z, z + get(span, DZ)) < get(span, LOWEST)
    active = ~submerged & (minimum(z, z + get(span, DZ)) < get(span, HIGHEST))
    return active, zero, where(submerged, 1.0, 0.0), zero


@inline
def next_stretch(field: Field, b: int, span: Array, search: Search) -> tuple[Simd, Simd, Search]:
    """Go on with the `search`. Return the t at both ends of each lane's next wet stretch, if any, and the search."""
    active, t, side, entry = search
    first = last = spread(0.0)
    if any_lane(active):
        dx, dy, dz = get(span, DX), get(span, DY), get(span, DZ)
        run = dx * get(field.terms, (b, 0, COS)) + dy * get(field.terms, (b, 0, SIN))
        bend = get(field.state, (b, BEND)) * (run * run if field.recurrence else dx * dx + dy * dy) + 1e-30
        shortest = maximum(sqrt(2e-7 * (get(field.state, (b, REACH)) + 1e-9) / bend), 1e-7)
        moving = active
        while any_lane(moving):
            height, slope = surface(field, b, get(span, X) + t * dx, get(span, Y) + t * dy, dx, dy, get(span, PHASE))
            gap = height - (get(span, Z) + t * dz)
            side = where(moving & (abs(side) < 0.5), where(gap > 0.0, 1.0, -1.0), side)
            gap, slope = side * gap, side * (slope - dz)
            root = sqrt(slope * slope + 2.0 * bend * abs(gap))
            step = where(slope < 0.0, 2.0 * gap, root + slope) / where(slope < 0.0, root - slope, bend)
            passed = gap < 0.0  # only the shortest step, which grazing forces, can pass a crossing
            back = where(slope < 0.0, maximum(step, -shortest), 0.0)
            at = t + where(passed, back, step)
            crossing = moving & (passed | ((bend * step * step < -1e-9 * slope) & (at < 1.0)))
            beyond = 2.0 * maximum(-slope - bend * step, 0.0) / bend
            step = where(crossing, where(passed, 0.0, step + beyond), step)
            closing = ~crossing & (slope < 0.0) & (slope * slope > 4.0 * bend * gap) & (step > 1e-14)
            t = where(moving, t + where(closing, step, maximum(step, shortest)), t)
            leaving = crossing & (side > 0.0)
            first, last = where(leaving, entry, first), where(leaving, at, last)
            entry, side = where(crossing, at, entry), where(crossing, -side, side)
            active &= t < 1.0
            moving &= active & ~leaving
    to_end = ~active & (side > 0.0)
    return where(to_end, entry, first), where(to_end, 1.0, last), (active, t, where(to_end, -1.0, side), entry)
