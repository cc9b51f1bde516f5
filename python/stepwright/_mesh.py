"""Triangles as NumPy arrays."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Mesh(NamedTuple):
    """The triangles of one part without its components, in its own coordinates and millimetres."""

    name: str
    points: NDArray[np.float64]
    """The corners, of shape (n, 3). Faces do not share them."""
    normals: NDArray[np.float64]
    """A unit normal for each point, or zeros where the file's own triangles have none."""
    triangles: NDArray[np.uint32]
    """Positions in `points`, of shape (m, 3), counter-clockwise as seen from outside."""
    faces: NDArray[np.uint64]
    """For each triangle, the `#` number of its face."""
    placements: NDArray[np.float64]
    """Of shape (k, 4, 4): a matrix for each place where the part stands in the product."""
    omitted: list[str]
    """Why each face or item that is missing has no triangles."""


def from_buffers(part: dict[str, Any]) -> Mesh:
    """Takes over the buffers of the native core."""
    # Importing it takes longer than checking most files.
    import numpy as np

    return Mesh(
        name=part["name"],
        points=np.frombuffer(part["points"], np.float64).reshape(-1, 3),
        normals=np.frombuffer(part["normals"], np.float64).reshape(-1, 3),
        triangles=np.frombuffer(part["triangles"], np.uint32).reshape(-1, 3),
        faces=np.frombuffer(part["faces"], np.uint64),
        placements=np.frombuffer(part["placements"], np.float64).reshape(-1, 4, 4),
        omitted=part["omitted"],
    )
