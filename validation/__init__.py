"""solskin beside standards, other programs and measurements. Tests assert on these; the docs print them."""

import os
from pathlib import Path

ROOT = Path(__file__).parents[1]
# Third-party weather, models and measurements, which the project does not carry. See docs/validation.md.
SHARED = Path(os.environ.get("SOLSKIN_SHARED", ROOT.parent / "shared"))
