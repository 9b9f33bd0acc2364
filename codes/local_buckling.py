"""What local buckling leaves of a thin tube's strength, after ISO 19902:2020, 13.2.3.3 and 13.2.4."""

from typing import Any

import numpy as np

THINNEST = 120.0
"""The largest diameter over thickness that the equations cover."""
_ELASTIC_FROM = 1.911
_LEAST_SHARE = 0.05


def local_buckling_shares(slenderness: Any, yield_strain: Any) -> tuple[Any, Any]:
    """The shares of the squash load and of the plastic moment, for D / t and fy / E."""
    x = slenderness * yield_strain
    ratio = x / 0.6
    compression = np.where(ratio > _ELASTIC_FROM, 1 / ratio, np.minimum(1.047 - 0.274 * ratio, 1))
    return compression, np.clip(np.maximum(1.13 - 2.58 * x, 0.94 - 0.76 * x), _LEAST_SHARE, 1)
