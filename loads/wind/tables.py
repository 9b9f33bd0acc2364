"""The named values of the wind codes. RNV 99's are from chapter 2 of Sellam and Haddad (2017)."""

ZONES = {"I": 25.0, "II": 28.0, "III": 31.0}
"""RNV 99's reference speeds, m/s."""
SITES = {"flat": 1.0, "valley": 1.0, "funnelling_valley": 1.3, "plateau": 1.15, "hills": 1.15, "mountains": 1.5}
"""RNV 99's topography coefficients."""
SURFACES = {
    "glass": 1.5e-6,
    "polished_metal": 2e-6,
    "smooth_paint": 6e-6,
    "spray_paint": 2e-5,
    "bright_steel": 5e-5,
    "cast_iron": 2e-4,
    "galvanised_steel": 2e-4,
    "smooth_concrete": 2e-4,
    "rough_concrete": 1e-3,
    "rust": 2e-3,
    "masonry": 3e-3,
}
"""RNV 99's equivalent roughness in m."""
FRICTIONS = {"smooth": 0.01, "rough": 0.02, "very_rough": 0.04}
"""The friction coefficients of RNV 99 and EN 1991-1-4. The last is in Sellam and Haddad (2017); the others are from
memory of the codes."""
