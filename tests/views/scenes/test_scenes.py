"""What scenes hold, against closed forms. None of this needs OpenGL."""

from types import SimpleNamespace

import numpy as np
import pytest

from seaframe.common import InputError
from seaframe.elements import ApiSand, GeneralSection, LinearSoil, Rectangle, Soil, Tube
from seaframe.fem import Model, Weld, buckling, modes, static, transient
from seaframe.loads import Airy, Current, LineLoad, NodalLoad, PointLoad, Sea, Step
from seaframe.reliability import Normal, failure_probability
from seaframe.views import view_design_point, view_mode, view_model, view_risk, view_static, view_transient
from seaframe.views.scenes.structure import energy_per_metre


def part(scene, name, frame=None):
    return next(item for item in scene._draw(scene._still if frame is None else frame).parts if item.name == name)


def notes(scene):
    return [label.text for label in scene._draw(scene._still).labels]


def axis_of(scene, frame=None):
    """The centres of the members' rings of 24 points."""
    return part(scene, "members", frame).surface.points.reshape(-1, 24, 3).mean(axis=1)


def test_a_tapered_tube_has_its_real_size_and_faces_outwards(column):
    wide, narrow = (Tube(diameter=size, thickness=0.02, material=column.steel) for size in (3.0, 1.0))
    mesh = view_model(column(section=wide, end_section=narrow)).meshes()["members"]
    cone = np.pi * 20 / 3 * (1.5**2 + 1.5 * 0.5 + 0.5**2)
    corners = mesh.points[mesh.regular_faces]
    signed = sum(np.linalg.det(corners[:, triangle]).sum() for triangle in ([0, 1, 2], [0, 2, 3])) / 6
    assert signed == pytest.approx(cone * 24 / (2 * np.pi) * np.sin(2 * np.pi / 24))
    side = (mesh.points[:, 2] > 1) & (mesh.points[:, 2] < 19)
    assert mesh.point_data.active_normals[side, 2] == pytest.approx(np.sin(np.arctan(1 / 20)))


def test_a_rectangle_lies_along_its_local_axes(column):
    rectangle = Rectangle(width=0.4, height=1.0, material=column.steel)
    constants = {"area": 0.4, "inertia_y": 0.4 / 12, "inertia_z": 0.4**3 / 12, "torsion": 0.01}
    for section in (rectangle, GeneralSection(**constants, material=column.steel)):
        for up, size in ((None, [1.0, 0.4, 20]), ((0, 1, 0), [0.4, 1.0, 20])):
            points = part(view_model(column(section=section, up=up)), "members").surface.points
            assert np.ptp(points, axis=0) == pytest.approx(size)


def test_one_element_is_drawn_as_the_exact_curve(column):
    scene = view_static(static(column()), scale=50, colour="displacement")
    x, _, z = axis_of(scene).T
    assert len(np.unique(z.round(6))) > 10
    assert x == pytest.approx(50 * 1e4 * z**2 * (60 - z) / (6 * column.rigidity), abs=1e-9)
    assert scene._scale.high == pytest.approx(1e4 * 20**3 / (3 * column.rigidity))
    assert scene.subtitle == "The largest displacement is 17.2 mm, drawn 50 times its size."


def test_stress_and_energy_are_in_si(column):
    result = static(column())
    mesh = view_static(result, scale=0).meshes()["members"]
    low = mesh.points[:, 2] < 15
    moment = 1e4 * (20 - mesh.points[low, 2])
    assert mesh["von Mises stress"][low] == pytest.approx(moment * 0.5 / column.inertia)
    energy = view_static(result, colour="energy").meshes()["members"]["strain energy per metre"]
    assert energy.max() == pytest.approx((1e4 * 20) ** 2 / (2 * column.rigidity))
    assert "max 13.5 MPa\nin shaft" in notes(view_static(result))


def test_the_energy_along_a_stout_tapered_member_adds_up_to_the_work(column):
    from scipy.integrate import simpson

    wide, narrow = (Tube(diameter=size, thickness=0.05, material=column.steel) for size in (8.0, 5.0))
    model = column(force=0, section=wide, end_section=narrow, theory="timoshenko")
    load = np.array([1e6, 2e6, -9e6, 3e6, 1e6, 2e7])
    model.add_load(NodalLoad("top", force=load[:3], moment=load[3:]))
    result = static(model)
    along = result.along("shaft")
    total = simpson(energy_per_metre(model.members["shaft"], along), x=along.distance)
    assert total == pytest.approx(load @ result.displacements[1] / 2, rel=1e-5)


def test_a_section_without_an_outline_is_not_given_a_stress(column):
    bare = GeneralSection(area=0.06, inertia_y=0.007, inertia_z=0.007, torsion=0.014, material=column.steel)
    scene = view_static(static(column(section=bare)))
    assert scene._scale is None and "has no stress" in scene.subtitle


