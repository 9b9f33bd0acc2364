"""Running `[wave_surface]`: how far the kinematic response surface is from the exact wave."""

from dataclasses import astuple, dataclass

import numpy as np

from ...common.errors import InputError
from ...loads.water.response_surface import kinematic_surface
from ..formatting.blocks import Blocks, Paragraph, numeral, table
from ..formatting.terminal import columns, wrapped
from ..plan.plan import Plan
from ..schema.base import Number
from .job import Job, Run
from .seas import SampledSeaTable, sampled_sea

_HEAD = ["z (m)", "rms error", "largest error", "least cosine", "cov of the factor"]


class WaveSurfaceTable(SampledSeaTable):
    """The error of the kinematic response surface, over the study's variables."""

    phase: Number | None = None
    """The instant, degrees; the wave's own by default."""


@dataclass(frozen=True)
class Level:
    """The surface against the exact velocity at one level, over all samples and wet points."""

    z: float
    rms_error: float
    largest_error: float
    least_cosine: float
    factor_cov: float


@dataclass(frozen=True)
class SurfaceError:
    mean_wave_number: float
    wave_number_cov: float
    levels: tuple[Level, ...]

    def __str__(self) -> str:
        return "\n".join([*wrapped([_about(self)]), *columns([_HEAD, *_rows(self)], left=0)])


def _about(found: SurfaceError) -> str:
    return (
        f"The surface is taken about k = {found.mean_wave_number:.4g} rad/m, and k has a cov of "
        f"{found.wave_number_cov:.1%}. An error is the distance from the exact velocity, over its size."
    )


def _rows(found: SurfaceError) -> list[list[str]]:
    styles = ("g", ".2%", ".2%", ".5f", ".2%")
    return [list(map(format, astuple(level), styles)) for level in found.levels]


def _error(run: Run, trial: bool = False) -> SurfaceError:
    given: WaveSurfaceTable = run.plan.tables.others["wave_surface"]
    sea, points, scope = sampled_sea(run, given, trial=trial)
    surface = kinematic_surface(sea, points, **given.arguments(scope, "z", "distances", "samples"))
    if not np.ndim(sea.wave_number):
        raise InputError("the surface is exact while the wave's length is certain; make its period a variable")
    levels, errors, cosines = [], surface.error, surface.cosine
    for row, z in enumerate(points[:, 0, 2].tolist()):
        if (wet := np.isfinite(errors[:, row])).any():
            error, factor = errors[:, row][wet], surface.factor[:, row]
            rms, cov = np.sqrt(np.mean(error**2)), np.nanmax(np.nanstd(factor, axis=0) / np.nanmean(factor, axis=0))
            levels.append(Level(z, *map(float, (rms, error.max(), np.nanmin(cosines[:, row]), cov))))
    if not (levels or trial):
        raise InputError("none of the points is in moving water; z is negative below still water")
    cov = np.nanstd(sea.wave_number) / np.nanmean(sea.wave_number)
    return SurfaceError(float(np.mean(surface.mean_wave_number)), float(cov), tuple(levels))


def _report(plan: Plan, found: SurfaceError) -> Blocks:
    yield Paragraph(_about(found))
    yield from table(
        _HEAD, ([numeral(level.z), *row[1:]] for level, row in zip(found.levels, _rows(found), strict=True)), 0
    )


JOB = Job("Response surface of the wave", _error, WaveSurfaceTable, _report, check=lambda run: _error(run, trial=True))
