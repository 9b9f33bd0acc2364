"""PISA's four soil reactions on a monopile, each a conic.

The coefficients are after Byrne et al. (2020, doi:10.1680/jgeot.18.P.255) for Cowden till, and Burd et al. (2020,
doi:10.1680/jgeot.18.P.277 and doi:10.1680/jgeot.20.PISA.009) for Dunkirk sand and Bothkennar clay. They agree with two
public programs that quote those papers; the papers' own text was not available.
"""

from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeAlias

import numpy as np

from ...common.errors import InputError, one_of
from ...common.samples import Value, Vector, assign, number, require, vector
from .curves import CONIC, Curve
from .layers import Layer, Site

Terms: TypeAlias = Value | Vector
REACTIONS = ("p", "m", "base_shear", "base_moment")
DEEPEST = 6.0
"""The published curves are held at their values for this many diameters: soon after, some turn negative."""
_PARAMETERS = ("k", "n", "xu", "yu")
_MOST_CURVED, _TINY = 0.9999, 1e-30
_ATMOSPHERE = 101.3e3


@dataclass(frozen=True, eq=False, kw_only=True)
class PisaCurve:
    """A normalised conic: its initial slope `k`, its curvature `n`, and the point (`xu`, `yu`) from which it is level.

    Each is a number, a list [a, b] for a + b·t, or a list [a, b, c] for a + b·exp(c·t). Along the pile t is z/D, but
    z/L for `yu` in sand; at the toe it is L/D. What is left out keeps its published value. `yu=0` removes the reaction.
    """

    k: Terms | None = None
    n: Terms | None = None
    xu: Terms | None = None
    yu: Terms | None = None

    def __post_init__(self) -> None:
        bounds: dict[str, dict[str, float]] = {"n": {"at_least": 0, "below": 1}, "yu": {"at_least": 0}}
        for name in _PARAMETERS:
            if isinstance(terms := getattr(self, name), list | tuple):
                if len(terms) not in (2, 3):
                    raise InputError(f"{name} must be a number, [a, b] for a + b·t, or [a, b, c] for a + b·exp(c·t)")
                assign(self, **{name: vector(name, terms, len(terms))})
            elif terms is not None:
                assign(self, **{name: number(name, terms, **bounds.get(name, {"above": 0}))})


def _at(terms: Any, place: Any) -> Any:
    if not isinstance(terms, tuple):
        return terms
    return terms[0] + terms[1] * (place if len(terms) == 2 else np.exp(terms[2] * place))


# For each reaction, the terms of k, n, xu and yu. An xu of 0 stands for yu / k.
_CLAYS = {
    "cowden": {
        "p": ((10.60, -1.650), (0.9390, -0.03345), 241.4, (10.70, -7.101, -0.3085)),
        "m": ((1.420, -0.09643), 0.0, 0.0, (0.2899, -0.04775)),
        "base_shear": ((2.717, -0.3575), (0.8793, -0.03150), 235.7, (0.4038, 0.04812)),
        "base_moment": ((0.2146, -0.002132), (1.079, -0.1087), 173.1, (0.8192, -0.08588)),
    },
    "bothkennar": {
        "p": ((12.05, -1.547), (0.7204, -0.002679), 173.8, (7.743, -3.945, -0.8456)),
        "m": ((1.698, -0.1576), 0.0, 0.0, (0.4862, -0.05674)),
        "base_shear": ((3.008, -0.2701), (0.3113, 0.04263), 291.5, (0.5279, 0.06864)),
        "base_moment": ((0.3409, -0.01995), (0.6990, -0.1155), 187.0, (0.8756, -0.09195)),
    },
}


def _dunkirk(r: Value) -> dict[str, tuple[Any, ...]]:
    """The same for sand of relative density `r`."""
    return {
        "p": (
            (8.731 - 0.6982 * r, -0.9178),
            0.917 + 0.06193 * r,
            146.1 - 92.11 * r,
            (0.3667 + 25.89 * r, 0.3375 - 8.900 * r),
        ),
        "m": (17.00, 0.0, 0.0, (0.2605, -0.1989 + 0.2019 * r)),
        "base_shear": (
            (6.505 - 2.985 * r, -0.007969 - 0.4299 * r),
            (0.09978 + 0.7974 * r, 0.004994 - 0.07005 * r),
            (0.5150 + 2.883 * r, 0.1695 - 0.7018 * r),
            (0.09952 + 0.7996 * r, 0.03988 - 0.1606 * r),
        ),
        "base_moment": (0.3515, 0.300 + 0.4986 * r, 44.89, (0.09981 + 0.3710 * r, 0.01998 - 0.09041 * r)),
    }