def test_a_crack_is_where_the_model_puts_it(column):
    model = column()
    model.add_crack("shaft", node="base", half_angle=30, direction=(1, 0, 0), orientation=90)
    scene = view_model(model)
    ends = part(scene, "crack").surface.points[[0, -1]]
    assert np.degrees(np.arctan2(ends[:, 1], ends[:, 0])) == pytest.approx([60, 120])
    assert np.hypot(ends[:, 0], ends[:, 1]) == pytest.approx(0.5) and 0 < ends[0, 2] < 2
    assert "crack in shaft\nhalf-angle 30°" in notes(scene)


def test_every_fitting_and_load_is_drawn(column):
    model = column(releases={"end": ["ry"]})
    model.add_node("arm", (3, 0, 20))
    model.add_rigid_link("top", "arm")
    model.fix("arm", ["y"])
    model.add_spring("top", x=1e6)
    model.add_dashpot("top", x=1e3)
    model.add_mass("arm", 5e4, offset=(0, 0, 1))
    model.add_load(PointLoad("shaft", 5, moment=(0, 2e5, 0)))
    model.add_load(LineLoad("shaft", (0, 0, 0), end_force=(0, 3e3, 0)))
    scene = view_model(model, axes=True, names=True)
    meshes = scene.meshes()
    assert set(meshes.keys()) == {
        *("members", "nodes", "fixed", "partly held", "spring", "dashpot", "mass", "release", "rigid link"),
        *("force", "moment", "line load", "local x", "local y", "local z"),
    }
    assert {"50 t", "10 kN", "200 kN·m", "up to 3 kN/m", "arm", "shaft"} <= set(notes(scene))
    assert meshes["mass"].center == pytest.approx((3, 0, 21))
    assert meshes["force"].bounds[1] == pytest.approx(-0.5)
    for letter, axis in zip("xyz", model.axes("shaft"), strict=True):
        reach = (meshes[f"local {letter}"].points - (0, 0, 10)) @ axis
        assert reach.min() == pytest.approx(0, abs=1e-9) and reach.max() > 0.9


def test_a_combination_draws_its_own_loads(column):
    model = column()
    model.add_load(NodalLoad("top", force=(0, 5e4, 0), case="crane"))
    model.sea = Sea(depth=1, tide=8, drag=1, inertia=2, wave=Airy(height=2, period=8))
    texts = notes(view_static(static(model, factors={"crane": 1.5})))
    assert "75 kN" in texts and "still water" in texts and "10 kN" not in texts


@pytest.mark.filterwarnings("ignore:.*too coarsely")
def test_the_sea_stands_at_the_phase_that_was_solved_over_its_soil(column):
    model = column()
    model.nodes |= {"base": (0.0, 0.0, -40.0), "top": (0.0, 0.0, 10.0)}
    model.sea = Sea(depth=25, drag=0.5, inertia=2, wave=Airy(height=3, period=7), current=Current(speed=0.2))
    sand = ApiSand(top=4, bottom=60, unit_weight=1e4, friction_angle=35, subgrade_modulus=2e7)
    model.soil = Soil(surface=-25, layers=[LinearSoil(top=0, bottom=4, modulus=1e6), sand])
    result = static(model)
    meshes = view_static(result).meshes()
    x, _, z = meshes["sea surface"].points.T
    assert abs(np.sin(np.radians(result.phase))) > 0.3
    assert z == pytest.approx(1.5 * np.cos(model.sea.wave_number * x - np.radians(result.phase)), abs=1e-6)
    assert meshes["soil layer 1"].bounds[4:] == pytest.approx((-29, -25))
    assert -50 < meshes["soil layer 2"].bounds[4] < -40
    assert {"wave", "current 0.2 m/s"} <= set(meshes.keys())


def test_a_mode_swings_through_the_cantilevers_shape(column):
    scene = view_mode(modes(column(divisions=10), 2), 1, scale=1.0, frames=8)
    x, y, z = axis_of(scene, 0).T
    s = 1.875104 * z / 20
    assert np.hypot(x, y) == pytest.approx((np.cosh(s) - np.cos(s) - 0.734096 * (np.sinh(s) - np.sin(s))) / 2, abs=1e-4)
    assert axis_of(scene, 4)[:, :2] == pytest.approx(-axis_of(scene, 0)[:, :2])
    assert scene.title.startswith("Mode 1: 2.508 Hz")


def test_a_twisting_mode_is_not_magnified_noise(column):
    model = column(divisions=4)
    model.add_mass("top", 1.0, inertia=(0, 0, 1e9))
    scene = view_mode(modes(model, 1))
    assert "only twist" in scene.subtitle and np.abs(axis_of(scene)[:, :2]).max() < 1e-9


def test_buckling_has_its_factor_or_is_refused(column):
    pushed, pulled = column(force=0, divisions=8), column(force=0, divisions=8)
    euler = np.pi**2 * column.rigidity / 40**2
    pushed.add_load(NodalLoad("top", force=(0, 0, -euler / 3)))
    pulled.add_load(NodalLoad("top", force=(0, 0, 1e6)))
    assert view_mode(buckling(pushed)).title == "Buckling mode 1: 3 times the loads"
    with pytest.warns(UserWarning), pytest.raises(InputError, match="no buckling mode"):
        view_mode(buckling(pulled))


