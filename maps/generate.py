#!/usr/bin/env python3
"""Draws office.png: an invented office and warehouse, as a robot with a noisy lidar would map it.

Needs NumPy and Pillow.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

# These match office.yaml.
RESOLUTION = 0.05
MARGIN = 1.0
WIDTH, HEIGHT = 36.0, 22.0
OCCUPIED, UNKNOWN, FREE = 0, 205, 254

COLUMNS, ROWS = (round((side + 2 * MARGIN) / RESOLUTION) for side in (WIDTH, HEIGHT))
WALL = 0.14
DOOR = 1.2
LIDAR_RANGE = 9.0


class Floor:
    """The true floor plan, drawn in metres."""

    def __init__(self) -> None:
        self.image = Image.new("1", (COLUMNS, ROWS))
        self.pen = ImageDraw.Draw(self.image)

    def box(self, x: float, y: float, size: tuple[float, float], turn: float = 0.0) -> None:
        """Add a solid rectangle around (x, y)."""
        corners = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j]) / 2
        corners = (corners.real * size[0] + 1j * corners.imag * size[1]) * np.exp(1j * turn)
        points = [(cell(x + corner.real), cell(y + corner.imag)) for corner in corners]
        self.pen.polygon(points, fill=1)

    def disc(self, x: float, y: float, radius: float) -> None:
        """Add a pillar, a bin or a leg."""
        bounds = cell(x - radius), cell(y - radius), cell(x + radius), cell(y + radius)
        self.pen.ellipse(bounds, fill=1)

    def wall(self, start: tuple[float, float], end: tuple[float, float]) -> None:
        """Add a wall that runs along an axis."""
        size = abs(end[0] - start[0]) + WALL, abs(end[1] - start[1]) + WALL
        self.box((start[0] + end[0]) / 2, (start[1] + end[1]) / 2, size)

    def room(self, left: float, bottom: float, right: float, top: float) -> None:
        """Add four walls."""
        corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
        for side in range(4):
            self.wall(corners[side - 1], corners[side])

    def door(self, x: float, y: float, width: float = DOOR) -> None:
        """Open whichever wall passes through (x, y)."""
        half = width / 2
        self.pen.rectangle((cell(x - half), cell(y - half), cell(x + half), cell(y + half)), fill=0)


def cell(metres: float) -> int:
    """Return the column of an x, or the row of a y."""
    return round((metres + MARGIN) / RESOLUTION)


def build_walls(floor: Floor) -> None:
    """Lay out rooms along a ring corridor, with the warehouse to the east."""
    floor.room(0, 0, 22, HEIGHT)
    floor.room(22, 0, WIDTH, HEIGHT)
    for left, right in [(0, 4.5), (4.5, 9), (9, 13.5), (13.5, 22)]:
        floor.room(left, 0, right, 5.5)
    for left, right in [(0, 5), (5, 17), (17, 22)]:
        floor.room(left, 16.5, right, HEIGHT)
    floor.room(6, 7.5, 12, 14.5)
    floor.room(12, 7.5, 16.5, 14.5)
    floor.room(16.5, 7.5, 19.8, 11)  # Its door stays shut, so it stays unknown.
    floor.room(16.5, 11, 19.8, 14.5)
    doors = [(3.4, 5.5), (5.7, 5.5), (12.3, 5.5), (15, 5.5), (20.8, 5.5), (3.8, 16.5), (6.6, 16.5)]
    doors += [(15.4, 16.5), (18.3, 16.5), (6, 13.2), (10.8, 7.5), (14.9, 7.5), (14.9, 14.5)]
    for x, y in [*doors, (19.8, 12.4)]:
        floor.door(x, y)
    floor.door(22, 6.6, 1.6)
    floor.door(22, 15.4, 1.6)


def furnish_offices(floor: Floor, random: np.random.Generator) -> None:
    """Add what a lidar at shin height sees of desks, chairs and counters."""

    def chair(x: float, y: float) -> None:
        floor.disc(x + random.normal(0, 0.06), y + random.normal(0, 0.06), 0.13)

    for x in (1.5, 7.5, 10.5):
        floor.box(x, 1.7, (1.7, 0.75))
        chair(x, 0.8)
        floor.box(x, 5.15, (1.4, 0.45))
    for x in (7.6, 11, 14.4):
        floor.box(x, 20, (1.5, 2.4))
        for dx, dy in [(-1, -0.6), (-1, 0.6), (1, -0.6), (1, 0.6)]:
            chair(x + dx, 20 + dy)
    floor.box(9, 11, (1.3, 3.4))
    for y in (9.8, 10.6, 11.4, 12.2):
        chair(8, y)
        chair(10, y)
    floor.box(12.4, 11, (0.65, 5.0))
    floor.disc(14.8, 11, 0.45)
    floor.box(17, 13, (0.7, 1.6))
    floor.box(17.8, 2.7, (4.2, 0.9))
    floor.box(17.8, 0.4, (7.0, 0.6))
    floor.box(1.9, 20.2, (2.0, 0.9), 0.5)
    floor.box(20, 21.5, (3.0, 0.7))
    floor.disc(20.2, 18.9, 0.5)
    floor.box(3.6, 10.6, (0.7, 2.8), -0.25)
    floor.box(0.55, 14.4, (0.8, 2.0))
    for x, y in [(0.5, 6.1), (0.5, 12.6), (5.5, 8.3), (4.5, 21.5)]:
        floor.disc(x, y, 0.22)


def stock_warehouse(floor: Floor, random: np.random.Generator) -> None:
    """Add racks with gaps in their stock, pillars, and pallets left about."""
    for y in (9.2, 12.4, 15.6, 18.8):
        for x in np.arange(24.9, 34, 1.2):
            for dy in (-0.55, 0.55):
                floor.disc(x - 0.6, y + dy, 0.05)
                floor.disc(x + 0.6, y + dy, 0.05)
            depth = random.choice([1.05, 1.05, 0.8, 0.3])
            floor.box(x, y + random.normal(0, 0.02), (1.0, depth), random.normal(0, 0.03))
    for x, y in [(26.5, 5.6), (31.5, 5.6)]:
        floor.box(x, y, (0.45, 0.45))
    for x, y in [(28.6, 1.2), (30.1, 1.3), (29.2, 3.0), (34.8, 6.0), (34.9, 1.1)]:
        floor.box(x, y, (1.2, 0.8), random.normal(0, 0.25))
    floor.box(22.6, 2.4, (0.9, 3.2))


def survey(solid: NDArray[np.bool_], random: np.random.Generator) -> NDArray[np.uint8]:
    """Scan from all over the open floor, and count the beams that end in or pass each cell."""
    hits, passes = np.zeros(solid.shape), np.zeros(solid.shape)
    reach = np.arange(0, LIDAR_RANGE / RESOLUTION, 0.7)
    for place in scan_places(solid):
        angles = np.linspace(0, 2 * np.pi, 720, endpoint=False) + random.random()
        beams = np.exp(1j * angles)[:, None]
        struck = solid[indices(place + beams * reach)]
        returned = struck.any(axis=1)
        ranges = np.where(returned, reach[struck.argmax(axis=1)], reach[-1])
        ranges += random.normal(0, 0.3, len(ranges))
        # Each scan is entered a little off its true pose, which makes walls ragged.
        believed = place + complex(*random.normal(0, 0.25, 2))
        beams *= np.exp(1j * random.normal(0, 0.002))
        np.add.at(passes, indices((believed + beams * reach)[reach < ranges[:, None] - 1]), 1)
        np.add.at(hits, indices((believed + beams[:, 0] * ranges)[returned]), 1)
    shades = np.select([hits > 0.25 * passes, passes > 0], [OCCUPIED, FREE], UNKNOWN)
    return shades.astype(np.uint8)


def scan_places(solid: NDArray[np.bool_]) -> list[complex]:
    """Return a lattice of roomy cells that can be reached from the lobby."""
    # A copy, since Pillow does not draw on an array's own memory.
    reached = Image.fromarray(solid.astype(np.uint8)).copy()
    lobby = 2
    ImageDraw.floodfill(reached, (cell(2), cell(8)), lobby)
    is_open = np.asarray(reached) == lobby
    return [
        complex(column, row)
        for row in range(cell(1), cell(HEIGHT), 26)
        for column in range(cell(1), cell(WIDTH), 26)
        if is_open[row - 7 : row + 8, column - 7 : column + 8].all()
    ]


def indices(points: NDArray[np.complex128]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return the rows and columns of points given as column + row * 1j."""
    rows = np.clip(np.rint(points.imag), 0, ROWS - 1).astype(np.intp)
    columns = np.clip(np.rint(points.real), 0, COLUMNS - 1).astype(np.intp)
    return rows, columns


def main() -> None:
    """Write the image beside this script."""
    random = np.random.default_rng(7)
    floor = Floor()
    build_walls(floor)
    furnish_offices(floor, random)
    stock_warehouse(floor, random)
    shades = survey(np.asarray(floor.image.convert("L")) > 0, random)
    Image.fromarray(shades[::-1]).save(Path(__file__).with_name("office.png"), optimize=True)


if __name__ == "__main__":
    main()
