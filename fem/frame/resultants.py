"""Where a model's mass is, and what its loads add up to. Nothing is solved, so it needs no supports."""

from collections.abc import Mapping

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array, Value, Vector, stack, take, vector
from ...loads.applied import GroundAcceleration
from ..model.geometry import cross
from ..model.model import Model
from .blocks import LOADED_ELEMENT, block_size
from .frame import Frame, Index
from .freeze import freeze
from .loading import Loading, combination, wave_phase


def summed(frame: Frame, factors: Mapping[str, Value]) -> Array:
    """The force and the moment about the origin of a combination: (6, samples or 1)."""
    phase = wave_phase(frame, factors) if "sea" in factors else None
    loads = Loading.combined(frame, factors, phase).vector()
    loads = loads.reshape(-1, 6, loads.shape[-1])
    moments = loads[:, 3:] + cross(frame.coordinates, loads[:, :3])
    return np.concatenate(np.broadcast_arrays(loads[:, :3].sum(axis=0), moments.sum(axis=0)))


def _block(frame: Frame) -> int:
    return block_size(frame.layout.size + LOADED_ELEMENT * sum(map(len, frame.groups)))


def resultant(model: Model, factors: Mapping[str, Value] | None = None, *, about: Vector = (0, 0, 0)) -> Array:
    """The force (N) and the moment `about` a point (N·m) of the loads: six global components, after any samples.

    `factors` is a combination, as for `static`. For a storm, pass the model and factors of each of `storm_loadings`.
    """
    chosen = combination(model, factors) if isinstance(model, Model) else {}
    point = vector("about", about)
    batch = freeze(model, divide=False, others=(chosen, point))

    def work(frame: Frame, index: Index) -> Array:
        total = summed(frame, take(chosen, index))
        moment = total[3:] - cross(stack(take(point, index)), total[:3])
        return np.concatenate(np.broadcast_arrays(total[:3], moment))

    return batch.public(batch.collect(work, _block(batch.frame), (6,)))


def centre_of_gravity(model: Model) -> Array:
    """(x, y, z) in m, after any samples, of members and point masses, without water or marine growth."""
    if not isinstance(model, Model):
        raise InputError(f"expected a Model, not {model!r:.80}")
    dry = model.copy()
    dry.sea = dry.wind = None
    dry.loads = [GroundAcceleration((-1, 0, 0), case="x"), GroundAcceleration((0, 0, -1), case="z")]
    batch = freeze(dry, divide=False)

    def work(frame: Frame, _: Index) -> Array:
        along, up = summed(frame, {"x": 1.0}), summed(frame, {"z": 1.0})
        if batch.samples is None and not up[2, 0]:
            raise InputError("the model has no mass, so it has no centre of gravity")
        return np.array([-up[4], up[3], along[4]]) / np.where(up[2], up[2], np.nan)

    return batch.public(batch.collect(work, _block(batch.frame), (3,)))
