"""Runs a fleet's mission on one planner, which keeps the robots apart.

With separation:=0 nothing does. Each robot then has a planner of its own, /NAME/sstar_planner.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml
from ament_index_python import get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
    SetLaunchConfiguration,
)
from launch.conditions import IfCondition
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

SHARE = get_package_share_path("sstar_planner")


def include(name: str, **arguments: str) -> Action:
    """Include a launch file of this package, keeping its arguments to itself."""
    source = PythonLaunchDescriptionSource(str(SHARE / "launch" / name))
    return GroupAction([IncludeLaunchDescription(source, launch_arguments=arguments.items())])


def has_separation(sections: Any) -> bool:
    """Whether a parameter file surely gives the planner one. Another node's does not count."""
    values = []
    for node in ("/sstar_planner", "sstar_planner", "/**"):
        with suppress(LookupError, TypeError, ValueError):
            values.append(float(sections[node]["ros__parameters"]["separation"]))
    return bool(values) and all(value > 0 for value in values)


def default_separation(context: LaunchContext) -> list[Action]:
    """Keep the robots apart even if neither the argument nor the parameter file says how far."""
    given = context.launch_configurations
    file = Path(given.get("params_file", "")).expanduser()
    is_in_file = file.is_file() and has_separation(yaml.safe_load(file.read_bytes()))
    return (
        [] if given["separation"] or is_in_file else [SetLaunchConfiguration("separation", "0.8")]
    )


def start_robots(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    if given["separation"] and float(given["separation"]) == 0:
        dispatcher = Node(
            package="sstar_planner", executable="fleet_dispatcher.py", output="screen"
        )
        return [include("robots.launch.py", map=""), dispatcher]

    is_simulated = IfCondition(given.get("use_sim_time") or "false").evaluate(context)
    nodes: list[Action] = []
    for name in (name.strip() for name in given["robots"].split(",")):
        if given["driver"] == "simulated":
            program = "simulated_robot.py"
            nodes.append(
                Node(package="sstar_planner", executable=program, arguments=["--name", name])
            )
        elif given["driver"] == "nav2":
            files = [given["params_file"]] if "params_file" in given else []
            driver = Node(
                package="sstar_planner",
                executable="nav2_driver",
                namespace=name,
                parameters=[*files, {"robot": name, "use_sim_time": is_simulated}],
                output="screen",
            )
            nodes.append(driver)
    return nodes


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "map", default_value=str(SHARE / "maps/office.yaml"), description="The map file"
            ),
            DeclareLaunchArgument(
                "mission",
                default_value=str(SHARE / "maps/office_fleet.yaml"),
                description="A mission file whose robots are those of the argument robots",
            ),
            DeclareLaunchArgument("rviz", default_value="true", description="Start RViz"),
            DeclareLaunchArgument(
                "robots",
                default_value="alpha,bravo,charlie",
                description="The robots' names, with commas between them",
            ),
            DeclareLaunchArgument(
                "separation",
                default_value="",
                description="Metres between the robots' centres; else the parameter file's, or 0.8",
            ),
            DeclareLaunchArgument(
                "driver",
                default_value="none",
                choices=["none", "simulated", "nav2"],
                description="What to start for each robot: nothing, a model, or a driver for Nav2",
            ),
            OpaqueFunction(function=default_separation),
            include("planner.launch.py"),
            OpaqueFunction(function=start_robots),
            Node(
                package="sstar_planner",
                executable="send_mission.py",
                arguments=[LaunchConfiguration("mission")],
                output="screen",
            ),
        ]
    )
