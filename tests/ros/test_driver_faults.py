"""The driver when a process dies, a message is lost or an operator steps in."""

import signal

import pytest
from action_msgs.srv import CancelGoal
from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.action import ActionClient
from sstar_planner.msg import Plan

from harness import Process, new_namespace
from messages import floor, grid, mission
from programs import example, running_example

# Long enough for the robot to be under way whenever a test steps in.
ROUND = [(18, 2), (18, 10), (2, 10), (2, 6), (16, 6)]


def set_out(nav2):
    nav2.client.ask(mission(ROUND, keep_order=True))
    nav2.wait_until_past(3)
    return nav2


@pytest.fixture
def driving(robot_with_nav2):
    return set_out(robot_with_nav2(driver={"costmap_timeout": 2.0}))


def test_a_controller_that_is_killed_costs_no_goal(driving):
    driving.controller.kill()
    status, _ = driving.client.health(lambda status, _: "does not answer" in status.message)
    assert status.level == DiagnosticStatus.ERROR
    driving.client.status(Plan.WAITING)
    driving.controller.is_active = False
    driving.controller.spawn()
    driving.driver_says("refuses goals")
    driving.controller.is_active = True
    plan = driving.client.plan(lambda plan: plan.reached)
    assert (list(plan.reached), plan.skipped, driving.navigator.goals) == ([0], [], [])


@pytest.fixture
def last_try(robot_with_nav2):
    return set_out(robot_with_nav2(driver={"max_tries": 1}))


def test_a_pause_of_nav2_is_no_try(last_try):
    last_try.controller.deactivate()
    last_try.client.plan(lambda plan: "is it active" in plan.message, Plan.WAITING)
    last_try.controller.is_active = True
    assert last_try.client.plan(lambda plan: plan.reached).skipped == []


@pytest.mark.parametrize(("code", "cause"), [(101, "no such controller"), (102, "a transform")])
def test_a_fault_of_nav2_itself_is_named_and_is_no_try(last_try, code, cause):
    last_try.fault = code
    last_try.client.plan(lambda plan: cause in plan.message, Plan.WAITING)
    last_try.client.wait(lambda: len(last_try.controller.goals) > 3, "more goals")
    last_try.fault = None
    assert last_try.client.plan(lambda plan: plan.reached).skipped == []


def test_a_failure_with_no_code_is_a_try_if_nav2_is_active(last_try):
    last_try.traps, last_try.trap_code = [(10, 0, 20, 3)], 0
    plan = last_try.client.plan(lambda plan: plan.skipped)
    assert [goal.index for goal in plan.skipped] == [0]


def test_a_costmap_that_is_blank_for_a_moment_does_not_stop_the_robot(driving):
    costmap = driving.costmap
    costmap.timer.cancel()
    costmap.whole.publish(costmap.stamped(grid(floor() - 1)))
    driving.client.idle(0.7)
    costmap.timer.reset()
    assert {plan.status for plan in driving.client.plans} <= {Plan.OK} and driving.is_driving()

    costmap.static = costmap.marks = floor() - 1
    driving.client.status(Plan.INVALID_MAP)
    driving.wait_until_still()


def test_a_rule_for_a_whole_action_renames_it(connect):
    pytest.importorskip("nav2_msgs")
    client = connect().start("-r", "~/plan_mission:=go")
    rules = ["--ros-args", "-r", "follow_path:=other", "-p", "path_handler_id:=Second"]

    def has(names_by_node, node, action):
        if (node, client.namespace) not in client.node.get_node_names_and_namespaces():
            return False
        names = dict(names_by_node(node, client.namespace))
        return f"{client.namespace}/{action}/_action/send_goal" in names

    served = client.node.get_service_names_and_types_by_node
    called = client.node.get_client_names_and_types_by_node
    with running_example("nav2_driver", client.namespace, *rules):
        client.wait(lambda: has(served, "sstar_planner", "go"), "the planner's server")
        client.wait(lambda: has(called, "nav2_follower", "other"), "the driver's client")


def test_a_controller_that_is_back_at_once_gets_the_leg_again(driving):
    driving.controller.kill()
    driving.controller.spawn()
    assert driving.client.plan(lambda plan: plan.reached).skipped == []


