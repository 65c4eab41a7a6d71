#!/usr/bin/env python3
"""Writes yard.bt: an invented process yard, as an OctoMap in which nothing is unknown.

Needs NumPy.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

RESOLUTION = 0.2
# The least corner and the size of the known box, in metres. The ground's top is at z = 0.
CORNER = (0.0, 0.0, -0.2)
SIZE = (32.0, 19.2, 12.2)

# OctoMap's codes for a node's children, and the key of zero metres.
UNKNOWN, FREE, OCCUPIED, INNER = range(4)
ZERO = 1 << 15

Span = tuple[float, float]
Key = tuple[int, ...]


class Yard:
    """The solid voxels, drawn in metres."""

    def __init__(self) -> None:
        centres = [
            corner + (np.arange(round(size / RESOLUTION)) + 0.5) * RESOLUTION
            for corner, size in zip(CORNER, SIZE, strict=True)
        ]
        self.x, self.y, self.z = np.meshgrid(*centres, indexing="ij")
        self.solid = self.z < 0

    def box(self, x: Span, y: Span, z: Span, *, solid: bool = True) -> None:
        """Fill or clear a box."""
        self.solid[within(self.x, x) & within(self.y, y) & within(self.z, z)] = solid

    def tank(self, x: float, y: float, radius: float, height: float) -> None:
        """Add an upright cylinder with a low cone on top."""
        out = np.hypot(self.x - x, self.y - y)
        self.solid |= (out < radius) & (self.z < height + 0.25 * (radius - out))


def within(values: NDArray[np.float64], span: Span) -> NDArray[np.bool_]:
    """Return which values lie in a span."""
    return (span[0] < values) & (values < span[1])


def build() -> Yard:
    """Return two tanks, a pipe bridge, a pump house with a door and a roof hatch, and a stack."""
    yard = Yard()
    yard.tank(8.0, 14.0, 3.0, 6.0)
    yard.tank(8.0, 5.4, 2.2, 4.0)
    yard.box((14.4, 16.4), (0.0, 19.2), (3.6, 4.4))
    for y in (0.6, 6.6, 12.2, 18.2):
        for x in (14.4, 16.0):
            yard.box((x, x + 0.4), (y, y + 0.4), (0.0, 3.6))
    yard.box((10.6, 14.4), (13.8, 14.2), (3.8, 4.2))
    yard.box((20.0, 30.0), (2.0, 10.0), (0.0, 5.0))
    yard.box((20.2, 29.8), (2.2, 9.8), (0.0, 4.8), solid=False)
    yard.box((20.0, 20.2), (4.6, 7.4), (0.0, 3.0), solid=False)
    yard.box((26.4, 29.0), (6.4, 9.0), (4.8, 5.0), solid=False)
    yard.box((23.0, 24.6), (2.2, 7.0), (0.0, 2.2))
    yard.tank(26.0, 15.0, 0.9, 10.0)
    return yard


def children(states: NDArray[np.uint8], first: Key, side: int) -> Iterator[tuple[Key, int]]:
    """Yield the least voxel and the code of each child of a node, in OctoMap's order."""
    half = side // 2
    for index in range(8):
        low = tuple(at + half * (index >> axis & 1) for axis, at in enumerate(first))
        part = states[tuple(slice(max(at, 0), max(at + half, 0)) for at in low)]
        if part.size == 0:
            yield low, UNKNOWN
        elif part.size == half**3 and part.min() == part.max():
            yield low, int(part.max())
        else:
            yield low, INNER


def encode(states: NDArray[np.uint8], first: Key, side: int) -> tuple[bytes, int]:
    """Return the bytes of an inner node with all below it, and how many nodes those are."""
    below = list(children(states, first, side))
    word = sum(code << 2 * index for index, (_, code) in enumerate(below))
    inner = [encode(states, low, side // 2) for low, code in below if code == INNER]
    leaves = sum(code in (FREE, OCCUPIED) for _, code in below)
    data = word.to_bytes(2, "little") + b"".join(data for data, _ in inner)
    return data, 1 + leaves + sum(nodes for _, nodes in inner)


def main() -> None:
    """Write the tree beside this script."""
    states = np.where(build().solid, OCCUPIED, FREE).astype(np.uint8)
    root = tuple(-ZERO - round(corner / RESOLUTION) for corner in CORNER)
    data, nodes = encode(states, root, 2 * ZERO)
    header = f"# Octomap OcTree binary file\nid OcTree\nsize {nodes}\nres {RESOLUTION}\ndata\n"
    Path(__file__).with_name("yard.bt").write_bytes(header.encode() + data)


if __name__ == "__main__":
    main()
