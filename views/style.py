"""What all pictures share: colours, units, text that stays text, and saving."""

import functools
import io
import math
import unicodedata
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

import numpy as np

from ..common.errors import InputError
from ..common.text import FilePath, write_atomic

if TYPE_CHECKING:
    from matplotlib.figure import Figure

P = ParamSpec("P")
T = TypeVar("T")

INK, GREY, FAINT = "#1f2933", "#66727f", "#dde3e8"
BLUE, ORANGE, GREEN, RED = "#1f66a8", "#dd8418", "#238b62", "#c8322b"
SERIES = (BLUE, ORANGE, GREEN, "#8659b0", "#2aa3bd", "#8c6242", "#cf6ba5", GREY)
SOILS = ("#e6d3a7", "#c9ae8a", "#d9ce9b", "#b7a48f")
FORMATS = ("png", "jpg", "jpeg", "svg", "pdf")

_PREFIXES = {-2: "µ", -1: "m", 0: "", 1: "k", 2: "M", 3: "G"}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SPELLINGS = {"N m": "N·m", "m3": "m³", "m/s2": "m/s²", "rad/s2": "rad/s²"}
_SETTINGS: dict[Any, Any] = {
    "font.size": 9.5,
    "text.usetex": False,
    "text.parse_math": True,  # or an escaped dollar sign keeps its backslash
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "grid.linewidth": 0.6,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "svg.hashsalt": "seaframe",
}


@contextmanager
def house_style(more: Any = ()) -> Iterator[None]:
    """seaframe's look, without touching the user's settings of matplotlib."""
    import matplotlib

    with matplotlib.rc_context(_SETTINGS | dict(more)), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        yield


def styled(draw: Callable[P, T]) -> Callable[P, T]:
    @functools.wraps(draw)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        with house_style():
            return draw(*args, **kwargs)

    return wrapper


def panels(figure: Any, size: tuple[float, float], rows: int = 1, columns: int = 1, **options: Any) -> tuple[Any, Any]:
    """The user's figure or a new one of `size` inches, and its axes in a flat array."""
    from matplotlib.figure import Figure

    if figure is None:
        figure = Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()


def legend(axes: Any) -> None:
    """A legend under the panels, where it hides nothing."""
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        across = max(1, int(axes.figure.bbox.width / axes.figure.dpi / (0.55 + 0.06 * max(map(len, labels)))))
        rows = -(-len(labels) // across)
        if axes.figure.get_constrained_layout():
            axes.figure.legend(handles, labels, loc="outside lower center", ncols=-(-len(labels) // rows))
        else:
            axes.legend(handles, labels)


def shortened(name: Any, most: int = 40) -> str:
    """A user's text on one line of bounded length, without control characters."""
    text = "".join(" " if unicodedata.category(char)[0] == "C" else char for char in str(name))
    return text if len(text) <= most else f"{text[: most * 2 // 3]}…{text[-(most // 3) + 1 :]}"


def literal(name: Any, most: int = 40) -> str:
    """A user's text as matplotlib must get it: `$` would start a formula, and a leading `_` hide it from a legend."""
    text = shortened(name, most).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def scaled_unit(values: Any, unit: str) -> tuple[float, str]:
    """What to divide SI values by so that they read well, and the unit that they then have."""
    unit = _SPELLINGS.get(unit, unit)
    values = np.abs(np.asarray(values, dtype=float))
    peak = values[np.isfinite(values)].max(initial=0.0)
    if not peak:
        return 1.0, unit
    power = math.floor(math.log10(peak) / 3)
    if unit in ("N", "N·m", "N/m", "N·m/m", "Pa", "J", "J/m"):
        power = min(max(power, 0), 2 if unit == "Pa" else 3)
    elif unit in ("m", "m/s", "rad"):
        power = min(max(power, -2), 0)
    elif unit == "kg" and power > 0:
        return 1e3, "t"
    elif abs(math.log10(peak) - 1) > 4.5:
        return 10.0 ** (3 * power), f"× {power_of_ten(3 * power)} {unit}".rstrip()
    else:
        power = 0
    return 10.0 ** (3 * power), _PREFIXES[power] + unit


def amount(value: float, unit: str = "", digits: int = 3) -> str:
    """An SI value in a unit that suits it, such as "41.2 mm"."""
    divisor, shown = scaled_unit(value, unit)
    rounded = float(f"{value / divisor:.{digits}g}") + 0.0
    return f"{rounded:,.{max(digits, 6)}g} {shown}".rstrip().replace("-", "−")


def axis_label(name: Any, values: Any, unit: str = "") -> tuple[float, str]:
    """What to divide SI values by, and the label of their axis."""
    divisor, shown = scaled_unit(values, unit)
    return divisor, literal(name, 60) + (f" ({literal(shown)})" if shown else "")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED)


def probability(value: float, digits: int = 2) -> str:
    """Such as "0.25" or "2.5 × 10⁻⁴"."""
    if not 0 < value < 0.01:
        return f"{value:.{digits if value < 0.9 else digits + 3}g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa} × {power_of_ten(int(exponent))}"


def log_ticks(axis: Any) -> None:
    """Label a logarithmic axis without formulas, and between the powers of ten where it spans few of them."""
    from matplotlib.ticker import FuncFormatter

    def label(value: float, _: Any) -> str:
        low, high = sorted(axis.get_view_interval())
        digit, exponent = f"{value:.0e}".split("e")
        if digit not in ("1" if high > 60 * low else "125" if high > 5 * low else "123456789"):
            return ""
        if low >= 1e-3 and high <= 1e5 or high < 1.5 * low:
            return f"{value:,.6g}" if high < 1e6 else f"{value:.3g}"
        return f"{digit}×" * (digit != "1") + power_of_ten(int(exponent))

    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_formatter(FuncFormatter(label))


def format_of(path: FilePath, known: tuple[str, ...]) -> str:
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in known:
        raise InputError(f"cannot write {path}: a picture's name ends in {', '.join(f'.{name}' for name in known)}")
    return kind


def encoded(figure: "Figure", kind: str, dpi: float = 150, **settings: Any) -> bytes:
    """A figure as the bytes of a file. They hold no date, so the same picture gives the same file."""
    buffer = io.BytesIO()
    dateless: Any = {"svg": {"Date": None, "Creator": None, "Type": None}, "pdf": {"CreationDate": None}}.get(kind)
    with house_style(settings):
        figure.savefig(buffer, format=kind, dpi=dpi, facecolor="white", metadata=dateless)
    return buffer.getvalue()


def save(figure: "Figure", path: FilePath, *, dpi: float = 150) -> None:
    """Write a plot as PNG, JPG, SVG or PDF, whole or not at all."""
    write_atomic(path, encoded(figure, format_of(path, FORMATS), dpi))
