"""What acts on a structure: given loads, the sea and the wind.

It may use `common`.
"""

from typing import TYPE_CHECKING

from ..common.lazy import on_first_use

if TYPE_CHECKING:
    from .applied import (
        Buoyancy,
        Gravity,
        GroundAcceleration,
        ImposedDisplacement,
        LineLoad,
        Load,
        NodalLoad,
        PointLoad,
    )
    from .interface import InterfaceLoad
    from .storm import Resonance, Storm
    from .timing import History, Ramp, Sine, Step
    from .water.coefficients import drag_coefficient, inertia_coefficient
    from .water.current import Current
    from .water.deck import Deck
    from .water.drag_distribution import DragLaw, DragTests, mussel_drag
    from .water.flow_regime import FlowNumbers, flow_numbers
    from .water.marine_growth import MarineGrowth
    from .water.response_surface import KinematicSurface, kinematic_surface
    from .water.sea import Sea
    from .waves.irregular import Irregular, NewWave, WaveComponents
    from .waves.stokes import Stokes
    from .waves.stream import StreamFunction
    from .waves.theory import Airy, Wave
    from .wind.cylinder_drag import CylinderDrag
    from .wind.cylinder_pressures import CylinderPressures, cylinder_pressures
    from .wind.forces import WindArea
    from .wind.operating import Rotor
    from .wind.profiles import LogWind, PowerWind, Wind
    from .wind.rotor import BladeLoad, Polar, RotorThrust, ThrustCurve
    from .wind.standards import EurocodeWind, Rnv99Wind
    from .wind.structural_factor import GustResponse, StructuralFactor
    from .wind.turbulence import Turbulence

__all__ = [
    "Airy",
    "BladeLoad",
    "Buoyancy",
    "Current",
    "CylinderDrag",
    "CylinderPressures",
    "Deck",
    "DragLaw",
    "DragTests",
    "EurocodeWind",
    "FlowNumbers",
    "Gravity",
    "GroundAcceleration",
    "GustResponse",
    "History",
    "ImposedDisplacement",
    "InterfaceLoad",
    "Irregular",
    "KinematicSurface",
    "LineLoad",
    "Load",
    "LogWind",
    "MarineGrowth",
    "NewWave",
    "NodalLoad",
    "PointLoad",
    "Polar",
    "PowerWind",
    "Ramp",
    "Resonance",
    "Rnv99Wind",
    "Rotor",
    "RotorThrust",
    "Sea",
    "Sine",
    "Step",
    "Stokes",
    "Storm",
    "StreamFunction",
    "StructuralFactor",
    "ThrustCurve",
    "Turbulence",
    "Wave",
    "WaveComponents",
    "Wind",
    "WindArea",
    "cylinder_pressures",
    "drag_coefficient",
    "flow_numbers",
    "inertia_coefficient",
    "kinematic_surface",
    "mussel_drag",
]

__getattr__ = on_first_use(
    __name__,
    {
        "applied": "Buoyancy Gravity GroundAcceleration ImposedDisplacement LineLoad Load NodalLoad PointLoad",
        "interface": "InterfaceLoad",
        "storm": "Resonance Storm",
        "timing": "History Ramp Sine Step",
        "water.coefficients": "drag_coefficient inertia_coefficient",
        "water.current": "Current",
        "water.deck": "Deck",
        "water.drag_distribution": "DragLaw DragTests mussel_drag",
        "water.flow_regime": "FlowNumbers flow_numbers",
        "water.marine_growth": "MarineGrowth",
        "water.response_surface": "KinematicSurface kinematic_surface",
        "water.sea": "Sea",
        "waves.irregular": "Irregular NewWave WaveComponents",
        "waves.stokes": "Stokes",
        "waves.stream": "StreamFunction",
        "waves.theory": "Airy Wave",
        "wind.cylinder_drag": "CylinderDrag",
        "wind.cylinder_pressures": "CylinderPressures cylinder_pressures",
        "wind.forces": "WindArea",
        "wind.operating": "Rotor",
        "wind.profiles": "LogWind PowerWind Wind",
        "wind.rotor": "BladeLoad Polar RotorThrust ThrustCurve",
        "wind.standards": "EurocodeWind Rnv99Wind",
        "wind.structural_factor": "GustResponse StructuralFactor",
        "wind.turbulence": "Turbulence",
    },
)


def __dir__() -> list[str]:
    return __all__
