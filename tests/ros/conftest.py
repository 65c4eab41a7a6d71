import pytest
import rclpy

from harness import Client, start_ros
from messages import grid


@pytest.fixture(scope="session", autouse=True)
def ros():
    start_ros()
    yield
    rclpy.shutdown()


@pytest.fixture
def connect():
    """Makes clients. A planner that one of them started must still be up, and end cleanly."""
    clients = []

    def make(namespace=None):
        clients.append(Client(namespace))
        return clients[-1]

    yield make
    processes = [client.process for client in clients if client.process]
    endings = [(process.stop(), process.log) for process in processes]
    for client in clients:
        client.close()
    for status, log in endings:
        assert status == 0, log
        assert "panicked" not in log, log


@pytest.fixture
def client(connect):
    """The client of a planner with default parameters and no map."""
    return connect().start()


@pytest.fixture
def room(client):
    """The same, with the map of an empty room."""
    client.send("map", grid())
    client.health(lambda _, values: values["map"] != "none")
    return client


@pytest.fixture
def robot_with_nav2(connect):
    """Starts a planner and a driver beside a stand-in for Nav2, and returns the stand-in."""
    pytest.importorskip("nav2_msgs")
    from stack import Stack

    stacks = []

    def make(**options):
        stacks.append(Stack(connect(), **options))
        return stacks[-1]

    yield make
    for stack in stacks:
        stack.close()
