"""Soil as layers of nonlinear elastic springs: lateral p-y, axial t-z, and Q-z under a pile's tip.

The API curves follow API RP 2GEO and Matlock (1970). The t-z and Q-z tables and the α method agree with several
public programs that quote that standard; its own text was not available.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from ...common.errors import InputError, one_of
from ...common.samples import Value, assign, number, require, vector
from .curves import CUBE_ROOT, LINEAR, POLYLINE, TANH, Curve

_TZ = ((0.0016, 0.3), (0.0031, 0.5), (0.0057, 0.75), (0.008, 0.9), (0.01, 1.0))
_QZ = ((0.002, 0.25), (0.013, 0.5), (0.042, 0.75), (0.073, 0.9), (0.1, 1.0))
_LEAST_XR = 2.5
"""The depth of reduced resistance in clay is at least this many diameters."""


@dataclass(frozen=True, eq=False)
class Site:
    """Places on a pile: depth below the original and the scoured surface (m), effective stress (Pa), diameter.

    `length` is that of the whole pile below the scoured surface, where it is known.
    """

    depth: Any
    cover: Any
    stress: Any
    diameter: Any
    length: Any = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Layer:
    """Soil from depth `top` to depth `bottom` (m below the surface), of effective `unit_weight` (N/m³).

    `dashpot` damps the pile's lateral motion, in N·s/m for each metre of it.
    """

    top: Value
    bottom: Value
    unit_weight: Value = 0.0
    dashpot: Value = 0.0
    needs_overburden: ClassVar[bool] = True
    """Whether its curves depend on the weight of the soil above."""
    frictional: ClassVar[bool] = False
    """Whether its `rocking` curve is per unit of the lateral reaction that acts at the same depth."""

    def __post_init__(self) -> None:
        top, bottom = number("top", self.top, at_least=0), number("bottom", self.bottom)
        rule = "bottom must be deeper than top; both are depths below the soil's surface"
        assign(self, top=top, bottom=require(np.logical_not(bottom <= top), bottom, rule))
        assign(self, unit_weight=number("unit_weight", self.unit_weight, at_least=0))
        assign(self, dashpot=number("dashpot", self.dashpot, at_least=0))

    def _positive(self, *names: str, optional: bool = False) -> None:
        for name in names:
            if not optional or getattr(self, name) is not None:
                assign(self, **{name: number(name, getattr(self, name), above=0)})

    @property
    def label(self) -> str:
        """The name of the lateral curve, as results give it."""
        raise NotImplementedError

    def lateral(self, site: Site) -> Curve:
        """The p-y curve, in N/m."""
        raise NotImplementedError

    def rocking(self, site: Site) -> Curve | None:
        """The moment against the section's rotation, in N·m/m, if the layer has one."""
        return None

    def base(self, site: Site) -> tuple[Curve, Curve] | None:
        """The shear (N) and the moment (N·m) under the toe, if the layer has them."""
        return None

    def shaft(self, site: Site) -> Curve | None:
        """The t-z curve around the whole shaft, in N/m, if the layer has one."""
        return None

    def tip(self, site: Site) -> Curve | None:
        """The Q-z curve of a plugged tip, in N, if the layer has one."""
        return None


@dataclass(frozen=True, eq=False, kw_only=True)
class LinearSoil(Layer):
    """p = `modulus` · y, with the modulus in N/m². `axial_modulus` (N/m²) and `tip_stiffness` (N/m) act axially."""

    modulus: Value
    axial_modulus: Value | None = None
    tip_stiffness: Value | None = None
    needs_overburden: ClassVar[bool] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        assign(self, modulus=number("modulus", self.modulus, at_least=0))
        self._positive("axial_modulus", "tip_stiffness", optional=True)

    @property
    def label(self) -> str:
        return "linear"

    def lateral(self, site: Site) -> Curve:
        return Curve(LINEAR, self.modulus)

    def shaft(self, site: Site) -> Curve | None:
        return None if self.axial_modulus is None else Curve(LINEAR, self.axial_modulus)

    def tip(self, site: Site) -> Curve | None:
        return None if self.tip_stiffness is None else Curve(LINEAR, self.tip_stiffness)


