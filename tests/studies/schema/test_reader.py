"""What a study file may hold, and what is said when it holds something else."""

import codecs
import json
import unicodedata
from pathlib import Path

import pytest

from seaframe.common import InputError
from seaframe.studies import Study, load_study
from seaframe.studies.jobs.registry import OWN_TABLES
from seaframe.studies.schema import bounds
from seaframe.studies.schema.json_schema import study_schema
from seaframe.studies.schema.root import KEYS

DOCS = Path(__file__).parents[3] / "docs"
U = '[variables]\nu = { distribution = "normal", mean = 0, std = 1 }\n'
G = U + '[limit_states]\ng = "3 - u"\n'
SWAY = '[responses]\nsway = { quantity = "displacement", node = "top", component = "x" }\n'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[respones]", "'respones'. Did you mean 'responses'"),
        ('[[loads]]\ntype = "nodal"\nnode = "top"\nforse = [1, 0, 0]', r"loads\[1\]: unknown key 'forse'.*'force'"),
        ('[[loads]]\ntype = "nodel"', r"loads\[1\]: unknown type 'nodel'. Did you mean 'nodal'"),
        ('[[loads]]\ntyp = "nodal"', "unknown key 'typ'. Did you mean 'type'"),
        ('[loads]\ntype = "gravity"', r"\[\[loads\]\], with double brackets"),
        ('[[loads]]\ntype = "nodal"', r"loads\[1\]: the key 'node' is missing"),
        ('[[loads]]\ntype = "nodal"\nnode = "tpo"\nforce = [1, 0, 0]', "'tpo'. Did you mean 'top'"),
        ('[[loads]]\ntype = "nodal"\nnode = "top"\nforce = [1, 0]', r"loads\[1\].force: expected at least 3"),
        ('[[loads]]\ntype = "nodal"\nnode = "top"\nforce = [1, nan, 0]', r"force\[2\]: expected a finite number"),
        ('[[loads]]\ntype = "nodal"\nnode = "top"\nforce = [1, true, 0]', r"force\[2\]: expected a number"),
        ('[[loads]]\ntype = "nodal"\nnode = "top"\nforce = ["F", 0, 0]', r"force\[1\]: unknown name 'F'"),
        ('[[loads]]\ntype = "gravity"\ntime = { shape = "step", frequency = 1 }', r"time: unknown key 'frequency'"),
        ('[[loads]]\ntype = "gravity"\ntime = { shape = "history", time = [0, 1] }', "time and factor as lists"),
        ('[[loads]]\ntype = "gravity"\ntime = { shape = "history", file = "x.csv" }', "time.file: there is no file"),
        ('top = "fixd"', "supports.top: .*Did you mean 'fixed'"),
        ('top = ["x", "rq"]', r"supports.top\[2\]: unknown choice 'rq'"),
        ('[[masses]]\nnode = "top"\nmass = -1', r"masses\[1\].*-1"),
        ('[parameters]\na = "b"\nb = "2 * a"', "cycle.*(a needs b|b needs a)"),
        ('[parameters]\na = "9**9**9**9"', "parameters.a: expected a finite number"),
        ('[parameters]\na = 0\nb = "1 / a"', "parameters.b: its value is inf"),
        ("[parameters]\na = -1e300", "parameters.a: the number is too large"),
        ("[parameters]\na = 1e-300", "parameters.a: the number is too small"),
        ("[parameters]\npi = 3", "'pi' cannot be used"),
        ("[parameters]\nwall-size = 3", "'wall-size' cannot be used"),
        ("[parameters]\na = 0x" + "f" * 5000, "too large"),
        ("[parameters]\nu = 1\n" + U, r"'u' is in both \[parameters\] and \[variables\]"),
        ('[parameters]\na = "sway"\n' + SWAY, "parameters.a: 'sway' is a response"),
        ("[parameters]\nsway = 1\n" + SWAY + '[limit_states]\ng = "1 - sway"', "limit_states.g: 'sway' is in both"),
        (
            SWAY + '[design]\nminimize = "d"\nvariables = { d = { lower = 0, upper = "sway" } }',
            "design.variables.d.*'sway' is a response",
        ),
        ('[responses]\na = "b"\nb = "a"', "responses: a cycle"),
        (SWAY.replace('"top"', '"tip"'), "responses.sway: unknown node 'tip'"),
        (SWAY.replace(" }", ', over_time = "max" }'), r"responses.sway: over_time needs a \[transient\]"),
        (SWAY.replace(" }", ', combination = "uls" }'), "unknown combination 'uls'"),
        ('[responses]\nm = { quantity = "mass", mode = 1 }', "responses.m: unknown key 'mode'"),
        ('[responses]\nf = { quantity = "frequency", mode = 1.5 }', "responses.f.mode: expected a whole number"),
        (G + 'h = "min(g, 1)"', r"list them in \[systems\]"),
        (G + '[systems]\ns = { series = ["g", "k"] }', "systems.s: unknown limit state 'k'"),
        (G + '[systems]\ns = { series = ["g", "s"] }', "systems: a cycle"),
        (G + "[reliability]\nsamples = 1e30", "reliability.samples: expected less than or equal to"),
        (G + '[reliability]\nmethod = "montecarlo"', "Did you mean 'monte_carlo'"),
        (G + "[sweep]\nu = [1, 2]", "sweep: unknown parameter 'u'"),
        (U.replace("std = 1", "std = 1, upper = 3"), "variables.u: a normal distribution .*not upper"),
        (U.replace("mean = 0, ", ""), "variables.u: .*mean"),
        (U.replace("std = 1", "std = -1"), "variables.u: .*std"),
        (U.replace("mean = 0", 'mean = "u"'), "cycle"),
        (U + '[[correlations]]\nbetween = ["u", "v"]\npearson = 0.5', r"correlations\[1\]: unknown variable 'v'"),
        ("[sensitivity]\nsamples = 10", r"no \[variables\]"),
        ("a = = 1", r"not valid TOML.*line 13.*'a = = 1'"),
        ("a = " + "[" * 5000, "nested deeper"),
        ("a = " + "[" * 50 + "]" * 50, "nested deeper"),
        ("a" + ".a" * 200_000 + " = 1", "nested deeper"),
    ],
    ids=lambda value: value[-40:],
)
def test_a_fault_is_named_at_its_place(cantilever, text, words):
    with pytest.raises(InputError, match=words):
        Study(cantilever + text).check()


