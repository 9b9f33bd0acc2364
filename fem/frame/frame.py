"""A model frozen into arrays, and the blocks of samples that analyses work through."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ...common.compiled.threads import in_parallel, thread_count
from ...common.constants import COMPONENTS
from ...common.samples import TABLE, Array, map_samples
from ...elements import Soil
from ...elements.algebra import apply, transpose
from ...loads.applied import Load
from ..model.geometry import rigid_motion
from ..model.model import Model
from .assembly import Part, scatter
from .beams import Beams
from .caching import cached

if TYPE_CHECKING:
    from ...loads import Sea, Wind

T = TypeVar("T")
Index = slice | Array
Members = int | Array | None


@dataclass(frozen=True, eq=False)
class Layout:
    """What all samples share. The model's nodes come first, then members' inner nodes and offset ends, then masses.

    Node n has degrees of freedom 6n to 6n + 5. A node on a rigid arm follows its `master`, and its own are unused.
    `owner` is the member of each inner node, and `free_ends` marks the nodes where a single member ends.
    """

    model: Model
    node_index: dict[str, int]
    member_index: dict[str, int]
    owner: Array
    master: Array
    fixed: Array
    free: Array
    free_ends: Array

    @property
    def size(self) -> int:
        return 6 * len(self.master)

    def node(self, name: str) -> int:
        return self.node_index[self.model.node_named(name)]

    def member(self, name: str) -> int:
        self.model.member_named(name)
        return self.member_index[name]

    def members(self, name: str | None) -> Array | None:
        """A member or those of a group. None stands for all."""
        return None if name is None else np.array([self.member_index[item] for item in self.model.members_of(name)])

    def describe(self, dof: int) -> str:
        node, component = divmod(int(dof), 6)
        if node < len(self.node_index):
            return f"node {list(self.node_index)[node]!r} in {COMPONENTS[component]}"
        return f"member {list(self.member_index)[self.owner[node]]!r} in {COMPONENTS[component]}"


@dataclass(frozen=True, eq=False)
class Attached:
    """Springs, dashpots or masses on `nodes`. The part's strain is the motion of those nodes."""

    nodes: Array = field(metadata=TABLE)
    part: Part


@dataclass(frozen=True, eq=False)
class Frame:
    """The arrays of a model, or of some of its samples. Each has samples last, or a last axis of 1 if shared."""

    layout: Layout = field(metadata=TABLE)
    count: int = field(metadata=TABLE)
    coordinates: Array
    groups: tuple[Beams, ...]
    springs: tuple[Attached, ...]
    dashpots: tuple[Attached, ...]
    masses: tuple[Attached, ...]
    loads: tuple[Load, ...]
    sea: "Sea | None"
    wind: "Wind | None"
    soil: Soil | None

    def take(self, index: Index) -> "Frame":
        """Some samples. Groups that do not vary are shared, with the matrices that they have worked out."""
        count = index.stop - index.start if isinstance(index, slice) else len(index)
        if count == self.count:
            return self
        taken = map_samples(self, lambda array: array if array.shape[-1] == 1 else array[..., index])
        return replace(taken, count=count)

    def only(self, members: Members) -> "Frame":
        """The same frame with the elements of some members alone, for results along them."""
        return replace(self, groups=tuple(beams.only(own) for _, beams, own in self.holding(members)))

    def holding(self, members: Members) -> list[tuple[int, Beams, Array]]:
        """The groups that have elements of these members: the place of each, the group, and those elements."""
        found = [
            np.arange(len(b)) if members is None else np.flatnonzero(np.isin(b.member, members)) for b in self.groups
        ]
        return [(place, self.groups[place], own) for place, own in enumerate(found) if own.size]

    def stiffness(self) -> list[Part]:
        """Members and springs."""
        return [group.stiffness for group in self.groups] + [springs.part for springs in self.springs]

    @cached
    def followers(self) -> tuple[Array, Array, Array]:
        """The nodes on rigid arms, their masters, and the arms."""
        nodes = np.flatnonzero(self.layout.master != np.arange(len(self.layout.master)))
        masters = self.layout.master[nodes]
        return nodes, masters, self.coordinates[nodes] - self.coordinates[masters]

    def node_motion(self, node: int) -> tuple[Array, Array]:
        """The degrees of freedom that move a node, and its motion per unit of each: (6, 6, samples)."""
        master = self.layout.master[node]
        arm = self.coordinates[[node]] - self.coordinates[[master]] if master != node else np.zeros((1, 3, 1))
        return 6 * master + np.arange(6), rigid_motion(arm)[0]

    def node_motions(self, motion: Array) -> Array:
        """The motion (dofs, samples) of every node, those on arms included: (nodes, 6, samples)."""
        nodes, masters, arms = self.followers
        motions = motion.reshape(-1, 6, motion.shape[-1])
        if nodes.size:
            motions = np.array(np.broadcast_to(motions, (len(motions), 6, max(arms.shape[-1], motion.shape[-1]))))
            motions[nodes] = apply(rigid_motion(arms), motions[masters])
        return motions

    def on_masters(self, loads: Array) -> Array:
        """Loads on nodes (nodes, 6, samples) as loads on the degrees of freedom: (dofs, samples)."""
        nodes, masters, arms = self.followers
        if not nodes.size:
            return loads.reshape(self.layout.size, -1)
        carried = apply(transpose(rigid_motion(arms)), loads[nodes])
        own = loads * (self.layout.master == np.arange(len(loads)))[:, None, None]
        return own.reshape(self.layout.size, -1) + scatter(
            6 * masters[:, None] + np.arange(6), carried, self.layout.size
        )

    def rigid_mode(self, component: int, about: Array) -> Array:
        """A unit motion of the whole as a rigid body about a point (3, samples): (dofs, samples)."""
        arms = self.coordinates - about if component > 2 else np.zeros((len(self.coordinates), 3, 1))
        return rigid_motion(arms)[:, :, component].reshape(self.layout.size, -1)


