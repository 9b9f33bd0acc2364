"""The `seaframe` command. All else is imported inside the commands, so that `--help` is instant."""

import functools
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn, TextIO

import typer

from ..formatting.terminal import columns, page, printable, section, wrapped

if TYPE_CHECKING:
    from ...common.errors import WarningLog
    from ..plan.plan import Plan
    from ..study import Study, StudyResult

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)

StudyPath = Annotated[Path, typer.Argument(metavar="STUDY", help="The study file (TOML).", readable=False)]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Change a parameter. May be repeated.")
]
Periods = Annotated[list[float] | None, typer.Option(metavar="YEARS", help="A return period. May be repeated.")]
PlotFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Save the plot (PNG, SVG or PDF).")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
Separator = Annotated[str | None, typer.Option(metavar="SIGN", help="What stands between columns.")]
Decimal = Annotated[str | None, typer.Option(metavar="SIGN", help="The decimal mark.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1252.")]
ConvertUnits = Annotated[
    bool | None, typer.Option("--convert-units/--keep-units", help="Bring the column to SI by its heading's unit.")
]
Missing = Annotated[
    list[float] | None, typer.Option(metavar="CODE", help="A number that marks a missing value. May be repeated.")
]
DayFirst = Annotated[
    bool | None, typer.Option("--day-first/--month-first", help="How to read a date such as 01/02/2024.")
]
AllowPrograms = Annotated[
    bool, typer.Option("--allow-programs", help="Let the study start the commands of its [programs].")
]


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(50_000)  # Importing makes many objects and no garbage; so does the way out.
    try:
        app(prog_name="seaframe")
    finally:
        gc.freeze()


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib import metadata

        print(f"seaframe {metadata.version('seaframe')}")
        raise typer.Exit


