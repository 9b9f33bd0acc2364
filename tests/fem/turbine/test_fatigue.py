"""Fatigue over a table of wind and waves: the frequency domain against time, the general solver and closed forms."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.special import gamma

from seaframe.common import InputError, SeaframeWarning
from seaframe.elements import PisaSand
from seaframe.fem import Response, ScatterDiagram, WindWaveTable, frequency_response, turbine_histories, turbine_spectra
from seaframe.loads import Gravity, Sea
from seaframe.reliability.life import SnCurve, dnv_curve, rainflow, section_fatigue
from seaframe.reliability.life.counting_kernel import count_in_bins
from seaframe.reliability.life.ranges import YEAR
from seaframe.studies import Study

CURVE = dnv_curve("D", "air")
pytestmark = pytest.mark.filterwarnings("ignore:.*(PISA's calibration|without buoyancy|may govern)")


def test_the_frequency_domain_is_within_a_quarter_of_time(iea):
    """On soil that softens, under weight, with rows that produce and idle, and waves across the wind."""
    model = iea.offshore(soil_damping=0.005)
    model.add_load(Gravity())
    table = iea.table([3, 4, 6, 9], availability=0.8, misalignment=[0, 30, 0, 60])
    options = {"damping": 0.015, "second_order": True}
    spectral = section_fatigue(turbine_spectra(model, table, **options), CURVE)
    timed = section_fatigue(turbine_histories(model, table, duration=3400, step=0.2, **options), CURVE)
    assert spectral.shortest_life == pytest.approx(timed.shortest_life, rel=0.25)
    matters = (timed.life < 10 * timed.shortest_life) & (timed.z < 100)
    assert matters.sum() > 20
    assert (spectral.equivalent_moment / timed.equivalent_moment)[matters] == pytest.approx(1, abs=0.25)
    assert (spectral.life / timed.life)[matters].max() < 1.05


@pytest.mark.parametrize("spreading", [None, 4])
def test_an_idling_turbine_in_calm_air_is_the_general_frequency_domain(iea, spreading):
    model = iea.clamped()
    model.sea = Sea(depth=30, drag=3.0, inertia=2.0)
    spectra = turbine_spectra(model, iea.table([9], turbulence=0, availability=0, misalignment=20, spreading=spreading))
    asked = {name: Response("member_force", member="can3", node="z-20", component=name) for name in ("My", "Mz")}
    seas = ScatterDiagram(significant_height=2.76, peak_period=6.99, probability=1, headings=20, spreading=spreading)
    general = frequency_response(model, asked, seas, damping=0.01)
    found = spectra.moments(0, np.tile(np.eye(3)[1:], (len(spectra.stations), 1, 1)))[
        spectra.stations.member.index("can3")
    ]
    assert found.std[:, 0] == pytest.approx([general.std(name)[0] for name in asked], rel=0.01)


def test_soil_damping_in_the_general_frequency_domain_is_a_modal_ratio(iea):
    asked = {"sway": Response("displacement", node="hub", component="x")}
    seas = ScatterDiagram(significant_height=0.1, peak_period=6, probability=1)
    in_soil, in_modes = (
        frequency_response(iea.offshore(soil_damping=own), asked, seas, damping=0.02 - own).std("sway")
        for own in (0.01, 0)
    )
    assert in_soil == pytest.approx(in_modes, rel=0.02)


def test_availability_moves_hours_to_idling_and_damage_adds_up(iea):
    model = iea.offshore(damping=0.08)
    spectra = turbine_spectra(
        model, iea.table([0, 4], turbulence=0, probability=[1, 3], availability=np.array([1, 0, 0.6]))
    )
    assert spectra.probability[2] @ spectra.idling == pytest.approx(0.25 + 0.75 * 0.4)
    producing, idling, mixed = 1 / section_fatigue(spectra, CURVE).life[:, 0]
    assert mixed == pytest.approx(0.6 * producing + 0.4 * idling, rel=1e-3)
    assert idling > 2 * producing


def test_a_resonance_has_rayleighs_equivalent_load_and_its_life(iea):
    model = iea.clamped()
    model.sea = Sea(depth=30, drag=0.0, inertia=2.0)
    spectra = turbine_spectra(model, iea.table([4], turbulence=0, availability=0), damping=0.002)
    place = spectra.stations.member.index("can10")
    m0, _, m2, _ = spectra.moments(0, np.tile(np.eye(3)[1:], (len(spectra.stations), 1, 1))).moments[place].sum((0, 1))
    found = section_fatigue(spectra, SnCurve(log_a=13, slope=4), scf={"can10": np.array([1, 2.0])})
    equivalent = 2 * np.sqrt(2 * m0) * (np.sqrt(m2 / m0) * gamma(3)) ** 0.25
    assert found.equivalent_moment[:, place] == pytest.approx(equivalent, rel=0.015)
    stress = found.equivalent_moment[0, place] / (np.pi / 32 * (10**4 - (10 - 2 * 0.039496) ** 4) / 10) / 1e6
    assert found.life[:, place] == pytest.approx(1e13 / stress**4 / YEAR / np.array([1, 16]), rel=0.02)


def test_samples_stand_alone_and_soil_that_gives_way_has_no_answer(iea):
    def lives(density, scour):
        sand = PisaSand(top=0, bottom=60, unit_weight=1e4, relative_density=density)
        return section_fatigue(turbine_spectra(iea.offshore([sand], scour), iea.table([4])), CURVE).life

    with pytest.warns(SeaframeWarning, match="1 sample.*no answer"):
        batch = lives(np.array([0.6, 0.8, 0.5]), np.array([0, 5.0, 35.0]))
    assert batch[1] == pytest.approx(lives(0.8, 5.0), rel=1e-3)
    assert np.isnan(batch[2]).all()


def test_on_land_and_from_any_heading(iea):
    model = iea.clamped(offset=(0, 0, 0), inertia=(2e8, 2e8, 2e8))
    rows = {"wind_speed": [8, 16], "turbulence": "A", "probability": [1, 1]}
    first, turned = (section_fatigue(turbine_spectra(model, WindWaveTable(**rows, headings=x)), CURVE) for x in (0, 33))
    assert turned.life == pytest.approx(first.life, rel=0.01)
    with pytest.raises(InputError, match="need a sea"):
        turbine_spectra(model, iea.table())
    with pytest.raises(InputError, match="0.14 for 14"):
        replace(WindWaveTable(**rows), turbulence=14)


def test_the_compiled_count_is_the_plain_one():
    history, bins = np.random.default_rng(1).integers(0, 50, 500) * 10.0, np.zeros((1, 1, 8000))
    count_in_bins(np.array([[history] * 3]), np.array([[[1.0, 0, 0]]]), 1e-3, 1.0, np.empty(500), bins)
    cycles = rainflow(history)
    assert bins[0, 0] == pytest.approx(np.bincount((np.log(cycles.ranges) / 1e-3).astype(int), cycles.counts, 8000))


def test_a_study_reads_the_table_and_gives_what_python_gives(tmp_path):
    path = tmp_path / "site.csv"
    path.write_text(
        "Prob (%),Wind speed (m/s),TI,Hs (m),Tp (s),Misalignment (deg)\n70,8,0.16,1.3,5.7,0\n30,18,0.13,2.5,6.7,30\n"
    )
    text = (Path(__file__).parents[3] / "examples" / "operating_turbine.toml").read_text(encoding="utf-8")
    text = text[: text.index("wind_speed =")] + (
        f'file = "{path.as_posix()}"\navailability = 0.9\nsn = {{ curve = "D", environment = "air" }}\n[responses]\n'
        'life = { quantity = "fatigue_life", member = "tower" }\n'
        'load = { quantity = "equivalent_moment", member = "riser", node = "flange" }\n'
    )
    study, table = Study(text), WindWaveTable.read(path, availability=0.9)
    assert (table.wind_speed.tolist(), table.misalignment.tolist()) == ([8, 18], [0, 30])
    found, outputs = section_fatigue(turbine_spectra(study.model(), table), CURVE), study.evaluate()
    tower = found.member.index("tower")
    assert (outputs["life"], outputs["load"]) == pytest.approx(
        (found.life[tower:].min(), found.equivalent_moment[tower - 1])
    )
