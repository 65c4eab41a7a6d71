"""Prints the milliseconds that another library takes, with its graph already built.

The arguments are a method and the terminals. Each edge comes on standard input as three doubles:
two nodes and a cost.
"""

import sys
import time
from typing import NamedTuple

import numpy as np
import rustworkx
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

Nodes = NDArray[np.intp]
Costs = NDArray[np.float64]
TIMED_SWEEPS = 5


class Graph(NamedTuple):
    """Each edge once, with the nodes numbered from zero."""

    tails: Nodes
    heads: Nodes
    costs: Costs
    terminals: Nodes
    # The rows of the nodes on the map, and their columns.
    places: Nodes


def read_graph(terminals: list[str]) -> Graph:
    edges = np.frombuffer(sys.stdin.buffer.read(), dtype="<f8").reshape(-1, 3)
    ends = edges[:, :2].astype(np.intp)
    nodes = np.unique(ends)
    tails, heads = np.searchsorted(nodes, ends).T
    # The planner numbers cells row by row, so the ends of a diagonal step lie furthest apart.
    row_length = np.diff(ends).max() - 1
    stops = np.searchsorted(nodes, np.array(terminals, dtype=np.intp))
    return Graph(tails, heads, edges[:, 2], stops, np.array(np.divmod(nodes, row_length)))


def tree(graph: Graph) -> float:
    """rustworkx's Steiner tree."""
    own = rustworkx.PyGraph()
    edges = zip(graph.tails.tolist(), graph.heads.tolist(), graph.costs.tolist(), strict=True)
    own.extend_from_weighted_edge_list(list(edges))
    began = time.perf_counter()
    rustworkx.steiner_tree(own, np.unique(graph.terminals).tolist(), float)
    return time.perf_counter() - began


def matrix(graph: Graph) -> float:
    """SciPy's sweep from each terminal but the last, reckoned from the median of a few."""
    tails, heads, costs, terminals, _ = graph
    ends = (np.r_[tails, heads].astype(np.int32), np.r_[heads, tails].astype(np.int32))
    own = csr_array((np.r_[costs, costs], ends))

    def sweep(source: int) -> float:
        began = time.perf_counter()
        csgraph.dijkstra(own, indices=source)
        return time.perf_counter() - began

    return float(np.median([sweep(at) for at in terminals[:TIMED_SWEEPS]])) * (len(terminals) - 1)


def main() -> None:
    method = {"tree": tree, "matrix": matrix}[sys.argv[1]]
    print(1e3 * method(read_graph(sys.argv[2:])))


if __name__ == "__main__":
    main()