@app.callback()
def _seaframe(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    """How likely is this structure to fail, and what should be done about it?

    Start with: seaframe example cracked_tripod && seaframe run cracked_tripod.toml
    """


def _note(text: str) -> None:
    with suppress(OSError):  # A reader that has gone must not end the run.
        print(printable(text), file=sys.stderr, flush=True)


def _stop(status: int, text: str) -> NoReturn:
    _note(text)
    raise typer.Exit(status)


@functools.cache
def _announce_compiling() -> None:
    _note("Compiling kernels for this machine. It is done once, and later runs start at once.")


@contextmanager
def _working(file: Path | None = None, interrupted: str = "") -> Iterator["WarningLog"]:
    """Turn faults into a message and an exit status, keep standard output clean, and gather the warnings."""
    from ...common.compiled.notices import on_first_compile
    from ...common.errors import ConvergenceError, SeaframeError, collect_warnings

    on_first_compile(_announce_compiling)
    try:
        with redirect_stdout(sys.stderr), collect_warnings() as log:
            yield log
    except SeaframeError as error:
        place = "" if file is None or str(file) in str(error) else f"{file}: "
        _stop(3 if isinstance(error, ConvergenceError) else 2, f"Error: {place}{error}")
    except OSError as error:
        _stop(2, f"Error: {error.filename}: {error.strerror}" if error.filename else f"Error: {error}")
    except MemoryError:
        _stop(2, "Error: out of memory; use fewer elements, steps or samples")
    except KeyboardInterrupt:
        _stop(130, f"Interrupted. {interrupted}".rstrip())


def _load(path: Path, settings: list[str] | None, allow_programs: bool = False, out: Path | None = None) -> "Study":
    from ...common.errors import InputError, located
    from ..schema.expressions import Expression
    from ..study import load_study

    study = load_study(path, allow_programs=allow_programs, runs=(out or Path()) / "runs")
    for setting in settings or ():
        name, sign, text = setting.partition("=")
        with located("--set"):
            if not sign:
                raise InputError(f"expected NAME=VALUE, not {setting!r:.80}")
            study = study.with_values(**{name.strip(): float(Expression(text).evaluate({}))})
    return study


def _plan(path: Path, settings: list[str] | None, allow_programs: bool = False) -> "Plan":
    from ..study import plan_of

    return plan_of(_load(path, settings, allow_programs))


def _structure_plan(path: Path, settings: list[str] | None) -> "Plan | None":
    """That of a study of this file, if it is a structure's and not a study's."""
    if settings or path.suffix.lower() == ".toml":
        return None
    from ...meshes.reading import is_whole_model
    from ..converting import study_of
    from ..study import plan_of

    return plan_of(study_of(path)) if is_whole_model(path) else None


def _warnings(log: "WarningLog") -> str:
    return section("Warnings", wrapped(log.sentences(), "- "))


@app.command()
def run(
    study: StudyPath,
    json: Json = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the report and the results here.")] = None,
    samples: Annotated[int | None, typer.Option(metavar="N", help="Replace the file's number of samples.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Replace the file's seed.")] = None,
    method: Annotated[str | None, typer.Option(metavar="NAME", help="Replace the file's reliability method.")] = None,
    settings: Settings = None,
    threads: Annotated[int | None, typer.Option(metavar="N", help="Use at most this many cores.")] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Send samples to a Dask scheduler, or to 'local' processes.")
    ] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from the checkpoint in --out.")] = False,
    allow_programs: AllowPrograms = False,
) -> None:
    """Run a study and print its results."""
    hint = "Run the same command with --resume to go on." if out else "With --out DIR, a run can be resumed."
    stdout = sys.stdout
    with _working(study, hint) as log, ExitStack() as claim:
        from ...common.compiled.threads import set_threads
        from ...common.errors import InputError
        from ..report.folder import CHECKPOINT, claimed
        from ..study import plan_of

        if resume and out is None:
            raise InputError("--resume needs the --out folder of the run that was stopped")
        loaded = _load(study, settings, allow_programs, out)
        if threads is not None:
            import scipy.linalg  # noqa: F401  The cap reaches only the libraries that are loaded.

            set_threads(threads)
        checkpoint = claim.enter_context(claimed(plan_of(loaded), out)).path / CHECKPOINT if out else None
        deliver = functools.partial(_deliver, out=out, json=json, stdout=stdout, log=log)
        try:
            result = loaded.run(
                samples=samples, seed=seed, method=method, cluster=cluster, checkpoint=checkpoint, resume=resume
            )
        except Exception as error:
            if partial := getattr(error, "partial", None):
                deliver(partial)
            raise
        deliver(result)


def _deliver(result: "StudyResult", *, out: Path | None, json: bool, stdout: TextIO, log: "WarningLog") -> None:
    """Write the result, then print it. It is printed even if it could not be written, and written if nobody reads."""
    from ..report.folder import write_folder
    from ..study import plan_of

    report = None
    try:
        if out and result.study:
            report = write_folder(plan_of(result.study), result, out)
    finally:
        _show(result.to_json() if json else str(result), stdout)
        for sentence in log.sentences():
            if sentence not in result.warnings:
                _note(sentence)
    if report:
        _show(printable(f"\nReport: {report}"), sys.stderr if json else stdout)


def _show(text: str, stream: TextIO) -> None:
    try:
        print(text, file=stream, flush=True)
    except BrokenPipeError:  # Python would try the pipe again on its way out, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@app.command()
def check(study: StudyPath, settings: Settings = None) -> None:
    """Validate a study or a structure's file without solving it, and give its mass and its loads' resultants."""
    with _working(study) as log:
        from ..report.description import describe

        text = describe(_structure_plan(study, settings) or _plan(study, settings))
    print(page(text, _warnings(log), "The study is valid."))


