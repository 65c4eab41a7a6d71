"""Tasks that programs submit and cancel, and the actions at their stops."""

import math

import pytest
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from sstar_planner.action import PerformAction
from sstar_planner.msg import (
    Equipment,
    MissionRequest,
    Property,
    SkippedGoal,
    TaskList,
    TaskMission,
    TaskReceipt,
    TaskStatus,
)
from sstar_planner.srv import CancelTask, SubmitTasks

from driver import Driver
from harness import new_namespace, share
from messages import floor, grid, mission, robot, stop, task, transform
from programs import running_example


class Site:
    """A planner with a map, and the list of its tasks."""

    def __init__(self, client, **parameters):
        self.client, self.parameters = client, parameters
        self.lists = client.listen("~/tasks", TaskList)
        client.start(**parameters).send("map", grid())
        client.health(lambda _, values: values["map"] != "none")

    def submit(self, *tasks, frame=""):
        return self.client.call("~/submit_tasks", SubmitTasks, tasks=tasks, frame=frame).receipts

    def cancel(self, id, **options):
        return self.client.call("~/cancel_task", CancelTask, id=id, **options)

    def status(self, id, state, condition=lambda _: True):
        def find():
            listed = self.lists[-1].tasks if self.lists else []
            fits = (it for it in listed if (it.id, it.state) == (id, state) and condition(it))
            return next(fits, None)

        return self.client.wait(find, f"task {id} in state {state}")

    def restart(self):
        self.lists.clear()
        self.client.restart(**self.parameters)


class Gripper:
    """An action server. Each goal waits until the test ends it."""

    def __init__(self, client, name="perform_action"):
        self.client, self.goals, self.endings, self.cancels = client, [], [], 0
        self.server = ActionServer(
            client.node,
            PerformAction,
            name,
            self.perform,
            goal_callback=self.on_goal,
            cancel_callback=self.on_cancel,
            callback_group=ReentrantCallbackGroup(),
        )

    def on_goal(self, goal):
        return GoalResponse.REJECT if goal.action == "unknown" else GoalResponse.ACCEPT

    def on_cancel(self, _):
        self.cancels += 1
        return CancelResponse.REJECT

    async def perform(self, handle):
        self.goals.append(handle.request)
        self.endings.append(Future(executor=self.client.executor))
        fault = await self.endings[-1]
        handle.abort() if fault else handle.succeed()
        return PerformAction.Result(message=fault)

    def goal(self, index):
        self.client.wait(lambda: len(self.goals) > index, "a call of the action")
        return self.goals[index]

    def end(self, index, fault=""):
        self.goal(index)
        self.endings[index].set_result(fault)


@pytest.fixture
def site(connect, tmp_path):
    """With a single robot, and no mission."""
    site = Site(connect(), state_file=tmp_path / "state.json")
    site.robot = Driver(site.client, 1, 1).found()
    return site


def test_a_delivery_is_added_once_and_followed_to_its_end(site):
    site.robot.moves = False
    order = task("order", (3, 1), (5, 2))
    assert [it.result for it in site.submit(order, order)] == [
        TaskReceipt.ACCEPTED,
        TaskReceipt.KNOWN,
    ]
    estimate = site.status("order", TaskStatus.ASSIGNED).time[0]
    assert 3 < estimate.sec - site.lists[-1].header.stamp.sec < 7
    site.robot.moves = True
    assert site.status("order", TaskStatus.UNDER_WAY, lambda it: it.is_on_board)
    assert not site.status("order", TaskStatus.DONE).is_on_board
    assert site.robot.passed((3, 1)) and site.robot.passed((5, 2))
    assert site.submit(order)[0].result == TaskReceipt.KNOWN


def test_each_bad_task_is_refused_with_its_cause_beside_a_good_one(site):
    bad = [
        (task("", (3, 1)), "id"),
        (task("none"), "0 stops"),
        (task("three", (3, 1), (4, 1), (5, 1)), "3 stops"),
        (task("nan", (math.nan, 1)), "finite"),
        (task("far", (90, 1)), "off the map"),
        (task("load", (3, 1), load=[2.0]), "no dropoff"),
        (task("negative", (3, 1), (4, 1), load=[-1.0]), "load"),
        (task("window", stop((3, 1), window=[5.0])), "both an earliest and a latest"),
        (task("skill", (3, 1), skills=["fly"]), "skills"),
        (task("later", (3, 1), properties=[Property(key="new")]), 'no property "new"'),
    ]
    *refusals, receipt = site.submit(*(each for each, _ in bad), task("good", (2, 1)))
    for refusal, (_, cause) in zip(refusals, bad, strict=True):
        assert refusal.result == TaskReceipt.REFUSED and cause in refusal.reason
    assert receipt.result == TaskReceipt.ACCEPTED
    site.status("good", TaskStatus.DONE)
    assert len(site.lists[-1].tasks) == 1


