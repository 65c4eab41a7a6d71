"""A stand-in for Nav2 and its robot, which fails in the ways that the real one does.

All of it runs in the test's client, and so only while a test waits for something.
"""

import math
import time

import numpy as np
from map_msgs.msg import OccupancyGridUpdate
from nav2_msgs.action import FollowPath, NavigateToPose
from nav2_msgs.srv import ClearEntireCostmap, GetCostmap
from nav_msgs.msg import OccupancyGrid
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future

from harness import LATCHED
from messages import RESOLUTION, floor, grid, transform, xy, yaw_of

STEP = 0.05
SPEED, TURN_RATE = 3.0, 2.0
# MPPI looks for the robot in this much of a path, and Nav2's goal checker allows this much.
SEARCH, YAW_TOLERANCE = 1.5, 0.25
COSTMAP = "global_costmap/costmap"


class Server:
    """Nav2's kind of action server: a new goal aborts the old one, and none is taken while it is
    inactive. A goal whose reply is lost is carried out all the same."""

    def __init__(self, client, kind, name, on_goal):
        self.client, self.kind, self.name, self.on_goal = client, kind, name, on_goal
        self.is_active = True
        self.loses_replies = False
        self.goals = []
        self.spawn()

    def spawn(self):
        self.goal = self.ending = None
        self.server = ActionServer(
            self.client.node,
            self.kind,
            self.name,
            self.execute,
            goal_callback=lambda _: GoalResponse.ACCEPT if self.is_active else GoalResponse.REJECT,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            callback_group=ReentrantCallbackGroup(),
        )
        self.server._handle = LossyHandle(self.server._handle, self)

    def deactivate(self):
        """As the lifecycle manager does. The goal is aborted with no error code."""
        self.is_active = False
        self.end("abort")

    def kill(self):
        """No goal gets a result."""
        self.server.destroy()
        self.goal = self.ending = self.server = None

    async def execute(self, goal):
        self.end("abort")
        self.goals.append(goal.request)
        self.goal, self.ending = goal, (ending := Future(executor=self.client.executor))
        self.on_goal(goal.request)
        how, code = await ending
        getattr(goal, how)()
        return self.kind.Result(error_code=code)

    def end(self, how, code=0):
        if self.ending:
            self.ending.set_result((how, code))
        self.goal = self.ending = None

    def is_running(self):
        if self.goal and self.goal.is_cancel_requested:
            self.end("canceled")
        return self.goal is not None


class LossyHandle:
    """rclpy's handle of an action server, which drops the replies to goals when told to."""

    def __init__(self, handle, server):
        self.handle, self.server = handle, server

    def __getattr__(self, name):
        return getattr(self.handle, name)

    def __enter__(self):
        return self.handle.__enter__()

    def __exit__(self, *error):
        return self.handle.__exit__(*error)

    def send_goal_response(self, *reply):
        if not self.server.loses_replies:
            self.handle.send_goal_response(*reply)


class Costmap:
    """planner_server's costmap: the static map and what the sensors have marked."""

    def __init__(self, nav2, sends_whole):
        self.nav2, self.sends_whole = nav2, sends_whole
        self.static, self.marks = floor(), floor()
        self.clearings = 0
        self.spawn()

    def spawn(self):
        node = self.nav2.client.node
        self.whole = node.create_publisher(OccupancyGrid, COSTMAP, LATCHED)
        self.patches = node.create_publisher(OccupancyGridUpdate, f"{COSTMAP}_updates", LATCHED)
        self.services = [node.create_service(GetCostmap, "global_costmap/get_costmap", self.get)]
        for name in ("global_costmap", "local_costmap"):
            service = f"{name}/clear_entirely_{name}"
            self.services.append(node.create_service(ClearEntireCostmap, service, self.clear))
        self.timer = node.create_timer(0.5, self.publish)
        # Before the static map has come, it publishes one of its default size.
        self.whole.publish(self.stamped(grid(floor(size=(5, 5)))))
        self.sent = self.cells()

    def kill(self):
        node = self.nav2.client.node
        node.destroy_timer(self.timer)
        for service in self.services:
            node.destroy_service(service)

    def cells(self):
        return np.maximum(self.static, self.marks)

    def stamped(self, message):
        message.header.stamp = self.nav2.now()
        return message

    def publish(self):
        cells = self.cells()
        if self.sends_whole:
            self.whole.publish(self.stamped(grid(cells)))
        elif (cells != self.sent).any():
            height, width = cells.shape
            update = OccupancyGridUpdate(width=width, height=height, data=grid(cells).data)
            self.patches.publish(self.stamped(update))
        self.sent = cells

    def get(self, _, reply):
        cells, about = self.cells(), reply.map.metadata
        self.stamped(reply.map).header.frame_id = "map"
        (about.size_y, about.size_x), about.resolution = cells.shape, RESOLUTION
        reply.map.data = np.where(cells == 100, 254, 0).astype(np.uint8).tobytes()
        return reply

    def clear(self, _, reply):
        self.clearings += 1
        self.marks = floor()
        return reply


