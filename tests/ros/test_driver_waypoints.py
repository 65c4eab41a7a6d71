"""The driver in the place of Nav2's waypoint follower."""

import itertools

import pytest
from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient, ActionServer
from sstar_planner.msg import Plan

from messages import floor, goal_pose

FollowWaypoints = pytest.importorskip("nav2_msgs.action").FollowWaypoints

# The best order from (2, 2) is 1, 3, 2, 0.
ROW = [(10, 2), (4, 2), (8, 2), (6, 2)]


class Caller:
    def __init__(self, nav2):
        self.nav2, self.client = nav2, nav2.client
        self.action = ActionClient(self.client.node, FollowWaypoints, "follow_waypoints")
        self.client.wait(self.action.server_is_ready, "the action")
        self.heard = []

    def send(self, points, **fields):
        poses = [goal_pose(*point) for point in points]
        future = self.action.send_goal_async(
            FollowWaypoints.Goal(poses=poses, **fields),
            feedback_callback=lambda it: self.heard.append(it.feedback.current_waypoint),
        )
        return self.client.result(future)

    def outcome(self, goal):
        reply = self.client.result(goal.get_result_async())
        return reply.status, reply.result

    def order(self):
        return [index for index, _ in itertools.groupby(self.heard)]

    def stops(self):
        return [round(place[0]) for place, _, _ in self.nav2.rests]


@pytest.fixture
def caller(robot_with_nav2):
    caller = Caller(robot_with_nav2(planner={"patience": 0}, driver={"waypoint_follower": True}))
    yield caller
    caller.action.destroy()


def test_waypoints_are_reordered_and_keep_the_callers_indices(caller):
    status, result = caller.outcome(caller.send(ROW))
    assert (status, result.missed_waypoints) == (GoalStatus.STATUS_SUCCEEDED, [])
    assert (caller.order(), caller.stops()) == ([1, 3, 2, 0], [4, 6, 8, 10])


def test_each_loop_lists_what_it_missed(caller):
    caller.nav2.costmap.static = floor((14, 0, 15, 12))
    caller.client.idle(1)
    status, result = caller.outcome(caller.send([(4, 2), (18, 2), (6, 2)], number_of_loops=1))
    assert status == GoalStatus.STATUS_SUCCEEDED
    assert [(it.index, it.goal.pose.position.x) for it in result.missed_waypoints] == [(1, 18)] * 2
    assert sorted(caller.stops()) == [4, 4, 6, 6]


def test_goal_index_shortens_the_first_loop_only(caller):
    caller.outcome(caller.send([(4, 2), (6, 2), (8, 2)], goal_index=2, number_of_loops=1))
    assert sorted(caller.stops()) == [4, 6, 8, 8]


def test_the_panels_pause_and_resume_drop_no_waypoint(caller):
    goal = caller.send(ROW)
    caller.client.wait(lambda: caller.order() == [1, 3], "the second waypoint")
    caller.nav2.is_stuck = True
    goal.cancel_goal_async()
    assert caller.outcome(goal)[0] == GoalStatus.STATUS_CANCELED
    caller.client.status(Plan.IDLE)
    caller.nav2.wait_until_still()
    caller.nav2.is_stuck = False
    caller.outcome(caller.send(ROW, goal_index=3))
    assert caller.stops() == [4, 6, 8, 10]


def test_a_goal_outlives_the_planner(caller):
    goal = caller.send(ROW)
    caller.client.wait(lambda: caller.order() == [1, 3], "the second waypoint")
    caller.nav2.kill_planner()
    caller.nav2.start_planner()
    assert caller.outcome(goal)[0] == GoalStatus.STATUS_SUCCEEDED
    assert (caller.stops().count(4), set(caller.stops())) == (1, {4, 6, 8, 10})


def test_a_goal_is_aborted_by_a_newer_one_and_by_a_clear(caller):
    first, second = caller.send([(18, 2)]), caller.send([(18, 10), (2, 11)])
    assert caller.outcome(first)[0] == GoalStatus.STATUS_ABORTED
    caller.client.plan(lambda plan: len(plan.goals) == 2)
    caller.client.call("~/clear")
    status, result = caller.outcome(second)
    assert (status, len(result.missed_waypoints)) == (GoalStatus.STATUS_ABORTED, 2)
    assert "cleared" in result.error_msg


def test_a_bad_goal_is_aborted_with_its_cause(caller):
    for points, cause in [
        ([], "there is no waypoint 0"),
        ([(float("nan"), 2)], "finite"),
        ([(4, 2), (5, 2, 0, "odom")], "one frame"),
    ]:
        status, result = caller.outcome(caller.send(points))
        assert (status, cause in result.error_msg) == (GoalStatus.STATUS_ABORTED, True), result


def test_a_second_server_is_named(caller):
    node = caller.client.node
    rival = ActionServer(node, FollowWaypoints, "follow_waypoints", lambda _: None)
    assert "too" in caller.nav2.driver_says("Nav2's waypoint follower").message
    rival.destroy()
