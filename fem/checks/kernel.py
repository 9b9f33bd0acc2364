"""The codes' interactions over packs of section forces, (packs, stations, 6, WIDTH)."""

import numpy as np

from ...codes import api_wsd, dnv_rp_c202, en1993_1_6, iso19902, norsok_n004, simple_joints, tubes
from ...codes.load_path import NO_FORCE
from ...codes.tubes import EQUATIONS, TERMS, USUAL_MOMENT_FACTOR
from ...common.compiled.kernels import inline, kernel
from ...common.compiled.numpy_names import pick
from ...common.compiled.simd import WIDTH, Simd, any_lane, get, maximum, minimum, put, spread, sqrt, where, write
from ...common.samples import Array

STANDARDS = ("iso19902_2007", "iso19902_2020", "norsok_n004", "api_wsd", "dnv_rp_c202", "en1993_1_6")
"""In the order in which `_interact` numbers them."""
_iso_2007, _iso_2020 = inline(iso19902.interaction_2007), inline(iso19902.interaction_2020)
_norsok, _api = inline(norsok_n004.interaction), inline(api_wsd.interaction)
_dnv, _en = inline(dnv_rp_c202.interaction), inline(en1993_1_6.interaction)
_amplified, _chord_factor = inline(tubes.amplified_bending), inline(simple_joints.chord_factor)

STATIONS = 5
# A row of terms: the standard's, then these.
PER_AREA, PER_MODULUS, BOW, MOMENT_FACTOR, ROW = range(TERMS, TERMS + 5)
# A span: its first station, its item, its first row, the step from row to row, how Cm is found, and its real member.
FIRST, ITEM, ROW_AT, ROW_STEP, CASE, REAL = range(6)
GIVEN, BY_END_MOMENTS, BY_AXIAL_STRESS = range(3)
# A brace: its station, those of the chord, the range of the braces in its plane, its side, and its first K strength.
STATION, CHORD_ONE, CHORD_TWO, PLANE_FIRST, PLANE_LAST, SIDE, PAIRS = range(7)
# Its terms: then a strength and four chord terms for each action, in the order of `simple_joints.ACTIONS`.
SINE, STANDS, NORMAL_Y, NORMAL_Z, CHORD_WEIGHTS, ACTION_TERMS = 0, 1, 2, 3, 4, 14
K, Y_TENSION, Y_COMPRESSION, X_TENSION, X_COMPRESSION, IN_PLANE, OUT_OF_PLANE = range(7)


@inline
def _interact(standard: int, n: Simd, bending: Simd, column: Simd, shear: Simd, torsion: Simd, row: Array) -> tuple:
    terms = (
        get(row, 0), get(row, 1), get(row, 2), get(row, 3), get(row, 4), get(row, 5),
        get(row, 6), get(row, 7), get(row, 8), get(row, 9), get(row, 10), get(row, 11),
    )  # fmt: skip
    if standard == 0:
        return _iso_2007(n, bending, column, shear, torsion, terms)
    if standard == 1:
        return _iso_2020(n, bending, column, shear, torsion, terms)
    if standard == 2:
        return _norsok(n, bending, column, shear, torsion, terms)
    if standard == 3:
        return _api(n, bending, column, shear, torsion, terms)
    if standard == 4:
        return _dnv(n, bending, column, shear, torsion, terms)
    return _en(n, bending, column, shear, torsion, terms)


@inline
def _squared_moment(forces: Array, at: int) -> Simd:
    y, z = get(forces, (at, 4)), get(forces, (at, 5))
    return y * y + z * z


@inline
def _to_peak(forces: Array, at: int, point: int) -> Simd:
    """From an inner station to a peak of the moment that it is the nearest inner one to, in stations; or else 0."""
    before, after = _squared_moment(forces, at - 1), _squared_moment(forces, at + 1)
    slope, bow = 0.5 * (after - before), 2.0 * _squared_moment(forces, at) - before - after
    peaks = (slope > (-1.0 if point == 1 else -0.5) * bow) & (slope <= (1.0 if point == STATIONS - 2 else 0.5) * bow)
    return where(peaks, slope / bow, 0.0) if any_lane(peaks) else spread(0.0)


@inline
def _on_parabola(forces: Array, at: int, t: Simd, out: Array) -> None:
    for i in range(6):
        low, middle, high = get(forces, (at - 1, i)), get(forces, (at, i)), get(forces, (at + 1, i))
        put(out, i, middle + 0.5 * t * (high - low + t * (high + low - 2.0 * middle)))


