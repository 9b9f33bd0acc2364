"""Member, joint and shell checks, and stress concentration: arrays in, utilisations out, a file for each standard.

It may use `common` and `elements`.
"""

from .load_path import Shares, load_path_shares
from .simple_joints import JointStrength

__all__ = ["JointStrength", "Shares", "load_path_shares"]
