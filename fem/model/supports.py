"""The supports that act, once the soil and the springs are known."""

import numpy as np

from ...common.constants import COMPONENTS
from ...loads.applied import ImposedDisplacement
from .model import Model


def acting_supports(model: Model) -> dict[str, tuple[str, ...]]:
    """The model's supports. A generated pile's tip is let go wherever the soil or a spring holds it instead."""
    supports = dict(model.supports)
    for (tip, component), head in model._stand_ins.items():
        if component in supports.get(tip, ()) and _carried(model, head, tip, component):
            supports[tip] = tuple(held for held in supports[tip] if held != component)
    return supports


def _carried(model: Model, head: str, tip: str, component: str) -> bool:
    for load in model.loads:
        if (
            isinstance(load, ImposedDisplacement)
            and getattr(load, component) is not None
            and tip in model.nodes_of(load.node)
        ):
            return False
    index = COMPONENTS.index(component)
    if any(spring.node == tip and np.any(spring.matrix[index][index]) for spring in model.springs):
        return True
    if component != "z" or model.soil is None:
        return False
    return model.soil.bears(*(model.soil.surface - model.nodes[node][2] for node in (head, tip)))
