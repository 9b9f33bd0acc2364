"""The table of a pushover."""

from .base import Name, Number, Table, Vector


class PushoverTable(Table):
    """Collapse under growing loads, with large displacements and plasticity."""

    push: dict[str, Number]
    """`case = factor` of the loads that grow together. A storm is pushed from each of its headings."""
    hold: dict[str, Number] | None = None
    """`case = factor` of the loads that are applied first and kept."""
    imperfection: Number | None = None
    """Each member's half-sine bow over its length; 0.0015 by default."""
    bow: Vector | None = None
    """A direction, of which each bow takes the part normal to its member. By default, an unfavourable one."""
    displacement_limit: Number | None = None
    """The analysis ends when a node has moved this far, m; 5 % of the model's size by default."""
    local_buckling: bool | None = None
    """Whether thin walls lower a tube's strength; true by default."""
    joint_strength: bool | None = None
    """Whether tubular joints give way at their mean strength. False by default, with a warning if one passes it."""
    strain_limit: Number | None = None
    """The tensile strain at which a member parts; none by default."""
    toughness: Number | None = None
    """The stress intensity at which a cracked member parts, Pa·√m; none by default."""
    imperfections: dict[str, Number] | None = None
    """`member = imperfection`, for members or groups that have their own."""
    yield_strengths: dict[str, Number] | None = None
    """`member = Pa`, for members or groups, in place of their material's."""
    step: Number | None = None
    """The steps' length over the usual one, from 0.05 to 2."""
    residual: bool | list[Name] | None = None
    """The collapse factor without each member in turn: true for all, or some members and groups."""
