"""Prints the volume that OpenCASCADE finds in each STEP file named."""

import sys

from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader


def volume(path: str) -> float:
    reader = STEPControl_Reader()
    reader.ReadFile(path)
    reader.TransferRoots()
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(reader.OneShape(), properties, True)
    return float(properties.Mass())


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        print(f"\nvolume {volume(argument)!r}", flush=True)
