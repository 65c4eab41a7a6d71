"""The node reads mission files as the command does."""

import signal

from sstar_planner.msg import Plan

from messages import grid, transform

ECHOED = """
header: {frame_id: odom}
poses:
- position: {x: 1.0, y: 2.0, z: 0.0}
  orientation: {x: 0.0, y: 0.0, z: 0.0, w: 1.0}
"""


def test_a_file_is_run_at_the_start_and_whenever_it_is_set(connect, tmp_path):
    sheet = tmp_path / "rooms.csv"
    sheet.write_text("name,x,y\nhall,2,2\nlab,5,3\n")
    client = connect().start(mission_file=sheet)
    client.send("map", grid())
    plan = client.plan()
    assert (plan.mission_id, [goal.name for goal in plan.goals]) == ("rooms", ["hall", "lab"])
    sheet.write_text("name,x,y\nhall,2,2\n")
    assert client.set("mission_file", str(sheet)).successful
    client.plan(lambda plan: len(plan.goals) == 1)


def test_the_files_frame_is_honoured(room, tmp_path):
    (file := tmp_path / "echo.yaml").write_text(ECHOED)
    room.set("mission_file", str(file))
    room.plan(status=Plan.UNKNOWN_FRAME)
    room.send("tf_static", transform("map", "odom", 3, 4))
    goal = room.plan().goals[0]
    assert (goal.x, goal.y) == (4, 6)


def test_a_bad_file_is_refused_with_its_cause(room, tmp_path):
    (file := tmp_path / "bad.yaml").write_text("goals: [[1, 1]]\nkeep_ordre: true")
    for path, cause in [(file, "keep_order"), (tmp_path, "not a regular file")]:
        result = room.set("mission_file", str(path))
        assert (result.successful, cause in result.reason) == (False, True)
    assert room.get("mission_file") == ""


def test_a_restart_does_not_bring_back_a_file_that_was_cleared(connect, tmp_path):
    (file := tmp_path / "round.yaml").write_text("goals: [[2, 2], [5, 3]]")
    files = {"mission_file": file, "state_file": tmp_path / "state.json"}
    client = connect().start(**files)
    client.send("map", grid())
    client.plan()
    client.call("~/clear")
    client.saved(files["state_file"], lambda standing: standing is None)
    client.process.stop(signal.SIGKILL)
    client.start(**files).logged("ignored a latched request")
    client.idle(2.5)
    assert client.plans[-1].status == Plan.IDLE
