"""The examples that come with seaframe."""

import shlex
from pathlib import Path

from ... import examples
from ...common.errors import InputError, one_of
from ...common.text import write_atomic

_FOLDER = Path(examples.__file__).parent


def example_files() -> dict[str, list[Path]]:
    """The files of each example: one study, or a folder."""
    found = {}
    for path in sorted(_FOLDER.iterdir()):
        if path.suffix == ".toml":
            found[path.stem] = [path]
        elif path.is_dir() and any(file.suffix in (".py", ".toml") for file in path.iterdir()):
            found[path.name] = sorted(file for file in path.iterdir() if file.is_file())
    return found


def describe_example(files: list[Path]) -> str:
    """The first line of the example's main script, or else of its study."""
    scripts_and_studies = [file for file in files if file.suffix in (".py", ".toml")]
    main = min(scripts_and_studies, key=lambda file: (file.stem != file.parent.name, file.suffix != ".toml"))
    return main.read_text(encoding="utf-8").partition("\n")[0].strip('#" ')


def copy_example(name: str, folder: Path) -> list[Path]:
    """Copy an example into `folder` and return its new files. A file that was changed there is never replaced."""
    known = example_files()
    sources = known[one_of("example", name.removesuffix(".toml"), known)]
    copies = {folder / source.relative_to(_FOLDER): source.read_bytes() for source in sources}
    for path, content in copies.items():
        if path.exists() and not (path.is_file() and path.read_bytes() == content):
            raise InputError(f"{path} exists and differs from the example; move it, or name another folder")
    for path, content in copies.items():
        write_atomic(path, content)
    return list(copies)


def how_to_run(files: list[Path]) -> list[str]:
    """The commands that run an example's studies and scripts."""
    commands = {".toml": "seaframe run", ".py": "python"}
    return [f"{commands[file.suffix]} {shlex.quote(str(file))}" for file in files if file.suffix in commands]
