"""Structures from their main dimensions or from files, and meshes for other programs.

It may use `fem` and all that `fem` may use.
"""

from .generators import Segment, jacket, tower, tripod
from .mesh import Mesh
from .reading import read_mesh
from .writing import to_meshio, write_mesh

__all__ = ["Mesh", "Segment", "jacket", "read_mesh", "to_meshio", "tower", "tripod", "write_mesh"]
