"""What `seaframe site` works out for a record."""

import json
from collections.abc import Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from ...common.text import read_bytes
from ..formatting.terminal import page, section
from ..jobs.answers import FORMAT, plain
from ..jobs.site import assess_site
from ..schema.reader import validate
from ..schema.site import SiteTable


class RecordSite:
    """`keys` are those of `[site]`, with None for those that are not given."""

    def __init__(self, file: Path, keys: Mapping[str, Any]) -> None:
        if not file.is_file():
            read_bytes(file)  # It says why.
        self._keys = {"file": file.as_posix()} | {key: value for key, value in keys.items() if value is not None}
        self._table = validate("site", self._keys, kind=lambda: SiteTable)
        self._found = assess_site(self._table)

    def to_json(self, warnings: Sequence[str]) -> str:
        head = {"format": FORMAT, "version": metadata.version("seaframe"), "warnings": warnings}
        return json.dumps(plain(head | {"site": self._found}), indent=2, allow_nan=False)

    def describe(self) -> str:
        """The tables, and the lines of a study that reads the record with the same options."""
        lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in self._keys.items()]
        variable = 'H = { distribution = "annual_wave_height" }'
        return page(
            section("The site", str(self._found).splitlines()),
            section("In a study", ["[site]", *lines, "", "[variables]", variable]),
        )

    def plot(self, path: Path) -> None:
        from ...views import plot_site, save

        save(plot_site(self._found.site, self._found.return_periods, state_hours=self._table.state_hours), path)