def test_stops_may_be_in_another_frame(site):
    assert "shelf" in site.submit(task("a", (1, 0)), frame="shelf")[0].reason
    site.client.send("tf_static", transform("map", "shelf", 2, 3))
    site.client.wait(lambda: not site.submit(task("a", (1, 0)), frame="shelf")[0].reason)
    site.status("a", TaskStatus.DONE)
    assert site.robot.passed((3, 3))


def test_a_cancelled_load_is_located_until_it_is_taken_off(site):
    site.submit(task("order", (2, 1), (18, 1)))
    site.status("order", TaskStatus.UNDER_WAY, lambda it: it.is_on_board)
    assert "its load is still on" in site.cancel("order").message
    site.robot.stopped()
    site.restart()

    def is_located(status):
        return any(math.dist((at.x, at.y), site.robot.at) < 0.2 for at in status.load_position)

    assert site.status("order", TaskStatus.CANCELLED, is_located).cause == TaskStatus.OPERATOR
    assert site.cancel("order", is_unloaded=True).success
    site.status("order", TaskStatus.CANCELLED, lambda it: not it.is_on_board)
    assert not site.cancel("other").success


def test_a_task_that_was_accepted_survives_a_crash_right_after_the_reply(site):
    site.robot.moves = False
    site.submit(task("order", (3, 1), (5, 1)))
    site.restart()
    assert site.submit(task("order", (3, 1), (5, 1)))[0].result == TaskReceipt.KNOWN
    site.robot.moves = True
    site.status("order", TaskStatus.DONE)


def test_a_receipt_says_so_if_the_state_file_cannot_be_written(site, tmp_path):
    site.submit(task("first", (2, 1)))
    site.status("first", TaskStatus.DONE)
    tmp_path.rename(tmp_path.with_suffix(".gone"))
    (receipt,) = site.submit(task("second", (3, 1)))
    assert receipt.result == TaskReceipt.ACCEPTED and "may not survive a restart" in receipt.reason


def test_the_robot_waits_for_each_action_and_a_restart_repeats_none(site):
    gripper = Gripper(site.client)
    site.submit(task("order", stop((2, 1), action="load"), stop((4, 1), action="put"), load=[2.0]))
    goal = gripper.goal(0)
    assert (goal.action, goal.task_id, goal.kind, goal.load) == ("load", "order", goal.PICKUP, 2)
    site.restart()
    site.client.idle(1.0)
    assert math.dist(site.robot.at, (2, 1)) < 0.35
    gripper.end(0)
    gripper.end(1)
    site.status("order", TaskStatus.DONE)
    assert [(it.action, it.place.x) for it in gripper.goals] == [("load", 2), ("put", 4)]


def test_an_action_that_fails_is_rejected_or_hangs_fails_only_its_task(site):
    gripper = Gripper(site.client)
    site.submit(task("jam", stop((2, 1), action="load"), (9, 9)))
    gripper.end(0, "the gripper is jammed")
    status = site.status("jam", TaskStatus.FAILED)
    assert status.cause == TaskStatus.ACTION and "the gripper is jammed" in status.reason
    assert not status.is_on_board

    site.submit(task("odd", stop((3, 1), action="unknown")))
    assert "rejected" in site.status("odd", TaskStatus.FAILED).reason

    assert site.client.set("action_timeout", 2.0).successful
    site.submit(task("hang", stop((4, 1), action="load")), task("plain", (5, 1)))
    assert "within 2 s" in site.status("hang", TaskStatus.FAILED).reason
    site.status("plain", TaskStatus.DONE)
    assert gripper.cancels
    gripper.end(1)


def test_a_missing_action_server_is_named(site):
    assert site.client.set("action_timeout", 1.0).successful
    site.submit(task("order", stop((2, 1), action="load")))
    assert "no PerformAction server" in site.status("order", TaskStatus.FAILED).reason


