"""Runs the real node as a process, and talks to it over DDS.

Nothing spins in the background: messages arrive while a test waits for something.
"""

import itertools
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import rclpy
from ament_index_python import get_package_prefix
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PointStamped, PoseArray, PoseStamped, PoseWithCovarianceStamped
from map_msgs.msg import OccupancyGridUpdate
from nav_msgs.msg import OccupancyGrid
from nav_msgs.msg import Path as PathMessage
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile
from sstar_planner.action import PlanMission
from sstar_planner.msg import Mission, Plan
from std_srvs.srv import Trigger
from tf2_msgs.msg import TFMessage

# Only a failing test waits this long, so it can be generous to a loaded machine.
PATIENCE = 60.0
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
LATCHED_ALL = QoSProfile(depth=400, durability=DurabilityPolicy.TRANSIENT_LOCAL)
VOLATILE = QoSProfile(depth=400)

INPUTS = {
    "map": (OccupancyGrid, LATCHED),
    "map_updates": (OccupancyGridUpdate, VOLATILE),
    "~/goals": (PoseArray, VOLATILE),
    "~/mission": (Mission, VOLATILE),
    "goal_pose": (PoseStamped, VOLATILE),
    "clicked_point": (PointStamped, VOLATILE),
    "initialpose": (PoseWithCovarianceStamped, VOLATILE),
    "tf": (TFMessage, VOLATILE),
    "tf_static": (TFMessage, LATCHED),
}

_numbers = itertools.count()


def start_ros():
    """Keeps this process and its children on this machine, in a domain of their own."""
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ.pop("ROS_STATIC_PEERS", None)
    os.environ.pop("ROS_DISCOVERY_SERVER", None)
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    os.environ["ROS_DOMAIN_ID"] = str(30 + os.getpid() % 70)
    rclpy.init()


def new_namespace():
    return f"/test_{os.getpid()}_{next(_numbers)}"


def share():
    """The folder with the installed config/, launch/ and maps/."""
    return Path(get_package_prefix("sstar_planner")) / "share" / "sstar_planner"


class Process:
    """A child process whose output is kept."""

    def __init__(self, *command):
        self.folder = tempfile.TemporaryDirectory()
        self.output = Path(self.folder.name) / "output"
        environment = {**os.environ, "ROS_LOG_DIR": self.folder.name, "PYTHONUNBUFFERED": "1"}
        with self.output.open("w") as output:
            self.child = subprocess.Popen(command, stdout=output, stderr=output, env=environment)

    @property
    def log(self):
        return self.output.read_text(errors="replace")

    def stop(self, how=signal.SIGINT):
        """Returns the exit status."""
        self.child.send_signal(how)
        try:
            return self.child.wait(PATIENCE)
        finally:
            self.child.kill()


def node_process(namespace, *arguments, **parameters):
    """Starts the node, with TF under its namespace as Nav2 has it."""
    program = Path(get_package_prefix("sstar_planner")) / "lib" / "sstar_planner" / "planner_node"
    rules = [f"__ns:={namespace}", "/tf:=tf", "/tf_static:=tf_static"]
    options = [("-r", rule) for rule in rules]
    options += [("-p", f"{name}:={value}") for name, value in parameters.items()]
    # The first rule that matches wins, so a test's own arguments go first.
    return Process(program, "--ros-args", *arguments, *itertools.chain(*options))


