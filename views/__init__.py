"""3D scenes through PyVista, and plots through matplotlib. Neither library is loaded until a picture is drawn.

It may use all but `studies`.
"""

from .plots.collapse import plot_pushover
from .plots.decisions import plot_design, plot_life, plot_risk_contours, plot_roc, plot_sweep
from .plots.flow import plot_cylinder_pressures, plot_drag_distribution, plot_flow_numbers
from .plots.members import plot_forces, plot_history, plot_pile, plot_py_curves
from .plots.site import plot_site
from .plots.turbine import plot_frequency_window, plot_section_fatigue
from .plots.uncertainty import plot_convergence, plot_fit, plot_histogram, plot_importance
from .scenes.collapse import view_collapse
from .scenes.scene import Scene
from .scenes.structure import view_design_point, view_mode, view_model, view_risk, view_static, view_transient
from .scenes.utilisation import view_utilisation
from .style import save

__all__ = [
    "Scene",
    "plot_convergence",
    "plot_cylinder_pressures",
    "plot_design",
    "plot_drag_distribution",
    "plot_fit",
    "plot_flow_numbers",
    "plot_forces",
    "plot_frequency_window",
    "plot_histogram",
    "plot_history",
    "plot_importance",
    "plot_life",
    "plot_pile",
    "plot_pushover",
    "plot_py_curves",
    "plot_risk_contours",
    "plot_roc",
    "plot_section_fatigue",
    "plot_site",
    "plot_sweep",
    "save",
    "view_collapse",
    "view_design_point",
    "view_mode",
    "view_model",
    "view_risk",
    "view_static",
    "view_transient",
    "view_utilisation",
]
