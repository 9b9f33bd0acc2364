"""Variables that have one value for all joints, so that what is learnt at one joint bears on the others.

Given those values the joints are independent. All joints are sampled at the same values, and each sample is weighted
by the other joints' *evidence*: the chance, given its shared values, that they showed what was found at them and have
not brought the structure down. A joint's evidence is summed over its own variables at a few anchors among the shared
values, and interpolated between them in the logarithm of its life.
"""

import dataclasses
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...common.errors import InputError, located, one_of
from ...common.samples import Array
from ..distributions.variables import Conditional, Variables
from .chain import Joint
from .lines import MIDDLES, REPLICATES, Line, axes_from, sobol, widened
from .redrawing import MORE_IF_MEASURED, conditional, measured, own_share, power_for

_STEERED = 0.65
_SILENT = 1e-5
"""A joint with no finding and less chance than this of a through crack says nothing about the others."""
_ANCHORED, _FEWEST_ANCHORS, _MOST_ANCHORS, _ANCHORS_IN_PLANE = 8192, 32, 512, 128
"""The cracks that are followed at a joint's anchors, and how many anchors there are."""
_ANCHORS_PER_SHARE = 20.0
"""The less a joint's life owes to its own variables, the more sharply its evidence turns on the shared ones."""
_ON_CURVE = 0.03
_SMALLEST = 1e-40


@dataclass(frozen=True, eq=False)
class Anchors:
    """A `joint` whose cracks lie in `count` equal groups, and the matrix from those groups to the common samples."""

    joint: Joint
    count: int
    to_samples: sparse.csr_array

    def logarithm(self, mass: Array) -> Array:
        """That of a probability (anchors, years) at each common sample, up to a constant."""
        return self.to_samples @ np.log(np.maximum(mass, _SMALLEST * mass.max(axis=0) + 1e-300))


class Sharing:
    """The `joints` drawn again at common values of the `shared` variables.

    Attributes:
        weights: Of the common samples.
        lives: The logarithm of each joint's life at them, with its own variables at their medians: (samples, joints).
        anchors: For the joints that bring evidence.
    """

    def __init__(self, joints: Mapping[str, Joint], shared: Collection[str]) -> None:
        names = _checked(joints, shared)
        sources = {name: joint.cracks._source for name, joint in joints.items()}
        held = {name: [item for item in names if item in source.variables.names] for name, source in sources.items()}
        columns = {name: [sources[name].variables.names.index(item) for item in held[name]] for name in joints}
        places = {name: [names.index(item) for item in held[name]] for name in joints}
        count = max(joint.cracks.weights.size for joint in joints.values())
        count *= MORE_IF_MEASURED if count <= 4096 and any(measured(item.findings) for item in joints.values()) else 1
        own = max(sources[name].variables.dimension - len(held[name]) for name in joints)
        *streams, self._stream = np.random.default_rng([next(iter(sources.values())).seed, 2]).spawn(REPLICATES + 1)
        uniform = sobol(len(names) + own, power_for(count), streams)
        of_shared = np.delete(np.arange(len(names) + 1), 1) if own else np.arange(len(names))  # the best two to lines
        common, self.weights = _common_line(joints, columns, places, len(names)).points(uniform[:, of_shared])
        uniform = np.delete(uniform, of_shared, axis=1)

        self.joints, self.anchors, lives = {}, {}, []
        values: dict[str, Array] = {}
        for name, joint in joints.items():
            with located(f"joint {name!r}"):
                source, given = sources[name], common[:, places[name]]
                points, weights = conditional(joint, columns[name], given, uniform)
                _check_alike(source.variables, points[:8], held[name], values)
                weights = weights * self.weights
                self.joints[name] = dataclasses.replace(joint, cracks=source.cracks(points, weights / weights.sum()))
                features = _features(joint, columns[name], given)
                lives.append(features[:, 0])
                if np.ptp(features, axis=0).any() and (joint.findings or joint.cracks.through_pf[-1] > _SILENT):
                    self.anchors[name] = self._anchored(self.joints[name], columns[name], given, features)
        self.lives = np.column_stack(lives)

    def _anchored(self, joint: Joint, columns: list[int], given: Array, features: Array) -> Anchors:
        source, wanted = joint.cracks._source, _ANCHORS_PER_SHARE / max(own_share(joint.cracks, columns), 1e-9)
        if wanted > _MOST_ANCHORS:
            cracks = dataclasses.replace(joint.cracks, weights=np.ones(len(given)))
            return Anchors(dataclasses.replace(joint, cracks=cracks), len(given), sparse.eye_array(len(given)).tocsr())
        chosen, matrix = _on_curve(features, max(math.ceil(wanted), _FEWEST_ANCHORS)) or _in_plane(features)
        power = max(round(math.log2(_ANCHORED / chosen.size)), 7) + (measured(joint.findings) is not None)
        uniform = np.tile(sobol(source.variables.dimension - len(columns), power, [self._stream]), (chosen.size, 1))
        points, weights = conditional(joint, columns, np.repeat(given[chosen], 2**power, axis=0), uniform)
        weights = weights.reshape(chosen.size, -1)
        cracks = source.cracks(points, (weights / weights.sum(axis=1, keepdims=True)).ravel())
        return Anchors(dataclasses.replace(joint, cracks=cracks), chosen.size, matrix)

    def blocks(self, halvings: int) -> Array:
        """The samples in 2 ** `halvings` rows, within each of which every joint's life is much the same."""
        blocks = [np.arange(len(self.lives))]
        for _ in range(halvings):
            halves = []
            for block in blocks:
                centred = self.lives[block] - self.lives[block].mean(axis=0)
                widest = np.linalg.eigh(centred.T @ centred)[1][:, -1]
                halves += np.split(block[np.argsort(centred @ widest)], 2)
            blocks = halves
        return np.array(blocks)


