"""Physical constants, as the SI defines them, and the usual properties of air and water."""

KELVIN = 273.15
STEFAN_BOLTZMANN = 5.670374419e-8  # W/m²K⁴
GRAVITY = 9.80665  # m/s²
AIR_GAS_CONSTANT = 287.05  # J/kgK, dry
AIR_SPECIFIC_HEAT = 1006.0  # J/kgK at 20 °C
WATER_SPECIFIC_HEAT = 4182.0  # J/kgK at 20 °C
WATER_DENSITY = 1000.0  # kg/m³
HOUR = 3600.0  # s
