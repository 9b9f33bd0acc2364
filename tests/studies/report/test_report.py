"""report.html for each kind of study, in a browser, and on a server with no OpenGL."""

import base64
import html
import io
import itertools
import json
import os
import re
import shutil
import subprocess
import sys
import threading
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from seaframe.studies import Study
from seaframe.studies.report.page import write_report
from seaframe.studies.study import plan_of

PUSHED = """
[[loads]]
type = "nodal"
node = "top"
force = ["push", 0, 0]
[responses]
sway = { quantity = "displacement", node = "top", component = "x" }
"""
RANDOM = '[variables]\npush = { distribution = "normal", mean = 1e4, std = 2e3 }\n'
FIXED = "[parameters]\npush = 1e4\n"
MARGIN = """
[parameters]
k = 1.0
[variables]
R = { distribution = "normal", mean = 7, std = 0.8 }
S = { distribution = "normal", mean = 5, std = 0.6 }
[limit_states]
g = "k * R - S"
"""
SAMPLED = '[reliability]\nmethod = "monte_carlo"\nsamples = 2000\nseed = 1\n'


class Report:
    def __init__(self, text, path):
        self.result, self.path = Study(text).run(), path
        write_report(plan_of(self.result.study), self.result, path)
        page = path.read_text(encoding="utf-8")
        self.sections = dict(re.findall(r'<section id="(\w+)">(.*?)</section>', page, re.DOTALL))
        assert "not drawn:" not in page

    def text(self, section):
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", self.sections[section])).split())

    def pictures(self, section):
        return [html.unescape(text) for text in re.findall(r'<img alt="([^"]*)"', self.sections[section])]

    def plot_words(self, section):
        plots = re.findall(r'svg\+xml;base64,([^"]*)', self.sections[section])
        return [
            item.text
            for plot in plots
            for item in ElementTree.fromstring(base64.b64decode(plot)).iterfind(".//{*}text")
        ]


@pytest.fixture
def report(tmp_path):
    return lambda text: Report(text, tmp_path / "report.html")


pytestmark = pytest.mark.filterwarnings("ignore:There is no OpenGL", "error::RuntimeWarning")


def test_the_answer_and_its_interval_come_first(report, cantilever):
    found = report(cantilever + RANDOM + PUSHED + '[limit_states]\ndrift = "0.022 - sway"\n' + SAMPLED)
    assert list(found.sections) == ["answer", "structure", "drivers", "responses", "inputs", "method", "warnings"]
    state = found.result.limit_states["drift"]
    low, high = state.interval
    assert f"drift {state.pf:.3g} 95 % interval: {low:.3g} to {high:.3g} β = {state.beta:.2f}" in found.text("answer")
    assert "push 10,000 100.0 %" in found.text("drivers") and len(found.pictures("drivers")) == 2
    assert "17.17 mm" in found.text("responses") and "sway (mm)" in found.plot_words("responses")
    assert "Seed 1" in found.text("method") and found.text("warnings") == "Warnings None."


def test_form_says_that_it_has_no_interval_and_shows_the_design_point(report, cantilever):
    found = report(
        cantilever + RANDOM + PUSHED + '[limit_states]\ndrift = "0.03 - sway"\n[reliability]\nmethod = "form"'
    )
    assert "has no interval" in found.text("answer")
    assert re.match("At the design point of drift .* is 30 mm", found.pictures("structure")[0])


def test_no_failure_is_a_bound_and_no_answer_is_told(report):
    found = report(MARGIN.replace("k * R - S", "9 + sqrt(S - 4)") + SAMPLED)
    state, answer = found.result.limit_states["g"], found.text("answer")
    assert "structure" not in found.sections
    assert f"below {state.interval[1]:.3g}" in answer and f"{state.unusable} samples had no answer" in answer
    assert all(warning in answer and warning in found.text("warnings") for warning in found.result.warnings)


def test_many_limit_states_are_ranked_in_a_table(report):
    margins = "".join(f'g{n} = "R - S + {n}"\n' for n in (3, 1, 4, 2))
    found = report(MARGIN + margins + '[systems]\nany = { series = ["g", "g1"] }\n[reliability]\nmethod = "form"')
    assert re.findall(r"(g\d) FORM .*? (\d\.00)", found.text("answer")) == [
        (f"g{n}", f"{2 + n}.00") for n in (1, 2, 3, 4)
    ]
    assert "fails when any of g, g1" in found.text("inputs")


def test_a_study_with_nothing_random(report, cantilever):
    found = report(cantilever + FIXED + PUSHED + '[limit_states]\ndrift = "0.01 - sway"')
    assert "drift fails Margin −0.007171 sway 17.17 mm" in found.text("answer")
    assert found.pictures("responses") == ["The force diagram of shaft"] and "drivers" not in found.sections


def test_a_study_that_asks_nothing_still_shows_its_structure(report, cantilever):
    found = report(cantilever)
    assert "nothing to work out" in found.text("answer") and found.pictures("structure")[0].startswith("The structure")