def test_the_picture_of_a_motion_is_its_peak(column):
    light = Tube(diameter=1.0, thickness=0.02, material=type(column.steel)(young=210e9, poisson=0.3, density=0))
    model, stiffness = column(force=0, section=light), 3 * column.rigidity / 20**3
    model.add_mass("top", stiffness / (2 * np.pi) ** 2)
    model.add_load(NodalLoad("top", force=(1e4, 0, 0), time=Step()))
    scene = view_transient(transient(model, {}, duration=0.8, step=0.005, frames=9), scale=10)
    assert scene.frames == 9 and scene._draw(scene._still).caption == "t = 0.5 s"
    assert axis_of(scene)[-1, 0] == pytest.approx(10 * 2 * 1e4 / stiffness, rel=1e-3)
    assert part(scene, "mass").surface.points[0, 0] == pytest.approx(axis_of(scene)[-1, 0])
    with pytest.raises(InputError, match="frames"):
        view_transient(transient(model, {}, duration=0.1, step=0.05))


def test_the_wave_travels_and_rises_over_its_ramp(column):
    model = column(force=0, divisions=4)
    model.sea = Sea(depth=1, tide=12, drag=1, inertia=2, wave=Airy(height=2, period=6, phase=0))
    scene = view_transient(transient(model, {}, duration=9, step=0.25, frames=4))
    middles = [part(scene, "sea surface", frame).surface.points[312] for frame in range(4)]
    assert np.array(middles) == pytest.approx(np.array([[0, 0, z] for z in (12, 11.5, 13, 11)]), abs=1e-6)


def test_at_the_design_point_the_structure_is_on_its_limit(column):
    def margin(force):
        return 0.03 - static(column(force)).displacement("top", "x")

    laws = {"force": Normal(mean=1e4, std=2e3)}
    found = failure_probability(margin, laws, method="form")
    scene = view_design_point(column, found, colour="displacement")
    assert scene._scale.high == pytest.approx(0.03, rel=1e-4)
    assert f"β = {(0.03 * 3 * column.rigidity / 20**3 - 1e4) / 2e3:.2f}" in scene.title
    with pytest.raises(InputError, match="no design point"):
        view_design_point(column, SimpleNamespace(design_point=None))


def test_one_sample_of_a_batch(column):
    with pytest.warns(UserWarning):
        result = static(column(force=np.array([1e4, 3e4, np.nan])))
    assert view_static(result, sample=1)._scale.high == pytest.approx(3e4 * 20 * 0.5 / column.inertia)
    assert "30 kN" in notes(view_model(result.model, sample=1))
    for sample, message in ((None, "one of the 3 samples"), (2, "no answer"), (3, "limit of 2")):
        with pytest.raises(InputError, match=message):
            view_static(result, sample=sample)


@pytest.mark.parametrize(
    "risks, name, ends", [((2e-3, 0.0), "risk", (1e-6, 1e-2)), ((0.0, 0.0), "probability of cracking", (0.01, 1))]
)
def test_joints_are_coloured_by_risk(column, risks, name, ends):
    joints = {
        key: SimpleNamespace(risk=risk, cracking=chance)
        for key, risk, chance in zip("ab", risks, (0.5, 0.02), strict=True)
    }
    welds = {"a": Weld("shaft", "base"), "b": Weld("shaft", "top")}
    scene = view_risk(column(), SimpleNamespace(joints=joints, years=np.arange(1, 21)), welds)
    balls = scene.meshes()["joints"]
    assert (scene._scale.low, scene._scale.high) == pytest.approx(ends) and scene._scale.log
    assert balls[name][balls.points[:, 2] < 10] == pytest.approx(risks[0] or 0.5)
    assert balls[name][balls.points[:, 2] > 10].max() < balls[name].max()
    assert notes(scene)[0].startswith("1. a\n")


def test_a_mass_on_a_spring_needs_no_member():
    model = Model()
    model.add_node("body", (0, 0, 0))
    model.fix("body", ["y", "z", "rx", "ry", "rz"])
    model.add_spring("body", x=1e5)
    model.add_mass("body", 1e3)
    model.add_load(NodalLoad("body", force=(100, 0, 0)))
    assert view_static(static(model), scale=10).meshes()["mass"].center == pytest.approx((0.01, 0, 0))
    assert view_mode(modes(model, 1)).title.startswith("Mode 1: 1.592 Hz")


def test_what_cannot_be_drawn_is_refused(column):
    flat = column()
    flat.nodes["top"] = flat.nodes["base"]
    for attempt, message in (
        (lambda: view_model(flat), "'shaft' has no length"),
        (lambda: view_model(Model()), "nothing to draw"),
        (lambda: view_static(column()), "the result of `static`"),
        (lambda: view_static(static(column()), colour="stres"), "Did you mean 'stress'"),
        (lambda: view_model(column()).seen_from(elevation=100), "elevation"),
        (lambda: view_model(column()).save("picture.bmp"), r"ends in \.png"),
    ):
        with pytest.raises(InputError, match=message):
            attempt()
