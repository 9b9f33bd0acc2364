"""Through life: fatigue, crack growth, the structure's annual probability of failure, and inspection plans.

It may use `design` and all before it.
"""

from .assessment import assess_life, plan_inspections
from .chain import Joint
from .costs import ExpectedCost, PlanCosts
from .detection import Finding, InspectionMethod, PodCurve, dnv_inspection
from .fragility import Fragility, storm_fragilities
from .growth import CrackGrowth, grow_crack
from .ranges import StressRanges, counted_ranges, moment_ranges, rainflow, spectral_ranges, weibull_ranges
from .redistribution import Redistribution
from .results import Campaign, JointRisk, LifeResult
from .sampling import CrackSamples, LifeProbability, life_probability, sample_cracks
from .sections import SectionFatigue, section_fatigue
from .sn import SnCurve, dnv_curve

__all__ = [
    "Campaign",
    "PlanCosts",
    "CrackGrowth",
    "CrackSamples",
    "ExpectedCost",
    "Finding",
    "Fragility",
    "InspectionMethod",
    "Joint",
    "JointRisk",
    "LifeProbability",
    "LifeResult",
    "PodCurve",
    "Redistribution",
    "SectionFatigue",
    "SnCurve",
    "StressRanges",
    "assess_life",
    "counted_ranges",
    "dnv_curve",
    "dnv_inspection",
    "grow_crack",
    "life_probability",
    "moment_ranges",
    "plan_inspections",
    "rainflow",
    "sample_cracks",
    "section_fatigue",
    "spectral_ranges",
    "storm_fragilities",
    "weibull_ranges",
]