class Nav2:
    """`traps` are rectangles in which the controller gives up. The navigator gets through those
    that are not `hopeless`. It drives straight, so tests give it no walls."""

    def __init__(self, client, start=(2, 2), sends_whole=True, clock_offset=0.0):
        self.client, self.clock_offset = client, clock_offset
        self.at, self.yaw = np.array(start, float), 0.0
        self.trail, self.rests = [start], []
        self.tolerance = 0.25
        self.traps, self.hopeless = [], []
        self.is_stuck = False
        # The error code with which the controller fails wherever it is, and the one for a trap.
        self.fault, self.trap_code = None, FollowPath.Result.FAILED_TO_MAKE_PROGRESS
        self.ahead, self.target = [], None
        self.controller = Server(client, FollowPath, "follow_path", self.take_path)
        self.navigator = Server(client, NavigateToPose, "navigate_to_pose", self.take_pose)
        self.costmap = Costmap(self, sends_whole)
        self.timer = client.node.create_timer(STEP, self.step)
        self.tf = client.advertise("tf", type(transform("", "", 0, 0)), 10)

    def close(self):
        for server in (self.controller, self.navigator):
            if server.server:
                server.kill()

    def now(self):
        stamp = self.client.node.get_clock().now().to_msg()
        stamp.sec += round(self.clock_offset)
        return stamp

    def is_driving(self):
        return self.controller.is_running() or self.navigator.is_running()

    def has_passed(self, *points):
        return all(min(math.dist(point, at) for at in self.trail) < 0.31 for point in points)

    def take_path(self, goal):
        points = xy(goal.path)
        gaps = np.linalg.norm(points[: round(SEARCH / RESOLUTION)] - self.at, axis=1)
        if gaps.min() > SEARCH:
            self.controller.end("abort", FollowPath.Result.INVALID_PATH)
        self.ahead, self.target = list(points[gaps.argmin() :]), goal.path.poses[-1].pose

    def take_pose(self, goal):
        self.target = goal.pose.pose
        self.ahead = [np.array((self.target.position.x, self.target.position.y))]

    def is_in(self, areas):
        return any(x0 <= self.at[0] <= x1 and y0 <= self.at[1] <= y1 for x0, y0, x1, y1 in areas)

    def step(self):
        if self.navigator.is_running():
            self.drive(self.navigator, self.hopeless)
        elif self.controller.is_running():
            self.drive(self.controller, self.traps + self.hopeless)
        link = transform("map", "base_link", *self.at, self.yaw)
        link.transforms[0].header.stamp = self.now()
        self.tf.publish(link)

    def drive(self, server, traps):
        place = (self.target.position.x, self.target.position.y)
        heads_in = any(x0 <= place[0] <= x1 and y0 <= place[1] <= y1 for x0, y0, x1, y1 in traps)
        turn = math.remainder(yaw_of(self.target) - self.yaw, math.tau)
        if self.is_stuck:
            return
        if self.fault:
            server.end("abort", self.fault)
        elif heads_in and self.is_in(traps):
            server.end("abort", self.trap_code)
        elif math.dist(self.at, place) > self.tolerance:
            self.move(SPEED * STEP)
        elif abs(turn) > YAW_TOLERANCE:
            self.yaw += math.copysign(TURN_RATE * STEP, turn)
        else:
            self.rests.append((tuple(self.at), self.yaw, time.monotonic()))
            server.end("succeed")

    def move(self, metres):
        while self.ahead and metres > 0:
            way = self.ahead[0] - self.at
            gap = np.linalg.norm(way)
            self.at = self.ahead.pop(0) if gap <= metres else self.at + way * metres / gap
            metres -= gap
        self.trail.append(tuple(self.at))
