"""Reading a lattice of 10,000 members, each with offsets and a load, from SACS and Sesam. An argument gives fewer."""

import sys
import tempfile
import time
from pathlib import Path

from seaframe.meshes import read_mesh


def lattice(count):
    """Points on a helix, each joined to the next four."""
    points = {k: (k % 3 * 5.0, k % 5 * 3.0, k * 0.5) for k in range(1, count // 4 + 5)}
    return points, [(k, k + step) for k in range(1, count // 4 + 1) for step in (1, 2, 3, 4)]


def sacs(points, pairs):
    yield "OPTIONS      MN       SD"
    yield from (f"GRUP {k:03d}         {50 + k:6.2f} 2.000 21.008.07735.50 1    1.001.00" for k in range(200))
    for index, (a, b) in enumerate(pairs):
        yield f"MEMBER1{a:4d}{b:4d} {index % 200:03d}\n{'MEMBER OFFSETS':35}  10.0  10.0   5.0 -10.0"
    yield from (f"JOINT {k:4d} {x:7.2f}{y:7.2f}{z:7.2f}{'':22}{'FIXED' * (k < 5)}" for k, (x, y, z) in points.items())
    yield "LOADCN   1"
    yield from (f"LOAD Z {a:4d}{b:4d}{'':8}   -1.0{'':7}   -2.0{'':16}GLOB UNIF" for a, b in pairs)
    yield "END"


def sesam(points, pairs):
    records = [("MISOSEL", 1, 2.1e11, 0.3, 7850), ("GPIPE", 1, 0.46, 0.5, 0.02), ("GUNIVEC", 1, 0, 0, 1)]
    for k, point in points.items():
        records += [("GNODE", k, k, 6, 123456), ("GCOORD", k, *point), *[("BNBCD", k, 6, *[1] * 6)] * (k < 5)]
    for k, pair in enumerate(pairs, 1):
        records += [("GELMNT1", k, k, 15, 0, *pair), ("GELREF1", k, 1, *[0] * 6, 1, 0, k, 1), ("GECCEN", k, 0, 0, 0.1)]
        records += [("BELOAD1", 1, 1, 0, 1, k, 0, 0, 6, 0, 0, 0, -1e3, 0, 0, -2e3)]
    for name, *values in [*records, ("IEND", 0)]:
        for at in range(0, len(values), 4):
            yield f"{'' if at else name:8}" + "".join(f"{value:16.8E}" for value in values[at : at + 4])


def main(count=10_000):
    print("| File | Members | Read, CPU time (s) | Model (s) |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.txt")
        for name, write in (("SACS", sacs), ("Sesam", sesam)):
            path.write_text("\n".join(write(*lattice(count))), encoding="utf-8")
            start = time.process_time()
            mesh = read_mesh(path)
            read = time.process_time()
            model = mesh.model()
            print(f"| {name} | {len(model.members):,} | {read - start:.2f} | {time.process_time() - read:.2f} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
