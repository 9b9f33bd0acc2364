"""What local buckling leaves of a thin tube's strength, after ISO 19902:2020, 13.2.3.3 and 13.2.4."""

from typing import Any

import numpy as np

from .iso19902 import local_shares

THINNEST = 120.0
"""The largest diameter over thickness that the equations cover."""
_LEAST_SHARE = 0.05


def local_buckling_shares(slenderness: Any, yield_strain: Any) -> tuple[Any, Any]:
    """The shares of the squash load and of the plastic moment, for D / t and fy / E."""
    compression, bending = local_shares(slenderness * yield_strain)
    return compression, np.maximum(bending, _LEAST_SHARE)
