"""A fleet that the node keeps apart."""

import math

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from sstar_planner.msg import MissionReport, Plan, RobotReport, Waypoint
from sstar_planner.srv import AddRobot, GetLeg, WithdrawRobot
from visualization_msgs.msg import MarkerArray

from driver import Driver
from harness import new_namespace
from messages import clearance, floor, grid, mission, patch, robot
from programs import running_example

SEPARATION = 0.8
# Two rooms, with a door in the middle and one at the top.
WALLS = [(6, 0, 6.2, 2.5), (6, 3.5, 6.2, 5)]
DOOR = (6, 2.5, 6.2, 3.5)
STARTS = [(2, 3), (10, 3)]


@pytest.fixture
def planner(connect):
    client = connect().start(separation=SEPARATION)
    client.send("map", grid(floor(*WALLS, size=(12, 6))))
    return client


def watch_gap(client, robots):
    """Returns a list that grows by the distance between two robots."""
    gaps = []
    client.node.create_timer(0.02, lambda: gaps.append(math.dist(robots[0].at, robots[1].at)))
    return gaps


def swap(names):
    """Each robot has a goal behind the other, and comes back."""
    goals = [Waypoint(x=x, y=3.0, robot=name) for x, name in zip((11.0, 1.0), names, strict=True)]
    robots = [robot(*pair, return_to_start=True) for pair in zip(names, STARTS, strict=True)]
    return mission(goals, robots=robots)


def test_two_robots_pass_one_door_whichever_way_they_are_in_tf(planner):
    names = ["west", new_namespace()[1:]]
    robots = [Driver(planner, *STARTS[0], name=names[0])]
    robots.append(Driver(planner, *STARTS[1], name=names[1], own_tf=True))
    gaps = watch_gap(planner, robots)
    planner.ask(swap(names))
    assert len(planner.status(Plan.COMPLETED).reached) == 2
    assert min(gaps) >= SEPARATION
    for model, start in zip(robots, STARTS, strict=True):
        assert math.dist(model.at, start) <= 0.3
        model.stopped()


def test_the_operator_sees_who_waits_for_whom(planner):
    reports, overlay = (
        planner.listen("~/report", MissionReport),
        planner.listen("~/overlay", MarkerArray),
    )
    planner.send("map", grid(floor(*WALLS, (6, 5, 6.2, 6), size=(12, 6))))
    first, _ = Driver(planner, 5, 3, moves=False, name="a"), Driver(planner, 2, 3, name="b")
    goals = [Waypoint(x=11.0, y=3.0, robot="a"), Waypoint(x=7.5, y=3.0, robot="b")]
    planner.ask(mission(goals, robots=[robot("a", (5, 3)), robot("b", (2, 3))]))
    report = planner.last(reports, lambda report: "b waits for a" in report.plan.message)
    assert (report.robots[1].state, report.robots[1].waits_for) == (RobotReport.HELD, ["a"])
    planner.last(overlay, lambda array: "b waits for a" in [it.text for it in array.markers])

    assert planner.set("patience", 2.0).successful
    planner.last(reports, lambda report: report.robots[0].state == RobotReport.STUCK)
    planner.status(Plan.WAITING)
    assert planner.health()[0].level == DiagnosticStatus.WARN
    first.moves = True
    assert len(planner.status(Plan.COMPLETED).reached) == 2


def test_when_the_door_shuts_the_robots_take_the_other(planner):
    robots = [Driver(planner, *start, name=name) for name, start in zip("ab", STARTS, strict=True)]
    gaps = watch_gap(planner, robots)
    planner.ask(swap("ab"))
    planner.wait(lambda: robots[0].trail)
    planner.send("map_updates", patch(DOOR))
    assert len(planner.status(Plan.COMPLETED).reached) == 2
    assert min(gaps) >= SEPARATION
    assert min(clearance(model.trail, DOOR) for model in robots) > 0.15


def test_a_robot_joins_and_takes_the_goals_of_one_that_is_withdrawn(planner):
    broken, spare = Driver(planner, 2, 1, moves=False, name="a"), Driver(planner, 2, 5, name="b")
    planner.ask(mission([(4, 1), (8, 3)], robots=[robot("a", (2, 1))]))
    planner.last(broken.legs, lambda leg: leg.poses)
    assert planner.call("~/add_robot", AddRobot, robot=robot("b", (2, 5))).success
    reply = planner.call("~/withdraw_robot", WithdrawRobot, name="c")
    assert (reply.success, reply.message) == (False, 'the fleet has no robot "c"')
    assert planner.call("~/withdraw_robot", WithdrawRobot, name="a").success
    broken.stopped()
    assert len(planner.status(Plan.COMPLETED).reached) == 2
    assert spare.passed((4, 1)) and min(math.dist(at, (2, 1)) for at in spare.trail) >= SEPARATION


