"""Random variables, and the probability that a function of them fails.

It may use `common` alone: it sees functions, never a `Model`.
"""

from .analyses.analysis import METHODS, analyse, failure_probability
from .analyses.fit_uncertainty import FitUncertainty, fit_uncertainty
from .analyses.inspection import Costs, Inspection, Risk, RiskContours, RocCurve, roc_curve
from .analyses.inverse import InverseForm, inverse_form
from .analyses.sensitivity import sobol_indices, variance_ratios
from .analyses.sweeps import Sweep, sweep
from .distributions.extreme_values import GEV, GPD
from .distributions.families import Beta, Exponential, Gamma, Gumbel, Law, LogNormal, Normal, ScipyLaw, Uniform, Weibull
from .distributions.tabulated import Predictive
from .distributions.variables import Conditional, Variables
from .fitting.extremes import block_maxima, return_period, return_value
from .fitting.fits import Fit, Ranking, fit_law, rank_laws
from .fitting.goodness import GoodnessOfFit
from .methods.results import Analysis, DesignPoint, FailureProbability, SobolIndex, Statistics
from .methods.systems import parallel, series, system_probability
from .programs.outputs import ProgramOutput
from .programs.program import Program
from .running.evaluation import ScalarModel
from .running.execution import execution

__all__ = [
    "Analysis",
    "Beta",
    "Conditional",
    "Costs",
    "DesignPoint",
    "Exponential",
    "FailureProbability",
    "Fit",
    "FitUncertainty",
    "GEV",
    "GPD",
    "Gamma",
    "GoodnessOfFit",
    "Gumbel",
    "Inspection",
    "InverseForm",
    "Law",
    "LogNormal",
    "METHODS",
    "Normal",
    "Predictive",
    "Program",
    "ProgramOutput",
    "Ranking",
    "Risk",
    "RiskContours",
    "RocCurve",
    "ScalarModel",
    "ScipyLaw",
    "SobolIndex",
    "Statistics",
    "Sweep",
    "Uniform",
    "Variables",
    "Weibull",
    "analyse",
    "block_maxima",
    "execution",
    "failure_probability",
    "fit_law",
    "fit_uncertainty",
    "inverse_form",
    "parallel",
    "rank_laws",
    "return_period",
    "return_value",
    "roc_curve",
    "series",
    "sobol_indices",
    "sweep",
    "system_probability",
    "variance_ratios",
]
