"""Runs commands as hosts of a private network that loses packets. Start it with `unshare -rn`.

    lossy_network.py LOSS FOLDER COMMAND_AS_JSON...

Each host has a network namespace with one TUN device, and this process carries the packets between
those. Host N writes to FOLDER/N.log. A line on standard input names the host to cut off, or none.
At the end of the input it ends the hosts, and prints how many packets it passed on and lost.
"""

import fcntl
import json
import os
import random
import select
import signal
import struct
import subprocess
import sys
from pathlib import Path

TUNSETIFF, TUN_WITHOUT_HEADER = 0x400454CA, 0x1001
# It says when it has its namespace, and is then told when the device is in there.
HOST = """
echo >&2; read _; exec 2>&1
ip link set lo up; ip address add 10.77.0.$1/24 dev host$1; ip link set host$1 up multicast on
ip route add 224.0.0.0/4 dev host$1
shift; exec "$@"
"""
# All traffic must take the network, and none the shared memory.
ROS = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET", "FASTDDS_BUILTIN_TRANSPORTS": "UDPv4"}


def start_host(number, command, folder):
    device = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(
        device, TUNSETIFF, struct.pack("16sH", f"host{number}".encode(), TUN_WITHOUT_HEADER)
    )
    with (folder / f"{number}.log").open("w") as log:
        host = subprocess.Popen(
            ["unshare", "--net", "sh", "-ec", HOST, "sh", str(number), *command],
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=subprocess.PIPE,
            env={**os.environ, **ROS, "ROS_LOCALHOST_ONLY": "0"},
        )
    host.stderr.readline()
    subprocess.run(["ip", "link", "set", f"host{number}", "netns", str(host.pid)], check=True)
    host.stdin.write(b"\n")
    host.stdin.close()
    return device, host


def carry(devices, loss):
    """`devices` maps each host's number, which is also its address's last, to its device."""
    chance, cut_off, counts = random.Random(1), None, {"passed": 0, "lost": 0}
    while True:
        ready = select.select([sys.stdin, *devices.values()], [], [])[0]
        if sys.stdin in ready:
            if not (line := sys.stdin.readline()):
                return counts
            cut_off = int(line) if line.strip() else None
        for sender in (number for number, device in devices.items() if device in ready):
            packet = os.read(devices[sender], 65536)
            is_ipv4, is_multicast = packet[0] >> 4 == 4, packet[16] >= 224
            for receiver in devices.keys() - {sender}:
                is_for_it = is_ipv4 and (is_multicast or packet[19] == receiver)
                if is_for_it and cut_off not in (sender, receiver):
                    is_lost = chance.random() < loss
                    counts["lost" if is_lost else "passed"] += 1
                    if not is_lost:
                        deliver(devices[receiver], packet)


def deliver(device, packet):
    try:
        os.write(device, packet)
    except OSError:
        return  # Its host has yet to bring it up.


def main():
    loss, folder, *commands = sys.argv[1:]
    numbered = enumerate(map(json.loads, commands), 1)
    hosts = {number: start_host(number, command, Path(folder)) for number, command in numbered}
    try:
        print(json.dumps(carry({number: host[0] for number, host in hosts.items()}, float(loss))))
    finally:
        for _, host in hosts.values():
            host.send_signal(signal.SIGINT)
        for _, host in hosts.values():
            host.wait()


if __name__ == "__main__":
    main()
