"""Sizes beyond which input is refused at once. All lie well above real use."""

FILE_BYTES = 500_000_000  # weather, series, measurements and building models
CASE_BYTES = 2_000_000
ROWS = 2_000_000
LAYERS = 30
SURFACES = 500  # of a native building
SKINS = 100
YEARS = 100
VARIANTS = 1_000_000