@dataclass(frozen=True, eq=False)
class Batch:
    """A frame and which of its samples have an answer. `samples` is None for a model of floats."""

    frame: Frame
    samples: int | None
    usable: Array

    def blocks(self, size: int) -> list[Index]:
        """The usable samples in runs of at most `size`, a multiple of the threads where that is worth it."""
        chosen = np.flatnonzero(self.usable)
        runs = -(-len(chosen) // max(size, 1))
        if len(chosen) >= min(size // 2, 16) * thread_count():
            runs += -runs % thread_count()
        step = max(-(-len(chosen) // max(runs, 1)), 1)
        step = min(step + -step % 8, max(size, 1))
        pieces = [chosen[first : first + step] for first in range(0, len(chosen), step)]
        return [slice(int(p[0]), int(p[-1]) + 1) if p[-1] - p[0] + 1 == len(p) else p for p in pieces]

    def each(self, work: Callable[[Frame, Index], T], size: int) -> list[T]:
        """Do `work` on every block, in parallel."""
        return in_parallel(lambda index: work(self.frame.take(index), index), self.blocks(size))

    def collect(self, work: Callable[[Frame, Index], Array], size: int, shape: tuple[int, ...] = ()) -> Array:
        """What `work` gives for every block, as (*shape, samples), with NaN for the samples that have no answer."""
        out = np.empty((*shape, self.frame.count))
        out[..., ~self.usable] = np.nan
        self.each(lambda frame, index: out.__setitem__((..., index), work(frame, index)), size)
        return out

    def public(self, values: Array) -> Any:
        """An array with samples last as users get it: samples first, or no sample axis for a model of floats."""
        if self.samples is None:
            return values[..., 0].item() if values.ndim == 1 else values[..., 0].copy()
        values = np.moveaxis(np.broadcast_to(values, (*values.shape[:-1], self.samples)), -1, 0).copy()
        if values.dtype.kind == "f":
            values[~self.usable] = np.nan
        return values

    def summary(self) -> str:
        text = f"{len(self.frame.layout.node_index):,} nodes"
        if self.samples is not None:
            text += f", {self.samples:,} samples"
        return text if self.usable.all() else f"{text} ({np.sum(~self.usable):,} with no answer)"

    def without(self, failed: Any) -> "Batch":
        return Batch(self.frame, self.samples, self.usable & ~failed)

    def reference(self, which: int = 0) -> Frame:
        """One usable sample."""
        return self.frame.take(np.flatnonzero(self.usable)[[which]])


def columns(array: Array, index: Index) -> Array:
    """Some samples of an array that may be shared."""
    return array if array.shape[-1] == 1 else array[..., index]
