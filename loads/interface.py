"""The six forces and moments that an aeroelastic run recorded at an interface, as one load in time."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ..common.errors import InputError, located
from ..common.samples import TABLE, Array, Value, assign, number
from ..common.text import FilePath
from .applied import Load, NodalLoad
from .timing import History

if TYPE_CHECKING:
    from ..common.tables.table import Table

_COMPONENTS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
_SETS = {"YawBr": "YawBr{}p", "TwrBs": "TwrBs{}t", "": "{}"}
"""OpenFAST's channels at the tower's top and at its base, and plain headings."""


@dataclass(frozen=True, eq=False)
class RecordedPart(NodalLoad):
    """One component of an `InterfaceLoad`."""


@dataclass(frozen=True, eq=False)
class InterfaceLoad(Load):
    """Fx, Fy, Fz (N) and Mx, My, Mz (N·m) on a node, as `values` (rows, 6) at rising `times` (s).

    A transient starts in balance under the values at `start`. A static analysis takes each component at its extreme.

    Attributes:
        start: The time of the record that becomes t = 0; by default its first.
        heading: Of the record's x axis, degrees from +x towards +y.
        scale: Multiplies all six.
    """

    node: str
    times: Array = field(metadata=TABLE)
    values: Array = field(metadata=TABLE)
    _: KW_ONLY
    start: float | None = None
    heading: Value = 0.0
    scale: Value = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.time is not None:
            raise InputError("an interface load has its own record, so it takes no `time`")
        try:
            values = np.array(self.values, dtype=float)
        except (TypeError, ValueError):
            values = np.zeros(0)
        if values.ndim != 2 or values.shape[1] != len(_COMPONENTS):
            raise InputError(f"an interface load's values must be rows of six numbers: {', '.join(_COMPONENTS)}")
        times = [History(time=self.times, factor=column) for column in values.T][0].time
        if self.start is not None and np.ndim(self.start):
            raise InputError("start is shared by all samples, so it must be one number")
        start = times[0] if self.start is None else number("start", self.start, at_least=times[0], below=times[-1])
        assign(self, times=times, values=values, start=float(start))
        assign(self, heading=number("heading", self.heading), scale=number("scale", self.scale))

    @classmethod
    def read(
        cls,
        node: str,
        path: FilePath,
        *,
        channels: str | Sequence[str] | None = None,
        start: float | None = None,
        heading: Value = 0.0,
        scale: Value = 1.0,
        case: str = "default",
        **options: Any,
    ) -> "InterfaceLoad":
        """From OpenFAST's output or any table, with the options of `read_table`, such as `convert_units`.

        `channels` is "YawBr" for the tower's top, "TwrBs" for its base, or six headings, of which "" stands for none.
        By default it is whichever of those two sets, or of the headings Fx to Mz, the file has.
        """
        from ..common.tables.reading import read_table

        times, values = read_record(read_table(path, **options), channels)
        return cls(node, times, values, start=start, heading=heading, scale=scale, case=case)

    def parts(self) -> list[RecordedPart]:
        """What a model holds in its place: for each component, its value at the start and its changes from then on."""
        assert self.start is not None
        cos, sin = np.cos(np.radians(self.heading)), np.sin(np.radians(self.heading))
        axes, later, parts = ((cos, sin, 0.0), (-sin, cos, 0.0), (0.0, 0.0, 1.0)), self.times > self.start, []
        for index, column in enumerate(self.values.T):
            first = np.interp(self.start, self.times, column)
            record = np.append(first, column[later])
            extreme = record[np.abs(record).argmax()] - first or 1e-9 * np.ptp(record)
            pieces: list[tuple[float, History | None]] = [(first, None)] * bool(first)
            if extreme:
                times = np.append(0.0, self.times[later] - self.start)
                pieces.append((extreme, History(time=times, factor=(record - first) / extreme)))
            for size, time in pieces:
                vector: Any = {"force" if index < 3 else "moment": [size * self.scale * x for x in axes[index % 3]]}
                parts.append(RecordedPart(self.node, time=time, case=self.case, **vector))
        return parts


def read_record(table: "Table", channels: str | Sequence[str] | None) -> tuple[Array, Array]:
    """A table's times and its six columns, in SI."""
    from ..common.tables.curves import LOAD_HISTORY, read_curve

    def has(name: str) -> bool:
        return any(name.lower() in map(str.lower, table.spellings(place)) for place in range(len(table.columns)))

    if channels is None or isinstance(channels, str):
        if channels is not None and channels not in _SETS:
            raise InputError(f'channels must be "YawBr", "TwrBs" or a list of six headings, not {channels!r:.60}')
        sets = {key: [form.format(name) for name in _COMPONENTS] for key, form in _SETS.items()}
        found = [key for key in sets if channels in (None, key) and any(map(has, sets[key]))]
        if len(found) != 1:
            fault = "has more than one set of interface loads" if found else "has no such interface loads"
            raise InputError(f'{table.source} {fault}; give `channels` as "YawBr", "TwrBs" or six headings')
        channels = sets[found[0]]
        if missing := [name for name in channels if not has(name)]:
            raise InputError(f'{table.source} lacks {", ".join(missing)}; list six `channels`, with "" for none')
    if len(channels) != len(_COMPONENTS):
        raise InputError(f'channels must name the columns of {", ".join(_COMPONENTS)}, with "" for none')
    with located("the record's time"):
        times = read_curve(table, {"time": LOAD_HISTORY["time"]}, {}, spare=True)["time"]
    units = ["N"] * 3 + ["Nm"] * 3
    columns = [table.quantity(name, unit) if name else 0 * times for name, unit in zip(channels, units, strict=True)]
    return times, np.column_stack(columns)
