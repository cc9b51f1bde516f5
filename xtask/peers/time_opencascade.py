"""Times OpenCASCADE on each STEP file: read and transfer, then with mass properties too."""

import sys
import time

from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader


def times(path: str) -> tuple[float, float]:
    start = time.perf_counter()
    reader = STEPControl_Reader()
    reader.ReadFile(path)
    if not reader.TransferRoots():
        sys.exit(f"{path}: OpenCASCADE found no shape")
    shape = reader.OneShape()
    transferred = time.perf_counter()
    # The fixed Gauss rule, which is quicker and less exact than the adaptive one.
    BRepGProp.VolumeProperties_s(shape, GProp_GProps())
    BRepGProp.SurfaceProperties_s(shape, GProp_GProps())
    return transferred - start, time.perf_counter() - start


def main(paths: list[str]) -> None:
    times(paths[0])  # The first read also sets up the library.
    for path in paths:
        runs = [times(path)]
        while len(runs) < 25 and sum(whole for _, whole in runs) < 0.3:
            runs.append(times(path))
        for column in zip(*runs, strict=True):
            print(f"\nseconds {min(column)}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