def test_a_pile_has_its_profiles(report, cantilever):
    soil = '[soil]\nsurface = 12\n[[soil.layers]]\nmodel = "linear"\ntop = 0\nbottom = 12\nmodulus = 1e7\n'
    found = report(cantilever.replace('theory = "euler"', "divisions = 10") + FIXED + PUSHED + soil)
    assert found.pictures("responses") == ["The profiles of the pile", "The p-y curves"]


def test_a_history_has_its_band(report, cantilever):
    moving = PUSHED.replace("0, 0]", '0, 0]\ntime = { shape = "step" }').replace(
        '"x" }', '"x", over_time = "history" }'
    )
    found = report(
        cantilever + RANDOM + moving + "[transient]\nduration = 0.3\nstep = 0.01\n" + SAMPLED.replace("2000", "200")
    )
    assert found.pictures("structure")[0].startswith("Motion in time")
    assert {"95 % of the samples", "every variable at its mean"} <= set(found.plot_words("responses"))


def test_a_design(report):
    design = (
        '[design]\nminimize = "extra"\ntarget_beta = 3\nvariables = { extra = { lower = 0, upper = 5, start = 4 } }'
    )
    found = report(MARGIN.replace("k * R", "extra + R") + design)
    assert "extra = 1 It meets all its limits" in found.text("answer") and "target β = 3, met" in found.text("answer")
    assert "g binding" in found.text("design") and "extra → 1" in found.plot_words("design")


def test_a_sweep_an_inspection_and_the_rest(report):
    found = report(
        MARGIN
        + '[reliability]\nmethod = "form"\n[sweep]\nk = [1.0, 1.25]\n[sensitivity]\nmethod = "perturbation"\n'
        + '[inverse_form]\nlimit_state = "g"\ntarget_beta = 3\n[inspection]\nlimit_state = "g"\npod = 0.9\npfa = 0\n'
        + "prior = 0.5\ncosts = { inspection = 1, repair = 10, failure = 1e4 }"
    )
    assert "by inverse FORM −1 The target is missed" in found.text("answer")
    assert "The inspection pays Expected cost 16.88 with it, 113.8 without" in found.text("answer")
    assert "variance of g variable alone R 64.0 % S 36.0 %" in found.text("drivers")
    assert "1 0.0228 2" in found.text("sweep") and found.pictures("sweep") and found.pictures("inspection")


def test_a_sweep_with_nothing_random(report):
    found = report('[parameters]\na = 1\n[responses]\nsquare = "a**2"\n[sweep]\na = [1, 2, 3]')
    assert "square 1 This is for a = 1." in found.text("answer") and "1 1 2 4 3 9" in found.text("sweep")
    assert "square" in found.plot_words("sweep")


def test_a_structure_with_no_answer_at_the_means_is_still_drawn(report, cantilever):
    text = cantilever + RANDOM + PUSHED.replace('"push", 0, 0', '"push", 0, "-1.1e3 * push"')
    found = report(text + "[analysis]\nsecond_order = true\n" + SAMPLED.replace("2000", "16"))
    assert "Only the model is drawn" in found.text("structure") and "no answer" in found.text("responses")


def test_a_life(report, cantilever):
    life = """
    [life]
    years = 20
    samples = 256
    target_pf = 0.5
    joints = { root = { member = "shaft", node = "base" } }
    ranges = { type = "weibull", shape = 1, cycles = 5e6, scale = 10e6 }
    growth = { initial_depth = 3e-4, coefficient = "paris", geometry_factor = 1 }
    inspection = { pod = { median = 1.5e-3, slope = 1.5 } }
    plan = [{ year = 8 }]
    """
    found = report(cantilever + '[variables]\nparis = { distribution = "lognormal", mean = 1e-11, cov = 0.7 }' + life)
    assert found.text("answer").startswith("The answer Highest annual probability of failure")
    assert "1 campaign At the end of year 8" in found.text("answer")
    assert found.pictures("structure")[0].startswith("Joints by")
    assert {"annual reliability index β", "with the plan"} <= set(found.plot_words("life")) and "8 root" in found.text(
        "life"
    )


def test_five_thousand_members(report, cantilever):
    nodes = "".join(f"n{n} = [{n % 50}, {n // 50}, 1]\nf{n} = [{n % 50}, {n // 50}, 0]\n" for n in range(5000))
    members = "".join(f'm{n} = {{ nodes = ["f{n}", "n{n}"], section = "shaft" }}\n' for n in range(5000))
    text = cantilever.replace("[members]\n", f"{nodes}[members]\n{members}") + "".join(
        f'f{n} = "fixed"\n' for n in range(5000)
    )
    found = report(text + FIXED + PUSHED)
    assert "members 5,001" in found.text("inputs") and found.path.stat().st_size < 2_000_000


