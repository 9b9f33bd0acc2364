"""Scenes of a model and of its results.

All take `names` (label the nodes and members) and `axes` (draw the members' local axes). Of a batch they draw one
`sample`. `scale` magnifies the motion; by default the largest is drawn at up to a twelfth of the model's size.
"""

import dataclasses
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ...common.errors import InputError, one_of
from ...common.samples import Array, number, take, whole
from ...fem import (
    BucklingResult,
    MemberResult,
    MemberShape,
    ModalResult,
    Model,
    StaticResult,
    TransientResult,
    Weld,
    find_welds,
    static,
)
from ...fem.model.records import Member
from ...reliability import FailureProbability
from ...reliability.life import LifeResult
from ..style import amount, probability
from . import fittings
from .drawing import ColourScale, Frame, Label
from .load_arrows import load_arrows, unseen_loads
from .scene import Scene
from .skeleton import Pose, Skeleton, kept_stations, of_sample
from .solids import Solid, spheres
from .surroundings import Site

COLOURS = {
    "displacement": ("displacement", "m"),
    "stress": ("von Mises stress", "Pa"),
    "energy": ("strain energy per metre", "J/m"),
}
_STEEL, _PALE, _REACH = "#e9b23c", "#c3cad1", 1 / 12


def _checked(name: str, item: Any, kind: Any, wanted: str) -> None:
    if not isinstance(item, kind):
        raise InputError(f"{name} takes {wanted}, not {item!r:.80}")


def _one(model: Model, sample: int | None, usable: Any = True) -> Model:
    """The model of floats to draw."""
    if model.samples is None and np.ndim(usable) == 0:
        if sample is not None:
            raise InputError("this model has no samples; leave out `sample`")
        return model.copy()
    count = model.samples or len(usable)
    if sample is None:
        raise InputError(f"a scene shows one of the {count:,} samples; choose it by `sample`, from 0")
    if not np.broadcast_to(usable, count)[whole("sample", sample, at_least=0, at_most=count - 1)]:
        raise InputError(f"sample {sample} has no answer; choose another")
    return model.sample(sample)


def _picked(values: Any, sample: int | None) -> Any:
    return values if sample is None or values is None else values[sample]


def _traced(
    model: Model, alongs: Sequence[MemberShape], peaks: Sequence[Array] = ()
) -> tuple[Skeleton, Callable[..., Array]]:
    """The skeleton of these results along members, and what joins arrays of theirs into one for its stations."""
    kept = kept_stations(alongs, peaks)
    fractions = [along.distance[own] / along.distance[-1] for along, own in zip(alongs, kept, strict=True)]

    def gather(arrays: Sequence[Array], *shape: int) -> Array:
        return np.concatenate([np.zeros((0, *shape)), *(array[own] for array, own in zip(arrays, kept, strict=True))])

    return Skeleton(model, fractions), gather


def _structure(skeleton: Skeleton, pose: Pose, names: bool, axes: bool, values: Any = None) -> Iterator[Solid | Label]:
    if skeleton.model.members:
        shown = None if values is None else skeleton.on_solids(values)
        yield Solid("members", skeleton.solids(pose), _STEEL, shown)
        if pose is not skeleton.at_rest and len(skeleton.ends) <= 1000:
            yield Solid("at rest", skeleton.lines(), "#8a949e", key="_")
    yield from fittings.fittings(skeleton, pose)
    yield from fittings.member_axes(skeleton, pose) if axes else ()
    yield from fittings.names(skeleton, pose) if names else ()


def _scene(skeleton: Skeleton, motion: Array | None = None, **keys: Any) -> Scene:
    """A scene that is seen across the longer side of the structure, or across its motion."""
    x, y, z = np.ptp(skeleton.nodes, axis=0)
    along_y = y > 2 * x + 0.1 * z
    if motion is not None and x < 2 * y + 0.1 * z:
        along_y |= np.abs(motion[:, 1]).max() > 1.5 * np.abs(motion[:, 0]).max()
    return Scene(azimuth=-17.0 if along_y else -73.0, elevation=30.0 if z < 0.5 * min(x, y) else 16.0, **keys)


def _magnification(skeleton: Skeleton, largest: float, scale: float | None) -> float:
    if scale is not None:
        return float(number("scale", scale, at_least=0))
    wanted = _REACH * skeleton.size / largest if largest > 1e-13 * skeleton.size else 1.0
    decade = 10 ** math.floor(math.log10(wanted))
    return max(1.0, max(step * decade for step in (1, 2, 3, 5) if step * decade <= wanted * (1 + 1e-9)))


