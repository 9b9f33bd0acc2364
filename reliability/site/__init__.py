"""The site: from a record of sea states to contours, storms, the year's highest wave and a scatter diagram.

It may use `fitting` and all before it.
"""

from .annual_waves import DesignWave
from .forristall import Forristall
from .joint import Contour, JointModel
from .record import SeaRecord, read_record
from .site import Site
from .storm_peaks import ReturnValue, StormPeaks

__all__ = [
    "Contour",
    "DesignWave",
    "Forristall",
    "JointModel",
    "ReturnValue",
    "SeaRecord",
    "Site",
    "StormPeaks",
    "read_record",
]
