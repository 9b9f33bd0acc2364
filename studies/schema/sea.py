"""`[sea]`: water, waves, current and marine growth."""

from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from ... import loads
from ...common.errors import InputError
from .base import Name, Number, Pair, Scope, Table, number_or
from .data import READING_KEYS, CurveTable
from .expressions import Expression

Stretching = Literal["wheeler", "vertical", "none"]


class WaveTable(Table):
    """What every wave has."""

    kind: ClassVar[str]
    heading: Number | None = None
    """The direction of travel, degrees from +x towards +y."""
    phase: Annotated[float | Expression | str, number_or("worst", "envelope")] | None = None
    """Degrees, with 0 for a crest at the origin; "worst", for the largest base shear; or "envelope"."""

    def build(self, scope: Scope) -> "loads.Wave":
        return getattr(loads, self.kind)(**self.arguments(scope, "theory"))


class RegularTable(WaveTable):
    """A wave of permanent form."""

    height: Number
    """From trough to crest, m."""
    period: Number
    """s."""
    mean_wave_number: Number | None = None
    """Replaces the exact kinematics by their response surface about this wave number, rad/m."""


class AiryTable(RegularTable):
    """The linear wave."""

    kind = "Airy"
    theory: Literal["airy"]
    stretching: Stretching | None = None
    """How the kinematics reach the surface; "wheeler" by default."""


class StokesTable(RegularTable):
    """A steep wave in deep or intermediate water."""

    kind = "Stokes"
    theory: Literal["stokes"]
    order: int | None = None
    """1 to 5; 5 by default."""


class StreamTable(RegularTable):
    """The stream function wave, for any depth."""

    kind = "StreamFunction"
    theory: Literal["stream"]
    order: int | None = None
    """The number of harmonics; 16 by default."""


class SpectralTable(WaveTable):
    """A sum of linear waves drawn from a spectrum."""

    peak_period: Number
    """s."""
    spectrum: Literal["jonswap", "pierson_moskowitz"] | None = None
    gamma: Number | None = None
    """JONSWAP's peak enhancement; 3.3 by default."""
    spreading: Number | None = None
    """The power n of a cosⁿ spread of headings."""
    directions: int | None = None
    """The number of headings in that spread; 12 by default."""
    cutoff: Number | None = None
    """The highest frequency over the peak one; 5 by default."""
    duration: Number | None = None
    """The time after which the record repeats, s."""
    stretching: Stretching | None = None


class IrregularTable(SpectralTable):
    """A random sea."""

    kind = "Irregular"
    theory: Literal["irregular"]
    significant_height: Number
    """m."""
    seed: Number
    """Fixes the record. A random variable gives each sample its own."""


class NewWaveTable(SpectralTable):
    """The mean shape of a sea around a high crest at the origin."""

    kind = "NewWave"
    theory: Literal["new_wave"]
    crest: Number
    """m above still water."""
    focus_time: Number | None = None
    """When the crest arrives, s."""


class ComponentsTable(WaveTable, CurveTable):
    """Linear waves, as lists or as columns of `file`, which are known by their headings unless named."""

    theory: Literal["components"]
    amplitudes: list[Number] | str | None = None
    """m."""
    periods: list[Number] | str | None = None
    """s."""
    phases: list[Number] | str | None = None
    """Degrees."""
    headings: list[Number] | str | None = None
    """Degrees from `heading`."""
    stretching: Stretching | None = None

    @cached_property
    def from_file(self) -> dict[str, Any]:
        optional = ["headings"] if self.file else ["phases", "headings"]
        columns = self.columns("amplitudes", "periods", "phases", "headings", optional=optional)
        return columns if self.file else {}

    def build(self, scope: Scope) -> "loads.Wave":
        return loads.WaveComponents(**self.arguments(scope, "theory", "file", *READING_KEYS) | self.from_file)


class CurrentTable(Table):
    """A steady current."""

    speed: Number
    """At still water, m/s."""
    heading: Number | None = None
    """The direction of travel, degrees."""
    exponent: Number | None = None
    """Of a power law in the height above the seabed."""
    profile: list[Pair] | None = None
    """Pairs [z from still water, factor on the speed]."""
    stretching: Literal["wheeler", "vertical"] | None = None
    """How a profile follows the wave."""
    blockage: Number | None = None
    """A factor on the speed for the structure's own shelter."""
    doppler: bool | None = None
    """Whether the current carries the wave."""

    def build(self, scope: Scope) -> "loads.Current":
        return loads.Current(**self.arguments(scope))


