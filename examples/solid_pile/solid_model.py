"""The outside program: a monopile in a solid mesh of Drucker-Prager soil, by OpenSeesPy.

It reads inputs.json and writes head.json. Run by hand, it solves the thesis's own pile.

Half of the ground is meshed, in rings. The pile is a solid prism with the tube's bending stiffness, bonded to the soil:
no gap opens, and it shears less than a tube. The cone is that of triaxial compression, with associated flow.
"""

import json
import math
import sys
from pathlib import Path

import openseespy.opensees as ops

LENGTH, WALL, STEEL = 20.0, 0.05, 2e11
COHESION, FRICTION, UNIT_WEIGHT = 100e3, math.radians(35.5), 7.6e3
BULK_OVER_SHEAR = 1.7
RADIUS, DEPTH = 50.0, 40.0  # Of the ground, m
SOIL, PILE = 1, 2
PROBE = 1e3  # N: small enough to leave the soil elastic
THESIS = {"diameter": 5.0, "modulus": 1e8, "force": 1.8675e6, "moment": 83.76e6, "hub": 110.0, "fineness": 2}


def materials(diameter, modulus, sectors):
    """Define both, and return the radius of the polygon that has the pile's area."""
    sine = math.sin(FRICTION)
    strength, slope = 6 * COHESION * math.cos(FRICTION) / (3 - sine), math.sqrt(8 / 3) * sine / (3 - sine)
    ops.nDMaterial(
        "DruckerPrager", SOIL, BULK_OVER_SHEAR * modulus, modulus, strength, slope, slope, 0, 0, 0, 0, 0, 1, 0
    )
    turn = math.pi / sectors
    radius = diameter / 2 * math.sqrt(turn / math.sin(turn))
    polygon = sectors * radius**4 * math.sin(turn) * (2 + math.cos(turn)) / 12
    tube = math.pi * (diameter**4 - (diameter - 2 * WALL) ** 4) / 64
    ops.nDMaterial("ElasticIsotropic", PILE, STEEL * tube / polygon, 0.0)
    return radius


def mesh(radius, sectors, rings, layers):
    """Build the bricks, and return the nodes round the pile's head with their x and their share of the half ring."""
    below = layers // 2
    levels = [-LENGTH * k / layers for k in range(layers)]
    levels += [-LENGTH - (DEPTH - LENGTH) * (k / below) ** 1.5 for k in range(below + 1)]
    tags = {}

    def node(level, ring, sector):
        """Ring -1 is the axis, and ring 0 the pile's wall."""
        key = (level, ring, sector if ring >= 0 else 0)
        if key not in tags:
            tags[key] = tag = len(tags) + 1
            r, angle = radius * (RADIUS / radius) ** (ring / rings) * (ring >= 0), math.pi * sector / sectors
            ops.node(tag, r * math.cos(angle), r * math.sin(angle), levels[level])
            bottom, side = level == len(levels) - 1, ring == rings
            held = [bottom or side, bottom or side or key[2] in (0, sectors), bottom]
            if any(held):
                ops.fix(tag, *map(int, held))
        return tags[key]

    core = [[(-1, 0), (0, k), (0, k + 1), (0, k + 2)] for k in range(0, sectors, 2)]
    around = [[(r, k), (r + 1, k), (r + 1, k + 1), (r, k + 1)] for r in range(rings) for k in range(sectors)]
    bricks = [(level, corners) for level in range(len(levels) - 1) for corners in core + around]
    for tag, (level, corners) in enumerate(bricks, 1):
        nodes = [node(at, *corner) for at in (level + 1, level) for corner in corners]
        ops.element("SSPbrick", tag, *nodes, PILE if corners in core and level < layers else SOIL, 0, 0, -UNIT_WEIGHT)
    shares = [(0.5 if k in (0, sectors) else 1) / sectors for k in range(sectors + 1)]
    return [(node(0, 0, k), radius * math.cos(math.pi * k / sectors), share) for k, share in enumerate(shares)]


def push(head, pattern, force, moment, steps):
    """Add a force and a moment at the head, and return the displacement and the rotation that they add."""
    spread = sum(share * x * x for _, x, share in head)

    def motion():
        sway = sum(share * ops.nodeDisp(tag, 1) for tag, _, share in head)
        return sway, -sum(share * x * ops.nodeDisp(tag, 3) for tag, x, share in head) / spread

    before = motion()
    ops.timeSeries("Linear", pattern)
    ops.pattern("Plain", pattern, pattern)
    for tag, x, share in head:
        ops.load(tag, share * force / 2, 0, -share * moment / 2 * x / spread)
    ops.integrator("LoadControl", 1 / steps)
    if ops.analyze(steps):
        sys.exit("the soil did not reach equilibrium")
    ops.loadConst("-time", 0)
    return [now - then for now, then in zip(motion(), before, strict=True)]


def solve(diameter, modulus, force, moment, hub, fineness):
    sectors, rings, layers = 2 * round(fineness) + 2, 2 * round(fineness) + 3, 3 * round(fineness) + 2
    ops.model("basic", "-ndm", 3, "-ndf", 3)
    head = mesh(materials(diameter, modulus, sectors), sectors, rings, layers)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 1e-11, 40)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1)
    ops.analysis("Static")
    push(head, 1, 0, 0, steps=1)  # The soil's own weight
    probed = push(head, 2, PROBE, PROBE * hub, steps=1)
    displacement, rotation = push(head, 3, force, moment, steps=3)
    springs = {"lateral": PROBE / probed[0], "rocking": PROBE * hub / probed[1]}
    return {"displacement": displacement, "rotation": rotation} | springs


if __name__ == "__main__":
    given = Path("inputs.json")
    answer = json.dumps(solve(**json.loads(given.read_text()) if given.exists() else THESIS))
    Path("head.json").write_text(answer)
    print(answer)
