"""What `[life]` finds."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.samples import Array
from ...reliability.life import LifeResult
from ...reliability.life.results import plain

Details = dict[str, dict[str, Any]]
_SHOWN = 10


def by_life(details: Details) -> Details:
    """The joints that have an S-N life, by falling unity check."""
    lives = {name: item for name, item in details.items() if "fatigue_life" in item}
    return dict(sorted(lives.items(), key=lambda item: -item[1]["utilisation"]))


def _lives(details: Details, years: int) -> list[str]:
    if not (lives := by_life(details)):
        return []
    name = min(lives, key=lambda name: lives[name]["fatigue_life"])
    shown, pf = list(lives.items())[:_SHOWN], lives[name]["sn_pf"][-1]
    width, over = max(len(name) for name, _ in shown), sum(item["utilisation"] > 1 for item in lives.values())
    return [
        f"Shortest S-N life: {lives[name]['fatigue_life']:.3g} years at {name}"
        + f", which ends by year {years} with probability {pf:.2e}" * bool(0 < pf < 1),
        f"Unity check over {years} years: {over} of {len(lives)} welds above 1",
        f"  {'':{width}}  hot spot    life (years)   DFF  unity check",
        *(
            f"  {name:{width}}  {item['hot_spot']:10}  {item['fatigue_life']:12.4g}  {item['design_factor']:4g}"
            f"  {item['utilisation']:11.3g}"
            for name, item in shown
        ),
    ]


@dataclass(frozen=True, eq=False, repr=False)
class StudyLife(LifeResult):
    """A study's `LifeResult`. `details` says of each joint where it is, and what its S-N curve gives."""

    details: Details

    def to_dict(self) -> dict[str, Any]:
        content = super().to_dict()
        for name, details in content.pop("details").items():
            content["joints"][name] |= details
        return content

    def __str__(self) -> str:
        return "\n".join([super().__str__(), *_lives(self.details, self.years[-1])])


@dataclass(frozen=True, eq=False, repr=False)
class FatigueLives:
    """The result of a study with S-N curves and no crack growth. `details` is by falling unity check."""

    years: Array
    details: Details

    def to_dict(self) -> dict[str, Any]:
        return {"years": self.years.tolist(), "joints": plain(self.details)}

    def __str__(self) -> str:
        return "\n".join(_lives(self.details, self.years[-1]))

    __repr__ = __str__


def sheets(found: StudyLife | FatigueLives) -> dict[str, dict[str, Any]]:
    """A row for each weld that has an S-N life."""
    if not (lives := by_life(found.details)):
        return {}
    columns: dict[str, Any] = {"joint": list(lives)}
    columns |= {key: [item[key] for item in lives.values()] for key in ("member", "node", "hot_spot")}
    columns |= dict(zip("xyz", np.transpose([item["position"] for item in lives.values()]), strict=True))
    keys = ("fatigue_life", "damage", "design_factor", "utilisation")
    return {"fatigue.csv": columns | {key: np.array([item[key] for item in lives.values()]) for key in keys}}