@app.command()
def convert(
    source: Annotated[Path, typer.Argument(help="A structure's file, or a study with a [mesh].", readable=False)],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The study file; beside SOURCE by default.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace that file if it exists.")] = False,
    scale: Annotated[float | None, typer.Option(metavar="X", help="Metres in the file's unit of length.")] = None,
    mass_scale: Annotated[float | None, typer.Option(metavar="X", help="Kilograms in its unit of mass.")] = None,
) -> None:
    """Write a SACS, Sesam, windIO, SubDyn or Nastran model, or a mesh, as a study file."""
    with _working(source) as log:
        from ..converting import convert as write

        written = write(source, out, overwrite=overwrite, scale=scale, mass_scale=mass_scale)
    print(page(_warnings(log), f"Wrote {written}"))


@app.command()
def view(
    study: StudyPath,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save a PNG, JPG, SVG, PDF or GIF instead of opening a window.")
    ] = None,
    what: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="model, static, mode, buckling, transient, utilisation, collapse, design_point or risk.",
        ),
    ] = None,
    colour: Annotated[
        str | None, typer.Option("--colour", "--color", metavar="NAME", help="displacement, stress or energy.")
    ] = None,
    mode: Annotated[int | None, typer.Option(metavar="N", help="The mode to show, from 1.")] = None,
    limit_state: Annotated[str | None, typer.Option(metavar="NAME", help="Show its design point.")] = None,
    combination: Annotated[str | None, typer.Option(metavar="NAME", help="The combination of load cases.")] = None,
    scale: Annotated[float | None, typer.Option(metavar="X", help="The magnification of displacements.")] = None,
    azimuth: Annotated[float | None, typer.Option(metavar="DEGREES", help="Where to look from.")] = None,
    elevation: Annotated[float | None, typer.Option(metavar="DEGREES", help="How high to look from.")] = None,
    names: Annotated[bool, typer.Option("--names", help="Label the nodes.")] = False,
    axes: Annotated[bool, typer.Option("--axes", help="Draw the members' local axes.")] = False,
    frames: Annotated[int | None, typer.Option(metavar="N", help="The frames of an animation.")] = None,
    settings: Settings = None,
    allow_programs: AllowPrograms = False,
) -> None:
    """Show the structure or its results in 3D."""
    with _working(study) as log:
        from .view import view as show

        saved = show(
            _plan(study, settings, allow_programs),
            out=out,
            what=what,
            colour=colour,
            mode=mode,
            limit_state=limit_state,
            combination=combination,
            scale=scale,
            azimuth=azimuth,
            elevation=elevation,
            names=names,
            axes=axes,
            frames=frames,
        )
    if text := page(_warnings(log), f"Saved {saved}" if saved else ""):
        print(text)


@app.command()
def site(
    record: Annotated[Path, typer.Argument(help="A buoy or hindcast record of sea states.", readable=False)],
    height: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column of Hs, if its heading is not known.")
    ] = None,
    zero_crossing_period: Annotated[str | None, typer.Option(metavar="NAME", help="The column of Tz.")] = None,
    peak_period: Annotated[str | None, typer.Option(metavar="NAME", help="The column of Tp.")] = None,
    direction: Annotated[str | None, typer.Option(metavar="NAME", help="The column of the waves' direction.")] = None,
    time: Annotated[str | None, typer.Option(metavar="NAME", help="The column of dates.")] = None,
    period: Periods = None,
    model: Annotated[str | None, typer.Option(metavar="NAME", help="exponentiated_weibull or weibull.")] = None,
    threshold: Annotated[float | None, typer.Option(metavar="M", help="The Hs over which storms count.")] = None,
    storm_gap_hours: Annotated[
        float | None, typer.Option(metavar="H", help="What ends a storm; 48 by default.")
    ] = None,
    tail: Annotated[str | None, typer.Option(metavar="NAME", help="exponential or pareto.")] = None,
    state_hours: Annotated[float | None, typer.Option(metavar="H", help="A sea state's length, for contours.")] = None,
    depth: Annotated[float | None, typer.Option(metavar="M", help="The water's depth, which gives crests.")] = None,
    sectors: Annotated[int | None, typer.Option(metavar="N", help="Sectors of heading; 8 by default.")] = None,
    direction_is: Annotated[str | None, typer.Option(metavar="WORD", help="from (the default) or towards.")] = None,
    x_bearing: Annotated[
        float | None, typer.Option(metavar="DEG", help="Of the model's x axis; 90 by default.")
    ] = None,
    gamma: Annotated[float | None, typer.Option(metavar="X", help="JONSWAP's peak enhancement.")] = None,
    out: PlotFile = None,
    json: Json = False,
    sheet: Sheet = None,
    separator: Separator = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    convert_units: ConvertUnits = None,
    missing: Missing = None,
    day_first: DayFirst = None,
) -> None:
    """Contours, storms and design waves from a record of sea states, with plots."""
    keys = {key: value for key, value in locals().items() if key not in ("record", "period", "out", "json")}
    with _working() as log:
        from .pictures import check_picture_name, save_picture
        from .site import RecordSite

        if out:
            check_picture_name(out, [record])
        found = RecordSite(record, keys | {"return_periods": period or None, "missing": missing or None})
        if out:
            save_picture(found.plot, out)
        text = found.to_json(log.sentences()) if json else page(found.describe(), _warnings(log))
    print(text)


