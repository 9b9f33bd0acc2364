"""Morison's force integrated along spans, between the seabed and the moving surface.

Each span is taken for a tile of samples at a time. Its Gauss points wait in a queue until `flow` has enough of them.
"""

from typing import NamedTuple

from ...common.compiled.kernels import inline, kernel, routine
from ...common.compiled.simd import (
    WIDTH,
    Mask,
    Simd,
    add_to,
    any_lane,
    floor,
    get,
    maximum,
    minimum,
    put,
    read,
    spread,
    sqrt,
    where,
    write,
)
from ...common.samples import Array
from ..water.field import UNUSABLE, Field
from ..water.flow import AX, AY, AZ, PHASE, POINT_ROWS, RADIUS, UX, UY, UZ, X, Y, Z, flow, put_point
from .layers import MOST_POINTS
from .wet_stretches import (
    DIAMETER,
    DX,
    DY,
    DZ,
    EX,
    EY,
    EZ,
    LENGTH,
    TAPER,
    bound_surface,
    next_stretch,
    place_span,
    start_search,
)

# Rows of a layer, of its coefficients, and of a queued point after flow's own.
BOTTOM, TOP, RATE, GROWTH, AXIAL_DRAG, AXIAL_INERTIA = range(6)
DRAG, DRAG_RISE, INERTIA, INERTIA_RISE = range(4)
T, WEIGHT, QUEUE_ROWS = range(POINT_ROWS, POINT_ROWS + 3)
TILE = 16
"""Blocks of lanes."""


class Work(NamedTuple):
    """What the kernel reads beside the field, and its scratch. A `slot` is a block's place in the tile.

    Attributes:
        layers: (blocks or 1, layers, rows, WIDTH), with heights from still water.
        factors: (blocks or 1, spans or 1, layers, rows, WIDTH).
        gauss: From `gauss_rules`.
        limits: A rule of n points serves up to entry n, in units of the layer's rate times half the length.
        span: (TILE, rows, WIDTH).
        sums: (TILE, 4 moments or 1, 3, WIDTH).
        tags: For each queued point its block of the field, its slot and its layer.
        rows, weights: (spans, 12) and (spans, 12, 4, 3): where each span's moments are added up, and how. Or empty.
        projected: (TILE, rows, WIDTH), for those sums.
    """

    layers: Array
    factors: Array
    gauss: Array
    limits: Array
    span: Array
    sums: Array
    queue: Array
    tags: Array
    axial: bool
    rows: Array
    weights: Array
    projected: Array


@routine
def _add_forces(work: Work, count: int, tile: int, index: int) -> None:
    """Add the force at each queued point of span `index` to the sums, once `flow` has been there."""
    layers, factors, _, _, span, sums, queue, tags, axial, _, _, _ = work
    for n in range(count):
        b, slot, layer = tags[n, 0], tags[n, 1], tags[n, 2]
        own = (min(tile + slot, len(factors) - 1), min(index, factors.shape[1] - 1), layer)
        t, diameter = get(queue, (n, T)), 2.0 * get(queue, (n, RADIUS))
        ex, ey, ez = get(span, (slot, EX)), get(span, (slot, EY)), get(span, (slot, EZ))
        ux, uy, uz = get(queue, (n, UX)), get(queue, (n, UY)), get(queue, (n, UZ))
        ax, ay, az = get(queue, (n, AX)), get(queue, (n, AY)), get(queue, (n, AZ))
        u, a = ux * ex + uy * ey + uz * ez, ax * ex + ay * ey + az * ez
        ux, uy, uz = ux - u * ex, uy - u * ey, uz - u * ez
        area = diameter * get(queue, (n, WEIGHT))
        drag = (get(factors, own + (DRAG,)) + t * get(factors, own + (DRAG_RISE,))) * area
        drag *= sqrt(ux * ux + uy * uy + uz * uz)
        mass = (get(factors, own + (INERTIA,)) + t * get(factors, own + (INERTIA_RISE,))) * area * diameter
        along = -mass * a
        if axial:
            along += area * get(layers, (b, layer, AXIAL_DRAG)) * abs(u) * u
            along += area * get(layers, (b, layer, AXIAL_INERTIA)) * diameter * a
        force = (
            mass * ax + along * ex + drag * ux,
            mass * ay + along * ey + drag * uy,
            mass * az + along * ez + drag * uz,
        )
        for axis in range(3):
            add_to(sums, (slot, 0, axis), force[axis])
        if sums.shape[1] > 1:
            p1 = 2.0 * t - 1.0
            p2, p3 = 1.5 * p1 * p1 - 0.5, p1 * (2.5 * p1 * p1 - 1.5)
            for axis in range(3):
                add_to(sums, (slot, 1, axis), p1 * force[axis])
                add_to(sums, (slot, 2, axis), p2 * force[axis])
                add_to(sums, (slot, 3, axis), p3 * force[axis])


