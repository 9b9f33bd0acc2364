"""Running `[site]`, and what `seaframe site` prints."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...common.errors import warn
from ...reliability.site import Contour, DesignWave, ReturnValue, Site
from ...reliability.site.storm_peaks import TAILS
from ..formatting.terminal import columns, wrapped
from ..plan.plan import Plan
from ..schema.site import RETURN_PERIODS, SiteTable
from .job import Job, Run

if TYPE_CHECKING:
    from ..formatting.blocks import Blocks


def _ranged(value: float, interval: Sequence[float]) -> str:
    return f"{value:.2f} ({interval[0]:.2f} to {interval[1]:.2f})"


@dataclass(frozen=True, eq=False)
class StudySite:
    """What a record gives for each of `return_periods`. A return value that lies under the threshold is None."""

    site: Site
    return_periods: tuple[float, ...]
    contours: list[Contour]
    isorm_contours: list[Contour]
    significant_heights: dict[str, list[ReturnValue | None]]
    """By tail."""
    waves: list[DesignWave]
    crests: list[ReturnValue]
    sector_waves: list[DesignWave]

    def to_dict(self) -> dict[str, Any]:
        record, storms = self.site.record, self.site.storms
        tails = {
            name: {
                "shape": float(storms._tails[name].peaks.shape),
                "scale": float(storms._tails[name].peaks.scale),
                "return_values": [found and found.value for found in values],
                "intervals": [found and found.interval for found in values],
            }
            for name, values in self.significant_heights.items()
        }
        facts = {key: getattr(record, key) for key in ("years", "state_hours", "period_name")}
        facts |= {"states": len(record), "first": str(record.times[0]), "last": str(record.times[-1])}
        own = {key: getattr(storms, key) for key in ("count", "threshold", "storm_gap_hours", "rate", "tail")}
        return {
            "record": facts | {"highest": record.height.max()},
            "return_periods": self.return_periods,
            "model": {"name": self.site.joint.model} | self.site.joint.parameters,
            "contours": self.contours,
            "isorm_contours": self.isorm_contours,
            "storms": own | tails[storms.tail] | {"tails": tails},
            "waves": self.waves,
            "crests": self.crests,
            "sector_waves": self.sector_waves,
        }

    def opening(self) -> str:
        record = self.site.record
        first, last, peak = record.times[[0, -1, int(record.height.argmax())]].astype("datetime64[D]")
        span = (record.times[-1] - record.times[0]).astype(float) / 3600 + record.hours[-1]
        return (
            f"{len(record):,} states of {record.state_hours:.3g} h, from {first} to {last}. They cover "
            f"{record.years:.3g} years, and {max(1 - record.hours.sum() / span, 0):.0%} of the time is gaps. The "
            f"highest Hs is {record.height.max():.2f} m, on {peak}. Lengths are in m and periods in s, with 95 % "
            f"intervals."
        )

    def tables(self) -> list[tuple[str, list[list[str]]]]:
        """The caption and the rows of each table, of which the first is its heading."""
        site, storms = self.site, self.site.storms
        contours = [["years", "contour", "largest Hs", f"{site.record.period_name} there", "states outside", "above"]]
        for own in (*self.contours, *self.isorm_contours):
            cells = [_ranged(own.height, own.interval), f"{own.period:.1f}", f"{own.outside:,}", f"{own.above:,}"]
            contours.append([f"{own.return_period:g}", own.method.upper(), *cells])
        tails = sorted(TAILS, key=lambda name: name != storms.tail)
        peaks = [["years", f"Hs, {tails[0]} tail", f"Hs, {tails[1]} tail, to compare"]]
        for place, years in enumerate(self.return_periods):
            found = [self.significant_heights[name][place] for name in tails]
            peaks.append([f"{years:g}", *(_ranged(x.value, x.interval) if x else "under the threshold" for x in found)])
        waves = [["years", "height", "period", "crest"]]
        for place, wave in enumerate(self.waves):
            crest = _ranged(self.crests[place].value, self.crests[place].interval) if self.crests else ""
            waves.append([f"{wave.return_period:g}", _ranged(wave.height, wave.interval), f"{wave.period:.1f}", crest])
        sectors = [["years", "heading", "design height", "period", "the sector alone"]]
        for wave in self.sector_waves:
            cells = [
                _ranged(wave.height, wave.interval),
                f"{wave.period:.1f}",
                f"{wave.sector_height or wave.height:.2f}",
            ]
            sectors.append([f"{wave.return_period:g}", f"{wave.heading:g}", *cells])
        found_tables = [
            (f"Contours of the {site.joint.model.replace('_', ' ').replace('weibull', 'Weibull')} model", contours),
            (f"{storms.count} storms over {storms.threshold:g} m, or {storms.rate:.2f} a year", peaks),
            ("Single waves", waves),
            ("Single waves by the heading that they travel along, from +x towards +y", sectors),
        ]
        return [(caption, rows) for caption, rows in found_tables if rows[1:]]

    def __str__(self) -> str:
        lines = wrapped([self.opening()])
        for caption, rows in self.tables():
            lines += ["", caption, *(f"  {line}" for line in columns(rows, left=0))]
        return "\n".join(lines)


def assess_site(table: SiteTable) -> StudySite:
    site, periods = table.site, tuple(table.return_periods or RETURN_PERIODS)
    contours = [
        [site.contour(years, how, state_hours=table.state_hours) for years in periods] for how in ("iform", "isorm")
    ]
    if under := [years for years in periods if site.storms.rate * years < 1]:
        warn(f"The {max(under):g}-year Hs lies under the threshold, so the storms do not give it. Lower the threshold.")
    heights = {
        name: [None if years in under else site.significant_height(years, tail=name) for years in periods]
        for name in TAILS
    }
    long = [years for years in periods if years not in under]
    return StudySite(
        site,
        periods,
        contours[0],
        contours[1],
        heights,
        [site.design_wave(years) for years in long],
        [site.crest(years) for years in long if site.depth],
        [wave for years in long if site.record.heading is not None for wave in site.design_waves(years)],
    )


def _run(run: Run) -> StudySite:
    return assess_site(run.plan.tables.others["site"])


def _report(plan: Plan, found: StudySite) -> "Blocks":
    from ... import views
    from ..formatting.blocks import Paragraph, picture, table

    yield Paragraph(found.opening())
    drawn = views.plot_site(found.site, found.return_periods, state_hours=plan.tables.others["site"].state_hours)
    yield picture("The contours, the return values and the choice of threshold", drawn, "png")
    for caption, rows in found.tables():
        yield from table(rows[0], rows[1:], 0, caption)


def _sheets(found: StudySite) -> dict[str, dict[str, Any]]:
    points: dict[str, Any] = {}
    for own in (*found.contours, *found.isorm_contours):
        name = f"{own.method} {own.return_period:g} years"
        points |= {f"Hs {name} (m)": own.heights, f"{found.site.record.period_name} {name} (s)": own.periods}
    dates = found.site.storms.times.tolist()
    storms = {key: [getattr(date, key) for date in dates] for key in ("year", "month", "day", "hour")}
    storms["Hs (m)"] = found.site.storms.peaks.tolist()
    return {"site_contours.csv": points, "site_storms.csv": storms, "site_scatter.csv": found.site.record.scatter()}


JOB = Job("The site", _run, SiteTable, report=_report, sheets=_sheets)