class Client:
    """An rclpy node in a planner's namespace. In names, `~` stands for the planner."""

    def __init__(self, namespace=None):
        self.namespace = namespace or new_namespace()
        self.node = rclpy.create_node(f"client_{next(_numbers)}", namespace=self.namespace)
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.process = None
        self.publishers = {}
        self.services = {}
        self.action = None
        self.plans = self.listen("~/plan", Plan)
        self.diagnostics = self.listen("/diagnostics", DiagnosticArray, VOLATILE)

    def start(self, *arguments, **parameters):
        """Starts a planner in this namespace, and waits until it has been heard from."""
        self.diagnostics.clear()
        self.process = node_process(self.namespace, *arguments, **parameters)
        self.health()
        return self

    def close(self):
        if self.action:
            self.action.destroy()
        self.executor.shutdown()
        self.node.destroy_node()

    def resolve(self, name):
        return name.replace("~", f"{self.namespace}/sstar_planner")

    def spin(self, seconds=0.02):
        self.executor.spin_once(timeout_sec=seconds)

    def wait(self, condition, what="the condition"):
        """Spins until `condition` returns something true, and returns that."""
        deadline = time.monotonic() + PATIENCE
        while not (result := condition()):
            has_ended = self.process and self.process.child.returncode is None
            has_ended = has_ended and self.process.child.poll() is not None
            if has_ended or time.monotonic() > deadline:
                log = self.process.log[-4000:] if self.process else ""
                raise AssertionError(f"waited in vain for {what}. The node said:\n{log}")
            self.spin()
        return result

    def result(self, future):
        self.wait(future.done, "a reply")
        return future.result()

    def listen(self, topic, kind=PathMessage, qos=LATCHED_ALL):
        """Returns a list that grows by each message on the topic."""
        messages = []
        self.node.create_subscription(kind, self.resolve(topic), messages.append, qos)
        return messages

    def last(self, messages, condition=lambda _: True):
        """Waits until the newest of `messages` meets the condition, and returns it."""
        self.wait(lambda: messages and condition(messages[-1]), "a message")
        return messages[-1]

    def advertise(self, topic, kind, qos):
        self.publishers[topic] = self.node.create_publisher(kind, self.resolve(topic), qos)
        return self.publishers[topic]

    def send(self, topic, message):
        """Publishes. On a volatile topic it first waits for the planner to subscribe."""
        publisher = self.publishers.get(topic) or self.advertise(topic, *INPUTS[topic])
        if publisher.qos_profile.durability != DurabilityPolicy.TRANSIENT_LOCAL:
            self.wait(publisher.get_subscription_count, f"a subscriber to {topic}")
        publisher.publish(message)

    def plan(self, condition=lambda _: True, status=Plan.OK):
        """Waits for a plan with this status that meets the condition, and drops all up to it."""

        def find():
            while self.plans:
                plan = self.plans.pop(0)
                if plan.status == status and condition(plan):
                    return plan
            return None

        return self.wait(find, f"a plan with status {status}")

    def ask(self, mission, status=Plan.OK):
        """Publishes a mission, and returns its answer."""
        mission.id = mission.id or f"mission_{next(_numbers)}"
        self.send("~/mission", mission)
        return self.plan(lambda plan: plan.mission_id == mission.id, status)

    def logged(self, text):
        self.wait(lambda: text in self.process.log, f"{text!r} in the log")

    def health(self, condition=lambda status, values: True):
        """Waits for a new diagnostic status that meets the condition. Returns it and its values."""
        name = f"{self.namespace[1:]}/sstar_planner: planner"

        def find():
            while self.diagnostics:
                status = self.diagnostics.pop(0).status[0]
                values = {pair.key: pair.value for pair in status.values}
                if status.name == name and condition(status, values):
                    return status, values
            return None

        self.diagnostics.clear()
        return self.wait(find, "diagnostics")

    def call(self, name, kind=Trigger, **request):
        if name not in self.services:
            self.services[name] = self.node.create_client(kind, self.resolve(name))
        self.wait(self.services[name].service_is_ready, name)
        return self.result(self.services[name].call_async(kind.Request(**request)))

    def set(self, name, value):
        parameters = [Parameter(name, value=value).to_parameter_msg()]
        return self.call("~/set_parameters", SetParameters, parameters=parameters).results[0]

    def get(self, name):
        value = self.call("~/get_parameters", GetParameters, names=[name]).values[0]
        fields = [None, value.bool_value, value.integer_value, value.double_value]
        return [*fields, value.string_value][value.type]

    def submit(self, mission, **options):
        """Sends an action goal, and returns the future of its handle."""
        if not self.action:
            # With rclpy's queues of ten, the client itself would lose replies that come at once.
            queues = ["goal_service", "result_service", "cancel_service", "feedback_sub"]
            qos = {f"{queue}_qos_profile": VOLATILE for queue in queues}
            self.action = ActionClient(
                self.node, PlanMission, self.resolve("~/plan_mission"), **qos
            )
            self.wait(self.action.server_is_ready, "the action")
        return self.action.send_goal_async(PlanMission.Goal(mission=mission), **options)

    def request(self, mission):
        """Sends an action goal, and returns its final status and its plan."""
        reply = self.result(self.result(self.submit(mission)).get_result_async())
        return reply.status, reply.result.plan