@pytest.mark.skipif(sys.platform != "linux", reason="the libraries are hidden through Linux's loader")
def test_with_no_display_and_no_opengl_library_a_run_ends_with_a_drawing(tmp_path, study_file, cantilever):
    # The loader stops at the first file of a library's name, so empty files hide the real ones.
    for name, version in itertools.product(("EGL", "GL", "OpenGL", "OSMesa"), ("", ".0", ".1", ".6", ".8")):
        (tmp_path / f"lib{name}.so{version}").touch()
    bare = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and not key.startswith("VTK")}
    bare["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, [str(tmp_path), bare.get("LD_LIBRARY_PATH")]))
    command = [sys.executable, "-c", "from seaframe.studies.cli import main; main()"]
    command += ["run", study_file(cantilever + FIXED + PUSHED), "--out", "out"]
    run = subprocess.run(command, cwd=tmp_path, env=bare, capture_output=True, text=True, check=True)
    (line,) = [line for line in run.stderr.splitlines() if not line.startswith("Compiling")]
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "apt install libosmesa6" in line and "apt install libosmesa6" in page
    picture = np.array(Image.open(io.BytesIO(base64.b64decode(re.search(r'png;base64,([^"]*)', page)[1]))))
    coloured = np.ptp(picture[..., :3], axis=2) > 60
    assert coloured.any(axis=1).mean() > 0.6 and coloured.mean() < 0.1


class Browser:
    """Headless Chromium, spoken to over its DevTools pipe."""

    def __init__(self, process):
        self.process, self.numbers, self.events = process, itertools.count(), []
        self.session = {}
        target = self.ask("Target.createTarget", url="about:blank")
        self.session = self.ask("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Network", "Log", "Runtime"):
            self.ask(f"{domain}.enable")

    def receive(self):
        message = bytearray()
        while (byte := self.process.stdout.read(1)) != b"\0":
            assert byte, "Chromium stopped"
            message += byte
        self.events.append(json.loads(message))
        return self.events[-1]

    def ask(self, method, **params):
        number = next(self.numbers)
        self.process.stdin.write(
            json.dumps({"id": number, "method": method, "params": params, **self.session}).encode() + b"\0"
        )
        self.process.stdin.flush()
        while (message := self.receive()).get("id") != number:
            pass
        return message["result"]

    def value(self, expression):
        return self.ask("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)["result"][
            "value"
        ]

    def visit(self, path):
        """What the page requests besides itself and its data, and what it puts on the console."""
        self.events.clear()
        self.ask("Page.navigate", url=path.as_uri())
        loaded = f"location.href == {json.dumps(path.as_uri())} && document.readyState == 'complete'"
        while not self.value(f"new Promise(done => setTimeout(() => done({loaded}), 100))"):
            pass
        asked = [
            event["params"]["request"]["url"]
            for event in self.events
            if event.get("method") == "Network.requestWillBeSent"
        ]
        noise = (
            "Log.entryAdded",
            "Runtime.exceptionThrown",
            "Runtime.consoleAPICalled",
            "Page.javascriptDialogOpening",
        )
        console = [event for event in self.events if event.get("method") in noise]
        return [url for url in asked if url != path.as_uri() and not url.startswith("data:")], console


@pytest.fixture
def browser(tmp_path):
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None or os.name != "posix":
        pytest.skip("Chromium is not on PATH")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    flags += " --disable-component-update --remote-debugging-pipe" + " --no-sandbox" * (os.geteuid() == 0)
    command = [
        chromium,
        *flags.split(),
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path / 'profile'}",
    ]
    on_3_and_4 = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
    with subprocess.Popen(on_3_and_4 + command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        watchdog = threading.Timer(240, process.kill)
        watchdog.start()
        try:
            yield Browser(process)
        finally:
            watchdog.cancel()
            process.terminate()


def test_in_a_browser_nothing_runs_nothing_is_fetched_and_names_stay_text(browser, report, cantilever, tmp_path):
    (tmp_path / "control.html").write_text('<img src="absent.png"><script>undefined_name</script>')
    requests, console = browser.visit(tmp_path / "control.html")
    assert requests and len(console) == 2

    title, state = '</title><script>document.title = "run"</script>', '"><img src=absent.png> $x^$'
    text = f"title = '{title}'\n" + cantilever.replace("shaft = { nodes", '"<script>" = { nodes') + RANDOM + PUSHED
    text += f"stress = {{ quantity = 'stress', member = '<script>' }}\n[limit_states]\n'{state}' = '0.022 - sway'\n"
    found = report(text + SAMPLED + "# </pre><script>")
    assert browser.visit(found.path) == ([], [])
    assert browser.value("[document.title, document.scripts.length]") == [title, 0]
    shown = browser.value("document.body.innerText")
    assert "stress: member <script>" in shown and f"Probability of failure: {state}" in shown
    assert f"margin of {state}" in found.plot_words("drivers")
    assert browser.value("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 5
    assert browser.value("document.querySelector('.card').getBoundingClientRect().bottom < innerHeight")
    browser.ask("Emulation.setDeviceMetricsOverride", width=380, height=700, deviceScaleFactor=1, mobile=False)
    assert browser.value("document.documentElement.scrollWidth <= innerWidth")
