"""The largest μ of B·φ = μ·K·φ, with K positive definite: B is the mass for modes, and minus Kg for buckling.

Written this way round, massless degrees of freedom and tension give μ ≤ 0 and do no harm.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from ...common.errors import ConvergenceError, InputError, MechanismError, warn
from ...common.memory import keeps_per_sample
from ...common.samples import Array
from ..frame import blocks
from ..frame.assembly import Part, assemble, quadratic
from ..frame.blocks import block_size
from ..frame.frame import Batch, Frame, Index, Layout
from .factor import Factor

Problem = Callable[[Frame, Index], tuple[list[Part], list[Part]]]
_DENSE, _LARGEST_DENSE, _LARGEST_BATCHED = 240, 6000, 20_000
_SMALLEST = 1e-14


def _dense(factor: Factor, other: sparse.csc_array, active: Array, count: int) -> tuple[Array, Array]:
    """All pairs, from the flexibility of the degrees of freedom that B touches."""
    if len(active) > _LARGEST_DENSE:
        raise InputError(f"{count:,} modes are too many for a model of {len(factor.dofs):,} equations; ask for fewer")
    unit = np.zeros((len(factor.dofs), len(active)))
    unit[active, np.arange(len(active))] = 1
    deflections = factor.solve(unit)
    scale = np.sqrt(np.abs(deflections[active, np.arange(len(active))]))
    sizes, axes = linalg.eigh(deflections[active] / scale / scale[:, None])
    root = scale[:, None] * axes * np.sqrt(np.maximum(sizes, 0))
    loads = other[:, active][active] @ root
    values, vectors = linalg.eigh(root.T @ loads)
    values, vectors = values[::-1][:count], vectors[:, ::-1][:, :count]
    shapes = deflections @ (loads @ vectors) / np.where(values > 0, values, np.inf)
    for mode in np.flatnonzero(values > _SMALLEST * values[0])[1:]:  # rounding leaves some of the low modes in the high
        shapes[:, mode] -= shapes[:, :mode] @ (shapes[:, :mode].T @ (other @ shapes[:, mode]) / values[:mode])
    return values, shapes


def _lanczos(factor: Factor, other: sparse.csc_array, count: int) -> tuple[Array, Array]:
    """Lanczos can miss a copy of a repeated mode, so it searches again beside what it found until nothing is left."""
    size, random = len(factor.dofs), np.random.default_rng(0)
    inverse = LinearOperator((size, size), lambda load: factor.solve(load.reshape(-1, 1)), dtype=float)
    probe = random.standard_normal(size)
    for _ in range(3):
        probe = inverse @ (other @ (probe / np.abs(probe).max()))
    scale = abs(probe @ (other @ probe)) / (probe @ (factor.matrix @ probe))
    values, vectors, pushed = np.zeros(0), np.zeros((size, 0)), np.zeros((size, 0))

    def remaining(vector: Array) -> Array:  # scaled and shifted, so that ARPACK's relative tolerance means something
        return (other @ vector - pushed @ (values * (pushed.T @ vector))) / scale + 1e-6 * (factor.matrix @ vector)

    def search(wanted: int, tolerance: float) -> tuple[Array, Array]:
        operator, start = LinearOperator((size, size), remaining, dtype=float), random.standard_normal(size)
        found = eigsh(operator, wanted, factor.matrix, Minv=inverse, which="LA", v0=start, tol=tolerance, maxiter=500)
        return (found[0] - 1e-6) * scale, found[1]

    try:
        for wanted in (count, *[1] * count):
            more, shapes = search(wanted, 1e-9)
            values, vectors = np.concatenate([values, more]), np.hstack([vectors, shapes])
            pushed, last = factor.matrix @ vectors, max(np.sort(values)[-count], 1e-12 * scale)
            if search(1, 1e-3)[0][0] <= last * (1 + 1e-7):
                break
    except ArpackError:
        raise ConvergenceError("the eigenvalue solver did not converge; ask for fewer modes") from None
    order = np.argsort(-values)[:count]
    return values[order], vectors[:, order]


def single(stiffness: Sequence[Part], other: Sequence[Part], layout: Layout, count: int) -> tuple[Array, Array]:
    """`count` falling μ and their vectors (dofs, count), of unit K-norm. Zeros fill up where too few are positive."""
    factor = Factor(stiffness, layout.free, layout)
    matrix = assemble(other, layout.free, layout.free, layout.size)
    active = np.flatnonzero(np.diff(matrix.indptr))
    values, vectors = np.zeros(count), np.zeros((layout.size, count))
    if active.size and any(_may_be_positive(part) for part in other):
        dense = len(active) <= max(_DENSE, 8 * count)
        found, shapes = _dense(factor, matrix, active, count) if dense else _lanczos(factor, matrix, count)
        kept = int(np.sum(found > _SMALLEST * max(found[0], 0)))
        values[:kept], vectors[layout.free, :kept] = found[:kept], shapes[:, :kept]
    return values, vectors


def _may_be_positive(part: Part) -> bool:
    matrices = part.rigidity[..., 0]
    if (np.einsum("eii->ei", matrices) > 1e-12 * np.abs(matrices).max()).any():
        return True
    return bool(np.linalg.eigvalsh(matrices).max() > 1e-12 * np.abs(matrices).max())


def lowest(batch: Batch, problem: Problem, count: int, shift: float, shapes: bool) -> tuple[Array, Array | None]:
    """The lowest positive λ of K·φ = λ·B·φ for all samples, (count, samples), and shapes of unit B-norm.

    K + `shift`·B is positive definite. λ is infinite where there are too few, and NaN where there is no answer.
    """
    layout, whole = batch.frame.layout, batch.frame
    values = np.full((count, whole.count), np.nan)
    vectors = np.full((layout.size, count, whole.count), np.nan) if shapes else None
    keeps_per_sample(layout.size * (blocks.KEPT_DOF + count * shapes))
    usable = np.flatnonzero(batch.usable)

    def shifted(frame: Frame, index: Index) -> tuple[list[Part], list[Part], list[Part]]:
        stiffness, other = problem(frame, index)
        return stiffness, stiffness + [part.scaled(shift) for part in other if shift], other

    def store(index: Any, stiffness: list[Part], inverses: Array, found: Array) -> None:
        """Rayleigh's quotient, from the elements' deformations, gives back the digits that the solver lost."""
        exists = inverses > 0
        found = found / np.sqrt(np.where(exists, inverses, np.inf))
        energies = np.array([quadratic(stiffness, found[:, mode]) for mode in range(count)])
        energies = np.where(exists, np.where(energies > 1e-7 * shift, energies, 0), np.inf)
        order = np.argsort(energies, axis=0, kind="stable")
        values[:, index] = np.take_along_axis(energies, order, 0)
        if vectors is not None:
            vectors[..., index] = np.take_along_axis(found, order[None], 1)

    def one(sample: Array, wanted: int = count) -> tuple[Array, Array]:
        stiffness, definite, other = shifted(whole.take(sample), sample)
        inverses, found = single(definite, other, layout, wanted)
        store(sample, stiffness, inverses[:count, None], found[:, :count, None])
        return inverses, found

    def careful(sample: int) -> None:
        try:
            one(np.array([sample]))
        except (MechanismError, ConvergenceError) as error:
            cause = (
                "the structure is a mechanism" if isinstance(error, MechanismError) else "the modes did not converge"
            )
            warn(f"{cause}, so there is no answer.", 1)

    if not usable.size:
        return values, vectors
    if len(usable) == 1 or not any(
        part.varies for parts in problem(whole.take(usable[:2]), usable[:2]) for part in parts
    ):
        one(usable[:1])
        for array in (values, vectors) if vectors is not None else (values,):
            array[..., usable] = array[..., usable[:1]]
        return values, vectors
    start = np.zeros((layout.size, 0))
    if len(layout.free) <= _LARGEST_BATCHED and count <= 40:
        try:
            inverses, found = one(usable[:1], max(2 * count, count + 5))
            start = found[:, inverses > 1e-11 * inverses[0]]
        except MechanismError:
            pass

    def work(frame: Frame, index: Index) -> None:
        from .subspace import iterate

        samples = np.arange(whole.count)[index]
        if start.shape[1] >= count:
            stiffness, definite, other = shifted(frame, index)
            inverses, found, certain = iterate(frame, definite, other, start, count)
            store(index, stiffness, np.where(certain, inverses, 0), np.where(certain, found, 0))
            samples = samples[~certain]
            values[:, samples] = np.nan
        for sample in samples:
            careful(sample)

    batch.each(work, block_size(blocks.MATRIX_DOF * layout.size))
    return values, vectors
