"""The public interface as text, a name a line. Run this file to record it in public_names.txt after adding to it."""

import ast
import dataclasses
import importlib
import inspect
import json
from pathlib import Path

import typer

HERE = Path(__file__).parent
FOLDERS = """
    common elements codes loads fem meshes views studies reliability reliability.surrogates reliability.design
    reliability.life reliability.site
"""

RESULTS = [
    "Table",
    "StaticResult",
    "ModalResult",
    "BucklingResult",
    "TransientResult",
    "FrequencyResult",
    "FrequencyWindow",
    "SectionFatigue",
    "TurbineHistories",
    "TurbineSpectra",
    "PushoverResult",
    "CollapsePath",
    "CollapseEvent",
    "MemberResult",
    "MemberShape",
    "Mesh",
    "Brace",
    "RealMember",
    "Shares",
    "CodeCheck",
    "Envelope",
    "Peak",
    "StormLoading",
    "TubularJoint",
    "CylinderPressures",
    "GustResponse",
    "DragLaw",
    "FlowNumbers",
    "KinematicSurface",
    "Analysis",
    "DesignPoint",
    "FailureProbability",
    "Fit",
    "FitUncertainty",
    "Predictive",
    "Contour",
    "DesignWave",
    "ReturnValue",
    "GoodnessOfFit",
    "InverseForm",
    "Ranking",
    "Risk",
    "RiskContours",
    "RocCurve",
    "SobolIndex",
    "Statistics",
    "Sweep",
    "Design",
    "InfeasibleError",
    "Errors",
    "Kriging",
    "PolynomialChaos",
    "QuadraticSurface",
    "Surrogate",
    "CrackGrowth",
    "CrackSamples",
    "ExpectedCost",
    "JointRisk",
    "LifeProbability",
    "LifeResult",
    "StressRanges",
    "Scene",
    "StudyResult",
]
"""Classes that seaframe makes and users only read. Their constructors may change."""

HOOKS = {
    "Section": "DIMENSIONS outer_area stress_factors",
    "Layer": "base conic frictional label lateral needs_overburden rocking shaft tip",
    "Soil": "bears curve_at site",
    "WeldToe": "largest_half_angle surface_factor through_factor",
    "Model": "hold_pile member_named members_of node_named nodes_of",
    "Mesh": "heights",
    "Table": "complete converted name numeric place quantity simulated spellings unit",
    "Program": "check",
    "Sea": "added_mass drift train",
    "MarineGrowth": "added_mass",
    "Current": "drift",
    "Storm": "part seas winds",
    "Wave": "components cycle harmonics reach samples_at_once scanned_phases solve start_phase train ursell_limit"
    " swept",
    "Wind": "direction floor pressure_factor terrains",
    "Turbulence": "lost record",
    "Timing": "carried lost_peak",
    "BladeLoad": "moments",
    "RotorThrust": "force harmonics",
    "Rotor": "area dashpot_at felt gust_factor gust_moments produces rated_speed slope "
    "thrust_coefficient turning_dashpot turns",
    "InterfaceLoad": "parts",
    "TurbineHistories": "records samples stations",
    "TurbineSpectra": "moments samples stations",
    "WindArea": "force",
    "Surrogate": "kind",
}
"""Members of these classes and their subclasses that exist for the solver to call. They may change."""

CORRECTED = {"loads.EurocodeWind.vortex_shedding(strouhal = 0.2)"}
"""Released defaults that gave a wrong result. They stay on record, beside the right ones."""


def members(kind):
    """The names on a class that users may rely on: fields, methods, properties, and what its methods assign."""
    own = [base for base in kind.__mro__ if base.__module__.startswith("seaframe")]
    names = {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    for base in own:
        names |= vars(base).keys()
        for node in ast.walk(ast.parse(inspect.getsource(base))):
            if (
                isinstance(node, ast.Attribute)
                and isinstance(node.ctx, ast.Store)
                and ast.unparse(node.value) == "self"
            ):
                names.add(node.attr)
    hooks = {name for base in own for name in HOOKS.get(base.__name__, "").split()}
    return sorted(name for name in names - hooks if not name.startswith("_"))


def arguments(name, function):
    """A line for each argument: its place if it has one, and its default."""
    try:
        parameters = [
            item for item in inspect.signature(function).parameters.values() if item.name not in ("self", "cls")
        ]
    except ValueError:
        return
    for place, item in enumerate(parameters):
        stars = {item.VAR_POSITIONAL: "*", item.VAR_KEYWORD: "**"}.get(item.kind, "")
        where = "" if item.kind is item.KEYWORD_ONLY or stars else f"{place}: "
        default = (
            ""
            if item.default is item.empty
            else f" = {item.default!r}"
            if " at 0x" not in repr(item.default)
            else " = …"
        )
        yield f"{name}({where}{stars}{item.name}{default})"


def python_names():
    for folder in FOLDERS.split():
        module = importlib.import_module(f"seaframe.{folder}")
        for name in module.__all__:
            item, path = getattr(module, name), f"{folder}.{name}"
            yield path
            if callable(item) and name not in RESULTS:
                yield from arguments(path, item)
            if not inspect.isclass(item):
                continue
            for key in members(item):
                yield f"{path}.{key}"
                if inspect.isroutine(member := getattr(item, key, None)) and callable(member):
                    yield from arguments(f"{path}.{key}", member)


def command_names():
    from seaframe.studies.cli.commands import app

    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"seaframe {name} {flag}" for parameter in command.params for flag in parameter.opts)


def study_keys(schema=None, node=None, path="study"):
    """Every key and every allowed word of the study file, from its JSON Schema."""
    schema = schema or json.loads((HERE.parent / "docs" / "study.schema.json").read_text(encoding="utf-8"))
    node = schema if node is None else node
    if not isinstance(node, dict):
        return
    if "$ref" in node:
        node = schema["$defs"][node["$ref"].rpartition("/")[2]]
    yield from (f"{path} = {word!r}" for word in node.get("enum", [node["const"]] if "const" in node else []))
    for key, entry in node.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from study_keys(schema, entry, f"{path}.{key}")
    for entry in [
        *node.get("anyOf", []),
        *node.get("oneOf", []),
        node.get("items", 0),
        node.get("additionalProperties", 0),
    ]:
        yield from study_keys(schema, entry, path)


def public_names():
    return sorted({*python_names(), *command_names(), *study_keys(), *CORRECTED})


if __name__ == "__main__":
    (HERE / "public_names.txt").write_text("\n".join(public_names()) + "\n", encoding="utf-8")
