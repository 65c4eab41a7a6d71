"""Speeds, ranges and chargers, and the battery's readings."""

import math

import pytest
from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from sensor_msgs.msg import BatteryState
from sstar_planner.action import PlanRequest
from sstar_planner.msg import MissionReport, MissionRequest, Plan, RobotReport, SkippedGoal, Vehicle

from driver import Driver
from editor import Editor
from harness import BEST_EFFORT, new_namespace, share
from messages import clicked_point, grid, mission, robot, waypoint
from programs import running_example


def outing(goals, chargers, vehicles, **fields):
    """A request whose chargers take 100 s."""
    return MissionRequest(
        mission=mission(goals, **fields),
        vehicles=vehicles,
        chargers=[waypoint(charger) for charger in chargers],
        charge_time=100.0,
    )


def battery(client, topic="battery_state", **fields):
    """Returns a message that is published ten times a second, as it then is."""
    state, publisher = BatteryState(**fields), client.advertise(topic, BatteryState, BEST_EFFORT)
    client.node.create_timer(0.1, lambda: publisher.publish(state))
    return state


def test_the_action_gives_times_stops_and_what_is_out_of_range(room):
    action = ActionClient(room.node, PlanRequest, room.resolve("~/plan_request"))
    room.wait(action.server_is_ready, "the action")

    def ask(request):
        handle = room.result(action.send_goal_async(PlanRequest.Goal(request=request)))
        return room.result(handle.get_result_async())

    vehicle = Vehicle(speed=0.5, range=10.0)
    reply = ask(outing([(13, 1), (19, 11)], [(9, 1)], [vehicle], start=(1, 1)))
    report, (schedule,) = reply.result.report, reply.result.report.schedules
    assert reply.status == GoalStatus.STATUS_SUCCEEDED
    assert [(it.index, it.code) for it in report.plan.skipped] == [(1, SkippedGoal.OUT_OF_RANGE)]
    (stop,) = schedule.charges
    assert (stop.after, schedule.times[stop.arrival]) == (0, pytest.approx(16))
    assert (stop.charge_before, stop.charge_after) == pytest.approx((0.2, 0.4))
    assert schedule.duration == pytest.approx(44)
    assert 0 < report.time_bound[0] <= min(report.time_cost[0], schedule.duration)
    assert len(schedule.times) == len(report.plan.routes[0].path.poses)

    for vehicles, cause in [
        ([vehicle] * 2, "2 vehicles for 1 robot"),
        ([Vehicle(range=-1.0)], "range"),
    ]:
        reply = ask(outing([(13, 1)], [], vehicles, start=(1, 1)))
        assert reply.status == GoalStatus.STATUS_ABORTED
        assert cause in reply.result.report.plan.message
    action.destroy()


@pytest.mark.parametrize(
    "saying",
    [
        lambda share: {"percentage": share},
        lambda share: {"percentage": 100 * share},
        lambda share: {"percentage": math.nan, "charge": 20 * share, "capacity": 20.0},
    ],
    ids=["share", "percent", "ampere_hours"],
)
def test_a_robot_whose_battery_is_low_charges_and_goes_on(room, saying):
    model, reports = Driver(room, 1, 1).found(), room.listen("~/report", MissionReport)
    state, editor = battery(room, **saying(0.1)), Editor(room)
    room.send("~/request", outing([(19, 1)], [(5, 4)], [Vehicle(range=100.0)]))
    editor.reads("charger 0\nat 0:", "chargers")
    editor.reads("goal 0, ", "indices")
    (report,) = room.last(reports, lambda it: it.plan.status == Plan.CHARGING).robots
    assert (report.state, list(report.charger), list(report.charge)) == (
        RobotReport.CHARGING,
        [0],
        [0.1],
    )
    model.stopped()
    assert math.dist(model.at, (5, 4)) <= 0.3
    for field, value in saying(0.9).items():
        setattr(state, field, value)
    assert list(room.status(Plan.COMPLETED).reached) == [0]