def test_a_later_format_is_refused():
    Study("format = 1")
    with pytest.raises(InputError, match="later format"):
        Study("format = 2")


def test_a_structure_too_large_to_be_in_metres_is_refused(cantilever):
    with pytest.raises(InputError, match="lengths are in metres"):
        Study(cantilever.replace("[0, 0, 20]", "[0, 0, 1e9]")).check()


def test_a_response_of_the_structure_needs_one():
    with pytest.raises(InputError, match="responses.sway: displacement needs a structure"):
        Study(SWAY)


def test_a_file_above_the_limit_is_refused(study_file):
    with pytest.raises(InputError, match="limit"):
        load_study(study_file("#" * (bounds.FILE_BYTES + 1)))


def test_a_long_chain_of_parameters_in_any_order():
    chain = {f"p{count}": f"p{count + 1} + 1" for count in range(3000)} | {"p3000": 0}
    assert Study({"parameters": chain, "responses": {"first": "p0"}}).evaluate() == {"first": 3000}


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("cp1252"),
        lambda text: unicodedata.normalize("NFD", text).encode(),
    ],
)
def test_a_study_reads_the_same_however_it_was_saved(tmp_path, encode):
    (tmp_path / "study.toml").write_bytes(encode('# Château d\'eau\n[responses]\ny = """2 *\n3"""\n'))
    study = load_study(tmp_path / "study.toml")
    assert (study.title, study.evaluate()) == ("Château d'eau", {"y": 6})


def test_the_published_schema_is_the_readers():
    published = json.loads((DOCS / "study.schema.json").read_text())
    assert published == study_schema(OWN_TABLES), "run: seaframe schema > docs/study.schema.json"
    assert published["$defs"]["TubeTable"]["properties"]["diameter"]["description"] == "Outer, m."


def test_every_key_is_in_the_manual():
    manual = " ".join(page.read_text(encoding="utf-8") for page in DOCS.glob("*.md"))
    keys = {key for table in study_schema(OWN_TABLES)["$defs"].values() for key in table.get("properties", ())}
    assert [key for key in sorted(keys | set(KEYS)) if key not in manual] == []
