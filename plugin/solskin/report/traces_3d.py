"""Makes Plotly's 3D traces for triangles, outlines and a north arrow."""

import numpy as np

from solskin.arrays import Array
from solskin.report.charts import Spec

_MATT = {"ambient": 0.75, "diffuse": 0.35, "specular": 0, "fresnel": 0}


def _xyz_lists(points: Array) -> Spec:
    rounded = points.round(2).astype(object)
    rounded[np.isnan(points)] = None
    return dict(zip("xyz", rounded.T.tolist(), strict=True))


def mesh(triangles: Array, **look: object) -> list[Spec]:
    if not len(triangles):
        return []
    points, corners = np.unique(triangles.reshape(-1, 3).round(2), axis=0, return_inverse=True)
    faces = dict(zip("ijk", corners.reshape(-1, 3).T.tolist(), strict=True))
    plain = {"type": "mesh3d", "flatshading": True, "lighting": _MATT, "hoverinfo": "skip"}
    return [plain | _xyz_lists(points) | faces | look]


def lines(paths: list[Array], colour: str, width: float = 2) -> Spec:
    points = np.vstack([part for path in paths for part in (path, np.full((1, 3), np.nan))])
    look = {"mode": "lines", "line": {"color": colour, "width": width}, "hoverinfo": "skip", "showlegend": False}
    return {"type": "scatter3d", **_xyz_lists(points), **look}


def north_arrow(foot: Array, length: float) -> list[Spec]:
    shaft, head = (
        foot + length * np.array(part)
        for part in ([[0, 0, 0], [0, 1, 0]], [[-0.15, 0.7, 0], [0, 1, 0], [0.15, 0.7, 0]])
    )
    label = {"mode": "text", "text": ["N"], "textfont": {"size": 16}, "hoverinfo": "skip", "showlegend": False}
    return [lines([shaft, head], "#202124", 5), {"type": "scatter3d", **_xyz_lists(shaft[1:]), **label}]
