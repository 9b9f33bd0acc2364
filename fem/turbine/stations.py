"""The sections of a structure's tubes at which fatigue is worked out: every element's start, and every member's end."""

from collections.abc import Iterator

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array
from ...elements import LinearSoil, Tube
from ..frame.beams import WHOLE
from ..frame.frame import Frame
from ..model.geometry import norm

FORCES = np.array([0, 4, 5])
"""N, My and Mz among the six section forces."""


class Stations:
    """They follow the order of the members. Arrays have the frame's samples first, or an axis of 1.

    Attributes:
        member: The name of each one's member.
        distance: From that member's start, m.
        coordinates: m.
        area: m².
        modulus: The section modulus, m³.
        thickness: m.
        deep: Whether it is over a diameter down in soil that is not linear.
    """

    def __init__(self, frame: Frame) -> None:
        self._chosen, members, fractions, tables = [], [], [], []
        for group, beams in enumerate(frame.groups):
            if not isinstance(section := beams.section_at(WHOLE), Tube):
                continue
            elements, ends = np.nonzero(np.column_stack([beams.fraction[:, 0] >= 0, beams.fraction[:, 1] == 1]))
            self._chosen.append((group, elements, ends))
            members.append(beams.member[elements])
            fractions.append(beams.fraction[elements, ends])
            distance = beams.along_member(WHOLE) * norm(beams.chord)[:, None]
            sizes = (section.area, 2 * section.inertia_y / section.diameter, section.thickness, section.diameter)
            columns = (distance, *sizes, *np.moveaxis(beams.points(WHOLE), 2, 0))
            tables.append([np.broadcast_to(item, (len(beams), 2, frame.count))[elements, ends] for item in columns])
        if not members:
            raise InputError("the model has no tubes, so it has no sections to check for fatigue")
        self.order = np.lexsort((np.concatenate(fractions), np.concatenate(members)))
        names, table = list(frame.layout.member_index), np.concatenate(tables, axis=1)[:, self.order].swapaxes(1, 2)
        self.member = tuple(names[index] for index in np.concatenate(members)[self.order])
        self.distance, self.area, self.modulus, self.thickness, diameter = table[:5]
        self.coordinates, self._model = np.moveaxis(table[5:], 0, -1), frame.layout.model
        self.deep, soil = np.zeros(self.area.shape, dtype=bool), frame.soil
        if soil is not None and not all(isinstance(layer, LinearSoil) for layer in soil.layers):
            self.deep = self.coordinates[..., 2] + diameter < np.reshape(soil.surface - soil.scour, (-1, 1))

    def __len__(self) -> int:
        return len(self.member)

    def of(self, name: str) -> Array:
        """Whether each is on a member, or in a group of them."""
        return np.isin(self.member, self._model.members_of(name))

    def rows(self) -> Iterator[tuple[int, Array, Array, Array]]:
        """For each group, before `order`: the elements, and the rows (stations, 3) of their end forces with signs."""
        for group, elements, ends in self._chosen:
            yield group, elements, 6 * ends[:, None] + FORCES, 2.0 * ends - 1
