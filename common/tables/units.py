"""The unit in a column's heading, and the factor that brings the column to SI.

seaframe takes angles in degrees and rotations in radians, so an angle is converted only where one of them is asked for.
The factors of customary units are their definitions (1 in = 0.0254 m, 1 lb = 0.45359237 kg, g = 9.80665 m/s²).
"""

import functools
import itertools
import math
import re
import unicodedata
from typing import NamedTuple


class Unit(NamedTuple):
    factor: float
    powers: tuple[float, ...]
    """Of length, mass, time and angle."""
    degrees: float = 1.0
    """What the angle in it is in degrees. It is no part of `factor`."""


_STANDARD_GRAVITY, _INCH, _FOOT, _POUND, _HOUR = 9.80665, 0.0254, 0.3048, 0.45359237, 3600.0
_POUND_FORCE = _POUND * _STANDARD_GRAVITY
_SPELLINGS: dict[tuple[float, ...], dict[str, float]] = {
    (1, 0, 0, 0): {
        "m M meter meters metre metres": 1,
        "mm millimeter millimeters millimetre millimetres": 1e-3,
        "cm centimeter centimeters centimetre centimetres": 1e-2,
        "dm": 0.1,
        "μm um micron microns": 1e-6,
        "km kilometer kilometers kilometre kilometres": 1e3,
        "in inch inches": _INCH,
        "ft foot feet": _FOOT,
        "mi mile miles": 5280 * _FOOT,
        "nmi": 1852,
    },
    (0, 1, 0, 0): {"kg": 1, "gram grams": 1e-3, "tonnemass": 1e3, "lbm": _POUND},
    (0, 0, 1, 0): {
        "s S sec secs second seconds": 1,
        "msec millisecond milliseconds": 1e-3,
        "μs": 1e-6,
        "min mins minute minutes": 60,
        "h hr hrs hour hours": _HOUR,
        "d day days": 24 * _HOUR,
        "yr year years": 365.25 * 24 * _HOUR,
    },
    (0, 0, -1, 0): {"Hz": 1, "kHz": 1e3, "rpm": 1 / 60},
    (1, 0, -1, 0): {"mps": 1, "kt kts knot knots": 1852 / _HOUR, "mph": 5280 * _FOOT / _HOUR, "kph kmh kmph": 1 / 3.6},
    (1, 0, -2, 0): {"g G": _STANDARD_GRAVITY, "gal": 0.01},
    (1, 1, -2, 0): {
        "N newton newtons": 1,
        "daN": 10,
        "kN kilonewton kilonewtons": 1e3,
        "MN": 1e6,
        "GN": 1e9,
        "kgf": _STANDARD_GRAVITY,
        "tf": 1e3 * _STANDARD_GRAVITY,
        "lbf": _POUND_FORCE,
        "kip kips": 1e3 * _POUND_FORCE,
    },
    (-1, 1, -2, 0): {
        "Pa pascal pascals": 1,
        "hPa mbar mb millibar millibars": 100,
        "kPa": 1e3,
        "bar": 1e5,
        "MPa megapascal megapascals": 1e6,
        "GPa": 1e9,
        "psi": _POUND_FORCE / _INCH**2,
        "ksi": 1e3 * _POUND_FORCE / _INCH**2,
        "psf": _POUND_FORCE / _FOOT**2,
        "ksf": 1e3 * _POUND_FORCE / _FOOT**2,
    },
    (2, 1, -2, 0): {"Nm J": 1, "Nmm": 1e-3, "kNm kJ": 1e3, "MNm MJ": 1e6, "GNm": 1e9},
    (2, 1, -3, 0): {"W": 1, "kW": 1e3, "MW": 1e6},
    (0, 0, 0, 0): {"% percent pct": 0.01, "‰": 1e-3, "με microstrain ustrain μstrain": 1e-6, "strain": 1},
    (0, 0, 0, 1): {"° deg degs degree degrees degT °T °N": 1},
}
_ATOMS = {
    name: Unit(factor, powers)
    for powers, spellings in _SPELLINGS.items()
    for names, factor in spellings.items()
    for name in names.split()
} | dict.fromkeys(["rad", "radian", "radians"], Unit(1, (0, 0, 0, 1), 180 / math.pi))
_ATOMS["mrad"] = _ATOMS["rad"]._replace(factor=1e-3)
_ANY_CASE = {name.lower(): unit for name, unit in _ATOMS.items()}
_TWO_MEANINGS = {
    "kn": ("knot", "kN"),
    "ms": ("msec", "mps"),
    **dict.fromkeys(["t", "te", "tonne", "tonnes"], ("tonnemass", "tf")),
    **dict.fromkeys(["lb", "lbs"], ("lbf", "lbm")),
}
_REWRITTEN = (
    (r"\*\*", "^"),
    (r"[ _]per[ _]", "/"),
    (r"(?:√|sqrt)\(?([a-z]+)\)?", r" \1^0.5"),
    (r"\^\(?1/2\)?", "^0.5"),
    (r"ms(\^?-[12])", r"m s\1"),
    (r"^kg(?=/[cm]m\^?2)", "kgf"),
    (r"^g(?=/c?m\^?3)", "gram"),
    (r"^(deg(?:ree)?s?)[ _](?:true|north|east|[TNE])$", r"\1"),
)
_TERM = re.compile(r"[ ·⋅.*-]*([^\W\d_]+|[%‰]|°[TN]?)(?:\^?(-?\d(?:\.\d+)?))?")
_NO_SCALE = re.compile(r"-*|1|none|n/?a|unitless|dimensionless|count|psu|K|(?:°|deg(?:rees?)?)[ _]?C(?:elsius)?", re.I)
_SUGGESTED = (
    (r"stress|pressure|strength|modulus", "Pa"),
    (r"moment|torque", "Nm"),
    (r"force|thrust|load|shear|tension|weight", "N"),
    (r"speed|wind|spd|veloc|gust|current|vitesse", "m/s"),
    (r"density", "kg/m3"),
    (r"mass", "kg"),
    (r"time|period|duration|^t\b", "s"),
)
# At the end of a name these are more often a subscript or a word, as in Hs_min and F_t.
_NO_SUFFIX = re.compile(r"[^msN%°]|min|in|mi|te|tf|um|mb|bar|foot|strain|(?:second|minute|hour|day|year)s?|yr|hr")


