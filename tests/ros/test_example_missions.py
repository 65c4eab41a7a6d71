"""send_mission.py, and the demo that is built on it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from sstar_planner.msg import MissionReport, Plan

from harness import PATIENCE, share
from programs import example, running_example

MISSION = """
start: [1.5, 7.5]
end: {x: 20.9, y: 9.5, yaw: 1.0}
keep_order: true
goals:
  - {name: far, x: 29, y: 6.8, yaw: 0.5}
  - [2.2, 3.3]
  - {name: outside, x: 99, y: 99}
"""


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=2 * PATIENCE)


def test_a_mission_file_means_the_same_to_the_example_as_to_sstar(connect, tmp_path):
    file = tmp_path / "errand.yaml"
    file.write_text(MISSION)
    office = share() / "maps/office.yaml"
    sstar = share().parents[1] / "bin/sstar"
    expected = json.loads(run(sstar, "plan", office, "--goals", file, "--json").stdout)["routes"][0]

    client = connect().start(map_file=office)
    with running_example("send_mission.py", client.namespace, file) as sender:
        plan = client.plan()
        client.wait(lambda: "skipped outside" in sender.log, "the summary")
    assert plan.mission_id == "errand"
    assert list(plan.routes[0].order) == expected["order"] == [0, 1]
    assert plan.routes[0].cost == pytest.approx(expected["cost"], rel=1e-4)
    assert "far > goal 1" in sender.log


def test_the_shipped_patrol_is_driven_by_the_simulated_robot(connect):
    client = connect().start(map_file=share() / "maps/office.yaml")
    reports = client.listen("~/report", MissionReport)
    robot = ["--speed", "6", "--ros-args", "-r", "/tf:=tf", "--"]
    with (
        running_example("simulated_robot.py", client.namespace, *robot),
        running_example("send_mission.py", client.namespace, share() / "maps/office_patrol.yaml"),
    ):
        client.last(reports, lambda report: report.plan.status == Plan.COMPLETED)
    stays = [
        (each.lap, *each.robots[0].goal) for each in reports if each.plan.status == Plan.AT_GOAL
    ]
    assert sorted(stays) == [(1, 0), (1, 1), (2, 0), (2, 1)]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("start: [1, 1]", "'goals' is a missing key"),
        ("goals: [[1, 1]]\nned: start", "ned"),
        ("goals: [[1, 2, 3, 4]]", "goals[0]: expected a point"),
        ("goals: [[1, 1]]\nkeep_order: perhaps", "perhaps"),
        ("goals: [", "line 2"),
        ("goals: [[1, 1]]\nlaps: 0", "laps: expected a whole number"),
        ("goals: [{x: 1, y: 1, wait: -1}]", "wait must be from 0"),
    ],
)
def test_a_bad_mission_file_is_refused(tmp_path, text, complaint):
    file = tmp_path / "bad.yaml"
    file.write_text(text)
    result = run(example("send_mission.py"), file)
    assert result.returncode == 2
    assert "bad.yaml" in result.stderr and complaint in result.stderr


def test_the_demo_drives_the_round_past_a_door_that_shuts_and_draws_it(tmp_path):
    image = pytest.importorskip("matplotlib.image")
    picture = tmp_path / "demo.png"
    result = run(sys.executable, Path(__file__).parents[2] / "examples/demo.py", picture)
    assert result.returncode == 0, result.stderr
    assert result.stdout.count(" > ") == 19
    assert "A door shuts" in result.stderr
    assert "completed, with 20 of 20 goals reached" in result.stdout
    pixels = image.imread(picture)
    is_route = pixels[..., 2] - pixels[..., 0] > 0.5
    assert is_route.mean() > 0.01
