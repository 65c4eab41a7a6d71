"""A planner for each robot, as fleet.launch.py starts them with no separation."""

import pytest
import yaml
from sstar_planner.msg import Mission, Plan

from driver import Driver
from harness import share
from messages import begins, ends, floor, grid, mission, passes, robot
from programs import running_example

NAMES = ["alpha", "bravo", "charlie"]


@pytest.fixture
def fleet(connect):
    """The client of the planner that shares out the goals, with a client for each robot."""
    head = connect()
    shared_map = ("-r", f"map:={head.namespace}/map")
    head.robots = {name: connect(f"{head.namespace}/{name}").start(*shared_map) for name in NAMES}
    with running_example("fleet_dispatcher.py", head.namespace):
        yield head


def stops(plan, route):
    return [(plan.goals[index].x, plan.goals[index].y) for index in route.order]


def own_plan(fleet, name, mission_id, status=Plan.OK):
    return fleet.robots[name].plan(lambda plan: plan.mission_id == mission_id, status)


def test_three_robots_each_plan_their_share_of_the_shipped_mission(fleet):
    file = share() / "maps/office_fleet.yaml"
    wanted = yaml.safe_load(file.read_text())
    fleet.start(map_file=share() / "maps/office.yaml")
    with running_example("send_mission.py", fleet.namespace, file) as sender:
        whole = fleet.plan()
        fleet.wait(lambda: all(f"  {name}, " in sender.log for name in NAMES), "the summary")

    served = {}
    for entry, route in zip(wanted["robots"], whole.routes, strict=True):
        part = own_plan(fleet, entry["name"], "office_fleet")
        (own,) = part.routes
        assert stops(part, own) == stops(whole, route) != []
        assert begins(own.path, entry["start"]) and ends(own.path, entry["start"])
        assert passes(own.path, *stops(part, own))
        assert own.cost == pytest.approx(route.cost, rel=1e-3)
        served[entry["name"]] = [goal.name for goal in part.goals]
    everything = sorted(name for names in served.values() for name in names)
    assert everything == sorted(goal["name"] for goal in wanted["goals"])
    assert "shipping" in served["charlie"]


def test_a_robot_that_leaves_loses_its_route_and_the_others_take_its_goals(fleet):
    fleet.start().send("map", grid())
    goals = [(2, 9), (10, 9), (18, 9)]
    robots = [robot(name, (x, 2)) for name, (x, _) in zip(NAMES, goals, strict=True)]
    fleet.ask(mission(goals, robots=robots, id="job"))
    assert [len(own_plan(fleet, name, "job").goals) for name in NAMES] == [1, 1, 1]

    fleet.ask(mission(goals, robots=robots[:2], id="job"))
    assert own_plan(fleet, "charlie", "job", Plan.IDLE).routes == []
    plans = [fleet.listen(f"{name}/sstar_planner/plan", Plan) for name in NAMES[:2]]
    fleet.wait(lambda: all(plans) and sum(len(each[-1].goals) for each in plans) == 3, "new shares")


def test_a_change_of_the_map_does_not_hand_the_goals_out_again(fleet):
    fleet.start().send("map", grid())
    sent = fleet.listen("alpha/sstar_planner/mission", Mission)
    robots = [robot("alpha", (2, 2))]
    first = fleet.ask(mission([(2, 9)], robots=robots, id="first"))
    fleet.last(sent)

    fleet.send("map", grid(floor((0, 5, 6, 6))))
    fleet.plan(lambda plan: plan.cost > first.cost + 1)
    fleet.ask(mission([(9, 9)], robots=robots, id="second"))
    fleet.last(sent, lambda message: message.id == "second")
    assert [message.id for message in sent] == ["first", "second"]


def test_a_goal_that_opens_is_handed_out_without_those_that_were_served(fleet):
    fleet.start().send("map", grid(floor((15, 0, 16, 12))))
    alpha = fleet.robots["alpha"]
    fleet.ask(mission([(4, 2), (4, 9), (18, 6)], robots=[robot("alpha", (2, 2))], id="job"))
    model = Driver(alpha, 2, 2)
    alpha.plan(lambda plan: list(plan.reached) == [0])
    model.moves = False
    fleet.idle(0.5)
    fleet.send("map", grid())
    plan = alpha.plan(lambda plan: any(goal.x == 18 for goal in plan.goals))
    assert [(goal.x, goal.y) for goal in plan.goals] == [(4, 9), (18, 6)]
