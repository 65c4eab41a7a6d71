"""The driver takes a mission through Nav2's failures."""

import math
import time

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from sstar_planner.msg import MissionRequest, Plan, SkippedGoal, Waypoint

from messages import clearance, floor, mission, xy

AROUND_GOAL = (7, 1, 9, 3)


def test_a_leg_is_sent_once_and_goals_are_passed_through(robot_with_nav2):
    nav2 = robot_with_nav2()
    nav2.client.ask(mission([(8, 2), (8, 6)]))
    assert len(nav2.client.status(Plan.COMPLETED).reached) == 2
    nav2.wait_until_still()
    assert (len(nav2.controller.goals), len(nav2.rests)) == (2, 1)


def test_when_the_controller_gives_up_the_navigator_gets_that_stop(robot_with_nav2):
    nav2 = robot_with_nav2()
    nav2.traps = [AROUND_GOAL]
    nav2.client.ask(mission([(8, 2), (12, 6)]))
    nav2.client.plan(lambda plan: "error 105" in plan.message)
    assert len(nav2.client.status(Plan.COMPLETED).reached) == 2
    assert [goal.pose.pose.position.x for goal in nav2.navigator.goals] == [8]
    assert nav2.costmap.clearings == 2


def test_a_retry_begins_where_the_robot_has_got_to(robot_with_nav2):
    nav2 = robot_with_nav2()
    nav2.navigator.is_active = False
    nav2.traps = [(14, 1, 19, 3)]
    nav2.client.ask(mission([(18, 2)]))
    nav2.client.wait(lambda: len(nav2.controller.goals) == 2, "a retry")
    assert math.dist(xy(nav2.controller.goals[1].path)[0], nav2.at) < 0.1


def test_a_goal_that_nav2_cannot_reach_is_skipped_with_its_reason(robot_with_nav2):
    nav2 = robot_with_nav2()
    nav2.hopeless = [AROUND_GOAL]
    nav2.client.ask(mission([(8, 2), (12, 6)]))
    plan = nav2.client.status(Plan.COMPLETED)
    assert (list(plan.reached), len(nav2.navigator.goals)) == ([1], 2)
    assert (plan.skipped[0].index, plan.skipped[0].code) == (0, SkippedGoal.NAVIGATION_FAILED)
    assert "failed to make progress (error 105)" in plan.skipped[0].reason
    status, _ = nav2.client.health()
    assert (status.level, "error 105" in status.message) == (DiagnosticStatus.WARN, True)


@pytest.mark.parametrize("stop", ["end", "goal that may not be skipped"])
def test_otherwise_the_mission_fails(robot_with_nav2, stop):
    planner = {} if stop == "end" else {"on_unreachable": "fail"}
    nav2 = robot_with_nav2(planner=planner, driver={"max_tries": 1})
    nav2.hopeless = [AROUND_GOAL]
    nav2.client.ask(mission([(4, 2)], end=(8, 2)) if stop == "end" else mission([(8, 2), (14, 2)]))
    assert "error 105" in nav2.client.status(Plan.NAVIGATION_FAILED).message
    assert nav2.client.health()[0].level == DiagnosticStatus.ERROR
    nav2.wait_until_still()
    assert nav2.stays_still(1)


def test_a_controller_that_gets_nowhere_is_not_waited_for(robot_with_nav2):
    nav2 = robot_with_nav2(driver={"progress_timeout": 0.5, "max_tries": 2})
    nav2.is_stuck = True
    nav2.client.ask(mission([(8, 2)]))
    assert "made no progress" in nav2.client.status(Plan.GOAL_UNREACHABLE).message
    nav2.wait_until_still()


@pytest.mark.parametrize(("tolerance", "reached"), [(0.6, [0]), (3.0, [])])
def test_a_wide_goal_tolerance_holds_up_no_mission(robot_with_nav2, tolerance, reached):
    nav2 = robot_with_nav2(driver={"max_tries": 1})
    nav2.tolerance = tolerance
    nav2.client.ask(mission([(8, 2)]))
    plan = nav2.client.status(Plan.COMPLETED if reached else Plan.GOAL_UNREACHABLE)
    assert list(plan.reached) == reached
    assert reached or "short of the stop" in plan.message


def test_one_mode_hands_every_stop_to_the_navigator(robot_with_nav2):
    nav2 = robot_with_nav2(driver={"mode": "navigate_to_pose"})
    nav2.client.ask(mission([(8, 2), (5, 2)], end=(8, 5)))
    nav2.client.status(Plan.COMPLETED)
    nav2.wait_until_still()
    places = [goal.pose.pose.position for goal in nav2.navigator.goals]
    assert [(place.x, place.y) for place in places] == [(5, 2), (8, 2), (8, 5)]
    assert (len(nav2.rests), nav2.controller.goals) == (3, [])


@pytest.mark.parametrize("x", [2.0, 5.0])
def test_a_wait_begins_when_the_robot_has_its_heading(robot_with_nav2, x):
    nav2 = robot_with_nav2()
    nav2.wait_for_contact()
    goals = [Waypoint(x=x, y=2.0, yaw=[3.0]), (9, 2)]
    nav2.client.send("~/request", MissionRequest(mission=mission(goals), waits=[0.7, 0.0]))
    nav2.client.wait(lambda: nav2.at[0] > x + 0.3, "the robot to go on")
    place, yaw, since = nav2.rests[0]
    assert (abs(place[0] - x) < 0.3, abs(yaw - 3.0) < 0.3) == (True, True)
    assert time.monotonic() - since > 0.7


def test_a_person_in_the_only_door_is_waited_for(robot_with_nav2):
    nav2 = robot_with_nav2()
    door = floor((6, 0, 6.5, 5), (6, 7, 6.5, 12))
    nav2.costmap.static = floor((6, 0, 6.5, 12))
    nav2.client.idle(1)
    nav2.client.send("~/mission", mission([(4, 4), (9, 6), (11, 6)]))
    nav2.client.status(Plan.WAITING)
    nav2.client.idle(5)
    nav2.costmap.static = door
    assert len(nav2.client.status(Plan.COMPLETED).reached) == 3


def test_costmaps_are_cleared_before_a_goal_is_given_up(robot_with_nav2):
    nav2 = robot_with_nav2(planner={"patience": 0}, marks=floor((6, 0, 6.5, 12)))
    nav2.wait_for_contact()
    nav2.client.send("~/mission", mission([(9, 6)]))
    assert list(nav2.client.status(Plan.COMPLETED).reached) == [0]


def test_a_goal_behind_a_real_wall_is_given_up_all_the_same(robot_with_nav2):
    nav2 = robot_with_nav2(planner={"patience": 0})
    nav2.wait_for_contact()
    nav2.costmap.static = floor((6, 0, 6.5, 12))
    nav2.client.idle(1)
    nav2.client.send("~/mission", mission([(9, 6)]))
    nav2.client.status(Plan.GOAL_UNREACHABLE)
    assert nav2.costmap.clearings == 2


def test_the_planner_gets_the_true_costmap_when_only_patches_are_sent(robot_with_nav2):
    wall = (6, 0, 6.5, 6)
    nav2 = robot_with_nav2(sends_whole=False, marks=floor(wall), driver={"costmap_timeout": 3.0})
    nav2.client.idle(4)
    nav2.client.ask(mission([(10, 2)]))
    nav2.client.status(Plan.COMPLETED)
    assert clearance(nav2.trail, wall) > 0
    assert "stale" not in nav2.driver.log
