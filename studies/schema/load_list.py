"""Every kind of entry that `[[loads]]` takes."""

from typing import Annotated

from pydantic import Field

from .loads import AppliedTable
from .turbine import InterfaceTable, RotorTable
from .wind import BladeTable, RotorThrustTable, WindAreaTable

Loads = list[
    Annotated[
        AppliedTable | WindAreaTable | RotorThrustTable | BladeTable | RotorTable | InterfaceTable,
        Field(discriminator="type"),
    ]
]