@inline
def _cut(span: Array, layer: Array, limits: Array, first: Simd, last: Simd) -> tuple[Simd, Simd, Simd, Simd]:
    """The wet stretch from t = `first` to `last` within a layer, as panels: their number, start, width and size.

    The size, which picks the rule, is that of the span's whole length in the layer, so the force is smooth in the
    phase.
    """
    z, dz, bottom, top = get(span, Z), get(span, DZ), get(layer, BOTTOM), get(layer, TOP)
    level, middle, zero = abs(dz) < 1e-9, z + 0.5 * dz + 1e-9, spread(0.0)
    inside = (where(level, middle, maximum(z, z + dz)) > bottom) & (where(level, middle, minimum(z, z + dz)) < top)
    if not any_lane(inside):
        return zero, zero, zero, zero
    inverse = 1.0 / dz
    one, other = (bottom - z) * inverse, (top - z) * inverse
    low = where(level, 0.0, maximum(minimum(one, other), 0.0))
    high = where(level, 1.0, minimum(maximum(one, other), 1.0))
    start = maximum(low, first)
    width = minimum(high, last) - start
    inside &= width > 0.0
    # The Legendre polynomials vary along a span even where the load does not.
    size = where(inside, maximum(0.5 * get(layer, RATE) * get(span, LENGTH), 0.33) * (high - low), -2.0)
    if not any_lane(size > limits[MOST_POINTS]):
        return where(inside, 1.0, 0.0), start, width, size
    panels = where(size > limits[MOST_POINTS], minimum(floor(size / limits[MOST_POINTS]) + 1.0, 1e5), 1.0)
    return where(inside, panels, 0.0), start, width / panels, size / panels


@inline
def _queue_panel(
    span: Array,
    growth: Simd,
    rules: tuple[Array, Array],
    panel: tuple[Mask, Simd, Simd, Simd],
    queue: Array,
    count: int,
) -> int:
    """Queue a panel's Gauss points, each lane by its own rule, and return how many there are."""
    (gauss, limits), (used, start, width, size) = rules, panel
    fewest = 1
    while fewest < MOST_POINTS and not any_lane(used & (size <= limits[fewest])):
        fewest += 1
    most = fewest
    while most < MOST_POINTS and any_lane(size > limits[most]):
        most += 1
    start, width = where(used, start, 0.5), where(used, width, 0.0)
    for point in range(most):
        node, weight = spread(gauss[fewest, point, 0]), spread(gauss[fewest, point, 1])
        for order in range(fewest, most):
            node = where(size > limits[order], gauss[order + 1, point, 0], node)
            weight = where(size > limits[order], gauss[order + 1, point, 1], weight)
        t, n = start + width * node, count + point
        x, y, z = get(span, X) + t * get(span, DX), get(span, Y) + t * get(span, DY), get(span, Z) + t * get(span, DZ)
        put_point(queue, n, x, y, z, get(span, PHASE), 0.5 * (get(span, DIAMETER) + growth + t * get(span, TAPER)))
        put(queue, (n, T), t)
        put(queue, (n, WEIGHT), weight * width * get(span, LENGTH))
    return most


