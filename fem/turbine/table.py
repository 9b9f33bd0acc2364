"""The lumped table of wind and waves that users give, and the states that it makes with a rotor."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import InputError, one_of, warn
from ...common.samples import TABLE, Array, Value, assign, number
from ...common.text import FilePath
from ...loads import BladeLoad, ImposedDisplacement, LogWind, PowerWind, Rotor, Turbulence, WindArea
from ..dynamics.sea_states import ScatterDiagram, listed
from ..model.model import Model

if TYPE_CHECKING:
    from ...common.tables.table import Table

COLUMNS = ("wind_speed", "turbulence", "significant_height", "peak_period", "misalignment", "probability")
_CLASSES = {"A": 0.16, "B": 0.14, "C": 0.12}
"""The reference intensities of IEC 61400-1's normal turbulence, from memory."""
_CALM = 0.1
"""m/s."""
RECORD = 3600.0
"""The time over which the turbulence has its whole intensity, s."""


@dataclass(frozen=True, eq=False, kw_only=True)
class WindWaveTable:
    """Rows of a mean wind at the hub with the sea that goes with it. Each column is a list, or one number for all.

    Attributes:
        wind_speed: m/s.
        turbulence: Its standard deviation over its mean, or the class "A", "B" or "C" of normal turbulence.
        probability: Scaled to add up to 1.
        significant_height: m. Leave it out on land.
        peak_period: s.
        misalignment: The waves' heading less the wind's, degrees.
        availability: The share of the time in which the turbine produces when the wind allows. Otherwise it idles.
        headings: Of the wind, degrees. Every row comes from each, for `heading_shares` of its time.
        gamma: JONSWAP's peak enhancement.
        spreading: The power n of a cosⁿ spread of the waves; long-crested by default.
    """

    wind_speed: Any = field(metadata=TABLE)
    turbulence: Any = field(metadata=TABLE)
    probability: Any = field(metadata=TABLE)
    significant_height: Any = field(default=None, metadata=TABLE)
    peak_period: Any = field(default=None, metadata=TABLE)
    misalignment: Any = field(default=0.0, metadata=TABLE)
    availability: Value = 1.0
    headings: Any = field(default=(0.0,), metadata=TABLE)
    heading_shares: Any = field(default=None, metadata=TABLE)
    gamma: float = 3.3
    spreading: float | None = None

    def __post_init__(self) -> None:
        speed = np.maximum(listed("wind_speed", self.wind_speed), _CALM)
        if isinstance(self.turbulence, str):
            reference = _CLASSES[one_of("turbulence class", self.turbulence, _CLASSES)]
            assign(self, turbulence=np.minimum(reference * (0.75 + 5.6 / speed), 1.0))
        if (self.significant_height is None) != (self.peak_period is None):
            raise InputError("give both significant_height and peak_period, or on land neither")
        for name in ("turbulence", "probability", "misalignment", "significant_height", "peak_period"):
            if (column := getattr(self, name)) is not None:
                column = column if np.ndim(column) else [column] * speed.size
                assign(self, **{name: listed(name, column, speed.size, signed=name in ("turbulence", "misalignment"))})
        if self.turbulence.min() < 0 or self.turbulence.max() > 1:
            raise InputError("turbulence is an intensity from 0 to 1: write 0.14 for 14 %")
        headings = listed("headings", self.headings, signed=True)
        shares = np.ones(headings.size) if self.heading_shares is None else self.heading_shares
        shares = listed("heading_shares", shares, headings.size)
        assign(self, wind_speed=speed, probability=self.probability / self.probability.sum())
        assign(self, headings=headings, heading_shares=shares / shares.sum())
        assign(self, availability=number("availability (0.95 for 95 %)", self.availability, at_least=0, at_most=1))
        self._seas()

    @classmethod
    def read(cls, path: FilePath, **keys: Any) -> "WindWaveTable":
        """From a file whose headings tell the columns. `keys` are the fields above, and the options of `read_table`.

        A column's key names its heading, or gives its values in the file's place.
        """
        from ...common.tables.reading import read_table

        own = {item.name: keys.pop(item.name) for item in fields(cls) if item.name in keys}
        return cls(**own | read_columns(read_table(path, **keys), own))

    def _seas(self) -> ScatterDiagram | None:
        if self.significant_height is None:
            return None
        columns = {name: getattr(self, name) for name in ("significant_height", "peak_period", "probability")}
        return ScatterDiagram(**columns, gamma=self.gamma, spreading=self.spreading)