def test_a_goal_whose_reply_is_lost_can_be_replaced_and_stopped(robot_with_nav2):
    nav2 = robot_with_nav2()
    nav2.controller.loses_replies = True
    nav2.client.ask(mission([(4, 2), (4, 11)], keep_order=True))
    nav2.client.wait(lambda: nav2.at[1] > 3, "the second leg")
    nav2.client.call("~/clear")
    nav2.wait_until_still()
    assert nav2.rests == []


def test_the_robot_stops_when_the_planner_dies(driving):
    driving.kill_planner()
    driving.wait_until_still()
    assert driving.rests == []
    assert driving.driver_says("the planner does not answer").level == DiagnosticStatus.ERROR
    driving.start_planner()
    driving.client.ask(mission([(5, 5)]))
    driving.client.status(Plan.COMPLETED)


def test_the_robot_stops_while_the_costmap_is_stale(driving):
    driving.costmap.kill()
    driving.wait_until_still()
    status, _ = driving.client.health(lambda status, _: "stale" in status.message)
    assert (status.level, driving.stays_still(1)) == (DiagnosticStatus.ERROR, True)
    driving.costmap.spawn()
    driving.client.plan(lambda plan: len(plan.reached) == 2 and not plan.skipped)


def test_a_new_driver_stops_what_a_dead_one_left_running(driving):
    driving.is_stuck = True
    driving.driver.stop(signal.SIGKILL)
    driving.client.health(lambda status, _: "driver has fallen silent" in status.message)
    driving.client.call("~/clear")
    assert driving.is_driving()
    driving.start_driver()
    driving.wait_until_still()


def test_an_operators_cancel_is_a_pause(driving):
    driving.client.call("follow_path/_action/cancel_goal", CancelGoal)
    driving.client.status(Plan.PAUSED)
    driving.wait_until_still()
    driving.client.set("weight", 0.9)
    assert driving.stays_still(2)
    driving.client.call("~/resume")
    driving.client.plan(lambda plan: plan.reached)


def test_so_is_someone_elses_goal(driving):
    server = driving.controller
    other = ActionClient(driving.client.node, server.kind, server.name)
    driving.client.wait(other.server_is_ready)
    driving.is_stuck = True
    other.send_goal_async(server.goals[-1])
    driving.client.status(Plan.PAUSED)
    driving.client.idle(1.5)
    assert (len(server.goals), driving.is_driving()) == (2, True)
    other.destroy()


@pytest.mark.parametrize(("offset", "advice"), [(-1.6e9, "use_sim_time"), (60, "synchronise")])
def test_a_mismatch_of_clocks_is_named(robot_with_nav2, offset, advice):
    nav2 = robot_with_nav2(clock_offset=offset)
    nav2.client.ask(mission(ROUND))
    status, _ = nav2.client.health(lambda status, _: advice in status.message)
    assert status.level == DiagnosticStatus.WARN


def test_a_cleared_mission_stays_so_though_its_sender_runs(robot_with_nav2, tmp_path):
    nav2, file = robot_with_nav2(), tmp_path / "round.yaml"
    file.write_text("goals: [[18, 2]]")
    with running_example("send_mission.py", nav2.client.namespace, file):
        nav2.wait_until_past(3)
        nav2.client.call("~/clear")
        topic = nav2.client.resolve("~/mission")
        nav2.client.wait(lambda: not nav2.client.node.count_publishers(topic), "its withdrawal")
        nav2.wait_until_still()
        nav2.kill_planner()
        nav2.start_planner()
        assert nav2.stays_still(3)


def test_a_sender_in_the_wrong_namespace_says_so(client, tmp_path):
    file = tmp_path / "round.yaml"
    file.write_text("goals: [[18, 2]]")
    with running_example("send_mission.py", new_namespace(), file) as sender:
        client.wait(lambda: f"-r __ns:={client.namespace}" in sender.log, "its advice")


def test_a_bad_parameter_keeps_the_driver_from_starting():
    pytest.importorskip("nav2_msgs")
    driver = Process(example("nav2_driver"), "--ros-args", "-p", "max_trys:=2")
    assert driver.child.wait(60) == 1
    assert "max_tries" in driver.log
