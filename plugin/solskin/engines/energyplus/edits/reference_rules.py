"""What becomes of each class that can name a surface or a construction. docs/model-objects.md has the table."""

from enum import Enum, auto

# The object lists of EnergyPlus's schema in which an opaque outdoor surface's name appears
WALL_LISTS = frozenset(
    (
        *("SurfaceNames", "SurfAndSubSurfNames", "AllHeatTranSurfNames", "AllHeatTranAngFacNames"),
        *("AllShadingAndHTSurfNames", "RadiantSurfaceNames"),
    )
)


class SplitRule(Enum):
    """What becomes of an object that names a wall, when the wall is clad or split into pieces."""

    KEPT = auto()  # it holds as it stands
    COPIED = auto()  # each piece gets such an object
    LISTED = auto()  # the list gains the pieces
    SHARED = auto()  # the list gains the pieces, which share the wall's fraction by area
    LEAK = auto()  # it moves to a tiny door
    READER = auto()  # it reads the first piece alone, with a warning
    WHOLE = auto()  # the wall cannot be split
    RIVAL = auto()  # the wall cannot be split, and the object lies where the skin does


_CLASSES_BY_RULE = {
    SplitRule.KEPT: (
        # Surfaces themselves
        *("BuildingSurface:Detailed", "Wall:Detailed", "RoofCeiling:Detailed", "Wall:Exterior", "Roof"),
        *("Wall:Adiabatic", "Wall:Interzone", "Wall:Underground", "Ceiling:Adiabatic", "Ceiling:Interzone"),
        *("Floor:Detailed", "Floor:Adiabatic", "Floor:GroundContact", "Floor:Interzone", "InternalMass"),
        *("FenestrationSurface:Detailed", "Window", "Door", "GlazedDoor"),
        *("Window:Interzone", "Door:Interzone", "GlazedDoor:Interzone"),
        # These name windows, shades, inner surfaces, or a construction for their own use
        *("Shading:Zone:Detailed", "SurfaceProperty:IncidentSolarMultiplier", "WindowShadingControl"),
        *("DaylightingDevice:Shelf", "DaylightingDevice:Tubular", "Foundation:Kiva", "GroundHeatExchanger:Surface"),
        *("Pipe:Indoor", "Pipe:Outdoor", "Pipe:Underground", "EnergyManagementSystem:ConstructionIndexVariable"),
        # Their surfaces are never clad
        *("SolarCollector:UnglazedTranspired", "SurfaceProperty:ExteriorNaturalVentedCavity"),
        # See `add_stripped_construction`
        *("ConstructionProperty:InternalHeatSource", "SurfaceProperty:HeatTransferAlgorithm:Construction"),
    ),
    SplitRule.COPIED: (
        *("SurfaceProperty:LocalEnvironment", "SurfaceProperty:HeatTransferAlgorithm"),
        *("SurfaceProperty:ConvectionCoefficients", "SurfaceProperty:HeatBalanceSourceTerm"),
        *("SurfaceProperty:SolarIncidentInside", "SurfaceProperties:VaporCoefficients"),
        "SurfaceControl:MovableInsulation",
        "SurfaceContaminantSourceAndSink:Generic:BoundaryLayerDiffusion",
        "SurfaceContaminantSourceAndSink:Generic:DepositionVelocitySink",
    ),
    SplitRule.LISTED: (
        *("SurfaceProperty:HeatTransferAlgorithm:SurfaceList", "WaterUse:RainCollector"),
        *("RoomAir:TemperaturePattern:SurfaceMapping", "RoomAir:Node:AirflowNetwork:AdjacentSurfaceList"),
    ),
    SplitRule.SHARED: (
        *(f"ZoneHVAC:Baseboard:RadiantConvective:{source}" for source in ("Electric", "Steam", "Water")),
        *("ZoneHVAC:CoolingPanel:RadiantConvective:Water", "ZoneHVAC:HighTemperatureRadiant"),
        *("ZoneHVAC:LowTemperatureRadiant:SurfaceGroup", "ComfortViewFactorAngles"),
    ),
    SplitRule.LEAK: (
        *("AirflowNetwork:MultiZone:Surface", "AirflowNetwork:IntraZone:Linkage"),
        "SurfaceContaminantSourceAndSink:Generic:PressureDriven",
    ),
    SplitRule.READER: ("People",),
    SplitRule.WHOLE: (
        *("ZoneProperty:UserViewFactors:BySurfaceName", "AirflowNetwork:Distribution:DuctViewFactors", "RoomAir:Node"),
        *(f"ZoneHVAC:LowTemperatureRadiant:{kind}" for kind in ("ConstantFlow", "VariableFlow", "Electric")),
        *("ZoneHVAC:VentilatedSlab", "ZoneHVAC:VentilatedSlab:SlabGroup"),
        *("Daylighting:DELight:ComplexFenestration", "IndoorLivingWall"),
    ),
    SplitRule.RIVAL: (
        *("Generator:Photovoltaic", "Generator:PVWatts", "SolarCollector:FlatPlate:Water"),
        *("SolarCollector:FlatPlate:PhotovoltaicThermal", "SolarCollector:IntegralCollectorStorage"),
    ),
}
RULES = {name: rule for rule, names in _CLASSES_BY_RULE.items() for name in names}
