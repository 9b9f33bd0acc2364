"""Springs that stand in for a long pile."""

from ...common.samples import Value, number


def fleming_springs(*, bending_stiffness: Value, modulus: Value) -> tuple[Value, Value]:
    """Lateral (N/m) and rotational (N·m/rad) springs at the head of a long pile, after Fleming.

    `bending_stiffness` is the pile's EI in N·m² and `modulus` the soil's k in N/m². With the critical length
    Lc = 4 (EI/k)^¼ they are k·Lc / (4√2) and k·Lc³ / (64√2): a force, or a moment, over the motion that it
    causes alone on a free head.
    """
    modulus = number("modulus", modulus, above=0)
    quarter = (number("bending_stiffness", bending_stiffness, above=0) / modulus) ** 0.25
    return modulus * quarter / 2**0.5, modulus * quarter**3 / 2**0.5
