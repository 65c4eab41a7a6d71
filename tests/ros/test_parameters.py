"""Parameters at the start and at run time."""

import pytest
import yaml
from nav_msgs.msg import OccupancyGrid
from rcl_interfaces.msg import Log, ParameterEvent, ParameterType
from rcl_interfaces.srv import (
    DescribeParameters,
    GetParameterTypes,
    ListParameters,
    SetParametersAtomically,
)
from rclpy.parameter import Parameter
from sstar_planner.msg import Plan

from harness import VOLATILE, new_namespace, node_process, share
from messages import floor, grid, mission


def test_parameters_are_listed_and_described_as_the_shipped_file_has_them(client):
    shipped = yaml.safe_load((share() / "config" / "planner.yaml").read_text())
    defaults = {**shipped["/**"]["ros__parameters"], "use_sim_time": False}
    names = client.call("~/list_parameters", ListParameters).result.names
    assert {name: client.get(name) for name in names} == defaults
    described = client.call("~/describe_parameters", DescribeParameters, names=names).descriptors
    assert all(descriptor.description for descriptor in described)
    types = client.call("~/get_parameter_types", GetParameterTypes, names=names).types
    assert list(types) == [descriptor.type for descriptor in described]
    weight, variant = (described[names.index(name)] for name in ["weight", "variant"])
    assert weight.type == ParameterType.PARAMETER_DOUBLE
    assert [(each.from_value, each.to_value) for each in weight.floating_point_range] == [(0, 1)]
    assert "kruskal" in variant.additional_constraints


def test_a_change_in_the_file_reaches_a_namespaced_node(connect, tmp_path):
    text = (share() / "config" / "planner.yaml").read_text()
    text = text.replace("variant: mm", "variant: HS").replace("weight: 1.0", "weight: 0")
    (tmp_path / "edited.yaml").write_text(text)
    client = connect().start("--params-file", tmp_path / "edited.yaml")
    assert (client.get("variant"), repr(client.get("weight"))) == ("hs", "0.0")
    assert "ERROR" not in client.process.log


def test_a_change_at_run_time_replans_and_is_announced(client):
    events = client.listen("/parameter_events", ParameterEvent, VOLATILE)
    client.send("map", grid(floor((9, 0, 10, 5), (9, 6, 10, 12))))
    assert not client.ask(mission([(18, 6)], start=(2, 6))).skipped
    assert client.set("robot_radius", 1).successful
    assert len(client.plan().skipped) == 1
    assert client.set("ON_UNREACHABLE", "Fail").successful
    client.plan(status=Plan.GOAL_UNREACHABLE)
    changed = client.wait(lambda: [each for event in events for each in event.changed_parameters])
    assert (changed[0].name, changed[0].value.double_value) == ("robot_radius", 1.0)


def test_a_bad_value_is_refused_with_its_reason(client):
    faults = [
        ("weight", 1.5, "weight must be a number from 0 to 1"),
        ("weight", float("nan"), "weight must be"),
        ("weight", [0.5], "single value"),
        ("landmarks", 2.5, "a whole number"),
        ("variant", "unmerge", 'did you mean "unmerged"?'),
        ("robot_raduis", 0.3, 'did you mean "robot_radius"?'),
        ("map_file", "/no/such/map.yaml", "/no/such/map.yaml"),
    ]
    for name, value, reason in faults:
        before = client.get(name)
        result = client.set(name, value)
        assert not result.successful
        assert reason in result.reason
        assert client.get(name) == before

    both = [Parameter("weight", value=0.5), Parameter("landmarks", value=0)]
    both = [parameter.to_parameter_msg() for parameter in both]
    reply = client.call("~/set_parameters_atomically", SetParametersAtomically, parameters=both)
    assert (reply.result.successful, client.get("weight")) == (False, 1.0)


def test_a_bad_parameter_at_the_start_is_named_and_the_node_lives_on(connect):
    client = connect().start(weight=5, inflaton_radius=0.1, map_file="/no/such/map.yaml")
    for cause in ["weight must be", 'did you mean "inflation_radius"?', "/no/such/map.yaml"]:
        client.logged(cause)
    client.send("map", grid())
    assert client.ask(mission([(5, 1)], start=(1, 1))).cost == pytest.approx(4, rel=1e-3)
    status, _ = client.health(lambda _, values: values["status"] == "Ok")
    assert (status.level, "inflaton_radius" in status.message) == (status.WARN, True)


