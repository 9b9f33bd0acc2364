"""A study that works on a structure from a file."""

from pytest import approx

MAST = """*Node
1, 0, 0, 0
2, 0, 0, 5
3, 0, 0, 10
4, 0, 0, 20
*Element, type=B31, elset=lower
1, 1, 2
2, 2, 3
*Element, type=B31
3, 3, 4
"""


def test_a_study_chooses_the_sections_of_a_file_by_its_own_groups(tmp_path, study_file, seaframe):
    (tmp_path / "a.inp").write_text(MAST)
    study = """
[materials]
steel = { young = 2.1e11, poisson = 0.3, density = 7850 }
[sections]
thin = { shape = "rectangle", width = 1, height = 1, material = "steel" }
thick = { shape = "rectangle", width = 2, height = 1, material = "steel" }
[mesh]
file = "a.inp"
sections = { all = "thin", heavy = "thick" }
[member_groups]
foot = { members = ["lower"], top = 5 }
head = { pattern = "[3-9]", length_factor = 2 }
heavy = ["foot", "head"]
[groups]
ends = [1, 2]
[[rigid_links]]
nodes = ["ends"]
[[corrosion]]
members = "head"
bottom = 18
loss = 0.1
[[damage]]
member = "foot"
removed = true
[responses]
volume = { quantity = "volume" }
"""
    outcome = seaframe("run", study_file(study), "--json")
    assert outcome.json()["responses"]["volume"] == approx(5 * 1 + 8 * 2 + 2 * 1.8 * 0.8)
