"""Sizes beyond which input is refused at once. All lie well above real use."""

FILE_BYTES = 500_000_000  # weather, series, measurements and building models
CASE_BYTES = 2_000_000
ROWS = 2_000_000
LAYERS = 30
SURFACES = 500  # of a native building
SKINS = 100
BLOCKS = 10_000
TRIANGLES = 5_000_000
MODULES = 100_000  # on one surface
YEARS = 100
VARIANTS = 1_000_000