@routine
def _write_sums(sums: Array, slots: int, out: Array, tile: int) -> None:
    for k in range(sums.shape[1]):
        for axis in range(3):
            for slot in range(slots):
                write(out, (k, axis), (tile + slot) * WIDTH, get(sums, (slot, k, axis)))


@routine
def _project(work: Work, index: int, slots: int, out: Array, tile: int) -> None:
    """Add a span's moments into its rows. After the last span, move the rows to `out`."""
    sums, rows, weights, projected = work.sums, work.rows, work.weights, work.projected
    for slot in range(slots):
        for entry in range(12):
            total = get(projected, (slot, rows[index, entry]))
            for k in range(4):
                part = get(sums, (slot, k, 0)) * weights[index, entry, k, 0]
                total += (
                    part
                    + get(sums, (slot, k, 1)) * weights[index, entry, k, 1]
                    + get(sums, (slot, k, 2)) * weights[index, entry, k, 2]
                )
            put(projected, (slot, rows[index, entry]), total)
    if index == len(rows) - 1:
        for row in range(projected.shape[1]):
            for slot in range(slots):
                write(out, (0, 0, row), (tile + slot) * WIDTH, get(projected, (slot, row)))
                put(projected, (slot, row), spread(0.0))


@kernel
def integrate_spans(
    field: Field,
    work: Work,
    geometry: tuple[Array, Array, Array],
    plan: tuple[float, float, float],
    phase: Array,
    out: Array,
) -> None:
    """Write each span's moments to `out` (spans, 4, 3, samples), or the total force to `out` (1, 1, 3, samples).

    With the work's `rows`, their sums go to `out` (1, 1, rows, samples) instead.
    `geometry` holds the arrays of `Spans`. Samples whose phase is NaN take no time.
    """
    layers, _, gauss, limits, spans, sums, queue, tags, _, rows, _, _ = work
    blocks, totalled, last_span = (out.shape[-1] + WIDTH - 1) // WIDTH, sums.shape[1] == 1, len(geometry[0]) - 1
    for tile in range(0, blocks, TILE):
        slots = min(TILE, blocks - tile)
        for index in range(last_span + 1):
            count = 0 * index
            for slot in range(slots):
                b, span, sample = min(tile + slot, len(layers) - 1), spans[slot], (tile + slot) * WIDTH
                if index == 0:
                    bound_surface(field, b, span, plan, read(phase, 0, sample))
                if index == 0 or not totalled:
                    for k in range(sums.shape[1]):
                        for axis in range(3):
                            put(sums, (slot, k, axis), get(field.state, (b, UNUSABLE)) + 0.0 * get(span, PHASE))
                searching = place_span(field.state, b, span, geometry, index, sample)
                search = start_search(span)
                while searching:
                    first, last, search = next_stretch(field, b, span, search)
                    searching = any_lane(search[0])
                    for layer in range(layers.shape[1]):
                        panels, start, width, size = _cut(span, layers[b, layer], limits, first, last)
                        while any_lane(panels > 0.0):
                            growth, panel = get(layers, (b, layer, GROWTH)), (panels > 0.0, start, width, size)
                            for _ in range(_queue_panel(span, growth, (gauss, limits), panel, queue, count)):
                                tags[count, 0], tags[count, 1], tags[count, 2] = b, slot, layer
                                count += 1
                            panels, start = panels - 1.0, start + width
                            if count > len(queue) - MOST_POINTS:
                                flow(field, queue, tags, count)
                                _add_forces(work, count, tile, index)
                                count = 0
            flow(field, queue, tags, count)
            _add_forces(work, count, tile, index)
            if len(rows):
                _project(work, index, slots, out, tile)
            elif index == last_span or not totalled:
                _write_sums(sums, slots, out[min(index, len(out) - 1)], tile)
