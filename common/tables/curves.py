"""Which column of a table is which quantity of a curve: by the user's word, by its heading, or by its place."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from ..errors import InputError, warn
from ..samples import Array
from .cells import fold
from .table import Table
from .units import factors


class Quantity(NamedTuple):
    """A column that a curve needs. Names are regular expressions, for a heading in lower case with no spaces."""

    unit: str | None
    """None for any unit of SI, "1" for a pure number, and "" for a weight, whose unit does not matter."""
    names: str
    others: str = ""
    """Names of what is easily taken for it, and is not it."""


HEIGHT = Quantity(
    "m",
    r"hs|hm0|hmo|hsig|h1/?3|swh|wvht|vhm0|h|(sig(nificant)?\.?)?(wave)?heights?|hauteur(significative)?",
    r"hmax|max(imum)?(wave)?height|hrms",
)
PEAK_PERIOD = Quantity(
    "s",
    r"tp|tpeak|dpd|pp1d|vtpk|t|(spectral)?(peak|dominant)?(wave)?periods?|periode(depic)?",
    r"tz|t0?[12]|tm\d*|tm-10|te|ts|apd|mwp|fp|zero.*|mean(wave)?period|average(wave)?period|energyperiod|peakfrequency",
)
SEA_STATES = {
    "significant_height": HEIGHT,
    "peak_period": PEAK_PERIOD,
    "probability": Quantity(
        "",
        r"p|pr|prob\.?|probabilit(y|ies|e)|occurr?ences?|occ\.?|freq(uency)?|counts?|n|number|hours|weights?|share"
        r"|fraction|percent(age)?|pct|%",
        r"cum(ul(ative)?)?.*|exceed.*|cdf|dir(ection)?s?|headings?",
    ),
}
LOAD_HISTORY = {
    "time": Quantity("s", r"t|times?|temps|zeit|tiempo|sec(onds)?|elapsed", r"dt|timestep|freq(uency)?"),
    "factor": Quantity(None, r"(load|scale)?factors?|multiplier|load|force|moment|acc(el(eration)?)?|value|amplitude"),
}
WAVE_COMPONENTS = {
    "amplitudes": Quantity("m", r"a|amp|ampl|(wave)?amplitudes?", r"h|hs|(wave)?heights?|s|spectrum|density"),
    "periods": Quantity("s", r"t|(wave)?periode?s?", r"f|w|ω|omega|(angular)?freq(uency|uencies)?|k|(wave)?length"),
    "phases": Quantity("deg", r"ph|phi|φ|eps(ilon)?|ε|phases?(angle|lag|shift)?"),
    "headings": Quantity("deg", r"(wave)?(headings?|dir(ections?)?)|theta|θ|beta|β"),
}
P_Y_CURVE = {
    "displacement": Quantity("m", r"y|disp|(lateral)?(displacements?|deflections?)|deplacement", r"z|depth|y/d|y/y50"),
    "resistance": Quantity("N/m", r"p|(soil|lateral)?(resistances?|reactions?)|load|force", r"z|depth|p/pu(lt)?"),
}
THRUST_CURVE = {
    "speed": Quantity("m/s", r"v|u|ws|wspd|vhub|uhub|wind|(hub)?(wind)?(speed|velocity)", r"rpm|(rotor|tip|gen).*|tsr"),
    "coefficient": Quantity("1", r"ct|thrustcoef(f|ficient)?", r"cp|cq|power.*|torque.*"),
}
POLAR = {
    "angle": Quantity("deg", r"alpha|alfa|α|aoa|angle(ofattack)?|incidence"),
    "lift": Quantity("1", r"cl|cz|lift(coef(f|ficient)?)?", r"cl/cd|l/d|re"),
    "drag": Quantity("1", r"cd|cx|drag(coef(f|ficient)?)?", r"cl/cd|l/d|cdp|re"),
    "moment": Quantity("1", r"cm(0?\.?25|c/4)?|(pitching)?moment(coef(f|ficient)?)?", r"cl/cd|l/d|cdp|cpmin|re"),
}
QUANTITIES = SEA_STATES | LOAD_HISTORY | WAVE_COMPONENTS | P_Y_CURVE | THRUST_CURVE | POLAR
"""By their keys in a study."""
_ROW_NUMBERS = re.compile(r"#|n°|no\.?|nr\.?|id|i|index|row|(sea)?state|case|component|point|step|unnamed:0")


def is_named(names: str, heading: str, *, within: bool = True) -> bool:
    """Whether a heading is one of `names`, or has one among its words. A single letter counts only alone."""
    if not names or re.fullmatch(names, fold(heading)):
        return bool(names)
    words = [fold(word) for word in re.split(r"[\s_,:;=()\[\]\\-]+", heading[:100]) if word and within]
    runs = ("".join(words[start : start + count]) for start in range(len(words)) for count in (1, 2, 3))
    return any(len(run) > 1 and re.fullmatch(names, run) for run in runs)


def read_curve(
    table: Table,
    quantities: Mapping[str, Quantity],
    named: Mapping[str, str | None],
    *,
    optional: Collection[str] = (),
    spare: bool = False,
) -> dict[str, Array]:
    """The column of each quantity, in its unit. `named` has the headings that the user gave.

    The others are known by their headings. Their order in `quantities` serves only where no heading speaks against it.
    Columns that are left over are warned of, unless such tables usually have `spare` ones.
    """
    places = {key: table.place(name) for key in quantities if (name := named.get(key)) is not None}
    chosen, numeric = set(places), table.numeric()
    headless = all(table.columns[place] == str(place + 1) for place in numeric)
    if not headless:
        numeric = [place for place in numeric if not _numbers_rows(table, place)]
        _match_headings(table, quantities, numeric, places)
    recognised = places.keys() > chosen
    wanted = [key for key in quantities if key not in places and key not in optional]
    if not (recognised or chosen):
        wanted += [key for key in list(quantities)[: len(numeric)] if key in optional]
    order = list(quantities)
    in_order = all(numeric[order.index(key) :][:1] == [places[key]] for key in places.keys() - chosen)
    _take_by_place(table, quantities, numeric, places, wanted, in_order)
    left = [repr(table.columns[place]) for place in numeric if place not in places.values()]
    if wanted and not headless and (left or len(wanted) > 1):
        warn(
            f"{table.source}: the headings are not known, so the order gives "
            f"{_listed(table, {key: places[key] for key in wanted})}. Name the columns to be sure."
            + f" These are not read: {', '.join(left[:10])}."
            * bool(left)
        )
    elif left and places.keys() > chosen and not (spare and len(places) == len(quantities)):
        warn(
            f"{table.source}: only {_listed(table, places)} are read, and not {', '.join(left[:10])}. "
            "If that is right, name the columns to read."
        )
    units = {key: quantities[key].unit for key in quantities if key in places}
    return {
        key: table.complete(places[key])[0] if unit == "" else table.quantity(places[key], unit)
        for key, unit in units.items()
    }


def _numbers_rows(table: Table, place: int) -> bool:
    name = table.columns[place]
    return place == 0 and (name == "1" or bool(_ROW_NUMBERS.fullmatch(fold(name))))


def _listed(table: Table, places: Mapping[str, int]) -> str:
    return ", ".join(f"{table.columns[place]!r} as {key}" for key, place in places.items())


def _is_other(table: Table, place: int, quantity: Quantity) -> bool:
    """Whether a column's heading, or a symbol in brackets after it, says that it is something else."""
    names = (*table.spellings(place)[:2], table.units[place] * (len(table.units[place]) > 1))
    return any(is_named(quantity.others, name) for name in names)


