"""The program that runs OpenStudio's translators on `in.osm` or `in.xml` in the current folder, and writes `out.json`.

It has a process of its own, since the library is large, prints its log, and aborts on some files. Its arguments are
the folders in which the model's own files may lie.
"""

import json
import os
import sys
from pathlib import Path
from typing import Any

import openstudio


def _logged_messages(*translators: Any) -> list[str]:
    """List what the translators logged, each message once, with the errors before the warnings."""
    logs = [log for kind in ("errors", "warnings") for translator in translators for log in getattr(translator, kind)()]
    messages = dict.fromkeys(" ".join(log.logMessage().split()) for log in logs)
    return [message for message in messages if "Schema Validation skipped" not in message]


def main(folders: list[str]) -> None:
    openstudio.Logger.instance().standardOutLogger().disable()
    is_osm = os.path.exists("in.osm")
    reader = openstudio.osversion.VersionTranslator() if is_osm else openstudio.gbxml.GbXMLReverseTranslator()
    loaded = reader.loadModel(openstudio.toPath("in.osm" if is_osm else "in.xml"))
    if not loaded.is_initialized():
        sys.exit(" ".join([f"OpenStudio {openstudio.openStudioVersion()} cannot read it.", *_logged_messages(reader)]))
    model, writer = loaded.get(), openstudio.energyplus.ForwardTranslator()
    for construction in () if is_osm else model.getConstructions():
        for layer in construction.layers():
            if layer.to_SimpleGlazing().is_initialized():  # its name is random, so no run of it would be reused
                layer.setName(f"{construction.nameString()} glazing")
    for folder in folders:
        model.workflowJSON().addFilePath(openstudio.toPath(folder))
    idf = str(writer.translateModel(model))
    result = {"idf": idf, "release": openstudio.openStudioVersion(), "messages": _logged_messages(reader, writer)}
    Path("out.json").write_text(json.dumps(result), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
