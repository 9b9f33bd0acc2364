"""Materials, sections, the cracked joint and soil.

It may use `common`.
"""

from .crack import crack_compliance
from .hot_spots import ConcentrationFactors, efthymiou_factors, hot_spot_stress
from .material import Material
from .plated import Box, ISection
from .sections import GeneralSection, Rectangle, Section, Tube
from .soil.fleming import fleming_springs
from .soil.layers import ApiClay, ApiSand, LinearSoil, TableSoil
from .soil.pisa import PisaClay, PisaCurve, PisaSand
from .soil.profile import Soil
from .stress_intensity import WeldToe, stress_intensity

__all__ = [
    "ApiClay",
    "ApiSand",
    "Box",
    "ConcentrationFactors",
    "GeneralSection",
    "ISection",
    "LinearSoil",
    "Material",
    "PisaClay",
    "PisaCurve",
    "PisaSand",
    "Rectangle",
    "Section",
    "Soil",
    "TableSoil",
    "Tube",
    "WeldToe",
    "crack_compliance",
    "efthymiou_factors",
    "fleming_springs",
    "hot_spot_stress",
    "stress_intensity",
]