@inline
def _by_end_moments(forces: Array, ends: Array, turns: Array, real: int, columns: Array) -> tuple[Simd, Simd]:
    """0.6 − 0.4 M1/M2 with the moments as vectors, and the square of the larger."""
    y, z = get(forces, (ends[real, 0], 4)), get(forces, (ends[real, 0], 5))
    own_y, own_z = get(forces, (ends[real, 1], 4)), get(forces, (ends[real, 1], 5))
    far_y = pick(turns, (real, 0), columns) * own_y + pick(turns, (real, 1), columns) * own_z
    far_z = pick(turns, (real, 2), columns) * own_y + pick(turns, (real, 3), columns) * own_z
    near, far = y * y + z * z, far_y * far_y + far_z * far_z
    larger = maximum(near, far)
    return sqrt((0.36 * larger + 0.16 * minimum(near, far) + 0.48 * (y * far_y + z * far_z)) / (larger + 1e-30)), larger


@kernel
def check_tubes(
    standard: int,
    all_forces: Array,
    packs: Array,
    tables: tuple[Array, Array, Array, Array],
    start: int,
    out: Array,
    detail: Array,
    work: Array,
) -> None:
    """Each item's largest utilisation into `out` (items, states), for the states from `start`.

    If `detail` (items, 3, states) has any, it gets the station, the equation and Cm. Spans are in order of item.
    """
    spans, terms, ends, turns = tables
    row, noted, between, least_factor = work[0], work[1], work[2], 0.4 if standard == 3 else 0.0
    for pack in range(len(packs)):
        forces, columns, first, loaded = all_forces[pack], packs[pack], start + pack * WIDTH, -1
        worst = unknown = spread(0.0)
        for index in range(len(spans)):
            span = spans[index]
            if index == 0 or span[ITEM] != spans[index - 1, ITEM]:
                worst, unknown = spread(-1.0), spread(0.0)
            end_factor = end_square = spread(0.0)
            if span[CASE] == BY_END_MOMENTS:
                end_factor, end_square = _by_end_moments(forces, ends, turns, span[REAL], columns)
            for turn in range(2 * STATIONS - 2):  # Each station, and after an inner one any peak beside it.
                point = (turn + 1) // 2
                at = span[FIRST] + point
                here = forces[at]
                if turn and turn % 2 == 0:
                    t = _to_peak(forces, at, point)
                    if not any_lane(t * t > 0.0):
                        continue
                    _on_parabola(forces, at, t, between)
                    here = between
                if loaded != span[ROW_AT] + point * span[ROW_STEP]:
                    loaded = span[ROW_AT] + point * span[ROW_STEP]
                    for term in range(ROW):
                        put(row, term, pick(terms, (loaded, term), columns))
                y, z, square = get(here, 1), get(here, 2), get(here, 4) * get(here, 4) + get(here, 5) * get(here, 5)
                axial, bending = get(here, 0) * get(row, PER_AREA), sqrt(square) * get(row, PER_MODULUS)
                shear = 2.0 * sqrt(y * y + z * z) * get(row, PER_AREA)
                torsion, factor = 0.5 * abs(get(here, 3)) * get(row, PER_MODULUS), get(row, MOMENT_FACTOR)
                if span[CASE] == BY_AXIAL_STRESS:
                    factor = minimum(maximum(1.0 + 0.4 * axial * get(row, 0), 0.6), USUAL_MOMENT_FACTOR)
                elif span[CASE] == BY_END_MOMENTS:
                    factor = minimum(maximum(end_factor, least_factor), USUAL_MOMENT_FACTOR)
                    factor = where(square > 1.0001 * end_square, USUAL_MOMENT_FACTOR, factor)
                column = _amplified(axial, bending, factor, get(row, BOW), get(row, 0))
                found = _interact(standard, axial, bending, column, shear, torsion, row)
                unknown += 0.0 * (axial + bending)
                if len(detail):
                    for equation in range(EQUATIONS):
                        higher = found[equation] > worst
                        worst = maximum(worst, found[equation])
                        put(noted, 0, where(higher, at, get(noted, 0)))
                        put(noted, 1, where(higher, equation, get(noted, 1)))
                        put(noted, 2, where(higher, factor, get(noted, 2)))
                else:
                    low = maximum(maximum(found[0], found[1]), maximum(found[2], found[3]))
                    high = maximum(maximum(found[4], found[5]), maximum(found[6], found[7]))
                    worst = maximum(worst, maximum(low, high))
            write(out, span[ITEM], first, worst + unknown)
            for entry in range(3 if len(detail) else 0):
                write(detail, (span[ITEM], entry), first, get(noted, entry))


