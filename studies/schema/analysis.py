"""The tables that say what to work out: parameters, analyses, responses and limit states."""

from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Discriminator, Field, Tag

from .base import Component, Name, Number, Pair, Table, Vector


class AnalysisTable(Table):
    """Options of statics and modes."""

    second_order: bool = False
    """Add P-delta to statics and to the transient."""
    lumped: bool = False
    """Modes use lumped mass."""
    preload: bool = False
    """Modes include the stiffness that the static loads add or take away."""
    joint_flexibility: Literal["fessler"] | None = None
    """In every analysis, a brace starts at the chord's wall, which gives way under it."""


class DampingTable(Table):
    """Rayleigh damping."""

    ratio: Number
    """The share of critical damping at both frequencies."""
    frequencies: Pair
    """Hz."""


class TransientTable(Table):
    """Motion in time, by Newmark's method."""

    duration: Number
    """s."""
    step: Number
    """s."""
    damping: DampingTable | None = None
    beta: Number | None = None
    gamma: Number | None = None
    alpha: Number | None = None
    """Hilber, Hughes and Taylor's numerical damping."""
    initial_displacement: dict[str, dict[Component, Number]] | None = None
    """`node = { component = value }`."""
    initial_velocity: dict[str, dict[Component, Number]] | None = None
    """`node = { component = value }`."""


class LoadedResponse(Table):
    """A response to the loads."""

    over_time: Literal["max_abs", "max", "min", "final", "mean", "std", "history"] | None = None
    """How a transient is reduced to one number; "max_abs" by default."""
    combination: str | None = None
    """The static response to this entry of `[combinations]`."""
    envelope: Literal["max_abs", "max", "min"] | None = None
    """Which extreme over a storm's headings and the whole wave; by default "max_abs", a magnitude."""


class MotionResponse(LoadedResponse):
    """The motion of a node."""

    quantity: Literal["displacement", "velocity", "acceleration"]
    node: Name
    component: Literal["x", "y", "z", "rx", "ry", "rz", "horizontal", "magnitude", "tilt"]


class ReactionResponse(LoadedResponse):
    """What supports, springs and soil apply to the structure."""

    quantity: Literal["reaction"]
    component: Literal["x", "y", "z", "rx", "ry", "rz", "horizontal", "magnitude"]
    node: Name | None = None
    """Without it, the total."""
    about: Vector | None = None
    """The point that moments are taken about; the origin by default."""


class MemberForceResponse(LoadedResponse):
    """A force or a moment at one end of a member, in local axes."""

    quantity: Literal["member_force"]
    member: Name
    node: Name
    component: Literal["x", "y", "z", "rx", "ry", "rz", "N", "Vy", "Vz", "T", "My", "Mz"]


class MemberResponse(LoadedResponse):
    """The largest von Mises stress, or the strain energy, of the structure or of one member."""

    quantity: Literal["stress", "strain_energy"]
    member: Name | None = None


class CrackResponse(LoadedResponse):
    """The strain energy in one crack."""

    quantity: Literal["crack_energy"]
    member: Name
    node: Name


class StressIntensityResponse(Table):
    """The stress intensity of one through crack under the static loads, Pa·√m."""

    quantity: Literal["stress_intensity"]
    member: Name
    node: Name
    combination: str | None = None
    """Under this entry of `[combinations]`."""


class UtilisationResponse(Table):
    """The largest unity check after `[checks]`: of members, of shell buckling, or of the axial capacity of piles."""

    quantity: Literal["utilisation", "shell_utilisation", "pile_utilisation"]
    member: Name | None = None
    """A member or a group; by default all."""
    combination: str | None = None
    """This one alone, in place of those of `[checks]`."""


class JointUtilisationResponse(Table):
    """The largest unity check of tubular joints after `[checks]`."""

    quantity: Literal["joint_utilisation"]
    member: Name | None = None
    """The brace, or a group of them."""
    node: Name | None = None
    combination: str | None = None
    """This one alone, in place of those of `[checks]`."""


class EnergyResponse(LoadedResponse):
    """A term of a transient's energy balance."""

    quantity: Literal["kinetic_energy", "soil_energy", "damping_energy", "work"]


class FrequencyResponse(Table):
    """A natural frequency, Hz."""

    quantity: Literal["frequency"]
    mode: Annotated[int, Field(ge=1)] = 1


class WindowResponse(Table):
    """How far the first frequencies are inside the window between the rotor's bands, Hz. Outside, it is negative."""

    quantity: Literal["frequency_margin"]
    rpm: Pair | None = None
    """The lowest and the highest rotor speed; by default the rotor's."""
    blades: int | None = None
    margin: Number | None = None
    """The share of each band's edge that is kept clear; 0.1 by default."""
    design: Literal["soft_stiff", "soft_soft", "stiff_stiff"] | None = None
    side: Literal["lower", "upper"] | None = None
    """One end of the window alone."""


class SectionFatigueResponse(Table):
    """Under `[turbine_fatigue]`: the shortest life in years, or the largest damage-equivalent moment in N·m."""

    quantity: Literal["fatigue_life", "equivalent_moment"]
    member: Name | None = None
    node: Name | None = None
    """One end of that member alone."""


class BucklingResponse(Table):
    """A factor on the static loads at which the structure buckles."""

    quantity: Literal["buckling_factor"]
    mode: Annotated[int, Field(ge=1)] = 1
    combination: str | None = None


class CollapseResponse(Table):
    """The factor on the loads that `[pushover]` pushes, at collapse or at first yield: the least over the headings."""

    quantity: Literal["collapse_factor", "first_yield_factor"]


class AirGapResponse(Table):
    """From the highest crest up to the deck's underside, m."""

    quantity: Literal["air_gap"]
    node: Name | None = None
    """Up to this node, in the place of `[sea.deck]`."""
    combination: str | None = None
    """Under its storms; by default under the sea and all storms."""


class AmountResponse(Table):
    """The mass of members and point masses, or the volume of the members' material."""

    quantity: Literal["mass", "volume"]


def table_or_other(value: Any) -> str:
    return "table" if isinstance(value, dict) else "other"


Quantity: TypeAlias = Annotated[
    MotionResponse
    | ReactionResponse
    | MemberForceResponse
    | MemberResponse
    | CrackResponse
    | StressIntensityResponse
    | UtilisationResponse
    | JointUtilisationResponse
    | EnergyResponse
    | FrequencyResponse
    | WindowResponse
    | SectionFatigueResponse
    | BucklingResponse
    | CollapseResponse
    | AirGapResponse
    | AmountResponse,
    Field(discriminator="quantity"),
]
Responses = dict[
    str, Annotated[Annotated[Quantity, Tag("table")] | Annotated[Number, Tag("other")], Discriminator(table_or_other)]
]
Numbers = dict[str, Number]
Combinations = dict[str, dict[str, Number]]
Format = Literal[1]
Title = str