def with_file(client, folder, text, *arguments):
    """Starts a planner with a parameter file, in which NS is its namespace and SET its settings."""
    text = text.replace("NS", client.namespace[1:])
    text = text.replace("SET", "{ros__parameters: {robot_radius: 0.6}}")
    (folder / "parameters.yaml").write_text(text)
    return client.start("--params-file", folder / "parameters.yaml", *arguments)


@pytest.mark.parametrize(
    "text",
    [
        "NS: {sstar_planner: SET}",
        "NS/sstar_planner: SET",
        "/**: {sstar_planner: SET}",
        "/*/sstar_planner: SET",
        "/NS/*: SET",
        "/**: {ros__parameters: {autostart: true, plugins: [a], robot_radius: 0.1}}\n"
        "sstar_planner: SET\n"
        "/other/sstar_planner: {ros__parameters: {robot_radius: 0.9}}\n"
        "NS: {global_costmap: {ros__parameters: {robot_radius: 0.8}}}",
    ],
)
def test_a_file_is_matched_as_rclcpp_matches_it(connect, tmp_path, text):
    client = with_file(connect(), tmp_path, text)
    assert client.get("robot_radius") == 0.6
    assert "ERROR" not in client.process.log


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("/elsewhere/sstar_planner: SET", "elsewhere/sstar_planner"),
        ("/**/sstar_planer: SET", "sstar_planer"),
        ("/**: {ros__parameters: {land: true}}\n/r1/sstar_planner: SET", "r1/sstar_planner"),
        ("/**: {ros__parameters: {sstar_planner: {robot_radius: 0.6}}}", "planner.robot_radius"),
        ("planner: SET", '"planner" does not match'),
        ("/**: {ros__parameters: {robot_raduis: 0.6}}", 'did you mean "robot_radius"?'),
    ],
)
def test_a_radius_that_does_not_reach_the_node_is_named(connect, tmp_path, text, named):
    status, _ = with_file(connect(), tmp_path, text).health()
    assert (status.level, named in status.message) == (status.WARN, True)


@pytest.mark.parametrize(
    "words",
    [
        ["-p", "planner_node:robot_radius:=0.6"],
        ["-r", "robot_radius:=r"],
        ["--", "robot_radius:=0.6", "--ros-args"],
    ],
)
def test_a_radius_in_the_wrong_place_on_the_command_line_is_named(connect, words):
    status, _ = connect().start(*words).health()
    assert (status.level, "robot_radius" in status.message) == (status.WARN, True)


@pytest.mark.parametrize(
    ("options", "levels"),
    [
        ([], {Log.INFO, Log.WARN}),
        (["--log-level", "warn"], {Log.WARN}),
        (["--log-level", "error", "--log-level", "NS.sstar_planner:=WARN"], {Log.WARN}),
        (["--disable-rosout-logs"], set()),
    ],
)
def test_rosout_keeps_to_the_options(connect, options, levels):
    client = connect()
    entries, name = client.listen("/rosout", Log), client.namespace[1:]
    client.start(*(option.replace("NS", name) for option in options))
    client.ask(mission([(1, 1)]), Plan.NO_MAP)

    def heard():
        return {entry.level for entry in entries if entry.name == f"{name}.sstar_planner"}

    client.wait(lambda: heard() >= levels)
    client.health()
    client.health()
    assert heard() == levels


def test_a_missing_parameter_file_ends_the_node_with_a_plain_message():
    process = node_process(new_namespace(), "--params-file", "/no/such/file.yaml")
    assert process.child.wait() == 1
    assert "/no/such/file.yaml" in process.log
    assert "panicked" not in process.log


def test_the_map_file_can_change_at_run_time_but_not_to_a_truncated_one(client, tmp_path):
    served = client.listen("map", OccupancyGrid)
    for name, pixels in [("whole", 40 * 30), ("cut", 100)]:
        (tmp_path / f"{name}.pgm").write_bytes(b"P5 40 30 255\n" + b"\xff" * pixels)
        description = {"image": f"{name}.pgm", "resolution": 0.1, "origin": [0, 0, 0]}
        description |= {"negate": 0, "occupied_thresh": 0.65, "free_thresh": 0.196}
        (tmp_path / f"{name}.yaml").write_text(yaml.safe_dump(description))
    assert client.set("map_file", str(tmp_path / "whole.yaml")).successful
    assert "cut.pgm" in client.set("map_file", str(tmp_path / "cut.yaml")).reason
    assert client.last(served).info.width == 40
    assert client.ask(mission([(3, 1)], start=(1, 1))).routes[0].length == pytest.approx(2)