@app.command()
def fit(
    data: Annotated[Path, typer.Argument(help="A CSV, text, Excel or OpenFAST file.", readable=False)],
    column: Annotated[str | None, typer.Option(metavar="NAME", help="Needed if several hold numbers.")] = None,
    distribution: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A distribution to try. May be repeated.")
    ] = None,
    method: Annotated[str, typer.Option(metavar="NAME", help="likelihood, moments or least_squares.")] = "likelihood",
    block: Annotated[
        str | None, typer.Option(metavar="SIZE", help="Fit the maxima of each year, month, week, day, or N rows.")
    ] = None,
    per_year: Annotated[
        float | None, typer.Option(metavar="N", help="Values or blocks in a year; 1 unless --block tells.")
    ] = None,
    period: Periods = None,
    out: PlotFile = None,
    json: Json = False,
    sheet: Sheet = None,
    separator: Separator = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    convert_units: ConvertUnits = None,
    missing: Missing = None,
    day_first: DayFirst = None,
) -> None:
    """Rank distributions for a column of data, with return values and a plot."""
    with _working() as log:
        from ...common.tables.reading import read_table
        from .fit import fit_column
        from .pictures import check_picture_name, save_picture

        if out:
            check_picture_name(out, [data])
        reading: dict[str, Any] = {"sheet": sheet, "separator": separator, "decimal": decimal, "encoding": encoding}
        reading |= {"convert_units": convert_units, "missing": missing or None, "day_first": day_first}
        table = read_table(data, **reading)
        found = fit_column(
            table, column, distributions=distribution, method=method, block=block, per_year=per_year, periods=period
        )
        if out:
            save_picture(found.plot, out)
        text = found.to_json(log.sentences()) if json else page(found.describe(data, reading), _warnings(log))
    print(text)


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="Leave it out to list the examples.")] = None,
    folder: Annotated[Path, typer.Argument(help="Where to put the copy.")] = Path(),
) -> None:
    """Copy out a shipped example, or list them."""
    with _working():
        from .shipped import copy_example, describe_example, example_files, how_to_run

        if name is None:
            rows = [[known, describe_example(files)] for known, files in example_files().items()]
            text = section("Copy one with: seaframe example NAME", columns(rows, left=2))
        else:
            copies = copy_example(name, folder)
            text = page(section("Copied", map(str, copies)), section("Run it with", how_to_run(copies)))
    print(text)


@app.command()
def schema() -> None:
    """Print the study file's JSON Schema, for editors."""
    import json

    from ..jobs.registry import OWN_TABLES
    from ..schema.json_schema import study_schema

    print(json.dumps(study_schema(OWN_TABLES), indent=1))
