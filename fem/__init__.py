"""The model of a frame, and its analyses: statics, dynamics, storms, code checks, collapse and welds.

It may use `common`, `elements`, `codes` and `loads`.
"""

from typing import TYPE_CHECKING

from ..common.lazy import on_first_use
from .dynamics.equations import Rayleigh
from .dynamics.modal import BucklingResult, ModalResult, buckling, modes
from .dynamics.transients import TransientResult, transient
from .frame.quantities import mass, volume
from .frame.resultants import centre_of_gravity, resultant
from .joints.finding import find_joints
from .joints.flexibility import with_flexible_joints
from .joints.real_members import RealMember, real_members
from .joints.tubular import Brace, TubularJoint
from .model.model import Model
from .model.responses import Response
from .statics.analysis import static
from .statics.member_results import MemberResult, MemberShape
from .statics.result import StaticResult

if TYPE_CHECKING:
    from .assessment.finding_welds import find_girth_welds, find_welds
    from .assessment.stress_ranges import stress_histories, wave_stress_ranges
    from .assessment.weld_details import ButtWeld
    from .assessment.weld_spectra import stress_spectra
    from .assessment.welds import Weld
    from .checks.code_check import CodeCheck, code_check
    from .checks.combinations import code_combinations
    from .collapse.analysis import PushoverResult, pushover
    from .collapse.path import CollapseEvent, CollapsePath
    from .dynamics.frequency_domain import FrequencyResult, frequency_response
    from .dynamics.sea_states import ScatterDiagram
    from .storms.air_gap import air_gap
    from .storms.envelope import Envelope, envelope
    from .storms.headings import StormLoading, storm_loadings
    from .storms.load_cases import Peak
    from .turbine.histories import TurbineHistories, turbine_histories
    from .turbine.spectra import TurbineSpectra, turbine_spectra
    from .turbine.table import WindWaveTable
    from .turbine.window import FrequencyWindow, frequency_window

__all__ = [
    "Brace",
    "BucklingResult",
    "ButtWeld",
    "CodeCheck",
    "CollapseEvent",
    "CollapsePath",
    "Envelope",
    "FrequencyResult",
    "FrequencyWindow",
    "MemberResult",
    "MemberShape",
    "ModalResult",
    "Model",
    "Peak",
    "PushoverResult",
    "Rayleigh",
    "RealMember",
    "Response",
    "ScatterDiagram",
    "StaticResult",
    "StormLoading",
    "TransientResult",
    "TurbineHistories",
    "TurbineSpectra",
    "TubularJoint",
    "Weld",
    "WindWaveTable",
    "air_gap",
    "buckling",
    "centre_of_gravity",
    "resultant",
    "code_check",
    "code_combinations",
    "envelope",
    "find_girth_welds",
    "find_joints",
    "find_welds",
    "frequency_response",
    "frequency_window",
    "mass",
    "modes",
    "pushover",
    "real_members",
    "static",
    "storm_loadings",
    "stress_histories",
    "stress_spectra",
    "transient",
    "turbine_histories",
    "turbine_spectra",
    "volume",
    "wave_stress_ranges",
    "with_flexible_joints",
]

__getattr__ = on_first_use(
    __name__,
    {
        "assessment.finding_welds": "find_girth_welds find_welds",
        "assessment.stress_ranges": "stress_histories wave_stress_ranges",
        "assessment.weld_details": "ButtWeld",
        "assessment.weld_spectra": "stress_spectra",
        "assessment.welds": "Weld",
        "checks.code_check": "CodeCheck code_check",
        "checks.combinations": "code_combinations",
        "collapse.analysis": "PushoverResult pushover",
        "collapse.path": "CollapseEvent CollapsePath",
        "dynamics.frequency_domain": "FrequencyResult frequency_response",
        "dynamics.sea_states": "ScatterDiagram",
        "storms.air_gap": "air_gap",
        "storms.envelope": "Envelope envelope",
        "storms.headings": "StormLoading storm_loadings",
        "storms.load_cases": "Peak",
        "turbine.histories": "TurbineHistories turbine_histories",
        "turbine.spectra": "TurbineSpectra turbine_spectra",
        "turbine.table": "WindWaveTable",
        "turbine.window": "FrequencyWindow frequency_window",
    },
)


def __dir__() -> list[str]:
    return __all__