def _motion_words(largest: float, factor: float) -> str:
    drawn = "to scale" if factor == 1 else f"{factor:,.10g} times its size"
    return f"The largest displacement is {amount(largest, 'm')}, drawn {drawn}." if largest else "Nothing moves."


def _also(skeleton: Skeleton, factors: Mapping[str, float]) -> str:
    return f" Also acting: {', '.join(words)}." if (words := unseen_loads(skeleton, factors)) else ""


def _all_cases(model: Model) -> dict[str, float]:
    return dict.fromkeys(["sea", "wind", *(load.case for load in model.loads)], 1.0)


def view_model(model: Model, *, sample: int | None = None, names: bool = False, axes: bool = False) -> Scene:
    """Members at their real size, with supports, springs, masses, cracks, loads, the sea and the soil."""
    _checked("view_model", model, Model, "a Model")
    skeleton = Skeleton(_one(model, sample))
    pose, site, cases = skeleton.at_rest, Site(skeleton), _all_cases(model)
    items = [*_structure(skeleton, pose, names, axes), *load_arrows(skeleton, pose, cases)]
    frame = Frame.of([*items, *site.ground(), *site.water(), *site.flows(cases)])
    counts = {"node": len(model.nodes), "member": len(model.members)}
    words = " and ".join(f"{count:,} {name}{'s' * (count != 1)}" for name, count in counts.items())
    return _scene(skeleton, title="The structure", subtitle=f"{words}.{_also(skeleton, cases)}", _draw=lambda _: frame)


def energy_per_metre(member: Member, along: MemberResult) -> Any:
    """The strain energy at the stations of a member, in J/m."""
    section = member.section_along(along.distance / along.distance[-1])
    young, shear = section.material.young, section.material.young / (2 + 2 * section.material.poisson)
    areas = [
        area if area is not None and member.theory != "euler" else np.inf
        for area in (section.shear_area_y, section.shear_area_z)
    ]
    rigidities = [young * section.area, *(shear * area for area in areas), shear * section.torsion]
    rigidities += [young * section.inertia_y, young * section.inertia_z]
    return sum(force**2 / (2 * rigidity) for force, rigidity in zip(along.forces.T, rigidities, strict=True))


def view_static(
    result: StaticResult,
    *,
    colour: str = "stress",
    scale: float | None = None,
    sample: int | None = None,
    names: bool = False,
    axes: bool = False,
) -> Scene:
    """The deformed shape, with its loads, coloured by "displacement", von Mises "stress" or strain "energy"."""
    _checked("view_static", result, StaticResult, "the result of `static`")
    name, unit = COLOURS[one_of("colour", colour, COLOURS)]
    model = _one(result.model, sample, result.usable)
    alongs = [of_sample(result.along(member), sample) for member in model.members]
    if colour == "energy":
        fields = [energy_per_metre(*pair) for pair in zip(model.members.values(), alongs, strict=True)]
    else:
        fields = [
            along.stress if colour == "stress" else np.linalg.norm(along.displacement, axis=1) for along in alongs
        ]
    skeleton, gather = _traced(model, alongs, fields)
    moved = Pose(_picked(result.displacements, sample)[:, :3], gather([along.displacement for along in alongs], 3))
    factor, values = _magnification(skeleton, moved.largest, scale), gather(fields)
    factors: Any = result.factors if sample is None else take(result.factors, sample)
    pose, site, known = moved.times(factor), Site(skeleton), np.isfinite(values).any()
    items = [*_structure(skeleton, pose, names, axes, values if known else None), *load_arrows(skeleton, pose, factors)]
    items += [*site.ground(), *site.water(phase=_picked(result.phase, sample), share=bool(factors.get("sea")))]
    items += site.flows(factors)
    if known and values[peak := np.nanargmax(values)] > 0:
        words = f"max {amount(values[peak], unit)}\nin {list(model.members)[skeleton.owner[peak]]}"
        items.append(Label(skeleton.stations[peak] + pose.stations[peak], words))
    frame, subtitle = Frame.of(items), _motion_words(moved.largest, factor) + _also(skeleton, factors)
    subtitle += " A general section with no width and height has no stress." * bool(np.isnan(values).any())
    colours = ColourScale(name, unit, 0.0, float(np.nanmax(values)) or 1.0) if known else None
    return _scene(
        skeleton, moved.nodes, title="Deformed shape", subtitle=subtitle, _scale=colours, _draw=lambda _: frame
    )