def test_a_dropoff_that_its_server_cannot_cancel_is_done(site):
    gripper = Gripper(site.client)
    site.submit(task("order", (2, 1), stop((3, 1), action="put")), task("next", (9, 1)))
    gripper.goal(0)
    assert site.cancel("order").success
    site.client.wait(lambda: gripper.cancels, "the action's cancellation")
    site.client.idle(0.5)
    assert site.robot.at[0] < 3.1
    gripper.end(0)
    assert not site.status("order", TaskStatus.DONE).is_on_board


def test_a_fleet_serves_tasks_by_skill_and_calls_each_robots_own_server(connect):
    site, names = Site(connect(), separation=0.8), [new_namespace()[1:] for _ in range(2)]
    starts = dict(zip(names, [(1, 1), (1, 5)], strict=True))
    models = [Driver(site.client, *start, name=name) for name, start in starts.items()]
    gripper = Gripper(site.client, f"/{names[1]}/perform_action")
    request = MissionRequest(mission=mission([], robots=[robot(*it) for it in starts.items()]))
    lift = Equipment(robot=names[1], skills=["lift"])
    site.client.send("~/task_mission", TaskMission(request=request, equipment=[lift]))
    site.client.wait(lambda: site.client.plans[-1].routes, "the fleet")
    heavy = task("heavy", stop((3, 1), action="lift"), (6, 1), skills=["lift"])
    site.submit(heavy, task("light", (0.6, 0.6), (0.6, 1.4)))
    assert gripper.goal(0).robot == names[1]
    gripper.end(0)
    assert site.status("heavy", TaskStatus.DONE).robot == names[1]
    assert site.status("light", TaskStatus.DONE).robot == names[0]
    assert models[1].passed((6, 1))


def test_a_missions_own_deliveries_keep_the_capacity_and_say_what_is_left_out(room):
    tasks = [task("a", (3, 1), (9, 1)), task("b", (4, 1), (10, 1))]
    tasks.append(task("late", (5, 5), stop((19, 11), window=[0.0, 3.0])))
    request = MissionRequest(mission=mission([(11, 1)], start=(1, 1)))
    equipment = [Equipment(capacity=[1.0])]
    room.send("~/task_mission", TaskMission(request=request, equipment=equipment, tasks=tasks))
    plan = room.plan()
    assert list(plan.routes[0].order) == [1, 2, 3, 4, 0]
    skipped = [(it.index, it.code) for it in plan.skipped]
    assert skipped == [(5, SkippedGoal.MISSES_WINDOW), (6, SkippedGoal.MISSES_WINDOW)]


def test_a_new_wall_changes_the_order_though_waits_outweigh_the_driving(connect):
    client = connect().start(base_frame='""')
    client.send("map", grid())
    zigzag = [(2 + 1.5 * index, 5.4 if index % 2 else 6.6) for index in range(10)]
    client.send("~/request", MissionRequest(mission=mission(zigzag, (1, 6.6)), waits=[600.0] * 10))
    first = client.plan()
    client.send("map", grid(floor((0, 5.9, 18, 6.1))))
    plan = client.plan(lambda plan: plan.cost > first.cost + 1)
    assert plan.cost <= 2 * plan.tree_cost


def test_the_warehouse_examples_dispatcher_and_grippers_get_an_order_done(connect):
    client, file = connect(), share() / "maps/office_deliveries.yaml"
    client.start(map_file=share() / "maps/office.yaml", separation=0.8)
    starts = {"alpha": (23.2, 20.8), "bravo": (35.0, 20.8), "charlie": (25.5, 4.0)}
    for name, start in starts.items():
        Driver(client, *start, name=name)
    with (
        running_example("send_mission.py", client.namespace, file),
        running_example("simulated_gripper.py", "/alpha"),
        running_example("simulated_gripper.py", "/bravo"),
        running_example("simulated_gripper.py", "/charlie"),
        running_example("warehouse_dispatcher.py", client.namespace) as dispatcher,
    ):
        assert not client.plan(lambda plan: len(plan.goals) >= 9).skipped
        client.wait(lambda: " is under way" in dispatcher.log, "an order to be picked up")
        client.wait(lambda: " is done" in dispatcher.log, "an order to be done")
    assert "failed" not in dispatcher.log
