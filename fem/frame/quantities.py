"""How much material a model holds."""

import numpy as np

from ...common.samples import Array, Value
from ..model.model import Model
from .blocks import block_size
from .frame import Frame, Index
from .freeze import freeze
from .inertia import strip


def _total(model: Model, weighed: bool) -> Value:
    def work(frame: Frame, _: Index) -> Array:
        total = np.zeros(1)
        for beams in frame.groups:
            whole = strip(beams, beams.steps, 2)
            density = whole.section.material.density if weighed else 1
            total = total + (whole.weight * whole.section.area * density).sum(axis=(0, 1))
        return total + weighed * sum(bodies.part.rigidity[:, 0, 0].sum(axis=0) for bodies in frame.masses)

    batch = freeze(model, divide=False)
    return batch.public(batch.collect(work, block_size(batch.frame.layout.size)))


def mass(model: Model) -> Value:
    """The mass of members and point masses in kg, without water or marine growth."""
    return _total(model, weighed=True)


def volume(model: Model) -> Value:
    """The volume of the members' material, in m³."""
    return _total(model, weighed=False)
