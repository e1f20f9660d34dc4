"""Translates the text of an .osm or a gbXML file to that of an IDF."""

import json
import re
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from solskin.case.declaration import Assumption
from solskin.engines.energyplus.model.auxiliary_programs import run_program
from solskin.engines.energyplus.model.idf_text import join_objects, split_objects
from solskin.engines.energyplus.model.translate.gbxml import GbXml
from solskin.engines.energyplus.model.translate.gbxml_envelope import prepare_envelope
from solskin.engines.energyplus.model.translate.gbxml_surfaces import prepare_surfaces
from solskin.engines.energyplus.model.translate.gbxml_use import gains_and_ideal_loads
from solskin.errors import InputError
from solskin.files.companions import osm_folders
from solskin.files.fingerprint import cached

_MOST_MESSAGES = 3


class TranslatedModel(NamedTuple):
    """A translated model's IDF text, with the notes on it and the defaults that were assumed."""

    text: str
    notes: tuple[str, ...]
    assumed: tuple[Assumption, ...] = ()


def _run_openstudio(name: str, text: str, folders: list[Path]) -> TranslatedModel:
    """Translate a model, as the file `name`, in a process of its own. Its own files may lie in `folders`."""
    if not find_spec("openstudio"):
        raise InputError('it needs OpenStudio. In the solskin folder run: pip install ".[openstudio]"')
    command = [sys.executable, "-P", Path(__file__).with_name("openstudio_process.py"), *folders]
    result = json.loads(run_program("OpenStudio", [str(word) for word in command], {name: text}, "out.json"))
    notes = [f"OpenStudio {result['release']} translated a copy of the model. `solskin upgrade` saves it as an IDF."]
    if messages := result["messages"]:
        shown = " ".join(message[:200].rstrip(".") + "." for message in messages[:_MOST_MESSAGES])
        more = len(messages) - _MOST_MESSAGES
        notes.append(f"OpenStudio says: {shown}" + f" The saved IDF lists {more} more." * (more > 0))
    remarks = "".join(f"! OpenStudio says: {message}\n" for message in messages)
    return TranslatedModel(remarks + result["idf"], tuple(notes))


def _from_osm(text: str, path: Path) -> TranslatedModel:
    """Translate an .osm, and warn of the measures in its workflow."""
    translated = _run_openstudio("in.osm", text, osm_folders(path))
    workflow = path.with_suffix("") / "workflow.osw"
    if workflow.is_file() and b"measure_dir_name" in workflow.read_bytes():
        return translated._replace(notes=(*translated.notes, f"The measures in {workflow.name} were not applied."))
    return translated


def _from_gbxml(text: str) -> TranslatedModel:
    """Mend a gbXML, translate it, and add the internal gains and ideal loads that OpenStudio leaves out."""
    file = GbXml(text)
    prepare_surfaces(file)
    prepare_envelope(file)
    translated = _run_openstudio("in.xml", file.xml_text(), [])
    objects = split_objects(translated.text)
    north = file.child_in_si(file.root, "Campus/Location/CADModelAzimuth") or 0.0  # which OpenStudio ignores
    for building in (fields for fields in objects if fields[0] == "Building"):
        building[2] = f"{north:g}"
    objects += gains_and_ideal_loads(file, {fields[1]: fields[2] for fields in objects if fields[0] == "Space"})
    note = (
        f"The gbXML lacks some of what a simulation needs, so it got ideal loads and other defaults. The assumptions "
        f"list all {len(file.assumed)}, as gbxml.*. To change them, edit the saved IDF."
    )
    remarks = "".join(re.findall(r"^! OpenStudio says.*\n", translated.text, re.MULTILINE))
    return TranslatedModel(remarks + join_objects(objects), (*translated.notes, note), file.assumed)


@cached(4)
def translate_model(text: str, path: Path) -> TranslatedModel:
    """Translate an .osm or a gbXML to an IDF, or raise InputError with the cause."""
    return _from_gbxml(text) if text.lstrip().startswith("<") else _from_osm(text, path)
