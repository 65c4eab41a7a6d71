//! What the benchmark needs from inside the crate. Not part of the library's interface.

use crate::graph::{Cell, Corners, Cost, Graph, Grid, INFINITE, Node, Regions, Shape};
use crate::search::{Label, Queue, Workspace};
use crate::{Config, Map, Point};

/// A map's graphs, for the methods that S* is measured against.
pub struct Rival<'a> {
    map: &'a Map,
    grid: Grid,
    regions: Regions,
    corners: Option<Corners>,
    workspace: Workspace,
}

impl<'a> Rival<'a> {
    #[must_use]
    pub fn new(map: &'a Map, config: &Config) -> Self {
        let grid = Grid::new(map, Shape::of(config));
        let (regions, corners) = (Regions::new(&grid), Corners::new(&grid));
        Self { map, grid, regions, corners, workspace: Workspace::default() }
    }

    /// The centres of random free cells that can all reach each other.
    pub fn random_points(&self, count: usize, rng: &mut fastrand::Rng) -> Vec<Point> {
        let cells = std::iter::repeat_with(|| {
            Cell::new(rng.i32(0..self.grid.width), rng.i32(0..self.grid.height))
        });
        let mut free = cells.filter_map(|cell| Some((self.regions.of(cell)?, cell)));
        let poll: Vec<_> = free.by_ref().take(101).map(|(region, _)| region).collect();
        let largest = poll.iter().copied().max_by_key(|a| poll.iter().filter(|&b| a == b).count());
        let centres = free
            .filter(|&(region, _)| Some(region) == largest)
            .map(|(_, cell)| self.map.frame.to_world(cell.centre()));
        centres.take(count).map(|centre| Point::new(centre.x, centre.y)).collect()
    }

    /// The cost of the tree by Mehlhorn's sweep of the grid.
    pub fn mehlhorn(&mut self, points: &[Point]) -> f64 {
        let terminals = self.terminals(points);
        self.workspace.labels.reserve(self.grid.nodes());
        let cost = mehlhorn(&self.grid, &terminals, &mut self.workspace);
        self.metres(cost)
    }

    /// The same on the corner graph, if S* has one to search.
    pub fn mehlhorn_on_corners(&mut self, points: &[Point]) -> Option<f64> {
        let cells = self.cells(points);
        let graph = self.corners.as_ref()?.link(&self.grid, &cells);
        let terminals: Vec<_> = cells.iter().map(|&cell| graph.node(cell)).collect();
        let cost = mehlhorn(&graph, &terminals, &mut self.workspace);
        Some(self.metres(cost))
    }

    /// The points' nodes in [`edges`](Self::edges).
    #[must_use]
    pub fn terminals(&self, points: &[Point]) -> Vec<u32> {
        self.cells(points).into_iter().map(|cell| self.grid.node(cell)).collect()
    }

    /// Each edge of the grid that a point can reach, once.
    #[must_use]
    pub fn edges(&self, point: &Point) -> Vec<(u32, u32, f64)> {
        let region = self.regions.of(self.cells(std::slice::from_ref(point))[0]);
        let mut edges = Vec::new();
        for node in 0..self.grid.nodes() as Node {
            let cell = self.grid.cell(node);
            if self.grid.contains(cell) && self.regions.of(cell) == region {
                self.grid.neighbours(node, |next, cost| {
                    edges.extend((node < next).then(|| (node, next, self.metres(cost))));
                });
            }
        }
        edges
    }

    /// The resolution, and the rows of a costmap that has the grid's costs.
    #[must_use]
    pub fn costmap(&self) -> (f64, Vec<Vec<u8>>) {
        let value = |x, y| self.grid.value(Cell::new(x, y)).map_or(100, |value| value.min(98));
        let row = |y| (0..self.grid.width).map(|x| value(x, y)).collect();
        (self.map.frame.resolution, (0..self.grid.height).map(row).collect())
    }

    /// The points' cells in the [`costmap`](Self::costmap).
    #[must_use]
    pub fn columns_and_rows(&self, points: &[Point]) -> Vec<[i32; 2]> {
        self.cells(points).into_iter().map(|cell| [cell.x, cell.y]).collect()
    }

    fn cells(&self, points: &[Point]) -> Vec<Cell> {
        points
            .iter()
            .map(|point| Cell::containing(self.map.frame.to_cells(point.x, point.y)))
            .collect()
    }

    fn metres(&self, cost: Cost) -> f64 {
        Grid::steps(cost) * self.map.frame.resolution
    }
}

/// One sweep from all terminals, with the planner's own queue, labels and prefetching, that notes the cheapest
/// edge between each two Voronoi cells; then Prim's rule, and the paths.
fn mehlhorn(graph: &impl Graph, terminals: &[Node], workspace: &mut Workspace) -> Cost {
    let count = terminals.len();
    workspace.reset(graph.nodes(), count);
    let Workspace { labels, queue } = workspace;
    let mut bridges = vec![(INFINITE, 0, 0); count * count];
    let mut outside = Vec::new();
    for (owner, &node) in terminals.iter().enumerate() {
        if labels.get(node).is_none() {
            labels.set(node, Label::source(node, owner));
            queue.push(0, node);
            outside.push((owner, (INFINITE, 0, 0)));
        }
    }
    let coarseness = Queue::coarseness(graph.least_cost());
    while let Some((_, node)) = queue.pop() {
        let Some(label) = labels.close(node) else { continue };
        graph.neighbours(node, |next, cost| {
            let g = label.g + cost;
            match labels.get(next) {
                Some(other) if other.g <= g => {
                    if other.closed && other.owner != label.owner {
                        let bridge = &mut bridges
                            [label.owner.min(other.owner) * count + label.owner.max(other.owner)];
                        *bridge = (g + other.g, node, next).min(*bridge);
                    }
                }
                _ => {
                    labels.set(next, Label::open(g, node, label.owner));
                    queue.push(g >> coarseness, next);
                    if let Some(beyond) = graph.look_ahead(node, next) {
                        labels.prefetch(beyond);
                    }
                }
            }
        });
    }
    let mut total = 0;
    while let Some((owner, (cost, a, b))) = outside.pop() {
        if cost < INFINITE {
            total += cost;
            std::hint::black_box(labels.trace(a).chain(labels.trace(b)).collect::<Vec<_>>());
        }
        for (other, best) in &mut outside {
            *best = bridges[owner.min(*other) * count + owner.max(*other)].min(*best);
        }
        outside.sort_unstable_by_key(|&(_, best)| std::cmp::Reverse(best));
    }
    total
}
