"""The `~/plan_mission` action."""

from action_msgs.msg import GoalStatus, GoalStatusArray
from action_msgs.srv import CancelGoal
from sstar_planner.msg import Plan

from harness import VOLATILE
from messages import ends, floor, grid, mission, robot, scatter


def long_mission(client):
    """Sets up a plan that takes many seconds on any machine."""
    assert client.set("variant", "kruskal").successful
    client.send("map", grid(floor((100, 0, 101, 180), size=(200, 200))))
    client.health(lambda _, values: values["map"].startswith("2000 x 2000"))
    return mission(scatter(3000, size=(200, 200)), start=(1, 1))


def test_a_goal_is_answered_and_the_standing_mission_is_left_alone(room):
    paths = room.listen("~/path")
    room.last(paths)
    room.ask(mission([(5, 5)], start=(1, 1)))
    status, plan = room.request(mission([(9, 9), (3, 3)], start=(2, 2), id="quote"))
    assert (status, plan.status, plan.mission_id) == (GoalStatus.STATUS_SUCCEEDED, Plan.OK, "quote")
    assert list(plan.routes[0].order) == [1, 0]
    room.health()
    assert [ends(path, (5, 5)) for path in paths] == [False, True], "the first is the empty one"
    assert not room.plans


def test_each_failure_has_its_code(client):
    def code(request):
        status, plan = client.request(request)
        assert (status, plan.routes) == (GoalStatus.STATUS_ABORTED, [])
        assert plan.message
        return plan.status

    assert code(mission([(5, 5)])) == Plan.NO_MAP
    client.send("map", grid(floor((8, 0, 12, 12))))
    client.health(lambda _, values: values["map"] != "none")
    assert client.set("on_unreachable", "fail").successful
    assert code(mission([])) == Plan.INVALID_MISSION
    assert code(mission([(float("nan"), 5)])) == Plan.INVALID_MISSION
    assert code(mission([(5, 5)], robots=[robot("", (1, 1))])) == Plan.INVALID_MISSION
    assert code(mission([(5, 5)], start=(10, 5))) == Plan.START_BLOCKED
    assert code(mission([(5, 5)], start=(1, 1), end=(15, 5))) == Plan.END_UNREACHABLE
    assert code(mission([(5, 5), (15, 5)], start=(1, 1))) == Plan.GOAL_UNREACHABLE


def test_every_one_of_a_hundred_goals_sent_at_once_is_answered(room):
    # Deep queues, since a test on a loaded machine may stop reading for any length of time.
    room.open_action(goal_service_qos_profile=VOLATILE, result_service_qos_profile=VOLATILE)
    requests = [mission(scatter(3, number, (6, 6)), id=str(number)) for number in range(100)]
    handles = [room.result(sent) for sent in [room.submit(each) for each in requests]]
    results = [handle.get_result_async() for handle in handles]
    plans = [room.result(result).result.plan for result in results]
    assert [(plan.mission_id, plan.status) for plan in plans] == [
        (request.id, Plan.OK) for request in requests
    ]
    # Results that were fetched are soon forgotten, or the node would grow without end.
    room.request(mission([(2, 2)]))
    room.request(mission([(2, 2)]))
    statuses = room.listen("~/plan_mission/_action/status", GoalStatusArray)
    assert len(room.last(statuses).status_list) < 20


def test_a_cancel_stops_a_plan_of_thousands_of_goals(client, connect):
    statuses = client.listen("~/plan_mission/_action/status", GoalStatusArray)
    feedback = []
    handle = client.result(client.submit(long_mission(client), feedback_callback=feedback.append))
    client.last(feedback, lambda last: last.feedback.stage == last.feedback.TREE)
    other = connect(client.namespace)
    assert other.request(mission([(2, 2)], start=(1, 1)))[1].status == Plan.OK

    assert client.result(handle.cancel_goal_async()).goals_canceling[0].goal_id == handle.goal_id
    reply = client.result(handle.get_result_async())
    assert (reply.status, reply.result.plan.status) == (GoalStatus.STATUS_CANCELED, Plan.CANCELLED)
    client.last(statuses, lambda last: last.status_list[0].status == GoalStatus.STATUS_CANCELED)
    again = client.result(handle.cancel_goal_async())
    assert again.return_code == CancelGoal.Response.ERROR_GOAL_TERMINATED


def test_a_blank_cancel_stops_running_and_waiting_goals_alike(client):
    request = long_mission(client)
    handles = [client.result(client.submit(request)) for _ in range(6)]
    reply = client.call("~/plan_mission/_action/cancel_goal", CancelGoal)
    assert len(reply.goals_canceling) == 6
    for handle in handles:
        assert client.result(handle.get_result_async()).status == GoalStatus.STATUS_CANCELED


def test_a_signal_ends_the_node_in_the_middle_of_a_plan(client):
    result = client.result(client.submit(long_mission(client))).get_result_async()
    client.health(lambda _, values: values["action_goals"] == "1")
    assert client.process.stop() == 0
    assert client.result(result).result.plan.status == Plan.CANCELLED


def test_one_clients_long_plans_and_unread_results_hold_up_no_other(client, connect):
    request = long_mission(client)
    client.open_action(goal_service_qos_profile=VOLATILE, result_service_qos_profile=VOLATILE)
    short = [client.result(client.submit(mission([(2, 2)], start=(1, 1)))) for _ in range(40)]
    long = [client.result(client.submit(request)) for _ in range(5)]
    for handle in short + long:
        handle.get_result_async()
    other = connect(client.namespace)
    assert other.request(mission([(2, 2)], start=(1, 1)))[1].status == Plan.OK
    other.health(lambda _, values: values["action_goals"] == "5")