def view_design_point(
    build: Callable[..., Model],
    result: FailureProbability,
    *,
    second_order: bool = False,
    factors: Any = None,
    **options: Any,
) -> Scene:
    """The most likely way to fail: the deformed shape of `build(**result.design_point)`.

    `result` is that of FORM, or of another method that has a design point. `second_order` and `factors` are those
    of `static`, and `options` those of `view_static`.
    """
    if not getattr(result, "design_point", None):
        raise InputError("this result has no design point; use method 'form', 'sorm' or 'importance'")
    solved = static(build(**result.design_point or {}), second_order=second_order, factors=factors)
    return at_design_point(view_static(solved, **options), result)


def at_design_point(scene: Scene, found: FailureProbability, limit_state: str = "") -> Scene:
    """The scene, saying at which design point it stands."""
    point = found.design_point or {}
    leading = sorted(point, key=lambda name: -(found.importance or {}).get(name, 0))
    values = ", ".join(f"{name} = {point[name]:.4g}" for name in leading[:5]) + " and more" * (len(leading) > 5)
    beta = found.design_points[0].beta if hasattr(found, "design_points") else found.beta
    title = f"At the design point{f' of {limit_state}' if limit_state else ''} (first-order β = {beta:.2f})"
    return dataclasses.replace(scene, title=title, subtitle=f"{values}. {scene.subtitle}")


def view_mode(
    result: ModalResult | BucklingResult,
    mode: int = 1,
    *,
    frames: int = 20,
    scale: float | None = None,
    sample: int | None = None,
    names: bool = False,
    axes: bool = False,
) -> Scene:
    """A natural or a buckling mode, counted from 1, over one cycle. Here `scale` is the largest motion drawn, in m."""
    _checked("view_mode", result, ModalResult | BucklingResult, "the result of `modes` or `buckling`")
    model, frames = _one(result.model, sample, result.usable), whole("frames", frames, at_most=1000)
    if isinstance(result, ModalResult):
        hertz = _picked(result.frequency(mode), sample)
        title = f"Mode {mode}: " + (f"{hertz:.4g} Hz, a period of {1 / hertz:.3g} s" if hertz else "a rigid motion")
    elif math.isfinite(factor := _picked(result.factor(mode), sample)):
        title = f"Buckling mode {mode}: {factor:.4g} times the loads"
    else:
        raise InputError(f"there is no buckling mode {mode}: the loads compress nothing more that can buckle")
    alongs = [of_sample(result.along(member, mode), sample) for member in model.members]
    skeleton, gather = _traced(model, alongs)
    nodes = _picked(result.shapes, sample)[mode - 1]
    shape = Pose(nodes[:, :3], gather([along.displacement for along in alongs], 3))
    twists = shape.largest <= 1e-7 * skeleton.size * np.abs(nodes[:, 3:]).max()
    shape = shape.times(0 if twists else 1 / shape.largest)
    reach = _REACH * skeleton.size if scale is None else number("scale", scale, at_least=0)
    site, values = Site(skeleton), np.linalg.norm(shape.stations, axis=1)
    still = [*site.ground(), *site.water(share=0)]

    def draw(frame: int) -> Frame:
        pose = shape.times(reach * np.cos(2 * np.pi * frame / frames))
        return Frame.of([*_structure(skeleton, pose, names, axes, values), *still])

    subtitle = "The members only twist, which this picture cannot show." * bool(twists)
    colours = ColourScale("relative displacement", "", 0.0, 1.0) if model.members else None
    motion = np.concatenate([shape.nodes, shape.stations])
    return _scene(skeleton, motion, title=title, subtitle=subtitle, _scale=colours, _draw=draw, frames=frames)


