"""Whatever the Python API takes, a study file can say, in the same words."""

import inspect
import typing

import pytest

from seaframe import elements, fem, loads, reliability
from seaframe.reliability.distributions.families import FAMILIES
from seaframe.studies.schema import analysis, soil, structure, uncertainty
from seaframe.studies.schema import loads as load_tables


@pytest.mark.parametrize(
    ("function", "table"),
    [
        (elements.Material, structure.MaterialTable),
        (elements.Tube, structure.TubeTable),
        (elements.Rectangle, structure.RectangleTable),
        (elements.GeneralSection, structure.GeneralTable),
        (elements.Soil, soil.SoilTable),
        (elements.LinearSoil, soil.LinearLayerTable),
        (elements.ApiSand, soil.SandLayerTable),
        (elements.ApiClay, soil.ClayLayerTable),
        (elements.TableSoil, soil.CurveLayerTable),
        (elements.fleming_springs, structure.FlemingTable),
        (fem.Model.add_member, structure.MemberTable),
        (fem.Model.add_mass, structure.MassTable),
        (fem.Model.add_crack, structure.CrackTable),
        (fem.Rayleigh, analysis.DampingTable),
        (loads.NodalLoad, load_tables.NodalTable),
        (loads.PointLoad, load_tables.PointTable),
        (loads.LineLoad, load_tables.LineTable),
        (loads.ImposedDisplacement, load_tables.ImposedTable),
        (loads.GroundAcceleration, load_tables.GroundTable),
        (loads.Step, load_tables.StepTable),
        (loads.Sine, load_tables.SineTable),
        (loads.Ramp, load_tables.RampTable),
        (loads.History, load_tables.HistoryTable),
        *((law, uncertainty.LawTable) for law in FAMILIES.values()),
    ],
)
def test_every_argument_is_a_key(function, table):
    given_otherwise = {"self", "name", "start", "end"} if table is structure.MemberTable else {"self"}
    assert inspect.signature(function).parameters.keys() - given_otherwise <= table.model_fields.keys()


def test_every_method_and_law_can_be_named():
    methods, _ = typing.get_args(uncertainty.ReliabilityTable.model_fields["method"].annotation)
    assert set(typing.get_args(methods)) == set(reliability.METHODS)
    names = typing.get_args(uncertainty.LawTable.model_fields["distribution"].annotation)
    assert {name for name in names if not name.startswith("annual_")} == set(FAMILIES)
