"""Motion in time, by Newmark's method."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from ...common.errors import InputError, located, merging_warnings, one_of
from ...common.samples import Array, Value, number, take, whole
from ..frame import blocks
from ..frame.blocks import block_size
from ..frame.deck_loads import warn_of_deck_in_time
from ..frame.frame import Batch, Frame, Index, Layout, columns
from ..frame.freeze import freeze
from ..frame.loading import combination, warn_of_bare_sections
from ..frame.soil_springs import warn_about_soil
from ..model.model import Model
from ..model.responses import Response, components_of
from ..solvers import strategy
from ..solvers.factor import Factor
from ..statics.analysis import at_rest
from ..statics.member_results import MemberShape, Shape, end_of
from ..statics.result import cracked_end, reacting_nodes
from .equations import Dynamics, Initial, Rayleigh
from .resolution import check_loads, check_modes

MOST_STEPS = 10_000_000
MOST_KEPT = 500_000_000


class TransientResult(Mapping[str, Value]):
    """The responses by name. A "history" has one value for each of `time`; a sample with no answer is NaN.

    Attributes:
        time: From 0, in s.
        frame_times: The times at which the whole shape was kept.
    """

    def __init__(self, batch: Batch, values: dict[str, Array], time: Array, frames: Array, shapes: Array) -> None:
        self._batch, self._values, self._shapes = batch, values, [Shape(batch, shape) for shape in shapes]
        self.time, self.frame_times = time, time[frames]

    def __getitem__(self, name: str) -> Value:
        return self._batch.public(self._values[one_of("response", name, self._values)])

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    @property
    def model(self) -> Model:
        """A copy of the model as it was solved."""
        return self._batch.frame.layout.model.copy()

    @property
    def usable(self) -> Array:
        """Whether each sample has an answer."""
        return self._batch.public(self._batch.usable)

    def along(self, member: str, frame: int) -> MemberShape:
        """A member's shape at `frame_times[frame]`."""
        if not -len(self._shapes) <= frame < len(self._shapes):
            raise InputError(f"there is no frame {frame}: {len(self._shapes)} were kept; ask for more with `frames`")
        return self._shapes[frame].along(member)

    def __repr__(self) -> str:
        return f"<TransientResult of {', '.join(self) or 'shapes'} to {self.time[-1]:g} s, {self._batch.summary()}>"


@merging_warnings()
def transient(
    model: Model,
    responses: Mapping[str, Response],
    *,
    duration: float,
    step: float,
    damping: Rayleigh | None = None,
    beta: float | None = None,
    gamma: float | None = None,
    alpha: float = 0.0,
    second_order: bool = False,
    initial_displacement: Initial | None = None,
    initial_velocity: Initial | None = None,
    frames: int = 0,
) -> TransientResult:
    """Integrate the motion from t = 0 to `duration` in steps of `step` (s), keeping only the `responses`.

    It starts at rest, in static balance under the loads that have no `time` and under the current, with the
    acceleration that balance at t = 0 demands. The wave travels, and drag acts on the relative velocity.

    Args:
        beta: Newmark's; by default (1 - alpha)² / 4, the average acceleration.
        gamma: Newmark's; by default 1/2 - alpha.
        alpha: Hilber, Hughes and Taylor's, from -1/3 to 0. Below 0 it damps the modes that the step cannot follow.
        second_order: Whether the axial forces of the starting balance stiffen or soften the members.
        initial_displacement: {node: {component: value}}, added to the starting balance. The rest of the structure
            takes the static shape that goes with it, as if it were pulled there and let go.
        initial_velocity: The same for the velocity.
        frames: At how many even times the whole shape is kept, for animation.

    Raises:
        ConvergenceError: If the soil gives way at the start or a step fails. In a batch, such a sample is NaN instead.
    """
    from .integration import Integrator, Newmark

    newmark = Newmark(*checked_timing(duration, step), *_parameters(beta, gamma, alpha))
    if not isinstance(damping, Rayleigh | None):
        raise InputError(f"damping must be a Rayleigh or None, not {damping!r:.80}")
    if not isinstance(responses, Mapping) or not all(isinstance(item, Response) for item in responses.values()):
        raise InputError('responses must look like {"sway": Response("displacement", node="top", component="x")}')
    starts = [
        _initial(f"initial_{name}", given)
        for name, given in (("displacement", initial_displacement), ("velocity", initial_velocity))
    ]
    inputs = (dict(responses), damping, starts)
    batch = freeze(model, divide=True, others=inputs)
    factor = _check(batch, responses, newmark.step, newmark.steps)
    kept = np.unique(
        np.linspace(0, newmark.steps, whole("frames", frames, at_least=0, at_most=10_000)).round().astype(int)
    )
    count, size = batch.frame.count, batch.frame.layout.size
    lengths = {name: (newmark.steps + 1,) * (item.over_time == "history") for name, item in responses.items()}
    if (numbers := count * (len(kept) * size + sum(math.prod(shape) for shape in lengths.values()))) > MOST_KEPT:
        raise InputError(f"the histories would hold {numbers:,} numbers, above the limit of {MOST_KEPT:,}; keep fewer")
    values = {name: np.full((*shape, count), np.nan) for name, shape in lengths.items()}
    shapes, failed = np.full((len(kept), size, count), np.nan), np.zeros(count, dtype=bool)

    def work(frame: Frame, index: Index) -> None:
        own_responses, own_damping, own_starts = take(inputs, index)
        dynamics = Dynamics(frame, newmark.step, newmark.steps, own_damping, second_order)
        known = dynamics.start.failures(batch.samples is None)
        displacement, known = dynamics.displaced(own_starts[0], known, batch.samples is None)
        velocity = dynamics.pulled(own_starts[1])
        if factor and (place := np.flatnonzero(np.arange(count)[index] == batch.usable.argmax())).size:
            start = np.hstack([columns(motion, place) for motion in (displacement, velocity)])
            check_modes(frame.take(place), factor, newmark, take(own_damping, int(place[0])), start)
        integrator = Integrator(dynamics, newmark, displacement, velocity)
        found, motions = integrator.run(own_responses, kept)
        failed[index] = integrator.failures(batch.samples is None, known)
        for name, value in found.items():
            values[name][..., index] = value
        for shape, motion in zip(shapes, motions, strict=True):
            shape[:, index] = motion

    batch.each(work, blocks.PACK if model.sea else block_size(blocks.MATRIX_DOF * size, most=blocks.TRANSIENT_BLOCK))
    return TransientResult(batch.without(failed), values, np.arange(newmark.steps + 1) * newmark.step, kept, shapes)