@inline
def _loaded(terms: Array, brace: int, action: int, columns: Array, chord: tuple[Simd, Simd, Simd]) -> Simd:
    """A strength times its Qf."""
    at = ACTION_TERMS + 5 * action
    one, two = pick(terms, (brace, at + 1), columns), pick(terms, (brace, at + 2), columns)
    three, four = pick(terms, (brace, at + 3), columns), pick(terms, (brace, at + 4), columns)
    return pick(terms, (brace, at), columns) * _chord_factor((one, two, three, four), chord[0], chord[1], chord[2])


@kernel
def check_joints(
    all_forces: Array,
    packs: Array,
    tables: tuple[Array, Array, Array],
    start: int,
    out: Array,
    detail: Array,
    work: Array,
) -> None:
    """Each brace's utilisation. `detail` (braces, 8, states) gets N, Mi, Mo, the K and X shares, and the three ratios.

    The shares are those of `codes.load_path_shares`, and the strengths are divided by the resistance factor.
    """
    braces, terms, k_strengths = tables
    normal, strengths = work[0], work[1]
    for pack in range(len(packs)):
        forces, columns, first = all_forces[pack], packs[pack], start + pack * WIDTH
        for i in range(len(braces)):
            put(normal, i, get(forces, (braces[i, STATION], 0)) * pick(terms, (i, SINE), columns))
        for i in range(len(braces)):
            brace, own = braces[i], get(normal, i)
            pulls = pushes = far = balanced = weighted = n = in_plane = out_of_plane = spread(0.0)
            for j in range(brace[PLANE_FIRST], brace[PLANE_LAST]):
                other = get(normal, j)
                if braces[j, SIDE] != brace[SIDE]:
                    far += other
                    continue
                pulls, pushes = pulls + maximum(other, 0.0), pushes + maximum(-other, 0.0)
                opposing = where(own * other < 0.0, abs(other), 0.0)
                balanced += opposing
                weighted += opposing * pick(k_strengths, brace[PAIRS] + j - brace[PLANE_FIRST], columns)
            scale, near = 1.0 / (maximum(pulls, pushes) + NO_FORCE), pulls - pushes
            k = balanced * scale
            x = (1.0 - k) * where(near * far > 0.0, minimum(abs(far) / (abs(near) + NO_FORCE), 1.0), 0.0)
            for side in range(2):
                at, weights = brace[CHORD_ONE + side], CHORD_WEIGHTS + 5 * side
                y, z = get(forces, (at, 4)), get(forces, (at, 5))
                n += get(forces, (at, 0)) * pick(terms, (i, weights), columns)
                in_plane += y * pick(terms, (i, weights + 1), columns) + z * pick(terms, (i, weights + 2), columns)
                out_of_plane += y * pick(terms, (i, weights + 3), columns) + z * pick(terms, (i, weights + 4), columns)
            chord = (n, in_plane, in_plane * in_plane + out_of_plane * out_of_plane)
            for action in range(OUT_OF_PLANE + 1):
                put(strengths, action, _loaded(terms, i, action, columns, chord))
            axial = get(strengths, K) * weighted * scale
            axial += x * where(own > 0.0, get(strengths, X_TENSION), get(strengths, X_COMPRESSION))
            axial += (1.0 - k - x) * where(own > 0.0, get(strengths, Y_TENSION), get(strengths, Y_COMPRESSION))
            n, y, z = (
                get(forces, (brace[STATION], 0)),
                get(forces, (brace[STATION], 4)),
                get(forces, (brace[STATION], 5)),
            )
            normal_y, normal_z = pick(terms, (i, NORMAL_Y), columns), pick(terms, (i, NORMAL_Z), columns)
            in_plane, out_of_plane = y * normal_y + z * normal_z, z * normal_y - y * normal_z
            one, two = abs(n) / axial, abs(in_plane) / get(strengths, IN_PLANE)
            three = abs(out_of_plane) / get(strengths, OUT_OF_PLANE)
            left = minimum(axial, minimum(get(strengths, IN_PLANE), get(strengths, OUT_OF_PLANE))) > 0.0
            total = where(pick(terms, (i, STANDS), columns) > 0.0, where(left, one + two * two + three, np.inf), 0.0)
            write(out, i, first, total + 0.0 * (n + chord[2]))
            if len(detail):
                found = (n, in_plane, out_of_plane, k, x, one, two, three)
                for entry in range(8):
                    write(detail, (i, entry), first, found[entry])
