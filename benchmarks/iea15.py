"""The IEA 15 MW reference turbine on its monopile, and an illustrative table of wind and waves.

Dimensions, masses and the thrust curve are from WT_Ontology/IEA-15-240-RWT.yaml and the workbook beside it, in
github.com/IEAWindSystems/IEA-15-240-RWT (Apache-2.0). The soil and the table are not part of that design.
"""

from itertools import pairwise

import numpy as np

from seaframe.elements import Material, PisaSand, Soil, Tube
from seaframe.fem import Model, WindWaveTable
from seaframe.loads import PowerWind, Rotor, Sea, ThrustCurve

STEEL = Material(young=200e9, poisson=200 / 79.3 / 2 - 1, density=7800 * 1.07)
LEVELS = [*range(-30, 15, 5), *range(15, 133, 13), 144.386]
DIAMETERS = [10.0] * 11 + [9.926, 9.443, 8.833, 8.151, 7.39, 6.909, 6.748, 6.572, 6.5]
WALLS = [55.341, 53.449, 51.509, 49.527, 47.517, 45.517, 43.527, 42.242, 41.058]
WALLS += [39.496, 36.456, 33.779, 32.192, 30.708, 29.101, 27.213, 24.009, 20.826, 23.998]
CURVE = ThrustCurve(
    speed=[3, 5.006, 7.159, 10.658, 11.17, 12.259, 14.109, 16.185, 20.03, 25],
    coefficient=[0.8083, 0.7878, 0.7788, 0.7724, 0.5623, 0.3890, 0.2414, 0.1567, 0.0829, 0.0443],
    parked=0.03,
)
MASS, (X, Y, Z) = 945_914.0, (-7.311, -0.100, 4.596)
ABOUT_THE_TOP = np.array([3.7834e8, 2.7155e8, 2.5248e8])
ROWS = {
    "wind_speed": np.arange(2, 31, 2),
    "significant_height": [1.07, 1.1, 1.18, 1.31, 1.48, 1.7, 1.91, 2.19, 2.47, 2.76, 3.09, 3.42, 3.76, 4.17, 4.46],
    "peak_period": [6.03, 5.88, 5.76, 5.67, 5.74, 5.88, 6.07, 6.37, 6.71, 6.99, 7.4, 7.8, 8.14, 8.49, 8.86],
    "probability": [6.07, 8.91, 14.05, 13.92, 14.65, 14.27, 8.38, 8.32, 4.19, 3.48, 1.53, 0.97, 0.51, 0.2, 0.1],
}


def clamped(**rotor):
    """Dry, and fixed at the seabed."""
    model, names = Model(), ["mudline", *(f"z{z}" for z in LEVELS[1:-1]), "top"]
    for name, z in zip([*names, "hub"], [*LEVELS, 150], strict=True):
        model.add_node(name, (0, 0, z))
    for count, (ends, diameters, wall) in enumerate(zip(pairwise(names), pairwise(DIAMETERS), WALLS, strict=True)):
        low, high = (Tube(diameter=diameter, thickness=wall / 1000, material=STEEL) for diameter in diameters)
        model.add_member(f"can{count + 1}", *ends, low, end_section=high, flooded=LEVELS[count] < 0)
    model.add_rigid_link("top", "hub")
    model.add_mass("z15", 100e3)
    inertia = ABOUT_THE_TOP - MASS * np.array([Y**2 + Z**2, X**2 + Z**2, X**2 + Y**2])
    body = {"mass": MASS, "inertia": tuple(inertia), "offset": (X, Y, Z + LEVELS[-1] - 150)}
    model.add_load(Rotor("hub", 240, CURVE, rpm=(5, 7.56), **body | rotor))
    model.fix("mudline")
    return model


def offshore(layers=None, scour=0.0, soil_damping=0.0, **rotor):
    """In 30 m of water, 45 m into dense sand."""
    model = clamped(**rotor)
    model.supports.clear()
    model.add_node("toe", (0, 0, -75))
    model.add_member("pile", "toe", "mudline", model.members["can1"].section, divisions=15)
    model.fix("toe", ("z", "rz"))
    layers = layers or [PisaSand(top=0, bottom=60, unit_weight=10e3, relative_density=0.75)]
    model.soil = Soil(surface=-30, layers=layers, scour=scour, damping=soil_damping)
    model.sea = Sea(depth=30, drag=1.0, inertia=2.0, diffraction=True)
    model.wind = PowerWind(speed=10, height=150, exponent=0.12, drag=0.6)
    return model


def table(rows=slice(None), **more):
    columns = {name: np.array(column)[rows] for name, column in ROWS.items()}
    return WindWaveTable(**columns | {"turbulence": "B", "availability": 0.95} | more)
