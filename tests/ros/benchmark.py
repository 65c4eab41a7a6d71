"""Measures the running node: what ROS adds to a plan, memory, idle CPU, and time to assign a task.

    python3 tests/ros/benchmark.py [--map MAP.yaml --mission MISSION.yaml] [MEASURE]...

It reads /proc, so it runs on Linux only.
"""

import argparse
import itertools
import os
import statistics
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from nav_msgs.msg import Path as PathMessage
from rclpy.serialization import deserialize_message
from sstar_planner.msg import Equipment, MissionRequest, Plan, TaskList, TaskMission
from sstar_planner.srv import SubmitTasks

from driver import Driver
from harness import LATCHED, Client, share, start_ros
from messages import (
    clearance,
    clicked_point,
    floor,
    goals,
    grid,
    mission,
    patch,
    robot,
    scatter,
    task,
    transform,
)
from programs import example


@contextmanager
def new_client():
    """A client whose planner is stopped afterwards."""
    client = Client()
    try:
        yield client
    finally:
        if client.process:
            client.process.stop()
        client.close()


def read_mission(path):
    serialized = subprocess.check_output([example("planner_node"), "--serialize-mission", path])
    request = deserialize_message(serialized, MissionRequest).mission
    request.id = ""
    return request


def overhead(client, options):
    """From publishing a mission to holding the bytes of the answer, less the plan's own time."""
    client.node.destroy_subscription(next(iter(client.node.subscriptions)))
    client.start(map_file=options.map.resolve())
    client.health(lambda _, values: values["landmarks"] == "ready")
    arrived = {}
    for topic, kind in [("~/path", PathMessage), ("~/plan", Plan)]:

        def note(data, topic=topic):
            arrived[topic] = (time.perf_counter(), data)

        client.node.create_subscription(kind, client.resolve(topic), note, LATCHED, raw=True)
    # What the node latched as it started.
    client.wait(lambda: len(arrived) == 2)
    request = read_mission(options.mission)
    added, planned = {"~/path": [], "~/plan": []}, []
    for number in range(options.plans + 1):
        arrived.clear()
        request.id = str(number)
        sent = time.perf_counter()
        client.send("~/mission", request)
        client.wait(lambda: len(arrived) == len(added))
        plan = deserialize_message(arrived["~/plan"][1], Plan)
        assert (plan.status, plan.mission_id) == (Plan.OK, request.id), plan.message
        # The first round includes discovery.
        if number > 0:
            planned.append(plan.plan_ms)
            for topic, times in added.items():
                times.append(1e3 * (arrived[topic][0] - sent) - plan.plan_ms)
    poses, median = len(plan.routes[0].path.poses), statistics.median(planned)
    print(f"{len(request.goals)} goals, {poses} poses, planned in {median:.1f} ms (median)")
    for topic, times in added.items():
        median, high = np.percentile(times, [50, 95])
        print(f"ROS adds {median:.1f} ms up to {topic} (median; 95th percentile {high:.1f} ms)")


def resident_megabytes(client):
    pages = Path(f"/proc/{client.process.child.pid}/statm").read_text().split()[1]
    return int(pages) * os.sysconf("SC_PAGE_SIZE") / 1e6


