"""How many samples an analysis takes at once. It changes speed and memory, and never an answer.

A block should be long enough to hide Python's cost for each call, and short enough to stay in the processor's cache.
The costs below are rough counts of the floats that one sample keeps alive.
"""

PACK = 8
"""The samples of one SIMD value. A block is whole packs."""
CACHED_NUMBERS = 1_500_000
"""12 MB of floats: a core's share of the last cache."""

USUAL_BLOCK, RESPONSE_BLOCK, STATIC_BLOCK = 2048, 8192, 16_384
"""The longest blocks. The less work a sample is, the more of them it takes to hide Python's cost."""
TRANSIENT_BLOCK = 64
"""A sample in time is milliseconds of work, so short blocks cost nothing and share evenly between cores."""
PUSHOVER_BLOCK = 256
"""The pushover of a few members takes a millisecond, and preparing a block takes some thirty."""

NONLINEAR_ELEMENT = 400
"""Its 12 × 12 stiffness, tangent and geometric stiffness."""
VARYING_ELEMENT = 50
"""Its own 6 × 6 basic stiffness, and its end loads."""
LOADED_ELEMENT = 8
"""The loads on its spans, when all samples share its stiffness."""
SHARED_DOF = 1 / 50
"""A load vector that is only written once hardly counts against the cache."""
MATRIX_DOF = 60
"""A row of the stiffness, of the mass and of the factor: some twenty entries each in a frame."""
RECOVERED_DOF, SOLVED_DOF, CONDENSED_DOF = 100, 20, 4
"""For a response that needs the members' forces again, the whole motion, or only the loads and a few adjoints."""
SECOND_ORDER_SPAN = 300
"""The section forces and the deflection at every point that P-delta integrates over."""
KEPT_DOF = 3
"""The coordinates, the loads and the motion, which are kept for the whole batch and not just for a block."""
STATION = 100
"""The forces, motion and shape functions at one station along a member."""


def block_size(numbers: float, most: int = USUAL_BLOCK) -> int:
    """How many samples to take at once when each needs so many numbers."""
    return max(PACK, min(CACHED_NUMBERS // max(int(numbers), 1) // PACK * PACK, most))
