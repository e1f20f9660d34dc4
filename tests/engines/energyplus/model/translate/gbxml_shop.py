"""A shop of 12 m by 8 m by 4 m with a store behind it, as a gbXML file in the manner of Revit's."""

FOOT = 0.3048


def loop(points, unit_m):
    coordinates = ("".join(f"<Coordinate>{value / unit_m:.9g}</Coordinate>" for value in point) for point in points)
    corners = "".join(f"<CartesianPoint>{one}</CartesianPoint>" for one in coordinates)
    return f"<PlanarGeometry><PolyLoop>{corners}</PolyLoop></PlanarGeometry>"


def _wall(start, end, bottom=0, top=4):
    return [(*start, top), (*start, bottom), (*end, bottom), (*end, top)]


def gbxml_shop(unit="Meters", unit_m=1.0, space="", zone="", attributes="", library="", azimuth=0):
    """`attributes` are the shop's. `library` may hold the construction `wall` and the window type `glass`."""
    south = [("FixedWindow", 'windowTypeIdRef="glass"', 1, 5, 0.8, 2.8), ("NonSlidingDoor", "", 8, 9, 0.05, 2.05)]
    openings = "".join(
        f'<Opening id="{kind}" openingType="{kind}" {more}>'
        f"{loop(_wall((left, 0), (right, 0), *heights), unit_m)}</Opening>"
        for kind, more, left, right, *heights in south
    )
    surfaces = [
        ("S-1-E-W-1", "ExteriorWall", ["shop"], _wall((0, 0), (12, 0)), openings),
        ("Partition", "InteriorWall", ["shop", "store"], _wall((12, 8), (0, 8)), ""),
        ("N-2-E-W-1", "ExteriorWall", ["store"], _wall((12, 11), (0, 11)), ""),
        ("Sign", "Shade", [], _wall((20, 0), (22, 0)), ""),
    ]
    for name, near, far in (("shop", 0, 8), ("store", 8, 11)):
        corners = [(0, near), (12, near), (12, far), (0, far)]
        surfaces += [
            (f"East, {name}", "ExteriorWall", [name], _wall((12, near), (12, far)), ""),
            (f"West, {name}", "ExteriorWall", [name], _wall((0, far), (0, near)), ""),
            (f"Roof, {name}", "Roof", [name], [(*corner, 4) for corner in corners], ""),
            (f"Slab, {name}", "SlabOnGrade", [name], [(*corner, 0) for corner in corners[::-1]], ""),
        ]
    listed = "".join(
        f'<Surface id="aim{number}" surfaceType="{kind}" constructionIdRef="{kind.removeprefix("Exterior").lower()}">'
        + "".join(f'<AdjacentSpaceId spaceIdRef="{one}"/>' for one in spaces)
        + f"{loop(points, unit_m)}{more}<Name>{name}</Name></Surface>\n"
        for number, (name, kind, spaces, points, more) in enumerate(surfaces)
    )
    return f"""<?xml version="1.0" encoding="UTF-16"?>
<gbXML xmlns="http://www.gbxml.org/schema" temperatureUnit="C" lengthUnit="{unit}"
  volumeUnit="Cubic{unit}" version="6.01">
<Campus id="campus"><Location><CADModelAzimuth>{azimuth}</CADModelAzimuth></Location>
<Building id="building" buildingType="Retail">
<Space id="shop" zoneIdRef="zone" conditionType="HeatedAndCooled" {attributes}>
  <Volume>{384 / unit_m**3:.9g}</Volume>{space}</Space>
<Space id="store" conditionType="Unconditioned"/></Building>
{listed}</Campus><Zone id="zone">{zone}</Zone>{library}</gbXML>"""
