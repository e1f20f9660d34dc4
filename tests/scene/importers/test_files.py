"""One street, as blocks, as meshes and as footprints."""

import json

import numpy as np
import pytest

from solskin import InputError, load_case, simulate
from validation.streets import STREET, block, street_case

pytestmark = pytest.mark.needs("embreex", "trimesh")
ORIGIN = (-87.63, 41.88)
METRES_PER_DEGREE = (83_008, 111_071)  # there, by the series for WGS 84


def run(**surroundings):
    return simulate(load_case(street_case(on="south"), {"surroundings": surroundings})).summary


def assert_is_the_street(summary):
    assert summary["irradiation_kwh_m2"] == pytest.approx(run(blocks=STREET)["irradiation_kwh_m2"], rel=0.01)


def meshed(path, scale=1.0, y_up=False, shift=(0, 0, 0)):
    import trimesh

    boxes = [
        trimesh.creation.box(bounds=[[*b["footprint"][0], 0], [*b["footprint"][2], b["height_m"]]]) for b in STREET
    ]
    mesh = trimesh.util.concatenate(boxes)
    mesh.vertices = (mesh.vertices[:, [0, 2, 1]] * [1, 1, -1] if y_up else mesh.vertices) * scale + shift
    mesh.export(path)
    return path


def mapped(path, blocks=STREET, to_file=lambda point: point, about=lambda height: {"height": height}):
    def feature(one):
        ring = [list(to_file(np.array(point, dtype=float))) for point in [*one["footprint"], one["footprint"][0]]]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        return {"type": "Feature", "properties": about(one["height_m"]), "geometry": geometry}

    path.write_text(json.dumps({"type": "FeatureCollection", "features": list(map(feature, blocks))}))
    return path


def in_degrees(point):
    return ORIGIN + point / METRES_PER_DEGREE


@pytest.mark.parametrize(
    ("name", "written", "keys"),
    [
        ("a.obj", {}, {}),
        ("a.STL", {"scale": 1000}, {"unit": "mm"}),
        ("a.glb", {"y_up": True}, {}),
        ("a.gltf", {"y_up": True}, {}),
        ("a.obj", {"y_up": True}, {"up": "y"}),
        ("a.obj", {"shift": (447_000, 4_636_000, 180)}, {"origin": [447_000, 4_636_000, 180]}),
    ],
)
def test_a_mesh_shades_as_its_blocks_do(name, written, keys, tmp_path):
    assert_is_the_street(run(file=meshed(tmp_path / name, **written), **keys))


def test_footprints_shade_as_their_blocks_do_without_the_buildings_own(tmp_path):
    assert_is_the_street(run(file=mapped(tmp_path / "local.geojson")))
    file = mapped(
        tmp_path / "osm.geojson", [*STREET, block(0, 0, 36, 15, 19)], in_degrees, lambda h: {"height": f"{h} m"}
    )
    summary = run(file=file, origin=ORIGIN)
    assert_is_the_street(summary)
    assert any("lie where the building does" in warning for warning in summary["warnings"])


def test_a_mesh_on_its_side_and_guessed_heights_are_warned_of(tmp_path):
    assert any('up = "y"' in warning for warning in run(file=meshed(tmp_path / "a.obj", y_up=True))["warnings"])
    file = mapped(tmp_path / "a.geojson", about=lambda height: {"building:levels": height // 3})
    assert any("3 footprints give storeys" in warning for warning in run(file=file)["warnings"])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda folder: meshed(folder / "a.obj", scale=1000), r"top lies 2e\+04 m.*surroundings.unit"),
        (lambda folder: meshed(folder / "a.obj", shift=(447_000, 4_636_000, 0)), "km from the building.*origin"),
        (lambda folder: mapped(folder / "a.geojson", to_file=in_degrees), "km from the building.*origin"),
        (lambda folder: mapped(folder / "a.geojson", about=lambda _: {}), "feature 1: it has no `height`"),
        (lambda folder: mapped(folder / "a.obj"), "a.obj: "),
        (lambda folder: meshed(folder / "a.stl").rename(folder / "a.json"), "no GeoJSON|a.json"),
        (lambda folder: mapped(folder / "a.dwg"), "give a file that ends in .obj"),
    ],
)
def test_a_file_that_cannot_be_placed_is_refused(make, message, tmp_path):
    with pytest.raises(InputError, match=f"surroundings.file: .*({message})"):
        run(file=make(tmp_path))
