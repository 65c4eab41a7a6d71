"""Missions are edited through the interactive markers, and saved."""

import math
from pathlib import Path

import pytest
from sstar_planner.msg import MissionRequest, Plan, Waypoint
from std_msgs.msg import Header
from visualization_msgs.msg import InteractiveMarkerFeedback as Feedback

from driver import Driver
from editor import Editor
from harness import share
from messages import begins, clicked_point, ends, initial_pose, mission, pose, scatter, transform

OFFICE = share() / "maps/office.yaml"
DOCK = Waypoint(x=9.0, y=2.0, name='Küche: "1"')


@pytest.fixture
def editor(room):
    editor = Editor(room)
    room.ask(mission([(4, 2), DOCK, (14, 2)], start=(1, 2)))
    return editor


def test_a_drag_counts_when_the_button_is_let_go_and_can_be_undone(room, editor):
    editor.tell("goal_1", Feedback.POSE_UPDATE, pose=pose(9, 5))
    editor.drag("goal_1", 9.0004, 7.12345)
    assert room.plan().goals[1] == Waypoint(x=9.0, y=7.123, name=DOCK.name)
    editor.drag("goal_1", 9, 7.123, yaw=1.5)
    assert list(room.plan().goals[1].yaw) == [1.5]
    editor.choose("Any heading", "goal_1")
    assert not room.plan().goals[1].yaw
    for _ in range(3):
        editor.choose("Undo")
    room.plan(lambda plan: plan.goals[1] == DOCK)
    editor.handle("goal_1", at=(9, 2))


def test_a_drag_in_another_fixed_frame_is_moved_to_the_maps(room, editor):
    room.send("tf_static", transform("map", "world", 3, 1))
    probe = mission([(1, 1)], header=Header(frame_id="world"))
    room.wait(lambda: room.request(probe)[1].status == Plan.OK, "the frame")
    editor.drag("goal_0", 2, 4, frame="world")
    editor.handle("goal_0", at=(5, 5))


def test_a_bad_drag_is_refused_on_the_screen_and_the_handle_goes_back(room, editor):
    for x, frame, cause in [(math.nan, "map", "finite"), (5, "nowhere", "TF does not link")]:
        editor.drag("goal_0", x, 5, frame=frame)
        editor.reads(cause)
        editor.handle("goal_0", at=(4, 2))
    editor.tell("goal_9", Feedback.MOUSE_UP)
    editor.tell("menu", Feedback.MENU_SELECT, menu_entry_id=999)
    editor.choose("Pause")
    assert len(room.status(Plan.PAUSED).goals) == 3


def test_edits_keep_names_and_progress(room):
    editor, robot = Editor(room), Driver(room, 1, 2).found()
    room.send("~/mission", mission([(2, 2), (4, 2), DOCK, (18, 2)]))
    room.wait(lambda: robot.at[0] > 4.2, "the second goal")
    robot.moves = False
    room.plan(lambda plan: len(plan.reached) == 2)
    editor.choose("Delete", "goal_0")
    plan = room.plan(lambda plan: len(plan.goals) == 3)
    assert (list(plan.reached), plan.goals[1]) == ([0], DOCK)
    editor.drag("goal_2", 18, 9)
    assert list(room.plan(lambda plan: plan.goals[2].y == 9).reached) == [0]
    editor.choose("Undo")
    editor.choose("Undo")
    plan = room.plan(lambda plan: len(plan.goals) == 4)
    assert (list(plan.reached), list(plan.routes[0].order)) == ([0, 1], [2, 3])


def test_the_start_is_moved_and_the_tour_closed(room, editor):
    editor.drag("start_0", 2, 8)
    editor.choose("Close the tour")
    room.plan(
        lambda plan: begins(plan.routes[0].path, (2, 8)) and ends(plan.routes[0].path, (2, 8))
    )
    editor.reads("start and end", "start and end")
    editor.choose("Open the tour")
    room.plan(lambda plan: ends(plan.routes[0].path, (14, 2)))


def test_a_pose_estimate_is_shown_at_once_and_can_be_dragged(room):
    editor = Editor(room)
    room.send("initialpose", initial_pose(3, 3))
    editor.handle("start_0", at=(3, 3))
    editor.drag("start_0", 6, 6)
    editor.reads("changed the start")
    room.send("clicked_point", clicked_point(9, 9))
    room.plan(lambda plan: begins(plan.routes[0].path, (6, 6)))


def test_the_menu_pauses_resumes_and_clears_and_a_clear_is_undone(room, editor):
    for title, status in [("Pause", Plan.PAUSED), ("Resume", Plan.OK), ("Clear", Plan.IDLE)]:
        editor.choose(title)
        room.plan(status=status)
    room.wait(lambda: list(editor.handles()) == ["menu"], "the handles to go")
    editor.choose("Undo")
    assert room.plan().goals[1] == DOCK


def test_a_height_is_dragged_and_chosen(room, editor):
    room.set("robot_type", "aerial")
    altitude = room.get("altitude")
    room.wait(lambda: editor.handle("goal_0").pose.position.z == altitude, "the handle to rise")
    editor.drag("goal_0", 5, 2, z=altitude)
    assert room.plan(lambda plan: plan.goals[0].x == 5).goals[0].z == 0
    editor.drag("goal_0", 5, 2, z=3.25)
    editor.choose("Raise", "goal_0")
    room.plan(lambda plan: plan.goals[0].z == 3.75)
    editor.choose("Cruising height", "goal_0")
    room.plan(lambda plan: plan.goals[0].z == 0)


def test_a_saved_mission_loads_again_unchanged(connect, tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_HOME", str(tmp_path))
    client = connect().start(map_file=OFFICE)
    editor = Editor(client)
    assert not client.call("~/save").success
    goals = [Waypoint(x=2.2, y=3.3, yaw=[0.1], name=DOCK.name), (13.5, 12.8)]
    request = mission(goals, start=(1.5, 7.5), return_to_start=True, id="no: 1")
    client.send("~/request", MissionRequest(mission=request, laps=3, waits=[2.5, -1.0]))
    before = client.plan()
    editor.choose("Save")
    editor.reads("saved as")
    client.call("~/clear")
    first = tmp_path / "missions/mission-1.yaml"
    assert client.set("mission_file", str(first)).successful
    after = client.plan()
    assert (after.mission_id, after.goals, after.cost) == ("no: 1", before.goals, before.cost)
    second = Path(client.call("~/save").message)
    assert (second.name, second.read_text()) == ("mission-2.yaml", first.read_text())
    assert "laps: 3" in first.read_text()


def test_among_a_thousand_goals_an_edit_sends_no_handle_whole_but_its_own(room):
    editor = Editor(room)
    room.ask(mission(scatter(1000), start=(1, 1)))
    editor.handle("goal_999")
    editor.sent_whole = 0
    editor.drag("goal_500", 10, 6)
    editor.choose("Delete", "goal_3")
    room.wait(lambda: "goal_999" not in editor.handles(), "the last handle to go")
    editor.handle("goal_499", at=(10, 6))
    assert editor.sent_whole == 1
