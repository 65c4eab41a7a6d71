//! S* on any undirected graph with non-negative costs, such as a road network.

use std::sync::{Mutex, PoisonError};

use crate::error::{Error, Result};
use crate::graph::{Adjacency, Cell, Cost, Graph, Node, Octile};
use crate::heuristic::{Bound, Landmarks, placement};
use crate::mission::MAX_GOALS;
use crate::search::{Workspace, sweep};
use crate::steiner::{self, Instance};
use crate::{Config, Control, Heuristic};

/// All costs together come to at most two to this power in fixed point, far below infinity.
const TOTAL_BITS: i32 = 56;
/// Positions are rounded to this many steps across the drawing.
const DRAWING_SIZE: f64 = 1e6;

/// A graph made ready for S*.
///
/// ```
/// use sstar_planner::{Config, Network};
///
/// let edges = [(0, 1, 1.5), (1, 2, 1.0), (1, 3, 2.0), (0, 3, 4.0)];
/// let network = Network::new(4, &edges, None, &Config::default())?;
/// let tree = network.steiner_tree(&[0, 2, 3])?;
/// assert_eq!(tree.cost, 5.5);
/// # Ok::<(), sstar_planner::Error>(())
/// ```
pub struct Network {
    graph: Plain,
    landmarks: Landmarks,
    /// Makes the longest distance fit the landmark tables.
    shift: u32,
    /// What one unit of fixed point costs: a power of two.
    unit: f64,
    config: Config,
    workspace: Mutex<Workspace>,
}

/// A least-cost path between two terminals.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TreePath {
    /// The sum of its edges' costs.
    pub cost: f64,
    /// From one terminal to the other, both included.
    pub nodes: Vec<usize>,
}

/// A minimum spanning tree of the distances between some terminals. It costs no more than the best
/// route through them, and walking round it gives a route that costs twice as much.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SteinerTree {
    /// The sum of its paths' costs.
    pub cost: f64,
    /// One fewer than the terminals, or fewer still if no path joins some of them.
    pub paths: Vec<TreePath>,
    /// How many nodes the search expanded.
    pub expanded: u64,
}

impl Network {
    /// A graph of the nodes `0..nodes`, with edges given as two nodes and a cost.
    ///
    /// Of `config` it uses `variant`, `weight`, `reprioritize`, `heuristic` and `landmarks`.
    /// `positions` gives each node's x and y in any unit, for the octile bound, which is scaled so
    /// that it never overestimates. Without them that bound is zero.
    ///
    /// # Errors
    ///
    /// If a parameter is out of range, an edge names no node, a cost is negative or not finite, or
    /// the positions are not one finite pair for each node.
    pub fn new(
        nodes: usize,
        edges: &[(usize, usize, f64)],
        positions: Option<&[[f64; 2]]>,
        config: &Config,
    ) -> Result<Self> {
        config.validate()?;
        let (edges, unit) = fixed_point(nodes, edges)?;
        let graph = Plain::new(nodes, &edges, positions)?;
        let control = Control::default();
        // No distance exceeds the sum of all costs, so this first shift is safe, though coarse.
        let safe = TOTAL_BITS as u32 - 31;
        let seed = (0..nodes as Node).max_by_key(|&node| graph.edges.arcs(node).len());
        let shift =
            seed.map_or(Ok(0), |seed| Landmarks::shift_for(&graph, seed, safe, &control))?;
        let count = if config.heuristic == Heuristic::Landmark { config.landmarks } else { 0 };
        let mut parts = Vec::new();
        if let Some(seed) = seed {
            // The part around the busiest node is taken for the main one, and gets the landmarks.
            let mut part = Vec::new();
            sweep(&graph, seed, &mut Workspace::default(), &control, |node| part.push(node))?;
            parts.push(part);
        }
        let landmarks = placement::spread(&graph, parts, count, shift, &control)?;
        Ok(Self {
            graph,
            landmarks,
            shift,
            unit,
            config: config.clone(),
            workspace: Mutex::default(),
        })
    }

