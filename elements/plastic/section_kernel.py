"""The fibre sections of eight elements: their forces, their plastic strains and their gauges.

`fibres` is (kinds, fibres, 3): each fibre's y, z and share of the area. With one kind, all stations have the same
fibres; otherwise the inner ones share the first, and each other has its own. `plastic` is (stations, 1 + fibres):
whether the station has ever yielded, then each fibre's plastic strain.
"""

from ...common.compiled.kernels import inline
from ...common.compiled.simd import Simd, all_lanes, get, maximum, minimum, put, spread, sqrt, where
from ...common.compiled.stages import for_any_constant, piece
from ...common.samples import Array
from .stations import (
    COMPRESSION,
    ELASTIC,
    EXTREMES,
    FORCES,
    INNER,
    LEVERS,
    MEAN_STRETCH,
    PARTING,
    RADIUS,
    ROUND,
    SECTIONS,
    SPAN,
    STRESSING,
    STRETCHING,
    TENSION,
    YIELDING,
)
from .vectors import Triple, dot, scaled, store, triple


@for_any_constant
@inline
def _times(matrix: Array, first: int, strain: Triple) -> Triple:
    """A symmetric matrix, whose upper half starts at row `first`, times a vector."""
    a, b, c = triple(matrix, first)
    d, e, f = triple(matrix, first + 3)
    return dot((a, b, c), strain), dot((b, d, e), strain), dot((c, e, f), strain)


@inline
def _is_elastic(station: Array, yielded: Simd, strain: Triple) -> bool:
    room = minimum(get(station, TENSION) - strain[0], get(station, COMPRESSION) + strain[0])
    radius = get(station, RADIUS)
    bent = (strain[1] * strain[1] + strain[2] * strain[2]) * radius * radius
    return all_lanes((room * abs(room) > bent) & (yielded < 0.5))


@inline
def _levered(station: Array, strain: Triple) -> Triple:
    return strain[0], strain[1] * get(station, LEVERS), strain[2] * get(station, LEVERS + 1)


@inline
def _kind(fibres: Array, station: int) -> int:
    return min(max(station - INNER + 1, 0), len(fibres) - 1)


@piece
def respond(stations: Array, fibres: Array, count: int, plastic: Array, state: Array, response: Array) -> None:
    """Each station's three forces and the upper half of its tangent, in `response` (stations, 9)."""
    for index in range(len(stations)):
        station, out, strain = stations[index], response[index], triple(state, 3 * index)
        if _is_elastic(station, get(plastic, (index, 0)), strain):
            store(out, 0, _times(station, ELASTIC, strain))
            store(out, 3, triple(station, ELASTIC))
            store(out, 6, triple(station, ELASTIC + 3))
            continue
        kind, high, low = _kind(fibres, index), get(station, TENSION), -get(station, COMPRESSION)
        strain = _levered(station, strain)
        axial = about_y = about_z = area = first_y = first_z = yy = yz = zz = spread(0.0)
        for fibre in range(count):
            y, z, share = get(fibres, (kind, fibre, 0)), get(fibres, (kind, fibre, 1)), get(fibres, (kind, fibre, 2))
            trial = strain[0] - get(plastic, (index, fibre + 1)) + strain[1] * y + strain[2] * z
            force = share * minimum(maximum(trial, low), high)
            stiff = where((trial > low) & (trial < high), share, 0.0)
            stiff_y, stiff_z = stiff * y, stiff * z
            axial, about_y, about_z = axial + force, about_y + force * y, about_z + force * z
            area, first_y, first_z = area + stiff, first_y + stiff_y, first_z + stiff_z
            yy, yz, zz = yy + stiff_y * y, yz + stiff_y * z, zz + stiff_z * z
        rigidity, y, z = get(station, ELASTIC), get(station, LEVERS), get(station, LEVERS + 1)
        store(out, 0, scaled((axial, about_y * y, about_z * z), rigidity))
        store(out, 3, scaled((area, first_y * y, first_z * z), rigidity))
        store(out, 6, scaled((yy * y * y, yz * y * z, zz * z * z), rigidity))