def read_columns(table: "Table", given: Mapping[str, Any]) -> dict[str, Any]:
    """The `COLUMNS`, from what is `given` and from the file."""
    from ...common.tables.curves import SEA_STATES, THRUST_CURVE, Quantity, read_curve

    known = SEA_STATES | {
        "wind_speed": THRUST_CURVE["speed"],
        "turbulence": Quantity("1", r"ti|i|iu|turb(ulence)?(intensity)?|intensity", r"sigma|σ|std"),
        "misalignment": Quantity("deg", r"mis(align(ment)?)?|windwavemisalignment"),
    }
    own = {key: given[key] for key in COLUMNS if key in given}
    values = {
        key: item
        for key, item in own.items()
        if not isinstance(item, str) or (key == "turbulence" and item in _CLASSES)
    }
    quantities = {key: known[key] for key in COLUMNS if key not in values}
    return values | read_curve(table, quantities, own, optional=("significant_height", "peak_period", "misalignment"))


class Turbine:
    """A model with one rotor, made ready for a table, and the table's states: each row and heading, producing or not.

    The model's wind gives the profile, the air and the members' drag, and its sea the depth and the coefficients.
    """

    def __init__(self, model: Model, table: WindWaveTable) -> None:
        if not isinstance(model, Model) or not isinstance(table, WindWaveTable):
            raise InputError("give a Model and a WindWaveTable")
        if len(rotors := [load for load in model.loads if isinstance(load, Rotor)]) != 1:
            raise InputError(f"a table of wind and waves needs a model with one rotor, and this has {len(rotors)}")
        self.table, self.seas, self.model = table, table._seas(), _prepared(model, rotors[0])
        if (self.seas is None) != (model.sea is None):
            raise InputError("a model with a sea needs significant_height and peak_period, and they need a sea")
        produces = replace(rotors[0], idling=bool(np.all(rotors[0].idling))).produces(table.wind_speed)
        if np.ndim(rotors[0].idling):
            raise InputError("in a table of wind and waves, sample the availability and not the rotor's `idling`")
        self._can_produce = produces
        idle, heading, row = np.indices((2, table.headings.size, table.wind_speed.size)).reshape(3, -1)
        self.idling, self._heading, self.row = idle.astype(bool), heading, row
        occurs = np.nan_to_num(np.atleast_2d(self.probability(table.availability))).any(axis=0)
        self.idling, self._heading, self.row = self.idling[occurs], heading[occurs], row[occurs]
        self.speed, self.intensity = table.wind_speed[self.row], table.turbulence[self.row]
        self.heading = table.headings[self._heading]
        self.wave_heading = self.heading + table.misalignment[self.row]

    def probability(self, availability: Value) -> Array:
        """Of each state: (..., states)."""
        producing = np.asarray(availability)[..., None] * self._can_produce[self.row]
        share = self.table.probability[self.row] * self.table.heading_shares[self._heading]
        return share * np.where(self.idling, 1 - producing, producing)


def in_wind(load: object) -> bool:
    return isinstance(load, WindArea | BladeLoad)


def _prepared(model: Model, rotor: Rotor) -> Model:
    """A copy without what the table replaces, and with a wind that has turbulence."""
    model, wind = model.copy(), model.wind or PowerWind(speed=1.0, exponent=0.0)
    if not isinstance(wind, LogWind | PowerWind):
        raise InputError("a wind code gives peak pressures; for fatigue, give the wind a log or a power profile")
    kept = [
        load
        for load in model.loads
        if load is rotor
        or (load.time is None and load.case not in model.storms and not isinstance(load, ImposedDisplacement))
    ]
    if any(load.time is not None for load in model.loads):
        warn("Loads that have a `time` are left out of the table of wind and waves.")
    model.loads, model.storms = [replace(load, time=None) if load.time else load for load in kept], {}
    model.wind = replace(wind, turbulence=wind.turbulence or Turbulence(intensity=0.0, seed=0))
    model.sea = model.sea and replace(model.sea, wave=None, current=None)
    return model
