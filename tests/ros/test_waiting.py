"""Doors that shut, and a map that rolls with the robot."""

from sstar_planner.msg import GoalReport, MissionReport, Plan

from driver import Driver
from messages import floor, grid, mission, patch

DOOR = (6, 5, 6.2, 6.2)
NEAR, BEYOND, FURTHER = (3, 3), (9, 5), (9, 8)


def two_rooms(client):
    client.send("map", grid(floor((6, 0, 6.2, 5), (6, 6.2, 6.2, 12))))
    return Driver(client, 1, 5.6).found()


def test_a_round_goes_on_when_the_only_door_opens_again(client):
    robot = two_rooms(client)
    client.ask(mission([BEYOND, FURTHER], return_to_start=True))
    client.wait(lambda: robot.at[0] > 1.5)
    client.send("map_updates", patch(DOOR))
    assert len(client.status(Plan.WAITING).skipped) == 2
    robot.stopped()
    status, _ = client.health(lambda _, values: values["status"] == "Waiting")
    assert status.level == status.WARN
    client.send("map_updates", patch(DOOR, 0))
    done = client.status(Plan.COMPLETED)
    assert (sorted(done.reached), done.skipped) == ([0, 1], [])


def test_a_goal_that_stays_shut_is_given_up_in_plain_sight_and_in_order(connect):
    client = connect().start(patience=2)
    robot, reports = two_rooms(client), client.listen("~/report", MissionReport)
    client.send("map_updates", patch(DOOR))
    client.health(lambda _, values: values["map_changes"] == "2")
    client.ask(mission([NEAR, BEYOND, (3, 8)], keep_order=True))
    assert list(client.plan(status=Plan.WAITING).reached) == [0]
    assert not robot.passed((3, 8))
    report = client.last(reports, lambda report: report.plan.status == Plan.COMPLETED)
    states = [GoalReport.REACHED, GoalReport.GIVEN_UP, GoalReport.REACHED]
    assert [goal.state for goal in report.goals] == states
    assert "2 of 3" in report.plan.message
    assert report.plan.skipped[0].reason.startswith("given up")
    status, _ = client.health(lambda _, values: values["status"] == "Completed")
    assert status.level == status.WARN


def test_a_tour_leaves_its_dock_outside_a_rolling_window_and_comes_back(connect):
    client = connect().start(map_type="costmap")
    robot, centres = Driver(client, 0, 0), []

    def roll():
        if centres[-1:] != [round(robot.at[0])]:
            centres.append(round(robot.at[0]))
            client.send("map", grid(floor(size=(10, 10)), origin=(centres[-1] - 5, -5, 0)))

    roll()
    robot.found()
    client.ask(mission([(4, 0), (8, 0), (4, 1)], keep_order=True, return_to_start=True))
    client.wait(lambda: roll() or (client.plans and client.plans[-1].status == Plan.COMPLETED))
    assert list(client.plans[-1].reached) == [0, 1, 2]
    assert robot.passed((8, 0)) and robot.at[0] < 0.4