def _match_headings(
    table: Table, quantities: Mapping[str, Quantity], numeric: list[int], places: dict[str, int]
) -> None:
    """Add to `places` the columns headed with a key itself, then with a synonym, then with one among other words."""
    tests = (
        lambda key, name: fold(name) == fold(key),
        lambda key, name: is_named(quantities[key].names, name, within=False),
        lambda key, name: is_named(quantities[key].names, name),
    )
    for test in tests:
        found = {
            key: [
                place
                for place in numeric
                if place not in places.values()
                and any(test(key, name) for name in table.spellings(place))
                and not _is_other(table, place, quantity)
            ]
            for key, quantity in quantities.items()
            if key not in places
        }
        for key, rivals in found.items():
            if len(rivals) > 1:
                names = " and ".join(repr(table.columns[place]) for place in rivals[:2])
                raise InputError(f"{table.source}: {names} may both be the {key}; name its column with `{key}`")
            if rivals and sum(rivals[0] in others for others in found.values()) == 1:
                places[key] = rivals[0]


def _take_by_place(
    table: Table,
    quantities: Mapping[str, Quantity],
    numeric: list[int],
    places: dict[str, int],
    wanted: list[str],
    in_order: bool,
) -> None:
    """Add to `places` the one column that is left for one key, or the columns that stand where their keys do."""
    order, free = list(quantities), [place for place in numeric if place not in places.values()]
    alone = len(free) == len(wanted) == 1
    for key in wanted:
        quantity, own = quantities[key], free if alone else numeric[order.index(key) :][:1]
        if not (own and own[0] in free and (alone or (in_order and not table.simulated))):
            raise InputError(
                f"{table.source}: no heading tells which column is the {key}; name it with `{key}`. "
                f"The columns are {', '.join(map(repr, table.columns[:30]))}"
            )
        place = places[key] = own[0]
        misfit = quantity.unit and factors(table.unit(place), "", quantity.unit) == []
        taken = any(is_named(quantities[other].names, table.spellings(place)[0]) for other in order if other != key)
        if misfit or taken or _is_other(table, place, quantity):
            raise InputError(
                f"{table.source}: no column is headed as the {key}, and {table.columns[place]!r} is something else. "
                f"Convert it and head it {key!r}; or if it is the {key}, name it with `{key}`"
            )
