"""What the Python examples share."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

import rclpy
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions

# The planner keeps the last message of each topic for subscribers that come late.
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)

# The signals that have asked this process to end.
interruptions: list[int] = []


@contextmanager
def ros_session() -> Iterator[None]:
    """Run with ROS up. Ctrl-C is only noted, so that a node can finish what it has to say."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: interruptions.append(received))
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    try:
        yield
    finally:
        rclpy.shutdown()


def spin_until_interrupted(node: Node) -> None:
    """Serve the node until Ctrl-C or SIGTERM."""
    while not interruptions:
        rclpy.spin_once(node, timeout_sec=0.1)
    # A terminal and `ros2 launch` may each send it, and the second must not cut the exit short.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