@piece
def project(stations: Array, response: Array, change: Array, out: Array) -> None:
    """The stations along a `change` of the state, in the rows of `out`.

    They are the work of the forces, the stiffness, twice the elastic energy roughly, and the elastic stiffness.
    """
    work = stiffness = energy = elastic = spread(0.0)
    for index in range(len(stations)):
        station, own, strain = stations[index], response[index], triple(change, 3 * index)
        span, force = get(station, SPAN), triple(own, 0)
        work += span * dot(force, strain)
        stiffness += span * dot(strain, _times(own, 3, strain))
        elastic += span * dot(strain, _times(station, ELASTIC, strain))
        if index < SECTIONS:
            direct, bending = get(station, ELASTIC), get(station, ELASTIC + 3) + get(station, ELASTIC + 5)
            stored = force[0] * force[0] * bending + 2.0 * (force[1] * force[1] + force[2] * force[2]) * direct
            energy += span * (stored / (direct * bending) + 1e-14 * direct)
    store(out, 0, (work, stiffness, energy))
    put(out, 3, elastic)


@for_any_constant
@inline
def _combined(station: Array, first: int, values: Triple) -> Simd:
    """What two moments or curvatures give at the outer fibre."""
    y, z = values[1] * get(station, first + 1), values[2] * get(station, first + 2)
    return where(get(station, ROUND) > 0.5, sqrt(y * y + z * z), abs(y) + abs(z))


@piece
def gauge(stations: Array, fibres: Array, count: int, response: Array, kept: Array, state: Array) -> None:
    """Put in the state how near each element is to its first yield and its limit of strain, and its extremes."""
    yielding = parting = mean = spread(0.0)
    for index in range(SECTIONS):
        mean += get(stations, (index, MEAN_STRETCH)) * get(state, 3 * index)
    for index in range(SECTIONS):
        station, strain, force = stations[index], triple(state, 3 * index), triple(response[index], 0)
        yielding = maximum(yielding, abs(force[0]) * get(station, STRESSING) + _combined(station, STRESSING, force))
        # Under axial force alone the stress stops at yield, where rounding would decide. The strain goes on.
        yielding = maximum(yielding, maximum(strain[0] / get(station, TENSION), -strain[0] / get(station, COMPRESSION)))
        stretch = maximum(mean, strain[0] * get(station, STRETCHING)) + _combined(station, STRETCHING, strain)
        parting = maximum(parting, stretch)
        kind, most, least, strain = _kind(fibres, index), spread(0.0), spread(0.0), _levered(station, strain)
        for fibre in range(count if kind else 0):
            own = strain[0] + strain[1] * get(fibres, (kind, fibre, 0)) + strain[2] * get(fibres, (kind, fibre, 1))
            most, least = maximum(most, own), minimum(least, own)
        yielding = maximum(yielding, maximum(most / get(station, TENSION), -least / get(station, COMPRESSION)))
    put(state, YIELDING, yielding)
    put(state, PARTING, parting)
    put(state, EXTREMES, maximum(get(kept, EXTREMES), get(state, FORCES)))
    put(state, EXTREMES + 1, maximum(get(kept, EXTREMES + 1), -get(state, FORCES)))


@piece
def commit(stations: Array, fibres: Array, count: int, plastic: Array, state: Array) -> None:
    """Keep the plastic strains of a state in balance."""
    for index in range(len(stations)):
        station, strain = stations[index], triple(state, 3 * index)
        if _is_elastic(station, get(plastic, (index, 0)), strain):
            continue
        kind, high, low = _kind(fibres, index), get(station, TENSION), -get(station, COMPRESSION)
        strain = _levered(station, strain)
        for fibre in range(count):
            total = strain[0] + strain[1] * get(fibres, (kind, fibre, 0)) + strain[2] * get(fibres, (kind, fibre, 1))
            kept = minimum(maximum(get(plastic, (index, fibre + 1)), total - high), total - low)
            put(plastic, (index, fibre + 1), kept)
        put(plastic, (index, 0), spread(1.0))
