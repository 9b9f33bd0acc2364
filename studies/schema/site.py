"""`[site]`: a record of sea states, and what variables, storms and the scatter diagram take from it."""

from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, WithJsonSchema

from ...common.errors import InputError
from .base import File
from .data import DataTable

if TYPE_CHECKING:
    from ...reliability.site import Site

RETURN_PERIODS = (1.0, 10.0, 100.0)
_RECORD = ("height", "zero_crossing_period", "peak_period", "direction", "time", "direction_is", "x_bearing", "gamma")
_SITE = ("model", "threshold", "storm_gap_hours", "tail", "depth", "sectors", "long_crested")
Worked = Annotated[float, WithJsonSchema({"type": ["number", "string"]})]
"""A number that may be written as an expression of parameters, which `SiteNumbers` has worked out."""
Positive = Annotated[Worked, Field(gt=0)]


class SiteTable(DataTable):
    """A buoy or hindcast record. A column that is not named is found by its heading."""

    file: File
    height: str | None = None
    """The column of Hs."""
    zero_crossing_period: str | None = None
    """The column of Tz."""
    peak_period: str | None = None
    """The column of Tp."""
    direction: str | None = None
    """The column of the waves' direction, degrees clockwise from north."""
    time: str | None = None
    """The column of dates."""
    direction_is: Literal["from", "towards"] | None = None
    """Whether the waves come "from" their direction, which is the default, or go "towards" it."""
    x_bearing: Worked | None = None
    """The bearing of the model's x axis; 90, or east, by default."""
    gamma: Worked | None = None
    """JONSWAP's peak enhancement, which gives one period from the other; 3.3 by default."""
    model: Literal["exponentiated_weibull", "weibull"] | None = None
    """Of Hs, for the contours."""
    return_periods: (
        Annotated[list[Annotated[Worked, Field(gt=0, le=1e6)]], Field(min_length=1, max_length=20)] | None
    ) = None
    """Years; 1, 10 and 100 by default."""
    state_hours: Positive | None = None
    """The length of a sea state, for the contours; the sampling interval by default."""
    threshold: Positive | None = None
    """The Hs over which storms count, m; by default it leaves about four a year."""
    storm_gap_hours: Positive | None = None
    """The time under the threshold that ends a storm; 48 by default."""
    tail: Literal["exponential", "pareto"] | None = None
    """Of the storms' peaks; "exponential" by default."""
    depth: Positive | None = None
    """For crests, m; by default that of `[sea]`, unless that is random."""
    sectors: int | None = None
    """The number of sectors of heading; 8 by default."""
    long_crested: bool | None = None
    """Whether crests are those of a sea with no spread of directions."""

    def _among(self, keys: tuple[str, ...]) -> dict[str, Any]:
        return {key: self.given[key] for key in keys if key in self.given}

    @cached_property
    def site(self) -> "Site":
        from ...reliability.site import Site, read_record

        return Site(read_record(self.file, **self._among(_RECORD), **self.reading), **self._among(_SITE))

    def with_design_waves(self, storm: dict[str, Any]) -> dict[str, Any]:
        """The keys of a storm that has a `return_period`, with its headings, heights and periods filled in."""
        wave, headings, years = storm.get("wave", {"theory": "stokes"}), storm.get("headings"), storm["return_period"]
        if not isinstance(wave, dict) or wave.keys() & {"height", "period"} or wave.get("theory") == "new_wave":
            raise InputError(
                "with a return_period, [site] gives a regular wave's height and period; give only its theory"
            )
        if type(years) not in (int, float):
            raise InputError(f"return_period must be a number of years, not {years!r:.60}")
        if headings is not None and not (isinstance(headings, list) and all(type(x) in (int, float) for x in headings)):
            raise InputError("with a return_period, headings must be a list of numbers")
        waves = self.site.design_waves(years, headings)
        wave = wave | {key: [getattr(own, key) for own in waves] for key in ("height", "period")}
        return storm | {"headings": [own.heading for own in waves], "wave": wave}

    def with_scatter(self, loading: dict[str, Any]) -> dict[str, Any]:
        """The keys of a scatter diagram, with the record's sea states, and its headings unless they are given."""
        if taken := loading.keys() & {"file", "significant_height", "peak_period", "probability"}:
            raise InputError(f"from_site gives the sea states; leave out {min(taken)}")
        record = self.site.record
        directional = record.heading is not None and not loading.keys() & {"headings", "heading_shares"}
        states = record.scatter(sectors=self.site.sectors if directional else None)
        return {"gamma": record.gamma} | loading | {key: values.tolist() for key, values in states.items()}
