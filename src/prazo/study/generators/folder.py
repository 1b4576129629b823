"""An instance set as a folder of JSON files."""

from collections.abc import Iterable
from pathlib import Path

from prazo.formats.problem_json import dump_problem
from prazo.language import Text
from prazo.model.errors import InputError, at
from prazo.saving import replace_file
from prazo.study.generators.design import Instance


def write_instances(instances: Iterable[Instance], folder: Path) -> None:
    """A file that has an instance's name is replaced."""
    place = folder
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(at(str(folder), Text("it is a file, expected a folder")))
        folder.mkdir(parents=True, exist_ok=True)
        for instance in instances:
            place = folder / f"{instance.name}.json"
            replace_file(place, dump_problem(instance.problem()))
    except OSError as error:
        fault = Text("no file can be written there ({reason})", reason=error.strerror or str(error))
        raise InputError(at(str(place), fault)) from None


def other_problems(instances: Iterable[Instance], folder: Path) -> int:
    """How many JSON files in the folder are none of these instances, and could be mistaken for one."""
    return len({path.stem for path in folder.glob("*.json")} - {instance.name for instance in instances})
