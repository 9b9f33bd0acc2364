"""`[life]`: fatigue at the welds, the structure's annual probability of failure, and the inspection plan."""

from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag, ValidationInfo, model_validator

from ... import common
from ...common.errors import InputError
from ...common.samples import number
from ...elements.hot_spots import ConcentrationFactors
from ...fem import ButtWeld, ScatterDiagram
from ...reliability import life
from ...reliability.life.detection import POD_CURVES
from .analysis import table_or_other
from .base import File, Name, Number, Scope, Table, resolve
from .data import CurveTable, DataTable
from .uncertainty import Count

Year = Annotated[int, Field(ge=0, le=200)]


OWN_KEYS = ("stress_factor", "ranges", "sn", "growth")
"""The keys of `[life]` that a joint may replace, and that may be random."""
Curve = Literal["T", "D", "B1", "B2", "C", "C1", "C2", "E", "F", "F1", "F3", "G", "W1", "W2", "W3"]


class SeaStatesTable(CurveTable):
    """Sea states: three lists, or a list or matrix in `file`."""

    significant_height: list[float] | str | None = None
    """m."""
    peak_period: list[float] | str | None = None
    """s."""
    probability: list[float] | str | None = None
    """Scaled to add up to 1."""
    headings: Annotated[list[float], Field(max_length=36)] | None = None
    """Degrees; [0] by default."""
    heading_shares: list[float] | None = None
    gamma: Number | None = None
    """JONSWAP's peak enhancement; 3.3 by default."""
    spreading: Number | None = None
    """The power n of a cosⁿ spread of headings; long-crested by default."""
    damping: Number | None = None
    """The ratio of every mode; 0.02 by default. Dashpots and drag add theirs."""
    dynamic: bool | None = None
    """false leaves out the structure's motion."""
    from_site: bool | None = None
    """true takes the sea states from the record of `[site]`, and the headings too if it has them."""

    @model_validator(mode="before")
    @classmethod
    def _from_the_site(cls, data: Any, info: ValidationInfo) -> Any:
        if not isinstance(data, dict) or data.get("from_site") is not True:
            return data
        if (site := (info.context or {}).get("site")) is None:
            raise InputError("from_site takes the sea states from [site]; add that table")
        return site.with_scatter(data)

    @cached_property
    def states(self) -> dict[str, Any]:
        given = self.lists_or_names(["significant_height", "peak_period", "probability"])
        return common.read_scatter(self.file, **given, **self.reading) if self.file else given

    def _some(self, scope: Scope, *keys: str) -> dict[str, Any]:
        return {key: resolve(self.given[key], scope) for key in keys if key in self.given}

    def diagram(self, scope: Scope) -> ScatterDiagram:
        return ScatterDiagram(**self.states, **self._some(scope, "headings", "heading_shares", "gamma", "spreading"))

    def options(self, scope: Scope) -> dict[str, Any]:
        """Those of `frequency_response`."""
        return self._some(scope, "damping", "dynamic")


class ScatterTable(SeaStatesTable):
    """Sea states: three lists, or a list or matrix in `file`. The structure's transfer functions give the stress."""

    type: Literal["scatter"]
    method: Literal["dirlik", "narrow_band"] = "dirlik"
    steepness: Number | None = None
    """Has no effect: drag is made linear in each sea state."""


class LargestWaveTable(Table):
    """The linear wave that causes the largest range."""

    height: Number
    """m."""
    period: Number
    """s."""
    heading: Number | None = None
    """Degrees."""


class WeibullTable(Table):
    """A long-term Weibull distribution of hot-spot stress ranges, set by one of `scale`, `largest` and `wave`."""

    type: Literal["weibull"]
    shape: Number
    cycles: Number
    """A year."""
    scale: Number | None = None
    """Pa."""
    largest: Number | None = None
    """The range exceeded once in `years`, Pa."""
    wave: LargestWaveTable | None = None
    years: Number | None = None
    """The return period of `largest` or `wave`; 1 by default."""

    @model_validator(mode="after")
    def _one_size(self) -> "WeibullTable":
        if len(self.given.keys() & {"scale", "largest", "wave"}) != 1:
            raise InputError("give exactly one of scale, largest and wave")
        return self


class RecordTable(DataTable):
    """A record of hot-spot stress in Pa, counted by rainflow."""

    type: Literal["history"]
    file: File
    column: str | None = None
    duration: Number
    """Of the record, s."""
    probability: Number | None = None
    """The share of the year that is like the record; 1 by default."""

    @cached_property
    def stress(self) -> Any:
        return self.read(self.file).quantity(self.column, "Pa")


class TransientRangesTable(Table):
    """The stress of the study's own `[transient]`, counted by rainflow."""

    type: Literal["transient"]
    start: Number = 0.0
    """What comes before this time is left out, s."""
    probability: Number | None = None
    """The share of the year that is like the run; 1 by default."""


Ranges = Annotated[ScatterTable | WeibullTable | RecordTable | TransientRangesTable, Field(discriminator="type")]


