"""A node that dies and starts again, and a mission that is sent again."""

import json
import math
import shutil
from pathlib import Path

import pytest
from sensor_msgs.msg import BatteryState
from sstar_planner.msg import Mission, MissionReport, Plan, RobotReport
from std_msgs.msg import Header

from driver import Driver
from harness import BEST_EFFORT, LATCHED
from messages import ends, grid, mission, robot, waypoint

RELEASED = Path(__file__).parents[1] / "files" / "released" / "state"


@pytest.fixture
def under_way(connect, tmp_path):
    """A planner with a state file, whose robot stands after a latched mission's first goal."""
    client = connect()
    client.state_file = tmp_path / "state.json"
    client.start(state_file=client.state_file).send("map", grid())
    client.robot = Driver(client, 1, 1).found()
    client.advertise("~/mission", Mission, LATCHED)
    client.mission = mission([(3, 1), (9, 1)], keep_order=True, return_to_start=True, id="round")
    client.ask(client.mission)
    client.plan(lambda plan: plan.reached)
    client.robot.moves = False
    client.saved(client.state_file, lambda standing: standing and standing["reached"])
    return client


def test_a_starting_node_replaces_what_the_dead_one_published(room):
    legs, paths = room.listen("~/next_leg"), room.listen("~/path")
    room.ask(mission([(18, 6)], start=(2, 6)))
    room.last(legs, lambda leg: leg.poses)
    room.restart().status(Plan.IDLE)
    room.last(legs, lambda leg: not leg.poses)
    room.last(paths, lambda path: not path.poses)


def test_progress_survives_a_crash(under_way):
    plan = under_way.restart(state_file=under_way.state_file).plan()
    assert (plan.mission_id, list(plan.reached), list(plan.routes[0].order)) == ("round", [0], [1])
    assert ends(plan.routes[0].path, (1, 1))
    assert json.loads(under_way.state_file.read_text())["sstar_planner_state"] == 1
    under_way.robot.moves = True
    assert list(under_way.status(Plan.COMPLETED).reached) == [0, 1]


def test_a_charging_robot_of_release_e44add7_is_resumed(connect, tmp_path):
    client = connect()
    reports = client.listen("~/report", MissionReport)
    battery = BatteryState(percentage=0.28)
    publisher = client.advertise("battery_state", BatteryState, BEST_EFFORT)
    client.node.create_timer(0.1, lambda: publisher.publish(battery))
    client.start(state_file=shutil.copy(RELEASED / "single_charging.json", tmp_path))
    client.send("map", grid())
    model = Driver(client, 7.82, 2.97)
    assert list(client.status(Plan.CHARGING).reached) == [0]
    battery.percentage = 1.0
    report = client.last(reports, lambda it: it.lap == 2)
    assert [goal.missed_laps for goal in report.goals] == [0, 0, 0]
    assert model.passed((16, 9)) and model.passed((2, 2))


def test_a_paused_fleet_of_release_e44add7_is_resumed(connect, tmp_path):
    client = connect()
    reports = client.listen("~/report", MissionReport)
    client.start(separation=0.8, state_file=shutil.copy(RELEASED / "fleet_paused.json", tmp_path))
    client.send("map", grid())
    places = {"a": (14.72, 2.0), "b": (14.6, 6.34), "c": (14.72, 10.0)}
    a, b, c = (Driver(client, *place, name=name) for name, place in places.items())
    assert list(client.status(Plan.PAUSED).reached) == [3, 1, 2]
    assert client.call("~/resume").success
    report = client.last(reports, lambda it: it.plan.status == Plan.COMPLETED)
    assert sorted(report.plan.reached[3:]) == [0, 4]
    assert report.robots[2].state == RobotReport.WITHDRAWN and not c.trail
    assert math.dist(a.at, (2, 2)) <= 0.3 and math.dist(b.at, (18, 6)) <= 0.3


def test_a_fleet_goes_round_a_robot_that_is_switched_off_across_a_restart(connect, tmp_path):
    parameters = {"separation": 0.8, "state_file": tmp_path / "state.json"}
    client = connect().start(**parameters)
    client.send("map", grid())
    dead = Driver(client, 8, 2, name="dead")
    other = Driver(client, 2, 2, moves=False, name="other")
    robots = [robot("dead", (8, 2)), robot("other", (2, 2), end=[waypoint((14, 2))])]
    client.ask(mission([], robots=robots))
    client.last(other.legs, lambda leg: leg.poses)
    dead.links = []
    client.restart(**parameters)
    other.moves = True
    client.status(Plan.COMPLETED)
    assert math.dist(other.at, (14, 2)) <= 0.3
    assert min(math.dist(at, dead.at) for at in other.trail) >= 0.78


def test_a_cleared_mission_stays_cleared_until_it_is_sent_anew(under_way):
    under_way.call("~/clear")
    under_way.saved(under_way.state_file, lambda standing: standing is None)
    under_way.restart(state_file=under_way.state_file).logged("ignored a latched request")
    under_way.status(Plan.IDLE)
    under_way.idle(1)
    assert {plan.status for plan in under_way.plans} == {Plan.IDLE}
    assert 1 in under_way.ask(under_way.mission).routes[0].order


def test_a_state_file_that_cannot_be_read_or_written_is_named_and_left_alone(connect, tmp_path):
    file = tmp_path / "mission.yaml"
    file.write_text("goals: []")
    client = connect().start(state_file=file)
    client.send("map", grid())
    client.ask(mission([(5, 5)], start=(1, 1)))
    assert "no state file" in client.health(lambda _, it: it["status"] == "Ok")[0].message
    assert file.read_text() == "goals: []"
    assert client.set("state_file", str(tmp_path / "absent" / "state.json")).successful
    status, _ = client.health(lambda status, _: "cannot be written" in status.message)
    assert status.level == status.ERROR


def test_a_mission_in_odom_keeps_its_progress_when_it_is_sent_again_after_a_drift(room):
    robot = Driver(room, 2, 6).found()
    request = mission([(4, 6), (18, 6)], header=Header(frame_id="odom"))
    room.ask(request)
    room.plan(lambda plan: plan.reached)
    robot.moves, robot.shift = False, (0.0, 0.4)
    room.idle(0.5)
    room.plans.clear()
    plan = room.ask(request)
    assert (list(plan.reached), ends(plan.routes[0].path, (18, 6))) == ([0], True)
