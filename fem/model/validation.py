"""Checks of what goes into a model."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.constants import COMPONENTS
from ...common.errors import InputError, one_of
from ...common.samples import Value, Vector, number, require, sample_count, stack, vector
from ...elements import Section
from ...elements.beam_ends import release_rows
from ...loads.applied import LineLoad
from .records import Triple


def new_name(kind: str, name: object, *taken: Container[str]) -> None:
    if not isinstance(name, str) or not name:
        raise InputError(f"a {kind}'s name must be text, not {name!r:.80}")
    if any(name in names for names in taken):
        raise InputError(f"the name {name!r} is already used; give this {kind} another")


def sections(start: object, end: object) -> None:
    if not isinstance(start, Section):
        raise InputError(f"section must be a Tube, ISection, Box, Rectangle or GeneralSection, not {start!r:.80}")
    if end is None:
        return
    if not isinstance(end, Section) or layout(end) != layout(start):
        raise InputError("end_section must have the same shape and the same keys as section")
    pairs = zip(vars(start.material).values(), vars(end.material).values(), strict=True)
    if not all(a is b or (a is not None and b is not None and np.array_equal(a, b, equal_nan=True)) for a, b in pairs):
        raise InputError("end_section must have the same material as section; use two members")


def layout(section: Section) -> tuple[Any, ...]:
    """What sections must share to be evaluated together."""
    return type(section), tuple(getattr(section, name) is None for name in section.DIMENSIONS)


def releases(given: Mapping[str, Sequence[str]] | None) -> tuple[int, ...]:
    if given is None:
        return ()
    if not isinstance(given, Mapping):
        raise InputError('releases must look like {"start": ["ry", "rz"], "end": ["ry", "rz"]}')
    released = {
        6 * (one_of("end", end, ("start", "end")) == "end") + COMPONENTS.index(one_of("component", name, COMPONENTS))
        for end, names in given.items()
        for name in ([names] if isinstance(names, str) else names)
    }
    if released and np.linalg.matrix_rank(release_rows(tuple(released))) < len(released):
        raise InputError("its releases let it slide or spin between its nodes; keep x, y, z and rx at one end")
    return tuple(sorted(released))


def offsets(given: Mapping[str, Vector] | None) -> tuple[Triple, Triple] | None:
    if given is None:
        return None
    if not isinstance(given, Mapping):
        raise InputError('offsets must look like {"start": (0, 0, 0.5), "end": (0, 0, -0.5)}')
    arms = {one_of("end", end, ("start", "end")): vector(f"the offset at its {end}", arm) for end, arm in given.items()}
    return (arms.get("start", (0.0, 0.0, 0.0)), arms.get("end", (0.0, 0.0, 0.0))) if arms else None


def buckling(*values: Value | None) -> dict[str, Any]:
    """Those that are given of a member's four inputs to the buckling checks, by name."""
    names = ("length_factor", "moment_factor", "unbraced_length", "ring_spacing")
    return {name: number(name, value, above=0) for name, value in zip(names, values, strict=True) if value is not None}


def distance(start: Vector, end: Vector) -> Value:
    sample_count(start, end)
    return sum((b - a) ** 2 for a, b in zip(start, end, strict=True)) ** 0.5


def on_member(load: LineLoad, length: Value) -> LineLoad:
    """A load on a part of a member of this length."""
    assert load.between is not None
    near, far = load.between
    rule = f"between must be within the length of member {load.member!r}"
    return replace(load, between=(near, require(np.logical_not(far > length * (1 + 1e-9)), far, rule)))


def across(name: str, given: Vector, start: Vector, end: Vector) -> tuple[Any, ...]:
    """A vector that has a part normal to the line from `start` to `end`."""
    x, y, z = vector(name, given)
    sample_count((x, y, z), start, end)
    a, b, c = (q - p for p, q in zip(start, end, strict=True))
    normal = (y * c - z * b) ** 2 + (z * a - x * c) ** 2 + (x * b - y * a) ** 2
    size = x * x + y * y + z * z
    along = (normal < 1e-12 * size * (a * a + b * b + c * c)) | (size == 0)
    if np.ndim(along) == 0 and along:
        raise InputError(f"{name} ({x:g}, {y:g}, {z:g}) has no part normal to the member; point it across the member")
    return require(np.logical_not(along), x, f"{name} must have a part normal to the member"), y, z


def _symmetric_positive(name: str, rows: list[list[Any]]) -> Value:
    """The first entry, once the matrix is known to be symmetric and positive semi-definite."""
    size, sampled = len(rows), sample_count(rows)
    matrix = np.nan_to_num(stack([entry for row in rows for entry in row]).T.reshape(-1, size, size))
    scale = np.sqrt(np.abs(np.einsum("sii->si", matrix))) + 1e-100
    matrix = np.clip(matrix / scale[:, None] / scale[:, :, None], -10, 10)
    valid = (np.abs(matrix - matrix.swapaxes(1, 2)).max(axis=(1, 2)) < 1e-6) & (
        np.linalg.eigvalsh(matrix)[:, 0] > -1e-6
    )
    rule = f"{name} must be symmetric and positive semi-definite"
    if not sampled and not valid[0]:
        raise InputError(f"{rule}; check the signs and sizes of its terms")
    return require(valid, rows[0][0], rule) if sampled else rows[0][0]


def ground_matrix(matrix: Any, diagonal: Mapping[str, Value]) -> tuple[tuple[Value, ...], ...]:
    if (matrix is None) == (not diagonal):
        raise InputError(f"give either components ({', '.join(COMPONENTS)}) or a 6×6 matrix")
    if matrix is None:
        rows: list[list[Any]] = [[0.0] * 6 for _ in range(6)]
        for name, value in diagonal.items():
            index = COMPONENTS.index(one_of("component", name, COMPONENTS))
            rows[index][index] = number(name, value, at_least=0)
        return tuple(map(tuple, rows))
    if not hasattr(matrix, "__len__") or len(matrix) != 6:
        raise InputError("matrix must have six rows of six entries, each a number or an array of samples")
    rows = [list(vector("a row of matrix", row, 6)) for row in matrix]
    rows[0][0] = _symmetric_positive("matrix", rows)
    return tuple(tuple(rows[min(i, j)][max(i, j)] for j in range(6)) for i in range(6))


def inertia(given: Vector) -> tuple[Value, ...]:
    if not hasattr(given, "__len__") or len(given) != 6:
        return (*vector("inertia", given, at_least=0), 0.0, 0.0, 0.0)
    xx, yy, zz, xy, xz, yz = vector("inertia", given, 6)
    return _symmetric_positive("inertia", [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]), yy, zz, xy, xz, yz
