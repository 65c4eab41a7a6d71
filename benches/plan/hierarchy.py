"""Prints the milliseconds of the fastest exact pipeline that we know of.

That is RoutingKit's customizable contraction hierarchy for the distances and paths, and LKH for
the order. The first figure is for a prepared map. The second includes preparing it, or uses
SciPy's distance matrix if that is quicker. The input is that of `rivals.py`.
"""

import statistics
import sys
import timeit
from collections.abc import Callable, Iterator
from itertools import pairwise

import elkai
import numpy as np
import rivals
import routingkit_cch
from rivals import Nodes

# RoutingKit takes whole numbers, so a metre becomes this many.
UNITS = 100_000
# A part of the map with no more cells is not split further.
SMALLEST_PART = 24


def dissection(part: Nodes, places: Nodes) -> Iterator[Nodes]:
    """The nodes in nested dissection order: two halves, and then the line that separates them."""
    best: tuple[float, Nodes] | None = None
    for along in places[:, part] if len(part) > SMALLEST_PART else ():
        lines = along - along.min()
        on_line = np.bincount(lines)
        before = on_line.cumsum() - on_line
        smaller_half = np.minimum(before, len(part) - before - on_line)
        is_balanced = smaller_half >= len(part) / 5
        if is_balanced.any():
            halves = np.maximum(smaller_half * (len(part) - on_line - smaller_half), 1)
            width = np.where(is_balanced, (on_line + 0.01) / halves, np.inf)
            if best is None or width.min() < best[0]:
                best = (width.min(), np.sign(lines - width.argmin()))
    if best is None:
        yield part
        return
    sides = best[1]
    yield from dissection(part[sides < 0], places)
    yield from dissection(part[sides > 0], places)
    yield part[sides == 0]


def median_seconds(work: Callable[[], object]) -> float:
    return statistics.median(timeit.repeat(work, number=1, repeat=3))


def main() -> None:
    graph = rivals.read_graph(sys.argv[1:])
    # The order is not timed, since it is our own Python and not RoutingKit's.
    order = np.concatenate(list(dissection(np.arange(graph.places.shape[1]), graph.places)))
    tails = np.r_[graph.tails, graph.heads].tolist()
    heads = np.r_[graph.heads, graph.tails].tolist()
    weights = 2 * np.rint(graph.costs * UNITS).astype(int).tolist()
    ranks, stops = order.tolist(), graph.terminals.tolist()

    began = timeit.default_timer()
    metric = routingkit_cch.CCHMetric(routingkit_cch.CCH(ranks, tails, heads, False), weights)
    preparing = timeit.default_timer() - began
    to_stops, query = routingkit_cch.CCHOneToMany(metric, stops), routingkit_cch.CCHQuery(metric)

    def distances() -> list[list[int]]:
        to_stops.repin_targets(stops)
        return [to_stops.distances_from(stop) for stop in stops]

    # LKH multiplies its input by 100.
    problem = elkai.DistanceMatrix((np.array(distances()) // 100).tolist())
    legs = [(stops[a], stops[b]) for a, b in pairwise(problem.solve_tsp(runs=1))]
    ordering = median_seconds(lambda: problem.solve_tsp(runs=1))
    paths = median_seconds(lambda: [query.run(*leg).node_path for leg in legs])
    warm = median_seconds(distances) + ordering + paths
    print(1e3 * warm, 1e3 * min(preparing + warm, rivals.matrix(graph) + ordering))


if __name__ == "__main__":
    main()
