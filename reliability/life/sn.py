"""S-N curves and Miner's damage."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import InputError, one_of
from ...common.samples import Array, Value, assign, number, require, sample_count
from .ranges import StressRanges
from .unit_slips import check_curve, check_size

MPA = 1e6
_TABLE, _MANY_PARTS = 48, 24


@dataclass(frozen=True, eq=False, kw_only=True)
class SnCurve:
    """log10 N = log_a + shift - slope · log10(range / 1 MPa), with an optional flatter line for small ranges.

    The two lines meet where they cross. `shift` moves both by that many decades of life, which makes a curve random.
    In a wall thicker than `reference_thickness` (m), ranges are raised by the ratio to the power `thickness_exponent`.
    """

    log_a: Value
    slope: Value
    second_log_a: Value | None = None
    second_slope: Value | None = None
    reference_thickness: Value = 0.025
    thickness_exponent: Value = 0.0
    shift: Value = 0.0

    def __post_init__(self) -> None:
        assign(
            self,
            log_a=number("log_a", self.log_a, above=0, below=100),
            slope=number("slope", self.slope, above=0, at_most=25),
            reference_thickness=number("reference_thickness", self.reference_thickness, above=0),
            thickness_exponent=number("thickness_exponent", self.thickness_exponent, at_least=0),
            shift=number("shift", self.shift, above=-30, below=30),
        )
        if (self.second_log_a is None) != (self.second_slope is None):
            raise InputError("give an S-N curve both second_log_a and second_slope, or neither")
        sample_count(self)
        check_curve(self.log_a, self.slope)
        check_size("reference_thickness", self.reference_thickness)
        if self.second_slope is not None:
            second = number("second_slope", self.second_slope, at_most=25)
            assign(
                self,
                second_slope=require(second > self.slope, second, "second_slope must be above slope"),
                second_log_a=number("second_log_a", self.second_log_a, above=0, below=100),
            )

    def cycles(self, stress_range: Value, *, thickness: Value | None = None) -> Any:
        """The cycles to failure at a constant range (Pa)."""
        stress = number("stress_range", stress_range, above=0) * self._thickness_factor(thickness) / MPA
        check_size("stress_range", stress_range)
        log_cycles = self.log_a - self.slope * np.log10(stress)
        if self.second_log_a is not None and self.second_slope is not None:
            log_cycles = np.maximum(log_cycles, self.second_log_a - self.second_slope * np.log10(stress))
        return 10 ** (log_cycles + self.shift)

    def damage(self, ranges: StressRanges, *, thickness: Value | None = None) -> Any:
        """Miner's sum over one year. `thickness` (m) is that of the wall through which the crack would grow."""
        factor = ranges.factor * self._thickness_factor(thickness) / MPA
        in_mpa = StressRanges(ranges.cycles, ranges.scale, ranges.shape, factor)
        if self.second_log_a is None or self.second_slope is None:
            return in_mpa.moment(self.slope) / 10 ** (self.log_a + self.shift)
        knee = 10 ** ((self.second_log_a - self.log_a) / (self.second_slope - self.slope))
        if _worth_a_table(ranges, factor, knee, self.slope, self.second_slope):
            large, small = _tabulated(in_mpa, knee, self.slope, self.second_slope)
        else:
            large, small = in_mpa.moment(self.slope, above=knee), in_mpa.moment(self.second_slope, below=knee)
        return (large / 10**self.log_a + small / 10**self.second_log_a) / 10**self.shift

    def life(self, ranges: StressRanges, *, thickness: Value | None = None, capacity: Value = 1.0) -> Any:
        """The years until Miner's sum reaches `capacity`."""
        with np.errstate(divide="ignore"):
            return np.divide(number("capacity", capacity, above=0), self.damage(ranges, thickness=thickness))

    def utilisation(
        self, ranges: StressRanges, *, years: Value, thickness: Value | None = None, design_factor: Value = 1.0
    ) -> Any:
        """The unity check: Miner's sum over `years`, times the design fatigue factor (DFF)."""
        factor = number("years", years, above=0) * number("design_factor", design_factor, at_least=1)
        return factor * self.damage(ranges, thickness=thickness)

    def _thickness_factor(self, thickness: Value | None) -> Value:
        if thickness is None:
            if np.any(self.thickness_exponent != 0):
                raise InputError("this S-N curve has a thickness effect; give the wall's thickness")
            return 1.0
        ratio = number("thickness", thickness, above=0) / self.reference_thickness
        check_size("thickness", thickness)
        return np.maximum(ratio, 1.0) ** self.thickness_exponent


