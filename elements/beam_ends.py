"""Cracks and releases at the ends of a beam, in its basic system. Arrays have samples last."""

import functools
from dataclasses import dataclass

import numpy as np

from ..common.samples import Array
from .algebra import apply, congruent, invert, product, transpose
from .beam import transport

_MIRROR = np.array([1.0, -1, -1, -1, 1, 1])


def crack_axes(cosine: Array, sine: Array, at_end: bool) -> Array:
    """Section forces in a crack's axes from the member's, (1, 6, 6, samples). Its centre is along (0, cosine, sine).

    At the member's end the tube lies on the crack's -x side, which mirrors the couplings.
    """
    turn = np.zeros((1, 6, 6, cosine.size))
    for x in (0, 3):
        turn[0, x, x], turn[0, x + 1, x + 1], turn[0, x + 2, x + 2] = 1, cosine, cosine
        turn[0, x + 1, x + 2], turn[0, x + 2, x + 1] = sine, -sine
    return turn * _MIRROR[:, None, None] if at_end else turn


def turned(compliance: Array, cosine: Array, sine: Array, at_end: bool) -> Array:
    """A crack's compliance (6, 6, samples) in the member's axes."""
    return congruent(crack_axes(cosine, sine, at_end), compliance[None])[0]


def release_rows(released: tuple[int, ...]) -> Array:
    """The released section forces per unit of basic force, for a unit length."""
    return np.vstack([transport(np.ones((1, 1)))[0, :, :, 0], np.eye(6)])[list(released)]


@functools.cache
def _release_algebra(released: tuple[int, ...]) -> tuple[Array, Array]:
    """A basis, in whole numbers, of the basic forces that the releases allow, and a right inverse of their rows."""
    rows = release_rows(released)
    candidates = [*np.eye(6), np.array([0, 1, 0, 0, 0, -1.0]), np.array([0, 0, 1, 0, 1.0, 0])]
    basis: list[Array] = []
    for candidate in candidates:
        if not (rows @ candidate).any() and np.linalg.matrix_rank(np.array([*basis, candidate])) > len(basis):
            basis.append(candidate)
    inverse = np.zeros((6, 12))
    inverse[:, list(released)] = np.linalg.pinv(rows).round(12)
    return np.array(basis).reshape(-1, 6).T, inverse


@dataclass(frozen=True, eq=False)
class Joints:
    """What lies between the nodes and the intact beam of elements that have cracks or releases.

    `cracks` is (elements, 2, 6, 6, samples): the compliance at each end. Under a load on the member, `sag` is the
    tip's motion and `root` the section forces at the first node, both of the intact cantilever.
    """

    length: Array
    intact: Array
    cracks: Array | None
    released: tuple[int, ...]

    def flexibility(self) -> Array:
        if self.cracks is None:
            return self.intact
        return self.intact + congruent(transport(self.length), self.cracks[:, 0]) + self.cracks[:, 1]

    def _scale(self) -> Array:
        return np.repeat(np.stack([np.ones_like(self.length), self.length], axis=1), 3, axis=1)

    def stiffness(self) -> Array:
        """Basic forces per unit of deformation."""
        if not self.released:
            return invert(self.flexibility())
        basis = self._scale()[:, :, None] * _release_algebra(self.released)[0][:, :, None]
        if not basis.shape[2]:
            return np.zeros((len(basis), 6, 6, 1))
        return congruent(transpose(basis), invert(congruent(basis, self.flexibility())))

    def sag(self, sag: Array, root: Array) -> Array:
        """The tip's motion under a load on the member, with that of a crack at the root."""
        if self.cracks is None:
            return sag
        return sag + apply(transpose(transport(self.length)), apply(self.cracks[:, 0], root))

    def held_forces(self, stiffness: Array, sag: Array, root: Array) -> Array:
        """Basic forces under a load on the member, with both nodes held."""
        if not self.released:
            return -apply(stiffness, self.sag(sag, root))
        scale = self._scale()
        needed = -scale * (_release_algebra(self.released)[1][:, :6] @ (root / scale))
        return needed - apply(stiffness, self.sag(sag, root) + apply(self.flexibility(), needed))

    def slip(self, deformation: Array, forces: Array, load: tuple[Array, Array] | None = None) -> Array:
        """The intact beam's end motions minus the nodes', as (elements, 12, columns, samples).

        `deformation` and the basic `forces` are (elements, 6, columns, samples), and `load` is (sag, root).
        """
        slip = np.zeros((len(forces), 12, 1, 1))
        if self.cracks is not None:
            at_start = product(transport(self.length), forces) + (0 if load is None else load[1][:, :, None])
            ends = np.broadcast_arrays(product(self.cracks[:, 0], at_start), -product(self.cracks[:, 1], forces))
            slip = np.concatenate(ends, axis=1)
        if self.released:
            gap = deformation - product(self.flexibility(), forces)
            gap = gap if load is None else gap - self.sag(*load)[:, :, None]
            scale = self._scale()[:, :, None]
            opening = product(_release_algebra(self.released)[1].T[None, :, :, None], gap * scale)
            slip = slip + opening / np.concatenate([scale, -scale], axis=1)
        return slip
