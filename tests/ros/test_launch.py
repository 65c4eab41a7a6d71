"""Every launch file under the real `ros2 launch`, without RViz."""

import shutil
import subprocess
from contextlib import contextmanager

import pytest
from sstar_planner.msg import Plan, TaskList

from harness import LATCHED, PATIENCE, VOLATILE, new_namespace, share
from messages import begins, floor, goal_pose, goals, grid, mission, passes, patch, transform
from programs import running

pytestmark = pytest.mark.skipif(
    not shutil.which("ros2"), reason="there is no ros2 command; the ROS wheels lack it"
)

LAUNCH = ["ros2", "launch", "--noninteractive", "sstar_planner"]
OFFICE = share() / "maps/office.yaml"
DOCK, KITCHEN = (1.5, 7.5), (13.5, 12.8)
BRINGUP = """
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo
from launch.substitutions import LaunchConfiguration as Given

def generate_launch_description():
    words = ["Nav2 has ", Given("params_file"), " and ", Given("map")]
    own = DeclareLaunchArgument("params_file", default_value="its own")
    return LaunchDescription([own, LogInfo(msg=words)])
"""


@contextmanager
def launched(name, **arguments):
    pairs = [f"{key}:={value}" for key, value in arguments.items()]
    with running(*LAUNCH, f"{name}.launch.py", *pairs) as process:
        yield
    assert "[ERROR]" not in process.log
    assert process.log.count("process started") == process.log.count("finished cleanly")


@pytest.fixture
def root(connect):
    """The client of a planner that has no namespace."""
    client = connect()
    client.namespace = ""
    client.plans = client.listen("~/plan", Plan)
    return client


def test_with_no_namespace_the_node_plans_on_a_map_file(root):
    with launched("planner", map=OFFICE):
        assert passes(root.ask(mission([KITCHEN], start=DOCK)).routes[0].path, DOCK, KITCHEN)
        assert (root.get("variant"), root.get("use_sim_time")) == ("mm", False)


def test_a_namespaced_node_gets_the_file_and_then_the_arguments(connect, tmp_path):
    text = (share() / "config/planner.yaml").read_text()
    text = text.replace("variant: mm", "variant: hs").replace(" weight: 1.0", " weight: 0.5")
    file = tmp_path / "my planner.yaml"
    file.write_text(text)
    client = connect()
    arguments = {"params_file": file, "use_sim_time": "true", "base_frame": "123"}
    arguments["robot_radius"] = 0.6
    with launched("planner", namespace=client.namespace, **arguments):
        names = ["variant", "weight", "use_sim_time", "base_frame", "robot_radius"]
        assert [client.get(name) for name in names] == ["hs", 0.5, True, "123", 0.6]


def test_arguments_that_are_not_given_leave_the_file_alone(connect, tmp_path):
    file = tmp_path / "planner.yaml"
    file.write_text(f"/**:\n  ros__parameters:\n    use_sim_time: true\n    map_file: {OFFICE}\n")
    client = connect()
    with launched("planner", namespace=client.namespace, params_file=file):
        assert (client.get("use_sim_time"), client.get("map_file")) == (True, str(OFFICE))


@pytest.mark.parametrize(
    ("name", "argument", "complaint"),
    [
        ("planner", "params_file:=absent.yaml", "params_file: there is no file"),
        ("planner", "map:=absent.yaml", "map: there is no file"),
        ("robots", "robots:=a,b,a", "repeated name"),
    ],
)
def test_a_bad_argument_stops_the_launch(name, argument, complaint):
    command = [*LAUNCH, f"{name}.launch.py", argument]
    result = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert result.returncode != 0
    assert complaint in result.stdout + result.stderr


def test_the_demo_plans_the_office_round(root):
    with launched("demo", rviz="false"):
        assert len(root.plan().routes[0].order) == 20


def test_the_demos_robot_drives_until_the_door_shuts_and_goes_on(root):
    with launched("demo", rviz="false", drive="true"):
        first = root.plan()
        root.plan(lambda plan: len(plan.reached) >= 6 and plan.cost != first.cost)
        root.plan(lambda plan: len(plan.reached) == 7)


