"""Designs of experiment: where to run a model. Each returns one array of values for each input."""

import itertools
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from scipy import special

from ...common.errors import InputError, located, one_of
from ...common.samples import Array, vector, whole
from ..distributions.families import Uniform
from ..distributions.variables import Variables, as_variables
from ..running.evaluation import MARGIN, Evaluator
from ..running.execution import choose_seed, execution

Bounds: TypeAlias = Mapping[str, tuple[float, float]]
_MOST_RUNS = 1_000_000
_MOST_OPTIMISED = 2000


def full_factorial(bounds: Bounds, *, levels: int | Mapping[str, int] = 3) -> dict[str, Array]:
    """Every combination of evenly spaced `levels` between each input's (lower, upper)."""
    _checked(bounds)
    if isinstance(levels, Mapping) and levels.keys() != bounds.keys():
        raise InputError(f"levels must name exactly the inputs {', '.join(bounds)}")
    counts = [whole("levels", levels[name] if isinstance(levels, Mapping) else levels, at_least=2) for name in bounds]
    return _placed(bounds, _grid(counts))


def central_composite(bounds: Bounds, *, star: str = "faced") -> dict[str, Array]:
    """The corners of the box, two star points on each axis, and the centre.

    `star` is "faced" (on the box's faces), "circumscribed" (outside it, at the distance that makes the design
    rotatable) or "inscribed" (that rotatable design, shrunk to fit in the box).
    """
    dimension = len(_checked(bounds))
    corners = _grid([2] * dimension)
    reach = 1.0 if one_of("star", star, ("faced", "circumscribed", "inscribed")) == "faced" else len(corners) ** 0.25
    coded = np.vstack([corners, reach * np.eye(dimension), -reach * np.eye(dimension), np.zeros(dimension)])
    return _placed(bounds, coded / reach if star == "inscribed" else coded)


def box_behnken(bounds: Bounds) -> dict[str, Array]:
    """For each pair of inputs, its four corners with the other inputs midway; and the centre."""
    dimension = len(_checked(bounds))
    if dimension < 3:
        raise InputError(f"a Box-Behnken design needs at least 3 inputs, not {dimension}; use central_composite")
    blocks = [_grid([2, 2]) @ np.eye(dimension)[list(pair)] for pair in itertools.combinations(range(dimension), 2)]
    return _placed(bounds, np.vstack([*blocks, np.zeros(dimension)]))


def latin_hypercube(
    inputs: Variables | Mapping[str, Any], samples: int, *, seed: int | None = None, optimised: bool = True
) -> dict[str, Any]:
    """One run in each of `samples` equally likely intervals of every input, given as (lower, upper) or a distribution.

    If `optimised`, runs swap values to lower the centred discrepancy, which spreads them evenly. That is skipped
    beyond 2,000 runs, where it would be slow.
    """
    if isinstance(inputs, Mapping):
        ranges: dict[str, Any] = {name: item for name, item in inputs.items() if isinstance(item, tuple | list)}
        inputs = {**inputs, **(_checked(ranges) if ranges else {})}
    variables = as_variables(inputs)
    cube = unit_hypercube(samples, variables.dimension, np.random.default_rng(choose_seed(seed)), optimised)
    return variables.from_standard(special.ndtri(cube))


def unit_hypercube(samples: int, dimension: int, rng: np.random.Generator, optimised: bool = True) -> Array:
    """A Latin hypercube inside the unit cube, shape (samples, dimension)."""
    from scipy.stats import qmc

    samples = whole("samples", samples, at_most=_MOST_RUNS)
    optimization = "random-cd" if optimised and samples <= _MOST_OPTIMISED else None
    return qmc.LatinHypercube(dimension, optimization=optimization, rng=rng).random(samples).clip(1e-12, 1 - 1e-12)


def run_experiment(function: Callable[..., Any], inputs: Mapping[str, Any], **options: Any) -> Any:
    """The model's outputs at a design's `inputs`, in chunks. `options` are those of `execution`, such as `cluster`."""
    evaluator = Evaluator(function)
    evaluator.task = "Experiment"
    with execution(**options):
        outputs = evaluator(dict(inputs))
    return outputs[MARGIN] if list(outputs) == [MARGIN] else outputs


def _checked(bounds: Bounds) -> dict[str, Uniform]:
    if not isinstance(bounds, Mapping) or not bounds:
        raise InputError(f"bounds must be a dict of (lower, upper) by name, not {bounds!r:.80}")
    laws = {}
    for name, pair in bounds.items():
        with located(f"input {name!r}"):
            laws[name] = Uniform(*vector("its bounds", pair, 2))
    return laws


def _grid(levels: list[int]) -> Array:
    if (runs := np.prod(levels, dtype=float)) > _MOST_RUNS:
        raise InputError(f"this design has {runs:.3g} runs, above the limit of {_MOST_RUNS:,}; use latin_hypercube")
    return np.array(list(itertools.product(*(np.linspace(-1, 1, count) for count in levels))))


def _placed(bounds: Bounds, coded: Array) -> dict[str, Array]:
    return {
        name: (lower * (1 - column) + upper * (1 + column)) / 2
        for (name, (lower, upper)), column in zip(bounds.items(), coded.T, strict=True)
    }