class FactorsTable(Table):
    """Stress concentration factors; each is 1 by default."""

    crown: Number | None = None
    saddle: Number | None = None
    in_plane: Number | None = None
    out_of_plane: Number | None = None

    def build(self, scope: Scope) -> ConcentrationFactors:
        return ConcentrationFactors(**self.arguments(scope))


class SnTable(Table):
    """An S-N curve: one of DNV-RP-C203 by `curve` and `environment`, or your own by `log_a` and `slope`."""

    curve: Curve | None = None
    environment: Literal["air", "cathodic_protection", "free_corrosion"] | None = None
    log_a: Number | None = None
    """For ranges in MPa."""
    slope: Number | None = None
    second_log_a: Number | None = None
    second_slope: Number | None = None
    reference_thickness: Number | None = None
    """m."""
    thickness_exponent: Number | None = None
    shift: Number | None = None
    """Decades of life added to the curve."""
    capacity: Number = 1.0
    """Miner's sum at failure."""
    design_factor: Number | None = None
    """The design fatigue factor (DFF), which multiplies the damage in the unity check; 1 by default."""

    @model_validator(mode="after")
    def _named_or_own(self) -> "SnTable":
        keys = self.given.keys() - {"shift", "capacity", "design_factor"}
        named = {"curve", "environment"}
        if keys != named and (keys & named or not keys >= {"log_a", "slope"}):
            raise InputError("give curve and environment, or give log_a and slope")
        return self

    def factor(self, scope: Scope) -> float:
        return number("design_factor", resolve(self.given.get("design_factor", 1.0), scope), at_least=1)

    def build(self, scope: Scope) -> life.SnCurve:
        keys = self.arguments(scope, "curve", "capacity", "design_factor")
        return life.dnv_curve(self.curve, **keys) if self.curve else life.SnCurve(**keys)


class GrowthTable(Table):
    """Paris's law, the initial flaw, and the crack's shape."""

    initial_depth: Number
    """m."""
    coefficient: Number
    """m a cycle, for ΔK in MPa·√m."""
    exponent: Number | None = None
    aspect_ratio: Number | None = None
    """Depth over half-length; 0.2 by default."""
    bending: Number | None = None
    """The share of the hot-spot stress that is bending of the wall; 0 by default."""
    weld_length: Number | None = None
    """From toe to toe, m; the wall's thickness by default."""
    geometry_factor: Number | None = None
    """A constant one, for the surface crack."""
    restraint: Literal["joint", "free"] = "joint"


class ButtTable(Table):
    """What raises the stress at a girth weld: a step in the wall, and misalignment."""

    misalignment: Number | None = None
    """m."""
    built_in: Number | None = None
    """The misalignment that the S-N curve already holds, m; 0 by default."""
    length: Number | None = None
    """Of the taper, or the weld's width between equal walls, m; four times the step by default."""
    other_thickness: Number | None = None
    """m; that of the tube in line at the node by default."""

    def build(self, scope: Scope) -> ButtWeld:
        return ButtWeld(**self.arguments(scope))


class GirthWeldsTable(Table):
    """The girth welds of some tubes. Its `stress_factor`, `ranges`, `sn` and `growth` replace those of `[life]`."""

    members: list[Name] | None = None
    """Members or groups; all tubes by default."""
    spacing: Number | None = None
    """The longest can, m. Without it, there are welds only at supports and between members."""
    butt: ButtTable | None = None
    stress_factor: Number | None = None
    ranges: Ranges | None = None
    sn: SnTable | None = None
    growth: GrowthTable | None = None


class JointTable(Table):
    """The weld at one end of a tube. Its `stress_factor`, `ranges`, `sn` and `growth` replace those of `[life]`."""

    member: Name
    node: Name
    chord: Name | None = None
    """The member that it is welded to. Without one, it is a girth weld."""
    factors: FactorsTable | None = None
    """On the member's side; Efthymiou's by default if there is a chord."""
    chord_factors: FactorsTable | None = None
    chord_length: Number | None = None
    """m; by default, that between the joints on either side."""
    fixity: Number | None = None
    """Of the chord's ends: 0.5 clamped, 1 pinned; 0.7 by default."""
    stress_factor: Number | None = None
    ranges: Ranges | None = None
    sn: SnTable | None = None
    growth: GrowthTable | None = None
    chord_stress: Number | None = None
    """The SCF on the chord's own stress at the crown; 1.27 by default, or 0 with `chord_factors`."""
    distance: Number | None = None
    """Of a girth weld from the node, along the member, m."""
    butt: ButtTable | None = None


class PodTable(Table):
    """A log-logistic curve of the probability of detection."""

    median: Number
    """The size that is found half of the time, m."""
    slope: Number

    def build(self, scope: Scope) -> life.PodCurve:
        return life.PodCurve(**self.arguments(scope))


PodName: Any = Literal[POD_CURVES]