def view_transient(
    result: TransientResult,
    *,
    scale: float | None = None,
    sample: int | None = None,
    names: bool = False,
    axes: bool = False,
) -> Scene:
    """The motion in time under the travelling wave, from the `frames` that `transient` kept.

    Its picture is the frame with the largest displacement.
    """
    _checked("view_transient", result, TransientResult, "the result of `transient`")
    model, times = _one(result.model, sample, result.usable), result.frame_times
    if not len(times) or not model.members:
        raise InputError("a motion is drawn from the shapes of members; run `transient` with `frames`, such as 60")

    def shapes(frame: int) -> list[MemberShape]:
        return [of_sample(result.along(member, frame), sample) for member in model.members]

    skeleton, gather = _traced(model, shapes(0))
    poses = [skeleton.pose(gather([along.displacement for along in shapes(n)], 3)) for n in range(len(times))]
    worst = int(np.argmax([pose.largest for pose in poses]))
    largest, site = poses[worst].largest, Site(skeleton)
    factor, still = _magnification(skeleton, largest, scale), [*site.ground(), *site.flows(_all_cases(model))]
    sea = model.sea
    ramp = 0 if sea is None or sea.wave is None else sea.wave.cycle if sea.ramp is None else sea.ramp

    def draw(frame: int) -> Frame:
        values = np.linalg.norm(poses[frame].stations, axis=1)
        rise = np.sin(np.pi / 2 * min(times[frame] / ramp, 1)) ** 2 if ramp else 1.0
        water = site.water(time=times[frame], share=max(rise, 1e-9))
        moving = _structure(skeleton, poses[frame].times(factor), names, axes, values)
        return Frame.of([*moving, *still, *water], f"t = {times[frame]:.4g} s")

    colours = ColourScale(*COLOURS["displacement"], 0.0, largest or 1.0)
    subtitle = _motion_words(largest, factor).replace(" is ", f" of {len(times)} instants is ", 1)
    keys = {"_scale": colours, "_draw": draw, "frames": len(times), "_still": worst}
    return _scene(skeleton, poses[worst].nodes, title="Motion in time", subtitle=subtitle, **keys)


def view_risk(
    model: Model, life: LifeResult, welds: Mapping[str, Weld] | None = None, *, names: bool = False, axes: bool = False
) -> Scene:
    """The joints of a through-life result, coloured by their risk, or by their chance of cracking if none has a risk.

    `welds` says where each joint is. By default a study's result knows it, and otherwise `find_welds` names them.
    """
    _checked("view_risk", model, Model, "a Model")
    skeleton = Skeleton(_one(model, None))
    if welds is None and hasattr(life, "details"):
        points = np.array([life.details[name]["position"] for name in life.joints])
    else:
        welds = find_welds(model) if welds is None else welds
        points = np.array([welds[one_of("joint", name, welds)].position(model) for name in life.joints])
    key = "risk" if any(joint.risk > 0 for joint in life.joints.values()) else "cracking"
    values = np.array([getattr(joint, key) for joint in life.joints.values()])
    high = 10.0 ** math.ceil(math.log10(values.max())) if values.any() else 1.0
    low = 10.0 ** math.floor(math.log10(np.clip(values.min(), high / 1e4, high / 10) * (1 + 1e-9)))
    shares = np.log(np.maximum(values, low) / low) / np.log(high / low)
    balls = spheres(
        points, np.maximum((0.011 + 0.009 * shares) * skeleton.size, 1.5 * skeleton.half.min(initial=np.inf))
    )
    site = Site(skeleton)
    items: list[Solid | Label] = [
        dataclasses.replace(item, colour=_PALE) if isinstance(item, Solid) and item.name == "members" else item
        for item in _structure(skeleton, skeleton.at_rest, names, axes)
    ]
    items += [item for item in (*site.ground(), *site.water(share=0)) if isinstance(item, Solid)]
    items = [item for item in items if isinstance(item, Solid) or item.kind != "note"]
    items.append(Solid("joints", balls, _PALE, np.repeat(np.maximum(values, low), len(balls.points) // len(values))))
    for rank, index in enumerate(np.argsort(-values, kind="stable")[:6], 1):
        if values[index] > 0:
            items.append(Label(points[index], f"{rank}. {list(life.joints)[index]}\n{probability(values[index])}"))
    frame, last = Frame.of(items), life.years[-1]
    outcome = "cracks through and the structure fails because of it" if key == "risk" else "cracks through"
    subtitle = f"The probability that a joint {outcome} by year {last}, if it is not inspected again."
    colours = ColourScale("risk" if key == "risk" else "probability of cracking", "", low, high, log=True)
    return _scene(skeleton, title=f"Joints by {colours.name}", subtitle=subtitle, _scale=colours, _draw=lambda _: frame)
