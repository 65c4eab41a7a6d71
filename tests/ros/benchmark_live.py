"""Measures the node on a costmap with a moving obstacle, for the `live` table of `make bench`.

The arguments are the resolution, the width, and the column and row of the start and of each goal.
The cells come on standard input, a byte each. It prints the median and the worst replan in ms, the
percentage of a core under patches at 10 Hz, and the ms of CPU for each whole map, changed and
unchanged. It prints nothing if the map has no room for the obstacle.
"""

import array
import sys
import time

import numpy as np
from map_msgs.msg import OccupancyGridUpdate
from rclpy.serialization import deserialize_message
from sstar_planner.msg import Plan

from benchmark import cpu_seconds, new_client
from harness import LATCHED, start_ros
from messages import grid, mission, xy

# Metres from the obstacle's centre to where cells are no longer blocked, and no longer dearer.
BLOCKED, INFLATED = 0.35, 0.8
REPLANS, TICKS = 21, 40


class Costmap:
    """A map with one round obstacle, which is moved by patches."""

    def __init__(self, cells, resolution):
        self.bare, self.cells, self.resolution = cells, cells.copy(), resolution
        self.reach = round(INFLATED / resolution)
        side = np.arange(-self.reach, self.reach + 1) * resolution
        distance = np.hypot(side, side[:, None])
        soft = np.interp(distance, [BLOCKED, INFLATED], [98, 0])
        self.obstacle = np.where(distance <= BLOCKED, 100, soft).astype(np.int8)
        self.window = None

    def around(self, cell):
        return tuple(slice(at - self.reach, at + self.reach + 1) for at in cell[::-1])

    def has_room(self, cell):
        """Whether a robot could pass on each side of the obstacle there."""
        near = self.bare[self.around(cell)]
        margin = self.reach // 4
        return (
            near.shape == self.obstacle.shape and (near[margin:-margin, margin:-margin] < 99).all()
        )

    def move(self, cell):
        """Returns a patch for the new place, and then one for the old."""
        windows = [self.around(cell), *filter(None, [self.window])]
        self.cells[windows[-1]] = self.bare[windows[-1]]
        self.window = windows[0]
        self.cells[self.window] = np.maximum(self.bare[self.window], self.obstacle)
        return [self.patch(*window) for window in windows]

    def patch(self, rows, columns):
        side, data = len(self.obstacle), array.array("b", self.cells[rows, columns].tobytes())
        corner = {"x": int(columns.start), "y": int(rows.start)}
        return OccupancyGridUpdate(**corner, width=side, height=side, data=data)

    def message(self):
        message = grid(self.cells)
        message.info.resolution = self.resolution
        return message


class Trial:
    def __init__(self, client, costmap, stops):
        self.client, self.costmap, self.stops = client, costmap, stops
        self.random, self.inbox, self.route = np.random.default_rng(0), [], None
        # Timed as bytes, since Python takes longer to unpack a plan than the node to make it.
        client.node.destroy_subscription(next(iter(client.node.subscriptions)))
        client.node.create_subscription(
            Plan, client.resolve("~/plan"), self.hear, LATCHED, raw=True
        )

    def hear(self, data):
        self.inbox.append((time.perf_counter(), data))

    def read(self):
        """Empties the inbox, and returns when the first route around the obstacle came."""
        first = None
        for arrived, data in self.inbox:
            plan = deserialize_message(data, Plan)
            if plan.status == Plan.OK:
                route = (xy(plan.routes[0].path) / self.costmap.resolution).astype(int)
                if (self.costmap.cells[route[:, 1], route[:, 0]] < 99).all():
                    self.route, first = route, first or arrived
        self.inbox.clear()
        return first

    def place(self, cells, avoid):
        """One of the cells, with room for the obstacle and none of `avoid` near it."""
        for cell in self.random.permutation(cells):
            if self.costmap.has_room(cell) and abs(avoid - cell).max(1).min() > self.costmap.reach:
                return cell
        sys.exit()

    def replan(self):
        """Milliseconds from putting the obstacle on the route to holding a route around it."""
        self.client.idle(0.3)
        self.read()
        patches = self.costmap.move(self.place(self.route, self.stops))
        began = time.perf_counter()
        for patch in patches:
            self.client.send("map_updates", patch)
        return 1e3 * (self.client.wait(self.read, "a route") - began)

    def load(self, step):
        """Seconds of CPU and of time, while `step` gets places off the route at 10 Hz."""
        free = np.argwhere(self.costmap.bare < 99)[::97, ::-1]
        places = [self.place(free, self.route[::4]) for _ in range(TICKS)]
        self.client.idle(2)
        began, used = time.perf_counter(), cpu_seconds(self.client)
        for tick, cell in enumerate(places, 1):
            step(cell)
            self.client.idle(began + tick / 10 - time.perf_counter())
        return cpu_seconds(self.client) - used, time.perf_counter() - began

    def send_patches(self, cell):
        for patch in self.costmap.move(cell):
            self.client.send("map_updates", patch)

    def send_changed(self, cell):
        self.costmap.move(cell)
        self.send_unchanged(cell)

    def send_unchanged(self, _):
        self.client.send("map", self.costmap.message())


def measure(client, costmap, stops):
    trial = Trial(client, costmap, stops)
    client.start(map_type="costmap")
    client.send("map", costmap.message())
    start, *goals = ((stops + 0.5) * costmap.resolution).tolist()
    client.send("~/mission", mission(goals, start, return_to_start=True))
    client.wait(trial.read, "a route")
    client.health(lambda _, values: values["landmarks"] == "ready")
    waits = [trial.replan() for _ in range(REPLANS)]
    used, seconds = trial.load(trial.send_patches)
    whole = [trial.load(step)[0] / TICKS for step in (trial.send_changed, trial.send_unchanged)]
    print(np.median(waits), max(waits), 100 * used / seconds, *(1e3 * each for each in whole))


def main():
    resolution, width, *stops = sys.argv[1:]
    cells = np.frombuffer(sys.stdin.buffer.read(), np.int8).reshape(-1, int(width))
    start_ros()
    with new_client() as client:
        measure(client, Costmap(cells, float(resolution)), np.array(stops, int).reshape(-1, 2))


if __name__ == "__main__":
    main()