@dataclass(frozen=True, eq=False, kw_only=True)
class PisaLayer(Layer):
    """What PISA's sand and clay share. `p`, `m`, `base_shear` and `base_moment` take the user's own curves."""

    unit_weight: Value = field()
    shear_modulus: Value | None = None
    shear_modulus_gradient: Value = 0.0
    p: PisaCurve | None = None
    m: PisaCurve | None = None
    base_shear: PisaCurve | None = None
    base_moment: PisaCurve | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._positive("unit_weight")
        for name in REACTIONS:
            if not isinstance(getattr(self, name), PisaCurve | None):
                raise InputError(f"{name} must be a PisaCurve, not {getattr(self, name)!r:.80}")
        if self.shear_modulus is not None:
            self._check_profile("shear_modulus", "shear_modulus_gradient")
        elif np.any(self.shear_modulus_gradient):
            raise InputError("shear_modulus_gradient needs shear_modulus, the value at the layer's top")

    def _check_profile(self, name: str, gradient: str) -> None:
        value, slope = number(name, getattr(self, name), at_least=0), number(gradient, getattr(self, gradient))
        holds = np.logical_not(value + slope * (self.bottom - self.top) <= 0)
        assign(self, **{name: require(holds, value, f"{name} must stay above 0 through the layer"), gradient: slope})

    def _published(self) -> dict[str, tuple[Any, ...]]:
        raise NotImplementedError

    def _strength(self, site: Site) -> Any:
        """The stress by which the curves are normalised, Pa."""
        raise NotImplementedError

    def _modulus(self, site: Site) -> Any:
        return self.shear_modulus + self.shear_modulus_gradient * (site.depth - self.top)

    def conic(self, reaction: str, site: Site) -> list[Any]:
        """k, n, xu and yu of one of `REACTIONS`, before they are brought within their bounds."""
        if site.length is None and self.frictional:
            raise InputError("the curves of PISA's sand depend on the pile's embedded length; give `length`, in m")
        along, own = reaction in ("p", "m"), getattr(self, reaction) or PisaCurve()
        place = (site.cover if along else site.length) / site.diameter
        held, values = np.minimum(place, DEEPEST), []
        for name, published in zip(_PARAMETERS, self._published()[reaction], strict=True):
            terms, at = (published, held) if getattr(own, name) is None else (getattr(own, name), place)
            if name == "yu" and along and self.frictional:
                at = np.minimum(site.cover / np.maximum(site.length, _TINY), 1)
            values.append(_at(terms, at))
        return values

    def _curve(self, reaction: str, site: Site, force: Any, motion: Any) -> Curve:
        """`force` is the reaction at y = 1, and `motion` times the strength over the modulus is the motion at x = 1."""
        k, n, xu, yu = self.conic(reaction, site)
        knee = np.where(yu <= 0, 1.0, yu) / np.maximum(k, _TINY)
        strain = np.maximum(self._strength(site), _TINY) / np.maximum(self._modulus(site), _TINY**0.5)
        return Curve(
            CONIC,
            force * np.maximum(yu, 0),
            knee * strain * motion,
            np.clip(n, 0, _MOST_CURVED),
            knee / np.maximum(xu, knee),
        )

    def lateral(self, site: Site) -> Curve:
        return self._curve("p", site, self._strength(site) * site.diameter, site.diameter)

    def rocking(self, site: Site) -> Curve:
        force = site.diameter if self.frictional else self._strength(site) * site.diameter**2
        return self._curve("m", site, force, 1.0)

    def base(self, site: Site) -> tuple[Curve, Curve]:
        force = self._strength(site) * site.diameter**2
        shear = self._curve("base_shear", site, force, site.diameter)
        return shear, self._curve("base_moment", site, force * site.diameter, 1.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class PisaSand(PisaLayer):
    """PISA's general Dunkirk sand, of `relative_density` as a fraction.

    The small-strain `shear_modulus` G0 (Pa) holds at the layer's top and grows by `shear_modulus_gradient` (Pa/m).
    Without it, G0 follows the effective stress as at Dunkirk. `shear_modulus_factor` multiplies either.
    """

    relative_density: Value
    shear_modulus_factor: Value = 1.0
    frictional: ClassVar[bool] = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._positive("shear_modulus_factor")
        density = number("relative_density (a fraction, not a percentage)", self.relative_density, above=0, at_most=1)
        assign(self, relative_density=density)

    @property
    def label(self) -> str:
        return "pisa_sand"

    def _published(self) -> dict[str, tuple[Any, ...]]:
        return _dunkirk(self.relative_density)

    def _strength(self, site: Site) -> Any:
        return site.stress

    def _modulus(self, site: Site) -> Any:
        if self.shear_modulus is not None:
            return self.shear_modulus_factor * super()._modulus(site)
        voids, mean_stress = 0.741 - 0.3733 * (self.relative_density - 0.45), 0.6 * site.stress
        return self.shear_modulus_factor * 875 / (0.3 + 0.7 * voids**2) * np.sqrt(mean_stress * _ATMOSPHERE)


@dataclass(frozen=True, eq=False, kw_only=True)
class PisaClay(PisaLayer):
    """PISA's clay, with the `curves` of "cowden", a stiff till, or of "bothkennar", a soft clay.

    `undrained_strength` (in triaxial compression) and the small-strain `shear_modulus` G0, in Pa, hold at the layer's
    top. They grow by `strength_gradient` and `shear_modulus_gradient`, in Pa/m.
    """

    undrained_strength: Value
    shear_modulus: Value = field()
    strength_gradient: Value = 0.0
    curves: str = "cowden"
    needs_overburden: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if self.shear_modulus is None:
            raise InputError("PISA's clay needs shear_modulus, its small-strain value in Pa")
        super().__post_init__()
        one_of("curves", self.curves, _CLAYS)
        self._check_profile("undrained_strength", "strength_gradient")

    @property
    def label(self) -> str:
        return f"pisa_clay, {self.curves}"

    def _published(self) -> dict[str, tuple[Any, ...]]:
        return _CLAYS[self.curves]

    def _strength(self, site: Site) -> Any:
        return np.maximum(self.undrained_strength + self.strength_gradient * (site.depth - self.top), 0.0)
