"""Defines the command `solskin upgrade`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from solskin.cli.options import AsJson, ModelFile


def upgrade(
    model: ModelFile,
    out: Annotated[Path, typer.Option("--out", metavar="NEW.idf", help="The copy to write.", show_default=False)],
    as_json: AsJson = False,
) -> None:
    """Write a copy of a model as an IDF for the bundled EnergyPlus, and list what changed.

    Every other command upgrades a copy by itself.
    """
    from solskin.cli.terminal import grid, show, tell, warn
    from solskin.engines.energyplus.model.upgraded_copy import save_upgraded

    saved = save_upgraded(model, out)
    if as_json:
        print(json.dumps(saved._asdict() | {"changes": [change._asdict() for change in saved.changes]}, indent=2))
    elif saved.changes:
        show(grid(("For", "Change"), [(change.version, change) for change in saved.changes], left=(0, 1)))
    if not as_json:
        show(
            *(f"Assumed: {entry}" for entry in saved.assumptions),
            *([] if saved.changes or saved.warnings else ["No object changed."]),
        )
    warn(saved.warnings)
    tell(f"Wrote {out}, for EnergyPlus {saved.to_version}.")