def _checked(joints: Mapping[str, Joint], shared: Collection[str]) -> list[str]:
    if isinstance(shared, str):
        shared = [shared]
    every = [joint.cracks._source.variables for joint in joints.values()]
    known = list(dict.fromkeys(name for variables in every for name in variables.names))
    with located("shared"):
        names = [one_of("variable of the cracks", name, known) for name in dict.fromkeys(shared)]
        for variables in every:
            ties = [*variables.correlations, *(pair[::-1] for pair in variables.correlations)]
            ties += [
                (name, item)
                for name, law in variables.laws.items()
                if isinstance(law, Conditional)
                for item in law.given
            ]
            for name, other in ties:
                if name in names and other not in names and other in variables.names:
                    raise InputError(f"{name!r} depends on {other!r}, so share both or neither")
    return names


def _check_alike(variables: Variables, points: Array, names: list[str], seen: dict[str, Array]) -> None:
    values = variables.from_standard(points) if names else {}
    for name in names:
        if not np.allclose(seen.setdefault(name, values[name]), values[name], rtol=1e-9, atol=0, equal_nan=True):
            raise InputError(f"the shared variable {name!r} must have the same distribution at every joint")


def _common_line(
    joints: Mapping[str, Joint], columns: Mapping[str, list[int]], places: Mapping[str, list[int]], count: int
) -> Line:
    """Along the joints' mean direction, the shared values are spread as the joints' own first draws spread them."""
    falling, shares, weights = np.zeros((len(joints), count)), np.zeros((len(joints), MIDDLES.size)), []
    for row, (name, joint) in enumerate(joints.items()):
        if (line := joint.cracks._source.line) is not None:
            falling[row, places[name]], shares[row] = line.axes[columns[name], 0], line.shares
        weights.append(joint.cracks.through_pf[-1] ** 0.25 + 1e-6)
    axes = axes_from(np.array(weights) @ falling)
    spread = np.zeros(MIDDLES.size)
    for weight, cosine, own in zip(weights, falling @ axes[:, 0], shares, strict=True):
        kernel = np.exp(-((MIDDLES[:, None] - cosine * MIDDLES) ** 2) / (2 * max(1 - cosine**2, 0.01)))
        spread += weight * (kernel / kernel.sum(axis=0)) @ own
    return Line(axes, widened(spread, _STEERED))


def _features(joint: Joint, columns: list[int], given: Array) -> Array:
    """The logarithms of the whole life and of its part around the tube, which owes nothing to the initial flaw."""
    source = joint.cracks._source
    points = np.zeros((len(given), source.variables.dimension))
    points[:, columns] = given
    crack = source.grown(points)
    with np.errstate(invalid="ignore"):
        times = np.stack([crack.severed_time, crack.severed_time - crack.through_time], axis=-1)
    return np.broadcast_to(np.log(np.clip(np.nan_to_num(times, nan=1e7), 1e-4, 1e7)), (len(given), 2))


def _on_curve(features: Array, count: int) -> tuple[Array, sparse.csr_array] | None:
    """Anchors at even steps of the first feature, unless the second varies apart from it."""
    life, order = features[:, 0], np.argsort(features[:, 0])
    chosen = order[np.searchsorted(life[order], np.linspace(life.min(), life.max(), count)).clip(max=life.size - 1)]
    chosen = chosen[np.unique(life[chosen], return_index=True)[1]]
    matrix = np.column_stack([np.interp(life, life[chosen], unit) for unit in np.eye(chosen.size)])
    off = np.quantile(np.abs(matrix @ features[chosen, 1] - features[:, 1]), 0.75)
    return (chosen, sparse.csr_array(matrix)) if off < _ON_CURVE else None


def _in_plane(features: Array) -> tuple[Array, sparse.csr_array]:
    """Anchors as far from one another as can be, with linear interpolation in triangles."""
    from scipy.spatial import Delaunay

    chosen, nearest, distance = [0], np.zeros(len(features), dtype=int), np.full(len(features), np.inf)
    while len(chosen) <= _ANCHORS_IN_PLANE and distance.any():
        gaps = np.linalg.norm(features - features[chosen[-1]], axis=1)
        nearest, distance = np.where(gaps < distance, len(chosen) - 1, nearest), np.minimum(gaps, distance)
        chosen.append(int(distance.argmax()))
    mesh = Delaunay(features[chosen[:-1]], qhull_options="QJ")
    triangle = mesh.find_simplex(features)
    two = np.einsum("nij,nj->ni", mesh.transform[triangle, :2], features - mesh.transform[triangle, 2])
    inside = (triangle >= 0)[:, None]
    weights = np.where(inside, np.column_stack([two, 1 - two.sum(axis=1)]), 1 / 3)
    corners = np.where(inside, mesh.simplices[triangle], nearest[:, None])
    shape = (len(features), len(chosen) - 1)
    return np.array(chosen[:-1]), sparse.csr_array(
        (weights.ravel(), corners.ravel(), 3 * np.arange(shape[0] + 1)), shape
    )
