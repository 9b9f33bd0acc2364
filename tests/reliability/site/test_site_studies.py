"""A site in a study and on the command line."""

import json
import pickle

import numpy as np
import pytest
from pytest import approx
from typer.testing import CliRunner

from seaframe.common import InputError
from seaframe.loads import Sea, Stokes
from seaframe.reliability.site import Site, read_record
from seaframe.studies import Study, load_result
from seaframe.studies.cli.commands import app
from seaframe.studies.study import plan_of

pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")
SITE = 'site = { file = "buoy.csv", threshold = 4, return_periods = [10] }\n'
PILE = """
materials.steel = { young = 210e9, poisson = 0.3, density = 7850, yield_strength = 355e6 }
sections.pile = { shape = "tube", diameter = 3.0, thickness = 0.08, material = "steel" }
nodes = { foot = [0, 0, -40], top = [0, 0, 16] }
members.pile = { nodes = ["foot", "top"], section = "pile" }
supports.foot = "fixed"
"""


def test_an_annual_pf_with_the_uncertainty_of_its_fit(stormy, written):
    folder = written(stormy(4))
    text = """
        variables.H = { distribution = "annual_wave_height" }
        limit_states.high = "24 - H"
        reliability.method = "form"
        [fit_uncertainty]
    """
    result = pickle.loads(pickle.dumps(Study(SITE + text, folder=folder))).run()
    law = Site(read_record(folder / "buoy.csv"), threshold=4).annual_wave_height(fit_uncertainty=True)
    found = result.fit_uncertainty
    assert (result.limit_states["high"].pf, found.best_fit_pf["high"]) == approx(
        (law.sf(24), law.best_fit.sf(24)), rel=1e-3
    )
    assert found.intervals["high"]["H"] == approx([law.bound(end).sf(24) for end in (0.025, 0.975)], rel=1e-3)
    assert "The reference period of pf is 1 year." in str(result)
    result.write(folder / "out")
    assert "Probability of failure in 1 year" in (folder / "out/report.html").read_text()
    stored = load_result(folder / "out")
    assert stored.limit_states["high"].reference_period == 1 and stored.to_dict()["site"] == result.to_dict()["site"]


def test_storms_and_the_scatter_diagram_come_from_the_site(stormy, written):
    folder = written(stormy(5, directions=True))
    text = """
        sea = { depth = 40, drag = 1, inertia = 2 }
        storms.extreme = { return_period = 100, headings = [0, 90] }
    """
    site = Site(read_record(folder / "buoy.csv"), threshold=4)
    waves = Study(SITE + PILE + text, folder=folder).model().storms["extreme"].wave
    assert [(x.height, x.period) for x in waves] == [(x.height, x.period) for x in site.design_waves(100, [0, 90])]
    life = 'life = { years = 20, sn = { log_a = 12, slope = 3 }, ranges = { type = "scatter", from_site = true } }'
    table = plan_of(Study(SITE + PILE + life, folder=folder)).tables.life.ranges
    assert table.states["probability"] == approx(site.record.scatter()["probability"]) and len(table.headings) == 8


@pytest.mark.parametrize(
    "text, fault",
    [
        ('variables.H = { distribution = "annual_wave_height" }', "variables.H: .* add a .site. table"),
        (SITE + 'variables.T = { distribution = "annual_wave_period" }', "needs the wave's height"),
        (SITE + 'variables.H = { distribution = "annual_wave_height", mean = 3 }', "but not mean"),
        (SITE + 'variables.C = { distribution = "annual_wave_crest" }', "crests need the site's `depth`"),
        (SITE + "[fit_uncertainty]", "no variable is fitted"),
    ],
)
def test_faults(stormy, written, text, fault):
    with pytest.raises(InputError, match=fault):
        Study(text, folder=written(stormy(4, years=4))).check()


def test_the_command(stormy, written):
    record = stormy(5, directions=True)
    folder = written(record)
    done = CliRunner().invoke(app, ["site", str(folder / "buoy.csv"), "--period", "20", "--threshold", "4", "--json"])
    storms, peaks = json.loads(done.stdout)["site"]["storms"], record.height.reshape(-1, 56).max(axis=1)
    peaks = peaks[peaks > 4]
    assert storms["return_values"] == approx(
        [4 + np.mean(peaks - 4) * np.log(len(peaks) / record.years * 20)], rel=1e-4
    )