def memory(client, options):
    """Requests of every kind, each answered before the next, on a map that keeps changing."""
    client.start()
    random = np.random.default_rng(0)

    def points(count=4):
        return scatter(count, random.integers(1 << 30), size=(6, 6))

    def wall():
        x, y = random.integers(7, 11, 2)
        return (x, y, x + 1, y + 1)

    def edit(topic, message):
        client.plans.clear()
        client.send(topic, message)
        client.last(client.plans)

    def fleet():
        return mission(points(), robots=[robot(f"r{n}", at) for n, at in enumerate(points(2))])

    requests = [
        lambda: client.ask(mission(points(), return_to_start=True)),
        lambda: edit("clicked_point", clicked_point(*points(1)[0])),
        lambda: client.call("~/undo"),
        lambda: client.request(mission(points())),
        lambda: edit("~/goals", goals(*points())),
        lambda: client.ask(mission([(float("nan"), 0)]), Plan.INVALID_MISSION),
        lambda: client.ask(fleet()),
        lambda: client.request(fleet()),
        lambda: client.set("cost_weight", random.uniform(1, 3)),
        lambda: client.call("~/clear"),
    ]
    client.send("map", grid())
    for number in range(options.requests):
        if number % 25 == 24:
            client.send("map", grid(floor(wall(), size=(random.integers(15, 25), 12))))
        elif number % 5 == 4:
            client.send("map_updates", patch(wall(), int(random.choice([0, 100]))))
            client.send("tf", transform("map", "base_link", *points(1)[0]))
        requests[number % len(requests)]()
        if (number + 1) % max(options.requests // 10, 1) == 0:
            print(f"{number + 1:6} requests: {resident_megabytes(client):.1f} MB", flush=True)


def cpu_seconds(client):
    fields = Path(f"/proc/{client.process.child.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def idle(client, options):
    """With a map and a standing route, and nothing arriving."""
    client.start(map_file=options.map.resolve())
    client.ask(read_mission(options.mission))
    client.health(lambda _, values: values["landmarks"] == "ready")
    began, used = time.monotonic(), cpu_seconds(client)
    time.sleep(options.seconds)
    fraction = (cpu_seconds(client) - used) / (time.monotonic() - began)
    print(f"idle for {options.seconds:g} s: {fraction:.2%} of a core")


def tasks(client, options):
    """From submitting a delivery until ~/tasks names its robot, with 300 open and 20 robots."""
    size, lists = (44, 30), client.listen("~/tasks", TaskList, LATCHED)
    racks = [(x, y, x + 7, y + 1.2) for x in (8, 18, 28) for y in (8, 13, 18, 23)]
    client.start(separation=0.8, patience=3600.0).send("map", grid(floor(*racks, size=size)))
    robots = [robot(f"r{index}", (3 + 2 * index, 1), return_to_start=True) for index in range(20)]
    for each in robots:
        Driver(client, each.start.x, each.start.y, moves=False, name=each.name, seconds=0.2)
    request = MissionRequest(mission=mission([], robots=robots))
    client.send(
        "~/task_mission", TaskMission(request=request, equipment=[Equipment(capacity=[3.0])])
    )
    client.wait(lambda: client.plans and client.plans[-1].routes)
    # Decoding the plans would take this program longer than the node takes.
    client.node.destroy_subscription(next(iter(client.node.subscriptions)))
    places = [at for at in scatter(3000, size=size) if at[1] > 3]
    places = [at for at in places if all(clearance([at], rack) > 0.6 for rack in racks)]
    orders = (task(f"order{it}", places[2 * it], places[2 * it + 1]) for it in itertools.count())

    def milliseconds_to_assign(count):
        batch, began = list(itertools.islice(orders, count)), time.time()
        client.call("~/submit_tasks", SubmitTasks, tasks=batch)
        client.last(lists, lambda it: any(t.id == batch[-1].id and t.robot for t in it.tasks))
        return 1e3 * (time.time() - began)

    print(f"300 tasks at once: {milliseconds_to_assign(300):.0f} ms")
    times = []
    for _ in range(options.plans):
        client.idle(0.7)
        times.append(milliseconds_to_assign(1))
    median, ninth = statistics.quantiles(times, n=10)[4::4]
    print(f"one more: median {median:.0f} ms, 90% within {ninth:.0f} ms, worst {max(times):.0f} ms")


def main():
    measures = {measure.__name__: measure for measure in [overhead, memory, idle, tasks]}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("measures", nargs="*", help=f"any of {', '.join(measures)}; default all")
    parser.add_argument("--map", type=Path, default=share() / "maps" / "office.yaml")
    parser.add_argument("--mission", type=Path, default=share() / "maps" / "office_mission.yaml")
    parser.add_argument("--plans", type=int, default=50, help="for overhead and tasks")
    parser.add_argument("--requests", type=int, default=10_000, help="for memory")
    parser.add_argument("--seconds", type=float, default=30, help="for idle")
    options = parser.parse_args()
    if unknown := set(options.measures) - set(measures):
        parser.error(f"there is no measure {unknown.pop()}")
    start_ros()
    for name in options.measures or measures:
        with new_client() as client:
            measures[name](client, options)


if __name__ == "__main__":
    main()