@dataclass(frozen=True, eq=False, kw_only=True)
class ApiSand(Layer):
    """API sand: p = A·pu·tanh(k·z·y / (A·pu)), with pu from Reese's wedge at K0 = 0.4.

    `friction_angle` is in degrees and `subgrade_modulus` k in N/m³. `loading` is "static" or "cyclic".
    `skin_friction` (β) and `end_bearing` (Nq) multiply the effective stress and switch on the t-z and Q-z curves;
    `skin_friction_limit` and `end_bearing_limit` cap them, in Pa.
    """

    unit_weight: Value = field()
    friction_angle: Value
    subgrade_modulus: Value
    loading: str = "static"
    skin_friction: Value | None = None
    skin_friction_limit: Value | None = None
    end_bearing: Value | None = None
    end_bearing_limit: Value | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        one_of("loading", self.loading, ("static", "cyclic"))
        assign(self, friction_angle=number("friction_angle (degrees)", self.friction_angle, at_least=10, at_most=55))
        self._positive("unit_weight", "subgrade_modulus")
        for name in ("skin_friction", "end_bearing"):
            self._positive(name, f"{name}_limit", optional=True)
            if getattr(self, name) is None and getattr(self, f"{name}_limit") is not None:
                raise InputError(f"{name}_limit does nothing without {name}; give both")

    @property
    def label(self) -> str:
        return f"api_sand, {self.loading}"

    def lateral(self, site: Site) -> Curve:
        friction = np.radians(self.friction_angle)
        wedge, at_rest = np.pi / 4 + friction / 2, 0.4
        tan_friction, tan_wedge, tan_fan = np.tan(friction), np.tan(wedge), np.tan(friction / 2)
        tan_slip, active = np.tan(wedge - friction), np.tan(np.pi / 4 - friction / 2) ** 2
        c1 = tan_wedge**2 * tan_fan / tan_slip + at_rest * (
            tan_friction * np.sin(wedge) / (np.cos(friction / 2) * tan_slip)
            + tan_wedge * (tan_friction * np.sin(wedge) - tan_fan)
        )
        c2 = tan_wedge / tan_slip - active
        c3 = active * (tan_wedge**8 - 1) + at_rest * tan_friction * tan_wedge**4
        factor = 0.9 if self.loading == "cyclic" else np.maximum(3 - 0.8 * site.cover / site.diameter, 0.9)
        force = factor * site.stress * np.minimum(c1 * site.cover + c2 * site.diameter, c3 * site.diameter)
        return Curve(TANH, force, (force + 1e-30) / (self.subgrade_modulus * site.cover + 1e-30))

    def shaft(self, site: Site) -> Curve | None:
        if self.skin_friction is None:
            return None
        friction = _capped(self.skin_friction * site.stress, self.skin_friction_limit)
        return Curve(POLYLINE, friction * np.pi * site.diameter, site.diameter, knots=_TZ)

    def tip(self, site: Site) -> Curve | None:
        if self.end_bearing is None:
            return None
        bearing = _capped(self.end_bearing * site.stress, self.end_bearing_limit)
        return Curve(POLYLINE, bearing * np.pi / 4 * site.diameter**2, site.diameter, knots=_QZ)


def _capped(value: Any, limit: Value | None) -> Any:
    return value if limit is None else np.minimum(value, limit)


