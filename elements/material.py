"""An isotropic, linear elastic material."""

from dataclasses import dataclass

from ..common.samples import Value, assign, number


@dataclass(frozen=True, eq=False, kw_only=True)
class Material:
    """Young's modulus in Pa, Poisson's ratio, and density in kg/m³ (0 for a massless member).

    Code checks and collapse need `yield_strength` (Pa). Joint checks cap it at 0.8 of `tensile_strength`, if given.
    """

    young: Value
    poisson: Value
    density: Value
    yield_strength: Value | None = None
    tensile_strength: Value | None = None

    def __post_init__(self) -> None:
        assign(
            self,
            young=number("young", self.young, above=0),
            poisson=number("poisson", self.poisson, above=-1, at_most=0.5),
            density=number("density", self.density, at_least=0),
        )
        for name in ("yield_strength", "tensile_strength"):
            if getattr(self, name) is not None:
                assign(self, **{name: number(name, getattr(self, name), above=0)})

    @property
    def shear_modulus(self) -> Value:
        """E / (2 (1 + ν)), in Pa."""
        return self.young / (2 * (1 + self.poisson))