    /// Grows the tree over some nodes, which may repeat.
    ///
    /// # Errors
    ///
    /// If a terminal is no node, or there are more than 5,000, or more than the `exact` heuristic
    /// or the `unmerged` variant has memory for.
    pub fn steiner_tree(&self, terminals: &[usize]) -> Result<SteinerTree> {
        if terminals.len() > MAX_GOALS {
            return Err(Error::mission(format!(
                "{} terminals are over the limit of {MAX_GOALS}",
                terminals.len()
            )));
        }
        if let Some(stray) = terminals.iter().find(|&&terminal| terminal >= self.graph.nodes()) {
            return Err(Error::mission(format!(
                "terminal {stray} is not among the {} nodes",
                self.graph.nodes()
            )));
        }
        let terminals: Vec<_> = terminals.iter().map(|&terminal| terminal as Node).collect();
        let (config, control) = (&self.config, &Control::default());
        let exact = (config.heuristic == Heuristic::Exact)
            .then(|| Landmarks::exact(&self.graph, &terminals, self.shift, control))
            .transpose()?;
        let bound = Bound::new(&self.graph, exact.as_ref().unwrap_or(&self.landmarks));
        let instance = Instance {
            known: &[],
            bound: &bound,
            terminals: &terminals,
            lower: &bound.matrix(&terminals),
            config,
            control,
        };
        let mut expanded = 0;
        let mut workspace = self.workspace.lock().unwrap_or_else(PoisonError::into_inner);
        let forest = steiner::grow(&instance, &mut workspace, |_| expanded += 1)?;
        let paths = forest.edges.iter().map(|edge| TreePath {
            cost: edge.path.cost as f64 * self.unit,
            nodes: edge.path.nodes.iter().map(|&node| node as usize).collect(),
        });
        Ok(SteinerTree { cost: forest.cost() as f64 * self.unit, paths: paths.collect(), expanded })
    }
}

type FixedEdge = (Node, Node, Cost);

/// The edges in fixed point, and the cost of its unit.
fn fixed_point(nodes: usize, edges: &[(usize, usize, f64)]) -> Result<(Vec<FixedEdge>, f64)> {
    if nodes.max(edges.len()) >= 1 << 31 {
        return Err(Error::map("a graph must have fewer than 2^31 nodes and edges"));
    }
    for (index, &(a, b, cost)) in edges.iter().enumerate() {
        if a.max(b) >= nodes {
            return Err(Error::map(format!(
                "edge {index} joins {a} and {b}, but there are {nodes} nodes"
            )));
        }
        if !(0.0..f64::INFINITY).contains(&cost) {
            return Err(Error::map(format!(
                "edge {index} costs {cost}; a cost is finite and not negative"
            )));
        }
    }
    let total: f64 = edges.iter().map(|edge| edge.2).sum();
    if total.is_infinite() {
        return Err(Error::map("the costs of the edges add up to infinity"));
    }
    let unit = (total.log2().ceil() - f64::from(TOTAL_BITS)).exp2().max(f64::MIN_POSITIVE);
    Ok((
        edges
            .iter()
            .map(|&(a, b, cost)| (a as Node, b as Node, (cost / unit).round() as Cost))
            .collect(),
        unit,
    ))
}

struct Plain {
    edges: Adjacency,
    least_cost: Cost,
    cells: Vec<Cell>,
    octile: Octile,
}

impl Plain {
    fn new(nodes: usize, edges: &[FixedEdge], positions: Option<&[[f64; 2]]>) -> Result<Self> {
        let cells = match positions {
            None => vec![Cell::default(); nodes],
            Some(positions)
                if positions.len() == nodes
                    && positions.as_flattened().iter().all(|at| at.is_finite()) =>
            {
                draw(positions)
            }
            Some(_) => {
                return Err(Error::map(format!(
                    "the positions must be {nodes} pairs of finite numbers"
                )));
            }
        };
        // The largest multiple of this measure that no edge undercuts, and that cannot overflow.
        let base = Octile { straight: 70, diagonal: 99, spatial: None };
        let ratios = edges.iter().filter_map(|&(a, b, cost)| {
            cost.checked_div(base.between(cells[a as usize], cells[b as usize]))
        });
        let scale = ratios.min().unwrap_or(0).min(1 << 30);
        Ok(Self {
            edges: Adjacency::new(nodes, edges),
            least_cost: edges.iter().map(|edge| edge.2).min().unwrap_or(0),
            cells,
            octile: Octile {
                straight: base.straight * scale,
                diagonal: base.diagonal * scale,
                ..base
            },
        })
    }
}

fn draw(positions: &[[f64; 2]]) -> Vec<Cell> {
    let offset =
        |position: &[f64; 2]| [position[0] - positions[0][0], position[1] - positions[0][1]];
    let extent = positions
        .iter()
        .flat_map(offset)
        .fold(f64::MIN_POSITIVE, |extent, at| at.abs().max(extent));
    let steps = positions
        .iter()
        .map(|position| offset(position).map(|at| (at / extent * DRAWING_SIZE) as i32));
    steps.map(|[x, y]| Cell::new(x, y)).collect()
}

impl Graph for Plain {
    fn nodes(&self) -> usize {
        self.edges.nodes()
    }

    fn least_cost(&self) -> Cost {
        self.least_cost
    }

    fn neighbours(&self, node: Node, mut visit: impl FnMut(Node, Cost)) {
        self.edges.arcs(node).iter().for_each(|&(next, cost)| visit(next, cost));
    }

    fn cell(&self, node: Node) -> Cell {
        self.cells[node as usize]
    }

    fn octile(&self) -> Octile {
        self.octile
    }
}
