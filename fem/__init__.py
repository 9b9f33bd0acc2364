"""The model of a frame, and its analyses: statics, modes, buckling and motion in time.

It may use `common`, `elements`, `codes` and `loads`.
"""

from .assessment.finding_welds import find_girth_welds, find_welds
from .assessment.stress_ranges import stress_histories, wave_stress_ranges
from .assessment.weld_details import ButtWeld
from .assessment.weld_spectra import stress_spectra
from .assessment.welds import Weld
from .collapse.analysis import PushoverResult, pushover
from .collapse.path import CollapseEvent, CollapsePath
from .dynamics.equations import Rayleigh
from .dynamics.frequency_domain import FrequencyResult, frequency_response
from .dynamics.modal import BucklingResult, ModalResult, buckling, modes
from .dynamics.sea_states import ScatterDiagram
from .dynamics.transients import TransientResult, transient
from .frame.quantities import mass, volume
from .joints.finding import find_joints
from .joints.flexibility import with_flexible_joints
from .joints.real_members import RealMember, real_members
from .joints.tubular import Brace, TubularJoint
from .model.model import Model
from .model.responses import Response
from .statics.analysis import static
from .statics.member_results import MemberResult, MemberShape
from .statics.result import StaticResult
from .storms.air_gap import air_gap
from .storms.headings import StormLoading, storm_loadings

__all__ = [
    "StormLoading",
    "storm_loadings",
    "Brace",
    "RealMember",
    "TubularJoint",
    "find_joints",
    "real_members",
    "BucklingResult",
    "ButtWeld",
    "CollapseEvent",
    "CollapsePath",
    "FrequencyResult",
    "MemberResult",
    "MemberShape",
    "ModalResult",
    "Model",
    "PushoverResult",
    "Rayleigh",
    "Response",
    "ScatterDiagram",
    "StaticResult",
    "TransientResult",
    "Weld",
    "air_gap",
    "buckling",
    "find_girth_welds",
    "find_welds",
    "frequency_response",
    "mass",
    "modes",
    "pushover",
    "static",
    "stress_histories",
    "stress_spectra",
    "transient",
    "volume",
    "wave_stress_ranges",
    "with_flexible_joints",
]
