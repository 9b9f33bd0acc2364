"""Each code's factors on loads, and on the axial capacity of piles."""

from typing import NamedTuple

from ..common.samples import Value

ISO_ENVIRONMENT, ISO_PERMANENT = 1.35, 1.1
"""γE, and the factor on permanent and variable loads in an extreme storm. The second is that of 2007, from memory."""


class Situation(NamedTuple):
    """Factors on three kinds of load. It takes the storms that are `operating`, the others, or with None all."""

    permanent: Value
    variable: Value
    environment: Value
    operating: bool | None = None


def situations(
    code: str, environment: Value = ISO_ENVIRONMENT, permanent: Value = ISO_PERMANENT
) -> dict[str, Situation]:
    """A code's combinations for the structure in place, by name. NORSOK's are from memory."""
    if code == "api_wsd":
        return {
            "gravity": Situation(1.0, 1.0, 0.0),
            "operating": Situation(1, 1, 1, True),
            "extreme": Situation(1, 1, 1, False),
        }
    if code == "norsok_n004":
        return {"uls_a": Situation(1.3, 1.3, 0.7), "uls_b": Situation(1.0, 1.0, 1.3)}
    return {
        "gravity": Situation(1.3, 1.5, 0.0),
        "operating": Situation(1.3, 1.5, 0.9 * environment, True),
        "extreme": Situation(permanent, permanent, environment, False),
        "extreme_opposing": Situation(0.9, 0.8, environment, False),
    }


def pile_factor(code: str, extreme: bool) -> float:
    """What a pile's axial capacity is divided by, in an extreme storm or otherwise. These are from memory."""
    in_storm, otherwise = {"api_wsd": (1.5, 2.0), "norsok_n004": (1.3, 1.3)}.get(code, (1.25, 1.5))
    return in_storm if extreme else otherwise