@pytest.mark.parametrize("tf", ["namespaced", "prefixed"])
def test_several_robots_share_the_map_and_find_themselves_in_tf(connect, tf):
    starts = {new_namespace()[1:]: start for start in (DOCK, (20.9, 9.5))}
    with launched("robots", robots=",".join(starts), map=OFFICE, tf=tf):
        for name, start in starts.items():
            client = connect(f"/{name}")
            if tf == "namespaced":
                client.send("tf_static", transform("map", "base_link", *start))
            else:
                link = transform("map", f"{name}/base_link", *start)
                client.advertise("/tf_static", type(link), LATCHED).publish(link)
            client.send("~/goals", goals(KITCHEN))
            client.plan(lambda plan, start=start: begins(plan.routes[0].path, start))
        assert client.node.count_publishers("/map") == 1


def test_the_inspection_example_flies_the_yard(connect):
    client = connect()
    with launched("inspection", namespace=client.namespace, rviz="false", drive="true"):
        client.plan(lambda plan: len(plan.reached) >= 2 and not plan.skipped)


def test_the_warehouse_example_works_on_its_orders(root):
    lists = root.listen("~/tasks", TaskList)
    with launched("warehouse", rviz="false"):
        root.last(lists, lambda listed: any(task.is_on_board for task in listed.tasks))


def test_the_fleet_example_sets_simulated_robots_to_work(root):
    with launched("fleet", rviz="false", driver="simulated"):
        assert len(root.plan(lambda plan: len(plan.reached) >= 3).routes) == 3
        assert root.get("separation") == 0.8


@pytest.mark.parametrize(
    ("node", "in_file", "used"),
    [("/**", 1.1, 1.1), ("/**", 0.0, 0.8), ("/**", "'0'", 0.8), ("follower", 1.1, 0.8)],
)
def test_a_fleet_takes_its_separation_from_the_parameter_file(root, tmp_path, node, in_file, used):
    file = tmp_path / "fleet.yaml"
    own = "sstar_planner:\n  ros__parameters:\n    variant: mm\n"
    file.write_text(f"{own}{node}:\n  ros__parameters:\n    separation: {in_file}\n")
    with launched("fleet", rviz="false", driver="simulated", params_file=file):
        root.plan(lambda plan: plan.routes)
        assert root.get("separation") == used


@pytest.mark.parametrize("arguments", [{}, {"separation": 0}])
def test_with_no_separation_the_fleet_example_gives_each_robot_a_share(connect, arguments):
    robots = [connect(f"/{name}") for name in ("alpha", "bravo", "charlie")]
    with launched("fleet", rviz="false", **arguments):
        assert sum(len(robot.plan().routes[0].order) for robot in robots) == 20


def test_beside_nav2_it_plans_on_the_costmap_and_leaves_goal_pose_alone(connect):
    pytest.importorskip("nav2_msgs")
    client = connect()
    with launched("nav2", namespace=client.namespace):
        assert client.get("map_type") == "costmap"
        costmap, wall, goal = grid(floor()), patch((0, 5, 15, 6)), goal_pose(2, 9)
        client.advertise("global_costmap/costmap", type(costmap), LATCHED).publish(costmap)
        client.send("tf_static", transform("map", "base_link", 2, 2))
        client.advertise("~/goal_pose", type(goal), VOLATILE)
        client.send("~/goal_pose", goal)
        client.plan(lambda plan: begins(plan.routes[0].path, (2, 2)))

        client.advertise("global_costmap/costmap_updates", type(wall), VOLATILE)
        client.send("global_costmap/costmap_updates", wall)
        client.plan(lambda plan: plan.routes[0].length > 25)
        assert client.node.count_subscribers(f"{client.namespace}/goal_pose") == 0
        client.wait(
            lambda: client.node.count_subscribers(client.resolve("~/next_leg")), "a follower"
        )


def test_nav2s_arguments_and_ours_stay_apart(connect, tmp_path):
    pytest.importorskip("nav2_msgs")
    client, nav2 = connect(), tmp_path / "bringup_launch.py"
    nav2.write_text(BRINGUP)
    arguments = [f"namespace:={client.namespace}", f"map:={OFFICE}", f"nav2_launch:={nav2}"]
    with running(*LAUNCH, "nav2.launch.py", *arguments) as process:
        assert client.get("map_file") == ""
        client.health()
    assert f"Nav2 has its own and {OFFICE}" in process.log


def test_a_mission_file_is_an_argument(root):
    with launched("planner", map=OFFICE, mission_file=share() / "maps/office_mission.yaml"):
        assert len(root.plan().routes[0].order) == 20
