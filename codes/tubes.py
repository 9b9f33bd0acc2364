"""What every standard asks of a tube."""

from typing import Any

from ..common.errors import InputError
from ..elements import Tube


def yield_strength(tube: Tube) -> Any:
    """In Pa."""
    if tube.material.yield_strength is None:
        raise InputError("its material has no yield_strength; add one, in Pa")
    return tube.material.yield_strength


def elastic_modulus(tube: Tube) -> Any:
    """W, in m³."""
    return 2 * tube.inertia_y / tube.diameter


def plastic_modulus(tube: Tube) -> Any:
    """Z, in m³."""
    return (tube.diameter**3 - (tube.diameter - 2 * tube.thickness) ** 3) / 6
