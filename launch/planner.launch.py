"""Starts one planner node, and RViz if asked."""

from pathlib import Path

from ament_index_python import get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, OpaqueFunction
from launch.conditions import IfCondition
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

SHARE = get_package_share_path("sstar_planner")

# Name, default and description.
ARGUMENTS = [
    ("namespace", "", "The namespace of the node and its topics"),
    ("params_file", str(SHARE / "config/planner.yaml"), "The parameter file"),
    ("use_sim_time", "", "true or false, in place of the parameter file's value"),
    ("base_frame", "", "The robot's TF frame, in place of the parameter file's value"),
    ("map_type", "", "occupancy or costmap, in place of the parameter file's value"),
    (
        "state_file",
        "",
        "A file that keeps the mission over a restart, in place of the file's value",
    ),
    ("respawn", "false", "Start the node again if it dies"),
    ("robot_radius", "", "Metres, in place of the parameter file's value"),
    ("separation", "", "Metres between a fleet's robots, in place of the parameter file's value"),
    ("map", "", "A map file for the node to load and publish, so that no map server is needed"),
    ("mission_file", "", "A mission file for the node to run"),
    ("map_topic", "map", "The topic of the map; its patches are on this name plus _updates"),
    ("goal_topic", "goal_pose", "The topic on which a PoseStamped adds a goal"),
    ("namespace_tf", "false", "Listen to tf and tf_static in the namespace, as Nav2 does"),
    ("rviz", "false", "Start RViz"),
    ("rviz_config", str(SHARE / "config/planner.rviz"), "RViz's configuration"),
]


def existing_file(argument: str, value: str) -> str:
    """Refuse a missing file, where launch_ros would only warn and run on the defaults."""
    path = Path(value).expanduser().absolute()
    if not path.is_file():
        raise FileNotFoundError(f"{argument}: there is no file {path}")
    return str(path)


def start_nodes(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations

    # An argument that is left empty must not override the parameter file.
    clock = {}
    if given["use_sim_time"]:
        clock["use_sim_time"] = IfCondition(given["use_sim_time"]).evaluate(context)
    names = ("base_frame", "map_type", "robot_radius", "separation", "state_file")
    texts = {name: given[name] for name in names if given[name]}
    for argument, name in (("map", "map_file"), ("mission_file", "mission_file")):
        if given[argument]:
            texts[name] = existing_file(argument, given[argument])
    overrides = clock | {name: ParameterValue(text, value_type=str) for name, text in texts.items()}

    remappings = [
        ("map", given["map_topic"]),
        ("map_updates", given["map_topic"] + "_updates"),
        ("goal_pose", given["goal_topic"]),
    ]
    if IfCondition(given["namespace_tf"]).evaluate(context):
        remappings += [("/tf", "tf"), ("/tf_static", "tf_static")]

    # Only the shipped view is moved to the map. A user's own is as they saved it.
    view = existing_file("rviz_config", given["rviz_config"])
    is_shipped = Path(view).samefile(SHARE / "config/planner.rviz")
    viewer = ("sstar_planner", "open_rviz.py") if is_shipped else ("rviz2", "rviz2")

    return [
        Node(
            package="sstar_planner",
            executable="planner_node",
            name="sstar_planner",
            namespace=given["namespace"],
            parameters=[existing_file("params_file", given["params_file"]), overrides],
            remappings=remappings,
            respawn=IfCondition(given["respawn"]).evaluate(context),
            output="screen",
        ),
        Node(
            condition=IfCondition(given["rviz"]),
            package=viewer[0],
            executable=viewer[1],
            namespace=given["namespace"],
            arguments=["-d", view],
            parameters=[clock],
            remappings=remappings,
        ),
    ]


def generate_launch_description() -> LaunchDescription:
    namespace, *others = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, default, description in ARGUMENTS
    ]
    # The group keeps these defaults from files that are included later, as Nav2's has params_file.
    group = GroupAction([*others, OpaqueFunction(function=start_nodes)])
    return LaunchDescription([namespace, group])