@dataclass(frozen=True, eq=False, kw_only=True)
class ApiClay(Layer):
    """API soft clay: Matlock's cube root, straight up to 0.1·yc, with yc = 2.5 · `strain50` · D.

    `undrained_strength` (Pa) holds at the layer's top and grows by `strength_gradient` (Pa/m). Under "cyclic"
    `loading` the curve stops at 0.72·pu and, above the depth of reduced resistance XR, which is at least 2.5·D, falls
    from there. `axial` switches on the t-z curve (α method, falling to `residual_friction` of its peak) and the Q-z
    curve (9·su).
    """

    unit_weight: Value = field()
    undrained_strength: Value
    strain50: Value
    j: Value = 0.5
    loading: str = "static"
    strength_gradient: Value = 0.0
    axial: bool = False
    residual_friction: Value = 0.9

    def __post_init__(self) -> None:
        super().__post_init__()
        one_of("loading", self.loading, ("static", "cyclic"))
        self._positive("unit_weight")
        strength = number("undrained_strength", self.undrained_strength, at_least=0)
        gradient = number("strength_gradient", self.strength_gradient)
        holds = np.logical_not(strength + gradient * (self.bottom - self.top) <= 0)
        assign(
            self,
            undrained_strength=require(holds, strength, "undrained_strength must stay above 0 through the layer"),
            strength_gradient=gradient,
            strain50=number("strain50 (a fraction, not a percentage)", self.strain50, above=0, below=0.2),
            j=number("j", self.j, at_least=0),
            residual_friction=number("residual_friction", self.residual_friction, above=0, at_most=1),
        )

    @property
    def label(self) -> str:
        return f"api_clay, {self.loading}"

    def _strength(self, site: Site) -> Any:
        return np.maximum(self.undrained_strength + self.strength_gradient * (site.depth - self.top), 1e-9)

    def lateral(self, site: Site) -> Curve:
        strength = self._strength(site)
        confinement = np.minimum((site.stress / strength + self.j * site.cover / site.diameter) / 6, 1)  # z / XR
        force, reach = (3 + 6 * confinement) * strength * site.diameter, 2.5 * self.strain50 * site.diameter
        if self.loading == "static":
            return Curve(CUBE_ROOT, force, reach)
        share = np.minimum(confinement, site.cover / (_LEAST_XR * site.diameter))
        return Curve(CUBE_ROOT, force, reach, peak=0.72, residual=0.72 * share)

    def shaft(self, site: Site) -> Curve | None:
        if not self.axial:
            return None
        strength = self._strength(site)
        inverse = site.stress / strength
        adhesion = np.minimum(0.5 * np.maximum(np.sqrt(inverse), inverse**0.25), 1)
        knots = (*_TZ, (0.02, self.residual_friction))
        return Curve(POLYLINE, adhesion * strength * np.pi * site.diameter, site.diameter, knots=knots)

    def tip(self, site: Site) -> Curve | None:
        if not self.axial:
            return None
        return Curve(POLYLINE, 9 * self._strength(site) * np.pi / 4 * site.diameter**2, site.diameter, knots=_QZ)


@dataclass(frozen=True, eq=False, kw_only=True)
class TableSoil(Layer):
    """The user's own curves, the same through the layer: straight between points, level after the last.

    `displacement` (m, rising) and `resistance` (N/m) give p-y; the origin may be left out. `axial_displacement`
    and `axial_resistance` (N/m) give t-z, and `tip_displacement` and `tip_resistance` (N) give Q-z. `scale`
    multiplies every resistance.
    """

    displacement: Sequence[Value]
    resistance: Sequence[Value]
    axial_displacement: Sequence[Value] | None = None
    axial_resistance: Sequence[Value] | None = None
    tip_displacement: Sequence[Value] | None = None
    tip_resistance: Sequence[Value] | None = None
    scale: Value = 1.0
    needs_overburden: ClassVar[bool] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._positive("scale")
        for prefix in ("", "axial_", "tip_"):
            self._check_curve(f"{prefix}displacement", f"{prefix}resistance", optional=bool(prefix))

    def _check_curve(self, across: str, up: str, optional: bool) -> None:
        x, y = getattr(self, across), getattr(self, up)
        if optional and x is None and y is None:
            return
        if not hasattr(x, "__len__") or not hasattr(y, "__len__") or len(x) != len(y):
            raise InputError(f"{across} and {up} must be two lists of one length")
        x, y = list(vector(across, x, len(x), at_least=0)), list(vector(up, y, len(y), at_least=0))
        if x and np.all(x[0] == 0) and np.all(y[0] == 0):
            del x[0], y[0]
        if not x:
            raise InputError(f"{across} needs a point beyond the origin")
        for index, before in enumerate([0.0, *x[:-1]]):
            rule = f"{across} must rise from point to point, and the curve start at the origin"
            x[index] = require(np.logical_not(x[index] <= before), x[index], rule)
        assign(self, **{across: tuple(x), up: tuple(y)})

    @property
    def label(self) -> str:
        return "table"

    def _curve(self, across: Any, up: Any) -> Curve:
        return Curve(POLYLINE, self.scale, knots=tuple(zip(across, up, strict=True)))

    def lateral(self, site: Site) -> Curve:
        return self._curve(self.displacement, self.resistance)

    def shaft(self, site: Site) -> Curve | None:
        return None if self.axial_resistance is None else self._curve(self.axial_displacement, self.axial_resistance)

    def tip(self, site: Site) -> Curve | None:
        return None if self.tip_resistance is None else self._curve(self.tip_displacement, self.tip_resistance)
