"""`[checks]`: the code that members, joints, shells and piles are checked after."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from ...common.samples import Value
from .base import Name, Number, Scope, Table, resolve

if TYPE_CHECKING:
    from ...fem import Model


class ChecksTable(Table):
    """Code checks of members, joints and piles, over combinations, headings and phases."""

    code: Literal["iso19902_2007", "iso19902_2020", "norsok_n004", "api_wsd"]
    shells: Literal["dnv_rp_c202", "en1993_1_6"] | None = None
    """The standard for the buckling of thin cans."""
    quality: Literal["A", "B", "C"] | None = None
    """The class of fabrication, for "en1993_1_6"; "B" by default."""
    combinations: Annotated[list[str], Field(min_length=1)] | None = None
    """Entries of `[combinations]`, the code's own by name, or "code" for all of those. Else all loads act once."""
    variable: list[str] | None = None
    """The load cases that the code's combinations take as variable, and not as permanent."""
    environmental: list[str] | None = None
    """Those that they take as environmental, beside the storms, "sea" and "wind"."""
    environment_factor: Number | None = None
    """ISO's γE; 1.35 by default."""
    permanent_factor: Number | None = None
    """ISO's factor on permanent and variable loads in an extreme storm; 1.1 by default."""
    chords: list[Name] | None = None
    """Members or groups that are the chord wherever they meet others, such as the through member of a crossing."""

    def own_names(self) -> list[str]:
        """The names of the code's combinations."""
        from ...codes.actions import situations

        return list(situations(self.code))

    def own_combinations(self, model: "Model", scope: Scope) -> dict[str, dict[str, Value]]:
        """Those of them that the model has loads for."""
        from ...fem import code_combinations

        keys = ("variable", "environmental", "environment_factor", "permanent_factor")
        return code_combinations(model, self.code, **{k: resolve(v, scope) for k, v in self.given.items() if k in keys})
