"""What the Python examples share."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event

import rclpy
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions

# The planner keeps the last message of each topic for subscribers that come late.
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


@contextmanager
def ros_session() -> Iterator[None]:
    """Run with ROS up. Ctrl-C does not shut it down, so a node can still say its last words."""
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    try:
        yield
    finally:
        rclpy.shutdown()


def spin_until_interrupted(node: Node) -> None:
    """Serve the node until Ctrl-C or SIGTERM."""
    interrupted = Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: interrupted.set())
    while not interrupted.is_set():
        rclpy.spin_once(node, timeout_sec=0.1)
    # A terminal and `ros2 launch` may each send it, and the second must not cut the exit short.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
