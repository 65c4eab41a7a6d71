"""The Nav2 example between the real node and a stand-in for Nav2's controller server."""

import math
import signal

import pytest
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.task import Future
from sstar_planner.msg import Plan

from messages import ends, mission, transform, xy
from programs import running_example

FollowPath = pytest.importorskip("nav2_msgs.action").FollowPath

HOME = (2, 2)
# Nav2's default xy_goal_tolerance.
TOLERANCE = 0.25


class Controller:
    """Serves follow_path by Nav2's rules: a new goal aborts the old one, and a goal succeeds as
    soon as the robot is near the path's last pose. The robot moves only in `drive`."""

    def __init__(self, client):
        self.client = client
        self.active = True
        self.refused = 0
        self.goals = []
        self.ending = None
        self.ahead = []
        self.trail = []
        self.move_to(HOME)
        self.server = ActionServer(
            client.node,
            FollowPath,
            "follow_path",
            self.execute,
            goal_callback=self.judge,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )

    def judge(self, _):
        self.refused += not self.active
        return GoalResponse.ACCEPT if self.active else GoalResponse.REJECT

    async def execute(self, goal):
        self.end("abort")
        self.goals.append(goal)
        self.ahead = xy(goal.request.path).tolist()
        self.ending = Future(executor=self.client.executor)
        getattr(goal, await self.ending)()
        return FollowPath.Result()

    def end(self, how):
        if self.ending:
            ending, self.ending = self.ending, None
            ending.set_result(how)

    def move_to(self, point):
        self.trail.append(point)
        self.client.send("tf", transform("map", "base_link", *point))

    def is_idle(self):
        if self.goals and self.goals[-1].is_cancel_requested:
            self.end("canceled")
        return self.ending is None

    def drive(self):
        if self.is_idle():
            return
        if math.dist(self.trail[-1], self.ahead[-1]) <= TOLERANCE:
            self.end("succeed")
        else:
            self.move_to(self.ahead.pop(0) if len(self.ahead) > 1 else self.ahead[0])

    def wait_for_goal(self, count):
        self.client.wait(lambda: len(self.goals) >= count, f"goal {count}")
        return self.goals[count - 1].request


@pytest.fixture
def controller(room):
    controller = Controller(room)
    yield controller
    controller.server.destroy()


def follower(client):
    return running_example("nav2_follower.py", client.namespace)


def test_a_closed_tour_is_driven_through_every_goal(room, controller):
    goals = [(5, 2), (5, 5), (2, 5)]
    with follower(room):
        room.ask(mission(goals, start=HOME, return_to_start=True))
        room.wait(
            lambda: controller.drive() or any(p.status == Plan.COMPLETED for p in room.plans),
            "the end of the tour",
        )
        room.wait(lambda: controller.drive() or controller.is_idle(), "the last leg to end")
    for goal in goals:
        assert min(math.dist(goal, point) for point in controller.trail) < 0.31
    assert math.dist(controller.trail[-1], HOME) <= TOLERANCE
    assert {goal.request.path.header.frame_id for goal in controller.goals} == {"map"}


def test_a_withdrawn_route_stops_the_controller(room, controller):
    with follower(room):
        room.ask(mission([(9, 9)], start=HOME))
        assert ends(controller.wait_for_goal(1).path, (9, 9))
        room.call("~/clear")
        room.wait(controller.is_idle, "a cancel")


def test_ctrl_c_stops_the_controller(room, controller):
    with follower(room) as process:
        room.ask(mission([(9, 9)], start=HOME))
        controller.wait_for_goal(1)
        process.child.send_signal(signal.SIGINT)
        room.wait(controller.is_idle, "a cancel")
        room.wait(lambda: process.child.poll() is not None, "the follower to end")


def test_a_leg_that_is_refused_or_given_up_is_sent_again(room, controller):
    controller.active = False
    with follower(room):
        room.ask(mission([(9, 9)], start=HOME))
        room.wait(lambda: controller.refused > 1, "a second try")
        controller.active = True
        controller.wait_for_goal(1)
        controller.end("abort")
        assert ends(controller.wait_for_goal(2).path, (9, 9))
