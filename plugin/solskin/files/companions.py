"""Finds the files that belong to a file of several parts: a mesh's buffers, a shapefile's parts, an .osm's data."""

import json
import os
import re
from pathlib import Path
from urllib.parse import unquote

_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_GLB_HEADER = 20  # bytes, of which the last four give the length of the JSON that follows


def companion_files(path: Path) -> list[Path]:
    """List the existing files that are read along with this one. What is wrong with it is left to its reader."""
    finder = {".gltf": _gltf_buffers, ".glb": _gltf_buffers, ".shp": _shapefile_parts, ".osm": _osm_files}
    try:
        parts = finder.get(path.suffix.lower(), lambda _: [])(path)
    except (OSError, ValueError, TypeError, AttributeError):
        return []
    return list(dict.fromkeys(Path(os.path.abspath(part)) for part in parts if os.path.isfile(part)))


def osm_folders(path: Path) -> list[Path]:
    """List the folders in which an .osm's own files may lie. OpenStudio's application makes one of the model's name."""
    return [path.with_suffix("") / "files", path.parent / "files", path.parent]


def _gltf_buffers(path: Path) -> list[Path]:
    """List where a mesh's buffers may lie: at their address, with or without its escapes, or beside the mesh."""
    content = path.read_bytes()
    if content.startswith(b"glTF"):
        content = content[_GLB_HEADER : _GLB_HEADER + int.from_bytes(content[16:_GLB_HEADER], "little")]
    buffers = json.loads(content.decode(json.detect_encoding(content), errors="replace")).get("buffers", [])
    addresses = [uri.strip() for buffer in buffers if not (uri := buffer.get("uri", "data:")).startswith("data:")]
    names = [name for address in addresses for name in (address, unquote(address))]
    return [path.parent / place for name in names for place in (name.lstrip("/"), os.path.basename(name))]


def _shapefile_parts(path: Path) -> list[Path]:
    return [path.with_suffix(suffix) for part in _SHAPEFILE_PARTS for suffix in (part, part.upper())]


def _osm_files(path: Path) -> list[Path]:
    """List an .osm's workflow, and where the file of each OS:External:File may lie."""
    text = re.sub(r"!.*", "", path.read_text(encoding="utf-8", errors="replace"))
    names = re.findall(r"OS:External:File\s*,[^,]*,[^,]*,\s*([^,;]*[^,;\s])", text)
    return [path.with_suffix("") / "workflow.osw", *(folder / name for name in names for folder in osm_folders(path))]
