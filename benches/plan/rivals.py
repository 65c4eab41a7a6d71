"""Prints the milliseconds that another library takes, with its graph already built.

The arguments are a method and the terminals. Each edge comes on standard input as three doubles:
two nodes and a cost.
"""

import sys
import time

import numpy as np
import rustworkx
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

Nodes = NDArray[np.intp]
Costs = NDArray[np.float64]
TIMED_SWEEPS = 5


def tree(tails: Nodes, heads: Nodes, costs: Costs, terminals: Nodes) -> float:
    """rustworkx's Steiner tree."""
    graph = rustworkx.PyGraph()
    edges = zip(tails.tolist(), heads.tolist(), costs.tolist(), strict=True)
    graph.extend_from_weighted_edge_list(list(edges))
    began = time.perf_counter()
    rustworkx.steiner_tree(graph, np.unique(terminals).tolist(), float)
    return time.perf_counter() - began


def matrix(tails: Nodes, heads: Nodes, costs: Costs, terminals: Nodes) -> float:
    """SciPy's sweep from each terminal but the last, reckoned from the median of a few."""
    ends = (np.r_[tails, heads].astype(np.int32), np.r_[heads, tails].astype(np.int32))
    graph = csr_array((np.r_[costs, costs], ends))

    def sweep(source: int) -> float:
        began = time.perf_counter()
        csgraph.dijkstra(graph, indices=source)
        return time.perf_counter() - began

    return float(np.median([sweep(at) for at in terminals[:TIMED_SWEEPS]])) * (len(terminals) - 1)


def main() -> None:
    method = {"tree": tree, "matrix": matrix}[sys.argv[1]]
    edges = np.frombuffer(sys.stdin.buffer.read(), dtype="<f8").reshape(-1, 3)
    nodes = np.unique(edges[:, :2])
    tails, heads = np.searchsorted(nodes, edges[:, :2]).T
    terminals = np.searchsorted(nodes, np.array(sys.argv[2:], dtype=float))
    print(1e3 * method(tails, heads, edges[:, 2], terminals))


if __name__ == "__main__":
    main()