def _single(name: str, value: float, **bounds: float) -> float:
    if np.ndim(value):
        raise InputError(f"{name} is shared by all samples, so it must be one number")
    return number(name, value, **bounds)


def checked_timing(duration: float, step: float) -> tuple[float, int]:
    duration = _single("duration", duration, above=0)
    step = _single("step", step, above=0, at_most=duration)
    if duration > MOST_STEPS * step:
        raise InputError(f"duration / step is {duration / step:.3g} steps, above the limit of {MOST_STEPS:,}")
    return step, math.ceil(duration / step - 1e-3)


def _parameters(beta: float | None, gamma: float | None, alpha: float) -> tuple[float, float, float]:
    alpha = _single("alpha", alpha, at_least=-1 / 3, at_most=0)
    if alpha and not (beta is None and gamma is None):
        raise InputError("alpha sets beta and gamma; give either alpha, or beta and gamma")
    gamma = 0.5 - alpha if gamma is None else _single("gamma", gamma, at_least=0.5, at_most=1)
    return (gamma + 0.5) ** 2 / 4 if beta is None else _single("beta", beta, above=0, at_most=1), gamma, alpha


def _initial(name: str, given: Initial | None) -> Initial:
    if not isinstance(given, Mapping | None) or not all(isinstance(item, Mapping) for item in (given or {}).values()):
        raise InputError(f'{name} must look like {{"top": {{"x": 0.01}}}}')
    with located(name):
        for components in (given or {}).values():
            for component in components:
                components_of(component, resultants=False)
        return {node: {key: number(key, size) for key, size in item.items()} for node, item in (given or {}).items()}


def _check_response(layout: Layout, response: Response) -> None:
    member, node = response.member, response.node
    if member is not None:
        layout.members(member)
    elif response.quantity == "stress" and not layout.member_index:
        raise InputError("the model has no members, so it has no stress")
    if member is not None and node is not None:
        (cracked_end if response.quantity == "crack_energy" else end_of)(layout, member, node)
    elif node is not None and response.quantity == "reaction":
        reacting_nodes(layout.model, node)
    elif node is not None:
        layout.node(node)


def _check(batch: Batch, responses: Mapping[str, Response], step: float, steps: int) -> Factor | None:
    """Refuse what cannot run before any time is spent, and warn of what will run badly.

    Return the factor of the stiffness at rest, if any sample is usable.
    """
    frame = batch.frame
    combination(frame.layout.model, None)
    warn_of_bare_sections(frame)
    warn_of_deck_in_time(frame.layout.model)
    for name, response in responses.items():
        with located(f"response {name!r}"):
            _check_response(frame.layout, response)
    if not batch.usable.any():
        return None
    factor = strategy.checked_factor(batch, at_rest)
    factor.warn_if_ill_conditioned()
    warn_about_soil(batch.reference())
    check_loads(frame, step, steps)
    return factor