def test_an_operator_pauses_resumes_and_skips_one_robot(planner):
    reports = planner.listen("~/report", MissionReport)
    a, b = Driver(planner, 1, 1, moves=False, name="a"), Driver(planner, 1, 5, name="b")
    goals = [Waypoint(x=x, y=y, robot=name) for x, y, name in [(3.0, 1.0, "a"), (5.0, 1.0, "a")]]
    goals.append(Waypoint(x=5.0, y=5.0, robot="b"))
    planner.ask(mission(goals, robots=[robot("a", (1, 1)), robot("b", (1, 5))]))
    planner.last(a.legs, lambda leg: leg.poses)
    assert planner.call("~/robots/a/pause").message == "paused robot a"
    a.stopped()
    a.moves = True
    report = planner.last(reports, lambda it: it.plan.status == Plan.PAUSED)
    assert [it.state for it in report.robots] == [RobotReport.PAUSED, RobotReport.FINISHED]
    assert b.passed((5, 5)) and not a.trail
    assert not planner.call("~/robots/b/resume").success
    assert planner.call("~/robots/a/skip").message == "skipped goal 0"
    assert planner.call("~/robots/a/resume").success
    assert list(planner.status(Plan.COMPLETED).reached) == [2, 1]


def test_a_driver_that_cannot_drive_is_an_error_in_a_fleet_too(planner):
    model = Driver(planner, 2, 3, moves=False, name="a")
    planner.ask(mission([(5, 3)], robots=[robot("a", (2, 3))]))
    planner.last(model.legs, lambda leg: leg.poses)
    stopped = {"state": GetLeg.Request.STOPPED, "trouble": "the controller is down"}
    planner.call("~/get_leg", GetLeg, robot="a", **stopped)
    status, _ = planner.health(lambda status, _: status.level == DiagnosticStatus.ERROR)
    assert status.message.startswith("robot a: ")


def test_a_shared_depot_is_refused_on_the_topic_and_by_the_action(planner):
    shared = mission([(4, 1)], robots=[robot("a", (2, 3)), robot("b", (2, 3))])
    refusal = "robots a and b start 0.00 m apart, at (2.00, 3.00)"
    assert planner.ask(shared, Plan.UNSAFE).message.startswith(refusal)
    plan = planner.request(shared)[1]
    assert plan.status == Plan.UNSAFE and plan.message.startswith(refusal)


def test_each_robot_needs_only_its_driver(planner, connect):
    pytest.importorskip("nav2_msgs")
    from nav2 import Nav2

    clients = [connect(), connect()]
    names = [client.namespace[1:] for client in clients]
    robots = [Nav2(client, start) for client, start in zip(clients, STARTS, strict=True)]
    for client in clients:
        # One executor runs all of them while the test waits.
        client.executor.remove_node(client.node)
        planner.executor.add_node(client.node)
        client.executor = planner.executor
    # The controller gives up once, and Nav2's navigator, which would leave the leg, is not asked.
    robots[0].traps = [(2.5, 0, 12, 6)]
    gaps = watch_gap(planner, robots)
    remap = f"sstar_planner/next_leg:={planner.resolve('~/next_leg')}"
    options = [("--ros-args", "-p", f"robot:={name}", "-r", remap) for name in names]
    with (
        running_example("nav2_driver", clients[0].namespace, *options[0]),
        running_example("nav2_driver", clients[1].namespace, *options[1]),
    ):
        planner.ask(swap(names))
        planner.plan(lambda plan: f"robot {names[0]}: " in plan.message)
        robots[0].traps = []
        assert len(planner.status(Plan.COMPLETED).reached) == 2
        planner.wait(lambda: not any(nav2.is_driving() for nav2 in robots), "the robots to stop")
    assert min(gaps) >= SEPARATION - 0.05
    assert not any(nav2.navigator.goals for nav2 in robots)
    for nav2 in robots:
        nav2.close()
