"""The materials and sections of a Sesam file. GBEAMG gives a beam's constants, and another record its shape."""

import math
from dataclasses import replace

from ...common.errors import InputError, located
from ...elements import Box, GeneralSection, ISection, Material, Rectangle, Section, Tube
from .decks import Notes, matched
from .lines import Units
from .sesam_text import Record, Records

_SHAPES = ("GPIPE", "GIORH", "GBOX", "GBARM", "GIORHR", "GCHAN", "GCHANR", "GLSEC", "GLSECR", "GTONP", "GUSYI", "GDOBO")
_CONSTANTS = {"area": (2, 2), "torsion": (3, 4), "inertia_y": (4, 4), "inertia_z": (5, 4)}
_SHEAR = {"shear_area_y": (10, 2), "shear_area_z": (11, 2)}
"""The field of each constant in GBEAMG, and its power of length."""
_YIELD_STRAIN = (1e-4, 0.05)
"""What a yield strength over E can be."""
_ROUNDING = 0.005


class Sections:
    """Makes each pair of a section and a material once."""

    def __init__(self, records: Records, units: Units, notes: Notes) -> None:
        self.units, self.notes = units, notes
        self.material_records, self.constants = records.by_number("MISOSEL"), records.by_number("GBEAMG")
        self.shapes = {number: record for name in _SHAPES for number, record in records.by_number(name).items()}
        self.names, self.material_names = records.names("TDSECT"), records.names("TDMATER")
        self._materials: dict[int, Material] = {}
        self._made: dict[tuple[int, int], Section | None] = {}

    def name(self, number: int) -> str:
        return self.names.get(number, f"section_{number}")

    def shears(self, number: int) -> bool:
        """Shear areas of 0 mean no shear deformation."""
        return number not in self.constants or any(self.constants[number].reals(10, 2))

    def section(self, number: int, material: int) -> Section | None:
        """None if the file does not define it, or if its material is not isotropic and linear."""
        if (number, material) not in self._made:
            with located(f"section {self.name(number)}"):
                known = material in self.material_records
                self._made[number, material] = self._section(number, self._material(material)) if known else None
        return self._made[number, material]

    def _material(self, number: int) -> Material:
        if number not in self._materials:
            record, name = self.material_records[number], self.material_names.get(number, f"material {number}")
            young, poisson, density = record.reals(1, 3)
            young, strength = young * self.units.stress, record.reals(7, 1)[0] * self.units.stress
            low, high = (young * strain for strain in _YIELD_STRAIN)
            if low < strength * 1e6 < high:
                self.notes.add(
                    "a yield strength that is a million times too low is taken as MPa", f"{strength:.4g} in {name}"
                )
                strength *= 1e6
            elif 0 < strength < low:
                self.notes.add("a yield strength that cannot be right is left out", f"{strength:.4g} Pa in {name}")
                strength = 0.0
            with located(str(record)):
                self._materials[number] = Material(
                    young=young,
                    poisson=poisson,
                    density=density * self.units.inert(-3),
                    yield_strength=strength or None,
                )
        return self._materials[number]

    def _section(self, number: int, material: Material) -> Section | None:
        shape = self._shape(self.shapes[number], material) if number in self.shapes else None
        if (record := self.constants.get(number)) is None:
            return shape
        unit = self.units.length
        given = {key: record.reals(at, 1)[0] * unit**power for key, (at, power) in (_CONSTANTS | _SHEAR).items()}
        if isinstance(shape, ISection | Box):
            return matched(shape, given)
        if isinstance(shape, Tube):
            if all(abs(given[key] / getattr(shape, key) - 1) < _ROUNDING for key in _CONSTANTS):
                return replace(shape, shear_factor=given["shear_area_z"] / shape.area or None)
            reason = "these pipes have other constants than their dimensions give, and become general sections"
            self.notes.add(reason, self.name(number))
        product, _, *moduli = record.reals(6, 4)
        if abs(product) * unit**4 > _ROUNDING * math.sqrt(abs(given["inertia_y"] * given["inertia_z"])):
            self.notes.add("these bend about their local axes, without their product of inertia", self.name(number))
        sizes = {key: size or None for key, size in given.items() if key in _SHEAR}
        if shape is not None:
            sizes |= {key: getattr(shape, key, shape.diameter) for key in ("width", "height")}
        elif all(modulus > 0 for modulus in moduli):  # The outline that gives the file's own bending stresses.
            sizes["height"] = 2 * given["inertia_y"] / (moduli[0] * unit**3)
            sizes["width"] = 2 * given["inertia_z"] / (moduli[1] * unit**3)
        return GeneralSection(**given | sizes, material=material)  # type: ignore[arg-type]

    def _shape(self, record: Record, material: Material) -> Section | None:
        """Those that are symmetric about both axes."""
        a, b, c, d, e, f = (size * self.units.length for size in record.reals(1, 6))
        if record.name == "GPIPE":
            if not b > a >= 0:
                raise InputError(f"{record}: its inner diameter must come first, and be under its outer one")
            return Tube(diameter=b, thickness=min(c, b / 2) or (b - a) / 2, material=material)
        if record.name in ("GIORH", "GIORHR") and (c, d) == (e, f):
            return ISection(height=a, web=b, width=c, flange=d, material=material)
        if record.name == "GBOX" and c == d:
            return Box(height=a, web=b, flange=c, width=e, material=material)
        if record.name == "GBARM" and b == c:
            return Rectangle(height=a, width=b, material=material)
        return None
