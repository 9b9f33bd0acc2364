"""Member, joint and shell checks, and stress concentration: arrays in, utilisations out, a file for each standard.

It may use `common` and `elements`.
"""

from .efthymiou import k_joint_factors, x_joint_factors
from .girth_welds import girth_weld_factors
from .load_path import Shares, load_path_shares
from .members import member_utilisations, shell_utilisations
from .simple_joints import JointStrength

__all__ = [
    "JointStrength",
    "Shares",
    "girth_weld_factors",
    "k_joint_factors",
    "load_path_shares",
    "member_utilisations",
    "shell_utilisations",
    "x_joint_factors",
]