def test_annual_collapse_with_wave_in_deck_agrees_with_quadrature(stormy, written):
    """A pile fails when the moment at its foot is plastic. Its deck is widest to the rarer storms."""
    folder = written(stormy(5, years=20, directions=True))
    text = """
        variables.H = { distribution = "annual_wave_height", truncate = [12, 24] }
        variables.theta = { distribution = "annual_wave_heading", height = "H" }
        pushover = { push = { sea = 1 }, local_buckling = false, displacement_limit = 8 }
        responses.rsr = { quantity = "collapse_factor" }
        limit_states.collapse = "rsr - 1"
        reliability = { method = "sobol", samples = 1024, seed = 1 }
        [sea]
        depth = 40
        drag = 1
        inertia = 1
        wave = { theory = "stokes", height = "H", period = "3 * sqrt(H)", heading = "theta" }
        deck = { node = "top", bottom = 6.5, top = 16, length = 60, width = 20 }
    """
    study = Study(SITE + PILE + text, folder=folder)
    found = study.run().limit_states["collapse"]
    site = Site(read_record(folder / "buoy.csv"), threshold=4)
    edges, turn = np.linspace(8, 24, 321), np.radians(np.arange(-179.5, 180))
    heights = (edges[1:] + edges[:-1]) / 2
    sea = Sea(depth=40, drag=1, inertia=1, wave=Stokes(height=heights, period=3 * np.sqrt(heights)))
    z, moments = np.linspace(-40, 16, 281), []
    for phase in range(-24, 1, 3):  # The crest is under the deck all this time.
        water = sea.kinematics(np.column_stack([0 * z, 0 * z, z]), phase=float(phase))
        speed = water.velocity[..., 0]
        force = 1025 * (1.5 * speed * np.abs(speed) + np.pi * 1.5**2 * water.acceleration[..., 0])
        moments.append(np.trapezoid(force * (z + 40), z))
    crest = sea.elevation(phase=0.0)
    speed = np.diagonal(
        sea.kinematics(np.column_stack([0 * crest, 0 * crest, crest - 1e-9]), phase=0.0).velocity[..., 0]
    )
    wetted = np.clip(crest, 6.5, 16) - 6.5
    width = (2.5 - 0.6 * np.abs(np.sin(2 * turn))) * (20 * np.abs(np.cos(turn)) + 60 * np.abs(np.sin(turn)))
    pile, deck = np.max(moments, axis=0), 1025 / 2 * wetted * speed**2 * (46.5 + wetted / 2) * width[:, None]
    law, plastic = site.annual_wave_height(), 355e6 * (3**3 - 2.84**3) / 6
    weights = site.wave_heading(heights).pdf(np.degrees(turn)[:, None]) * np.diff(law.cdf(edges))
    expected = weights[pile + deck > plastic].sum()
    assert expected > 20 * weights[:, pile > plastic].sum()
    assert not (pile + deck > plastic)[:, heights < 12].any()  # so the samples need only cover the years above 12 m
    annual = found.pf * (law.cdf(24) - law.cdf(12))
    assert (annual, found.reference_period, found.unusable or 0) == approx((expected, 1, 0), rel=0.03)


def test_the_numbers_of_a_site_follow_the_parameters(stormy, written):
    record = stormy(4, years=5)
    text = """
        parameters = { u = 2, level = "2 * u", years = 50, d = 40 }
        site = { file = "buoy.csv", threshold = "level", return_periods = ["years / 5"] }
        sea = { depth = "d", drag = 1, inertia = 2 }
        storms.extreme = { return_period = "2 * years", headings = ["360 / 8"] }
        variables.Hs = { distribution = "annual_significant_height" }
    """
    folder = written(record)
    study = pickle.loads(pickle.dumps(Study(PILE + text, folder=folder)))
    changed = study.with_values(u=2.25, years=5, d=39)
    peaks = record.height.reshape(-1, 56).max(axis=1)
    for own, level, years, depth in ((changed, 4.5, 10, 39), (study, 4, 100, 40)):
        excess = peaks[peaks > level] - level
        rate = len(excess) / record.years * np.exp((level - 9) / excess.mean())
        assert own.variables().laws["Hs"].sf(9) == approx(-np.expm1(-rate), rel=1e-3)
        tables = plan_of(own).tables
        site, storm = tables.others["site"].site, tables.storms["extreme"]
        assert (site.depth, storm.headings, storm.wave.height) == (depth, [45], [site.design_wave(years).height])
    with pytest.raises(InputError, match="the site is fitted with 'u'"):
        study.evaluate(u=3)
    with pytest.raises(InputError, match="site.threshold: .* only parameters"):
        Study(PILE + text.replace('"2 * u"', '"Hs"'), folder=folder)
