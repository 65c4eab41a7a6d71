"""Prints the milliseconds that rustworkx takes for a Steiner tree, with its graph already built.

The terminals are the arguments. Each edge comes on standard input as three doubles: two nodes and
a cost.
"""

import sys
import time

import numpy as np
import rustworkx


def main() -> None:
    edges = np.frombuffer(sys.stdin.buffer.read(), dtype="<f8").reshape(-1, 3)
    nodes = np.unique(edges[:, :2])
    tails, heads = np.searchsorted(nodes, edges[:, :2]).T.tolist()
    terminals = np.unique(np.searchsorted(nodes, [float(word) for word in sys.argv[1:]])).tolist()
    graph = rustworkx.PyGraph()
    graph.extend_from_weighted_edge_list(list(zip(tails, heads, edges[:, 2].tolist(), strict=True)))
    began = time.perf_counter()
    rustworkx.steiner_tree(graph, terminals, float)
    print(1e3 * (time.perf_counter() - began))


if __name__ == "__main__":
    main()