class DragTestsTable(Table):
    """Cd drawn from test series, given the Keulegan-Carpenter number."""

    bins: list[float]
    """The edges of the bins of KC."""
    series: list[list[float]]
    """For each series, Cd in each bin."""
    weights: list[float] | None = None
    """The confidence in each series."""
    kc: Number
    """The sample's Keulegan-Carpenter number."""
    quantile: Number
    """A variable that is uniform between 0 and 1."""

    def build(self, scope: Scope) -> Any:
        tests = loads.DragTests(**self.arguments(scope, "kc", "quantile"))
        return tests.drag(**self.arguments(scope, "bins", "series", "weights"))


class GrowthTable(Table):
    """A band of marine growth."""

    top: Number
    """z, m."""
    bottom: Number
    """z, m."""
    thickness: Number
    """m."""
    density: Number
    """kg/m³."""
    drag: Number | None = None
    """Cd in the band."""
    inertia: Number | None = None
    """Cm in the band."""
    roughness: Number | None = None
    """m, for the sea's `coefficients`."""
    drag_tests: DragTestsTable | None = None
    """In the place of `drag`."""

    def build(self, scope: Scope) -> "loads.MarineGrowth":
        arguments = self.arguments(scope)
        if self.drag_tests:
            if self.drag is not None:
                raise InputError("marine growth takes drag or drag_tests: give one of them")
            arguments["drag"] = arguments.pop("drag_tests")
        return loads.MarineGrowth(**arguments)


class DeckTable(Table):
    """The box that a deck shows to the waves, for wave in deck and the air gap."""

    node: Name
    """The node or the group that carries it."""
    bottom: Number
    """z of its underside, m."""
    top: Number
    """z, m."""
    length: Number
    """Along x, m."""
    width: Number
    """Along y, m."""
    equipment: Literal["heavy", "moderate", "bare"] | None = None
    """It gives Cd for each heading; "heavy" by default."""
    drag: Number | None = None
    """Cd, in the place of `equipment`."""
    centre: Pair | None = None
    """x and y of its middle; by default that of its nodes."""
    orientation: Number | None = None
    """Turns its length from +x towards +y, degrees."""

    def build(self, scope: Scope) -> "loads.Deck":
        return loads.Deck(**self.arguments(scope))


Waves = AiryTable | StokesTable | StreamTable | IrregularTable | NewWaveTable | ComponentsTable


class SeaTable(Table):
    """The sea, and the coefficients of Morison's equation."""

    depth: Number
    """The seabed is at z = −depth, m."""
    density: Number | None = None
    """kg/m³; 1025 by default."""
    drag: Number | None = None
    """Cd."""
    inertia: Number | None = None
    """Cm; the added mass coefficient is Cm − 1."""
    axial_drag: Number | None = None
    """Cd along a member."""
    axial_inertia: Number | None = None
    """Cm along a member."""
    coefficients: Literal["api", "dnv"] | None = None
    """The code whose curves give Cd and Cm where they are not given."""
    roughness: Number | None = None
    """Of members without growth, m, for `coefficients`."""
    tide: Number | None = None
    """Raises still water, m."""
    surge: Number | None = None
    """Raises it further, m."""
    kinematics_factor: Number | None = None
    """On the wave's horizontal velocity and acceleration."""
    diffraction: bool | None = None
    """MacCamy and Fuchs's correction for wide piles."""
    ramp: Number | None = None
    """The time over which the wave rises in a transient study, s; one period by default."""
    wave: Annotated[Waves, Field(discriminator="theory")] | None = None
    current: CurrentTable | None = None
    marine_growth: list[GrowthTable] | None = None
    deck: DeckTable | None = None
    end_forces: bool | None = None
    """Add the wave's pressure on the ends, steps and tapers of members, in statics."""

    def build(self, scope: Scope) -> "loads.Sea":
        return loads.Sea(**self.arguments(scope))