def readings(text: str) -> tuple[Unit, ...]:
    """What a unit may mean: one thing as a rule, two for "kn" or "t", and nothing if it is not known."""
    return _readings(text) if len(text) < 60 else ()


@functools.lru_cache(maxsize=1000)
def _readings(text: str) -> tuple[Unit, ...]:
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("\u2212", "-").strip("()[] ")
    if _NO_SCALE.fullmatch(text):
        return ()
    for pattern, spelling in _REWRITTEN:
        text = re.sub(pattern, spelling, text)
    if "_" in text:
        return readings(text.replace("_", "/")) + readings(text.replace("_", " "))
    terms: list[list[tuple[Unit, float]]] = []
    for place, part in enumerate(re.sub(r"[()]", "", text).split("/")):
        part = part.strip()
        found = list(_TERM.finditer(part))
        if "".join(term[0] for term in found) != part and (place, part) != (0, "1"):
            return ()
        for term in found:
            names = _TWO_MEANINGS.get(term[1], [term[1]])
            atoms = [_ATOMS.get(name) or (len(name) > 1 and _ANY_CASE.get(name.lower())) for name in names]
            terms.append([(atom, float(term[2] or 1) * (-1 if place else 1)) for atom in atoms if atom])
    return tuple(map(_product, itertools.product(*terms))) if 0 < len(terms) <= 5 else ()


def _product(terms: tuple[tuple[Unit, float], ...]) -> Unit:
    return Unit(
        math.prod(unit.factor**power for unit, power in terms),
        tuple(sum(unit.powers[axis] * power for unit, power in terms) for axis in range(4)),
        math.prod(unit.degrees**power for unit, power in terms),
    )


def has_no_scale(text: str) -> bool:
    """Whether a unit is that of a pure number or of a temperature, which needs no conversion."""
    return bool(_NO_SCALE.fullmatch(text.strip("()[] ")))


def split_suffix(heading: str) -> tuple[str, str]:
    """A heading whose unit has no brackets, such as "stress_MPa" or "Force in kN", as its name and its unit."""
    if heading.lower() == "h_s":  # A subscript.
        return heading, ""
    for cut in re.finditer(r"(?<=\S)(?: in |, ?| ?/ ?|[_ ])", heading[:100]):
        unit = heading[cut.end() :]
        if not _NO_SUFFIX.fullmatch(unit) and not re.match(r"[^msN][_ ]|[a-zA-Z]\d", unit) and readings(unit):
            return heading[: cut.start()], unit
    return heading, ""


def factors(unit: str, heading: str, wanted: str | None) -> list[float] | None:
    """The factors that may bring a column to the unit `wanted`, or to SI without one. None if its unit is not known.

    There are none if the unit measures something else, and two if neither `wanted` nor the heading tells its meaning.
    """
    # A datum or a remark may follow the unit, as in "m NAVD88".
    found = readings(unit) or readings(re.split(r"[,;]| (?=[A-Za-z@]{2,})", unit, maxsplit=1)[0])
    if not found:
        return None
    if wanted is not None:
        target = readings(wanted)[0] if wanted != "1" else Unit(1, (0, 0, 0, 0))
        fitting = [item.factor * item.degrees / target.degrees for item in found if item.powers == target.powers]
        return list(dict.fromkeys(fitting))
    for words, usual in _SUGGESTED:
        fitting = [item.factor for item in found if item.powers == readings(usual)[0].powers]
        if fitting and re.search(words, heading, re.IGNORECASE):
            return fitting[:1]
    return list(dict.fromkeys(item.factor for item in found))