def test_each_robot_of_a_fleet_has_its_own_battery(connect):
    client, name = connect().start(separation=0.8), new_namespace()[1:]
    client.send("map", grid())
    reports = client.listen("~/report", MissionReport)
    state = battery(client, f"/{name}/battery_state", percentage=0.2)
    _models = Driver(client, 1, 1, name=name), Driver(client, 1, 11, name="other")
    far = waypoint((19, 1))
    far.robot, robots = name, [robot(name, (1, 1)), robot("other", (1, 11))]
    client.send("~/request", outing([far], [(8, 1)], [Vehicle(range=100.0)], robots=robots))
    report = client.last(reports, lambda it: it.plan.status == Plan.CHARGING)
    assert [list(it.charge) for it in report.robots] == [[0.2], [1.0]]
    state.percentage = 0.9
    assert list(client.status(Plan.COMPLETED).reached) == [0]


@pytest.mark.parametrize("fields", [{}, {"percentage": -0.01}, {"percentage": 255.0}])
def test_a_gauge_that_says_nothing_is_not_an_empty_battery(room, fields):
    Driver(room, 1, 1).found()
    battery(room, **fields)
    room.idle(0.5)
    room.send("~/request", outing([(4, 1)], [(19, 11)], [Vehicle(range=100.0)]))
    assert list(room.status(Plan.COMPLETED).reached) == [0]


def test_a_fleets_robot_stays_charging_in_its_dock_whatever_is_sent(connect):
    client, name = connect().start(separation=0.8), new_namespace()[1:]
    client.send("map", grid())
    reports = client.listen("~/report", MissionReport)
    state = battery(client, f"/{name}/battery_state", percentage=0.15)
    model = Driver(client, 3, 2, name=name)
    robots = [robot(name, (3, 2))]
    client.send("~/request", outing([(19, 2)], [(5, 2)], [Vehicle(range=100.0)], robots=robots))
    client.status(Plan.CHARGING)
    model.stopped()
    client.wait(lambda: model.leg is model.legs[-1])
    reports.clear()
    outside = model.at
    model.ahead = [(outside[0], outside[1] - 0.02 * step) for step in range(1, 41)]
    client.send("clicked_point", clicked_point(12, 4))
    client.send("clicked_point", clicked_point(math.nan, 4))
    client.wait(lambda: not model.ahead)
    client.idle(1.5)
    assert {it.robots[0].state for it in reports} == {RobotReport.CHARGING}
    assert Plan.INVALID_MISSION in [it.plan.status for it in reports]

    state.percentage = 0.9
    client.last(reports, lambda it: "undocking" in it.plan.message)
    client.idle(1.5)
    assert not model.legs[-1].poses
    model.ahead = [(outside[0], outside[1] - 0.02 * step) for step in reversed(range(40))]
    assert len(client.status(Plan.COMPLETED).reached) == 2


def test_nav2_brings_the_robot_to_rest_at_a_charger(robot_with_nav2):
    nav2 = robot_with_nav2()
    state = battery(nav2.client, percentage=0.15)
    nav2.client.send("~/request", outing([(16, 2)], [(6, 4)], [Vehicle(range=100.0)]))
    nav2.client.status(Plan.CHARGING)
    nav2.wait_until_still()
    assert math.dist(nav2.at, (6, 4)) <= 0.3
    state.percentage = 0.9
    assert list(nav2.client.status(Plan.COMPLETED).reached) == [0]


def test_a_charger_that_nav2_cannot_reach_is_given_up_for_another(robot_with_nav2):
    nav2 = robot_with_nav2()
    nav2.hopeless = [(5, 3, 7, 5)]
    battery(nav2.client, percentage=0.17)
    nav2.client.send("~/request", outing([(16, 2)], [(6, 4), (2, 8)], [Vehicle(range=100.0)]))
    message = nav2.client.status(Plan.CHARGING).message
    assert "at charger 1" in message and "charger 0 is given up" in message


def test_the_shipped_round_is_driven_on_a_battery_that_drains_faster(connect):
    maps = share() / "maps"
    client = connect().start(
        map_file=maps / "office.yaml", mission_file=maps / "office_charging.yaml"
    )
    states = client.listen("battery_state", BatteryState, BEST_EFFORT)
    options = ["--speed", "8", "--range", "62", "--ros-args", "-r", "/tf:=tf", "--"]
    with running_example("simulated_robot.py", client.namespace, *options):
        client.status(Plan.CHARGING)
        assert len(client.status(Plan.COMPLETED).reached) == 9
    assert 0 < min(state.percentage for state in states) < 0.3