def _kind_of_pod(value: Any) -> str:
    return "name" if isinstance(value, str) and value in POD_CURVES else table_or_other(value)


class MethodTable(Table):
    """A way of inspecting a joint."""

    pod: Annotated[
        Annotated[PodTable, Tag("table")] | Annotated[Number, Tag("other")] | Annotated[PodName, Tag("name")],
        Discriminator(_kind_of_pod),
    ]
    """A probability, a curve, or the name of one of DNV-RP-C210's."""
    measure: Literal["depth", "length"] | None = None
    """The size that `pod` and findings refer to; the depth by default."""
    through_pod: Number | None = None
    """The least probability of finding a through crack."""
    pfa: Number | None = None
    """The probability of a false alarm."""
    sizing_error: Number | None = None
    """The deviation of a measured size, m."""

    def build(self, scope: Scope) -> life.InspectionMethod:
        if not isinstance(self.pod, str):
            return life.InspectionMethod(**self.arguments(scope))
        method = life.dnv_inspection(self.pod, **self.arguments(scope, "pod", "measure"))
        if self.measure not in (None, method.measure):
            raise InputError(f"the curve {self.pod!r} is on a crack's {method.measure}; leave out measure")
        return method


class FindingTable(Table):
    """The outcome of a past inspection. With neither `size` nor `repaired`, nothing was found."""

    year: Year
    joints: list[str] | None = None
    """All by default."""
    size: Number | None = None
    """m."""
    repaired: bool | None = None
    inspection: MethodTable | None = None
    """That of `[life]` by default."""


class CampaignTable(Table):
    """An inspection at the end of a year."""

    year: Year
    joints: list[str] | None = None
    """All by default."""


class PlanCostsTable(Table):
    """Costs, in any one currency."""

    inspection: Number
    """Of one joint."""
    repair: Number
    failure: Number
    campaign: Number | None = None
    """Of each year that has inspections."""
    discount_rate: Number | None = None
    """A year, such as 0.05."""

    def build(self, scope: Scope) -> life.PlanCosts:
        return life.PlanCosts(**self.arguments(scope))


class LifeTable(Table):
    """Fatigue and inspection through the structure's life. With `costs` and no `plan`, a plan is searched for."""

    years: Annotated[Year, Field(ge=1)]
    age: Year | None = None
    """The years already served; by default, up to the last finding."""
    target_pf: Number | None = None
    """A year."""
    limit_states: list[str] | None = None
    """Those that a year's worst storm may exceed; all by default. With none, a through crack is the failure."""
    severed: Literal["fails", "analysed"] = "fails"
    """What a crack beyond 120° means: failure, or an analysis with the member parted."""
    samples: Count | None = None
    """Of each joint's crack; 4096 by default."""
    stress_factor: Number = 1.0
    """Multiplies every stress range."""
    joints: Annotated[dict[str, JointTable], Field(min_length=1)] | None = None
    """By default, every weld of a brace on a chord."""
    ranges: Ranges | None = None
    sn: SnTable | None = None
    growth: GrowthTable | None = None
    inspection: MethodTable | None = None
    findings: list[FindingTable] | None = None
    costs: PlanCostsTable | None = None
    plan: list[CampaignTable] | None = None
    shared: list[str] | None = None
    """The variables that have one value for all joints. Each of the others is drawn anew for each joint."""
    chords: list[Name] | None = None
    """Members or groups that pass through where equal tubes cross, for finding the joints."""
    girth_welds: list[GirthWeldsTable] | None = None
    redistribution: bool | None = None
    """false analyses one crack at a time, with no load shed by severed members."""

    @property
    def parts(self) -> list[JointTable | GirthWeldsTable]:
        """The tables that may replace some keys."""
        return [*(self.joints or {}).values(), *(self.girth_welds or ())]

    @property
    def grows(self) -> bool:
        """Whether cracks are grown. If not, there are only S-N lives."""
        return any("growth" in owner.given for owner in (self, *self.parts))

    @model_validator(mode="after")
    def _complete(self) -> "LifeTable":
        for key in ("ranges", "growth" if self.grows else "sn"):
            if key not in self.given and not (self.parts and all(key in item.given for item in self.parts)):
                other = "; for a probability of failure, give 'growth'" * (key == "sn")
                raise InputError(f"the key {key!r} is missing; give it here, or for each joint{other}")
        of_cracks = ("inspection", "findings", "costs", "plan", "target_pf", "limit_states", "shared")
        if not self.grows and (stray := next((key for key in of_cracks if self.given.get(key)), None)):
            raise InputError(f"{stray!r} needs cracks that grow; give 'growth', or leave it out for S-N lives alone")
        unnamed = any(finding.inspection is None for finding in self.findings or ())
        if self.inspection is None and (self.plan or unnamed):
            raise InputError("a plan and findings need the key 'inspection', with its pod")
        if self.inspection and not (self.costs or self.findings or self.plan is not None):
            raise InputError("the inspection is not used; give costs to search for a plan, or give a plan or findings")
        return self
