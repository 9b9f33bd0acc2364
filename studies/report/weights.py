"""The centre of gravity and the resultant of each load case, to compare with another program's."""

import numpy as np

from ... import fem
from ...common.errors import SeaframeError, collect_warnings
from ...common.samples import Array
from ...fem.frame.freeze import freeze
from ...fem.frame.loading import combination
from ...fem.frame.resultants import summed
from ..formatting.terminal import columns, section, wrapped

_HEADER = ["load case", "Fx", "Fy", "Fz", "Mx", "My", "Mz"]
_DIGITS = 6


def _figures(values: Array, least: float = 0.0) -> list[str]:
    """With as many decimals as show the largest to some digits, so that rounding errors read as 0."""
    if not np.isfinite(values).all():
        return ["no answer"] * len(values)
    largest = max(float(np.abs(values).max()), least)
    decimals = min(max(_DIGITS - 1 - int(np.floor(np.log10(largest or 1.0))), 0), 9)
    texts = [f"{round(value, decimals) + 0.0:,.{decimals}f}" for value in values.tolist()]
    return [text.rstrip("0").rstrip(".") if decimals else text for text in texts]


def centre_text(model: fem.Model) -> str:
    if not fem.mass(model):
        return ""
    centre = _figures(fem.centre_of_gravity(model), least=100.0)
    return ", ".join(f"{axis} {size}" for axis, size in zip("xyz", centre, strict=True))


def _row(case: str, total: Array) -> list[str]:
    force, moment = total[:3] / 1e3, total[3:] / 1e3
    return [case, *_figures(force, np.abs(moment).max() / 1e6), *_figures(moment, np.abs(force).max())]


def resultants_text(model: fem.Model, in_time: bool) -> str:
    """A storm has a row for each heading, with the loads of its own case. A sea that acts `in_time` has none."""
    cases = [load.case for load in model.loads] + ["wind"] * bool(model.wind)
    cases += ["sea"] * bool(model.sea and (model.sea.wave or model.sea.current) and not in_time)
    rows, faults = [], []
    with collect_warnings():  # A run gives those that bear on it.
        frame = freeze(model, divide=False).frame
        for case in dict.fromkeys([*cases, *model.storms]):
            try:
                if case in model.storms:
                    for loading in fem.storm_loadings(model, {case: 1.0}):
                        total = fem.resultant(loading.model, loading.factors)
                        rows.append(_row(f"{case}, heading {loading.heading:g}", total))
                else:
                    rows.append(_row(case, summed(frame, combination(model, {case: 1.0}))[:, 0]))
            except SeaframeError as error:
                faults.append(f"{case} has none: {error}")
    table = columns([_HEADER, *rows]) if rows else []
    notes = ["A storm's wave is at its largest base shear."] * bool(model.storms)
    return section("Resultants of the load cases, in kN and kN·m about the origin", table + wrapped(notes + faults))
