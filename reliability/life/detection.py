"""What an inspection can see, and what past inspections saw."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.errors import InputError, one_of
from ...common.samples import Array, assign, number, whole
from .unit_slips import check_size


def single(name: str, value: Any, **bounds: float) -> float:
    """Check a number that cannot be an array of samples."""
    if np.ndim(value):
        raise InputError(f"{name} must be one number; it cannot be random")
    return number(name, value, **bounds)


@dataclass(frozen=True, kw_only=True)
class PodCurve:
    """The log-logistic probability of detection, 1 - 1 / (1 + (size / median) ** slope), with `median` in m."""

    median: float
    slope: float

    def __post_init__(self) -> None:
        assign(self, median=single("median", self.median, above=0), slope=single("slope", self.slope, above=0))
        check_size("median", self.median)

    def __call__(self, size: Any) -> Any:
        with np.errstate(over="ignore"):
            return 1 - 1 / (1 + (np.asarray(size) / self.median) ** self.slope)


@dataclass(frozen=True, kw_only=True)
class InspectionMethod:
    """A way of inspecting a joint.

    `pod` is a probability of detection, or a function of arrays of the crack's `measure` ("depth" or "length", m).
    A through crack is found with at least `through_pod`, as by a check for flooding. `pfa` is the probability of a
    false alarm when no crack is seen. `sizing_error` (m) is the deviation of a measured size.
    """

    pod: float | Callable[[Array], Any]
    measure: str = "depth"
    through_pod: float = 0.0
    pfa: float = 0.0
    sizing_error: float | None = None

    def __post_init__(self) -> None:
        one_of("measure", self.measure, ("depth", "length"))
        assign(
            self,
            pod=self.pod if callable(self.pod) else single("pod", self.pod, at_least=0, at_most=1),
            through_pod=single("through_pod", self.through_pod, at_least=0, at_most=1),
            pfa=single("pfa", self.pfa, at_least=0, below=1),
        )
        if self.sizing_error is not None:
            assign(self, sizing_error=single("sizing_error", self.sizing_error, above=0))
            check_size("sizing_error", self.sizing_error)

    def _detection(self, size: Array, through: Array) -> Array:
        """The probability of finding cracks of these sizes, of which some are `through` the wall."""
        pod = np.asarray(self.pod(size) if callable(self.pod) else self.pod, dtype=float)
        if not (valid := (pod >= 0) & (pod <= 1)).all():
            raise InputError(f"pod must lie between 0 and 1, but the curve gives {pod[~valid].flat[0]:g}")
        return np.maximum(pod, self.through_pod * through)


# What is measured, the median in mm, and the slope.
_DNV = {
    "eddy_current_good": ("depth", 0.40, 1.43),
    "eddy_current_normal": ("depth", 0.45, 0.90),
    "eddy_current_underwater": ("depth", 1.16, 0.90),
    "ultrasonic": ("depth", 0.41, 0.642),
    "visual_easy": ("length", 15.78, 1.079),
    "visual_moderate": ("length", 37.15, 1.095),
    "visual_difficult": ("length", 83.03, 1.079),
}
_DNV |= {name.replace("eddy_current", alike): row for alike in ("mpi", "acfm") for name, row in _DNV.items()}
POD_CURVES = tuple(_DNV)


def dnv_inspection(
    name: str, *, through_pod: float = 0.0, pfa: float = 0.0, sizing_error: float | None = None
) -> InspectionMethod:
    """A method with its PoD curve after DNV-RP-C210, such as "eddy_current_underwater", "ultrasonic" or "visual_easy".

    "mpi" and "acfm" share the three curves of "eddy_current". Visual curves are on the crack's length, and the others
    on its depth. The standard itself was not opened; the manual says what the constants were checked against.
    """
    measure, median, slope = _DNV[one_of("PoD curve", name, _DNV)]
    pod = PodCurve(median=median / 1000, slope=slope)
    return InspectionMethod(pod=pod, measure=measure, through_pod=through_pod, pfa=pfa, sizing_error=sizing_error)


@dataclass(frozen=True, kw_only=True)
class Finding:
    """The outcome of an `inspection` made at the end of a past `year`.

    With neither `size` nor `repaired`, nothing was found. `size` (m) is what was measured on a real crack.
    `repaired` without a size is an indication, true or false, after which the joint was made good.
    """

    year: int
    inspection: InspectionMethod
    size: float | None = None
    repaired: bool = False

    def __post_init__(self) -> None:
        assign(self, year=whole("the year of a finding", self.year, at_least=0))
        if not isinstance(self.inspection, InspectionMethod):
            raise InputError(f"a finding needs the InspectionMethod that made it, not {self.inspection!r:.60}")
        if self.size is not None:
            assign(self, size=single("size", self.size, above=0))
            check_size("size", self.size)
            if self.inspection.sizing_error is None:
                raise InputError("a measured size needs the inspection's sizing_error")

    def _likelihood(self, size: Array, through: Array) -> Array:
        """Of this outcome for cracks of these sizes, up to a factor that keeps it at most 1."""
        seen = self.inspection._detection(size, through)
        if self.size is not None and self.inspection.sizing_error is not None:
            return seen * np.exp(-(((size - self.size) / self.inspection.sizing_error) ** 2) / 2)
        return seen + (1 - seen) * self.inspection.pfa if self.repaired else 1 - seen