def _worth_a_table(ranges: StressRanges, factor: Value, *constants: Value) -> bool:
    """Whether many samples differ only in the factor on many smooth parts."""
    alike = not any(map(np.ndim, constants)) and all(part.ndim == 1 for part in ranges._parts())
    smooth = alike and ranges.shape.size >= _MANY_PARTS and bool(np.isfinite(ranges.shape).all())
    return smooth and np.size(factor) > 2 * _TABLE and bool(np.any(np.greater(factor, 0)))


def _tabulated(ranges: StressRanges, knee: Value, slope: Value, second_slope: Value) -> tuple[Array, Array]:
    """The moments above and below the knee, by a spline in the logarithm of the factor. Their error is under 1e-4."""
    from scipy.interpolate import CubicSpline

    factor = np.asarray(ranges.factor)
    logs = np.log(np.where(factor > 0, factor, np.nanmax(factor)))
    nodes = np.linspace(logs.min() - 0.01, logs.max() + 0.01, max(_TABLE, int(np.ptp(logs) * _TABLE / 4)))
    at_nodes = StressRanges(ranges.cycles, ranges.scale, ranges.shape, np.exp(nodes))
    both = np.column_stack([at_nodes.moment(slope, above=knee), at_nodes.moment(second_slope, below=knee)])
    large, small = np.exp(CubicSpline(nodes, np.log(both + 1e-9 * both.min(axis=1, keepdims=True) + 1e-300))(logs)).T
    return large * np.sign(factor), small * np.sign(factor)


_ENVIRONMENTS = ("air", "cathodic_protection", "free_corrosion")
# The first slope; its log a in air and with protection; log a of the line of slope 5; the thickness exponent; and
# for free corrosion, log a and the thickness exponent.
_DNV = {
    "B1": (4, 15.117, 14.917, 17.146, 0.0, 12.436, 0.0),
    "B2": (4, 14.885, 14.685, 16.856, 0.0, 12.262, 0.0),
    "C": (3, 12.592, 12.192, 16.320, 0.05, 12.115, 0.15),
    "C1": (3, 12.449, 12.049, 16.081, 0.10, 11.972, 0.15),
    "C2": (3, 12.301, 11.901, 15.835, 0.15, 11.824, 0.15),
    "D": (3, 12.164, 11.764, 15.606, 0.20, 11.687, 0.20),
    "E": (3, 12.010, 11.610, 15.350, 0.20, 11.533, 0.20),
    "F": (3, 11.855, 11.455, 15.091, 0.25, 11.378, 0.25),
    "F1": (3, 11.699, 11.299, 14.832, 0.25, 11.222, 0.25),
    "F3": (3, 11.546, 11.146, 14.576, 0.25, 11.068, 0.25),
    "G": (3, 11.398, 10.998, 14.330, 0.25, 10.921, 0.25),
    "W1": (3, 11.261, 10.861, 14.101, 0.25, 10.784, 0.25),
    "W2": (3, 11.107, 10.707, 13.845, 0.25, 10.630, 0.25),
    "W3": (3, 10.970, 10.570, 13.617, 0.25, 10.493, 0.25),
    "T": (3, 12.48, 12.18, 16.13, 0.25, 12.03, 0.25),
}


def dnv_curve(curve: str, environment: str, *, shift: Value = 0.0) -> SnCurve:
    """A design curve after DNV-RP-C203, April 2016: "B1" to "W3", or "T" for tubular joints.

    `environment` is "air", or seawater with "cathodic_protection" or "free_corrosion". The standard itself was not
    opened; the manual says what the constants were checked against. A design curve lies two deviations of 0.2 below
    the mean one, so a normal `shift` of mean 0.4 and deviation 0.2 gives the tests' scatter; that deviation is from
    memory and could not be checked.
    """
    slope, in_air, protected, second_log_a, exponent, corroding, corroding_exponent = _DNV[
        one_of("S-N curve", curve, _DNV)
    ]
    common: dict[str, Any] = {"reference_thickness": 0.016 if curve == "T" else 0.025, "shift": shift}
    if one_of("environment", environment, _ENVIRONMENTS) == "free_corrosion":
        return SnCurve(log_a=corroding, slope=3.0, thickness_exponent=corroding_exponent, **common)
    log_a = in_air if environment == "air" else protected
    return SnCurve(
        log_a=log_a, slope=slope, second_log_a=second_log_a, second_slope=5.0, thickness_exponent=exponent, **common
    )
