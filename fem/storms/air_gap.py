"""The clearance between the highest crest and the deck."""

import functools
from collections.abc import Mapping

import numpy as np

from ...common.errors import InputError, merging_warnings
from ...common.samples import Value
from ..frame.deck_loads import check_crest
from ..model.model import Model
from .headings import storm_loadings


@merging_warnings()
def air_gap(model: Model, *, node: str | None = None, factors: Mapping[str, Value] | None = None) -> Value:
    """From the crest, with tide and surge, up to the deck's underside, m. It is negative if the crest is higher.

    Args:
        node: Measure up to this node, or to the lowest of a group, in the place of the sea's deck.
        factors: A combination. The gap is the least under its storms; by default, under the sea and all storms.
    """
    from ...loads.morison.wave_in_deck import crest_level

    waters = [loading.model for loading in storm_loadings(model, factors) if "sea" in loading.factors]
    waters = [own for own in [*waters, *[model] * (factors is None)] if own.sea and own.sea.wave]
    if model.sea is None or not waters:
        raise InputError("an air gap needs a wave: give the sea one, or name a combination that holds a storm")
    if node is not None:
        underside = functools.reduce(np.minimum, [model.nodes[name][2] for name in model.nodes_of(node)])
    elif model.sea.deck:
        underside = model.sea.deck.bottom
        check_crest(waters[0])
    else:
        raise InputError("an air gap needs the sea's `deck`, or a `node` at the deck's underside")
    gap = underside - functools.reduce(np.maximum, [crest_level(own.sea) for own in waters if own.sea])
    return gap if np.ndim(gap) else float(gap)
