"""The planner and three robots, each on a host of its own, over a network that fails."""

import itertools
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import yaml

from messages import floor
from programs import example

SEPARATION, LOSS, PARTITION = 0.8, 0.1, 10.0
STARTS = {"a": [1.0, 1.0], "b": [1.0, 4.0], "c": [9.0, 2.5]}
GOALS = {"a": [9.0, 4.2], "b": [9.0, 0.8], "c": [1.0, 2.5]}
# The shipped robot, which also writes down where it is by the clock that all hosts share.
ROBOT = """
import sys, time
sys.path.insert(0, sys.argv.pop(1))
import simulated_robot as model
drive = model.SimulatedRobot.drive
def drive_and_tell(robot, metres):
    drive(robot, metres)
    print("at", time.monotonic(), *robot.at[:2], flush=True)
model.SimulatedRobot.drive = drive_and_tell
model.main()
"""


def can_make_hosts():
    probe = "ip tuntap add mode tun && unshare --net true"
    run = subprocess.run(f"unshare -rn sh -c '{probe}'", shell=True, capture_output=True)
    return run.returncode == 0


def write_site(folder):
    """Two rooms with one door, which each robot must pass there and back."""
    cells = floor((5, 0, 5.2, 2), (5, 3, 5.2, 5), size=(10, 5))
    (folder / "map.pgm").write_bytes(b"P5 100 50 255\n" + np.uint8(254 * (cells == 0)).tobytes())
    site = {"image": "map.pgm", "resolution": 0.1, "origin": [0, 0, 0]}
    site |= {"negate": 0, "occupied_thresh": 0.65, "free_thresh": 0.196}
    robots = [{"name": name, "start": start, "end": "start"} for name, start in STARTS.items()]
    goals = [{"x": x, "y": y, "robot": name} for name, (x, y) in GOALS.items()]
    (folder / "map.yaml").write_text(yaml.dump(site))
    (folder / "mission.yaml").write_text(yaml.dump({"robots": robots, "goals": goals}))


def track(log):
    """Rows of a time and a place, from the lines that are written whole."""
    lines = log.read_text().split("\n")[:-1]
    return np.array([line.split()[1:] for line in lines if line.startswith("at ")], float)


@pytest.mark.skipif(not can_make_hosts(), reason="needs ip, /dev/net/tun and user namespaces")
def test_three_robots_finish_and_keep_apart_through_loss_and_a_partition(tmp_path):
    write_site(tmp_path)
    settings = {"separation": SEPARATION, "map_file": "map.yaml", "mission_file": "mission.yaml"}
    options = itertools.chain(*(("-p", f"{name}:={value}") for name, value in settings.items()))
    commands = [[str(example("planner_node")), "--ros-args", *options]]
    for name, start in STARTS.items():
        robot = [sys.executable, "-c", ROBOT, str(example("")), "--name", name]
        commands.append([*robot, "--speed", "1.5", "--start", *map(str, start)])
    script = Path(__file__).with_name("lossy_network.py")
    arguments = [sys.executable, script, str(LOSS), tmp_path, *map(json.dumps, commands)]
    planner, *logs = (tmp_path / f"{host}.log" for host in range(1, 5))

    def wait(condition):
        deadline = time.monotonic() + 180
        while not (logs[-1].exists() and condition()):
            assert time.monotonic() < deadline and network.poll() is None, planner.read_text()
            time.sleep(0.05)

    with subprocess.Popen(
        ["unshare", "-rn", *arguments],
        cwd=tmp_path,
        env={**os.environ, "ROS_LOG_DIR": str(tmp_path)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as network:
        # Robot a is cut off as it nears the door.
        wait(lambda: len(places := track(logs[0])) and places[-1, 1] > 3)
        print(2, file=network.stdin, flush=True)
        time.sleep(PARTITION)
        print(file=network.stdin, flush=True)
        wait(lambda: "completed, with 3 of 3 goals reached" in planner.read_text())
        counts = json.loads(network.communicate()[0])

    assert counts["lost"] / (counts["lost"] + counts["passed"]) == pytest.approx(LOSS, abs=0.02)
    assert "robot a at" in planner.read_text() and "waits for" in planner.read_text()
    tracks = dict(zip(STARTS, map(track, logs), strict=True))
    for name, places in tracks.items():
        assert np.linalg.norm(places[:, 1:] - GOALS[name], axis=1).min() <= 0.3
        assert np.linalg.norm(places[-1, 1:] - STARTS[name]) <= 0.3
    gaps = []
    for one, other in itertools.combinations(tracks.values(), 2):
        there = np.transpose([np.interp(one[:, 0], other[:, 0], axis) for axis in other.T[1:]])
        gaps.append(np.linalg.norm(one[:, 1:] - there, axis=1).min())
    print(f"nearest {min(gaps):.2f} m, {counts}")
    assert min(gaps) >= SEPARATION
