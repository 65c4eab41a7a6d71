//! Where to put landmarks.
//!
//! One bounds a distance well when it lies behind either end. Taking each as far as can be from
//! the others fills the edges of a graph first, and then the aisles and rooms within, where a bound
//! from outside would miss a wall between two near places.

use super::{Bound, Landmarks};
use crate::Control;
use crate::error::Result;
use crate::graph::{Graph, INFINITE, Node};

/// Smaller parts than these get no landmarks; searches in them are short.
const MOST_PARTS: usize = 64;
/// So many of a part's candidates are enough to choose from.
const MOST_CANDIDATES: usize = 4096;

/// Builds `count` landmarks, or as many as memory allows. `parts` holds the candidates of each
/// connected part of the graph, and each landmark gets a node in each part.
pub(crate) fn spread(
    graph: &impl Graph,
    mut parts: Vec<Vec<Node>>,
    count: usize,
    shift: u32,
    control: &Control,
) -> Result<Landmarks> {
    parts.sort_by_key(|nodes| std::cmp::Reverse(nodes.len()));
    let mut parts: Vec<_> = parts
        .iter()
        .filter(|nodes| !nodes.is_empty())
        .take(MOST_PARTS)
        .map(|nodes| Part::new(nodes))
        .collect();
    let count = count.min(Landmarks::most(graph.nodes()));
    let mut landmarks = Landmarks::blank(graph.nodes(), count, shift);
    // A batch is swept in parallel, so it is chosen by the bound that the batches before it give.
    // Batches grow as that bound gets better, and do not depend on the number of cores.
    let mut built = 0;
    while built < count {
        let bound = Bound::new(graph, &landmarks);
        let size = built.max(2).min(count - built);
        let mut batch = vec![Vec::new(); size];
        for part in &mut parts {
            for (sources, node) in batch.iter_mut().zip(part.take(&bound, size)) {
                sources.push(node);
            }
        }
        landmarks.fill(graph, built, &batch, control)?;
        built += size;
    }
    Ok(landmarks)
}

struct Part {
    candidates: Vec<Node>,
    taken: Vec<Node>,
}

impl Part {
    fn new(nodes: &[Node]) -> Self {
        let mut rng = fastrand::Rng::with_seed(0);
        Self {
            candidates: rng.choose_multiple(nodes.iter().copied(), MOST_CANDIDATES),
            taken: Vec::new(),
        }
    }

    /// Takes more candidates, each the farthest from those taken before.
    fn take(&mut self, bound: &Bound<impl Graph>, count: usize) -> Vec<Node> {
        let mut rivals = Vec::with_capacity(MOST_CANDIDATES);
        rivals.extend(self.candidates.iter().map(|&node| (INFINITE, node, bound.row_of(node))));
        let first = self.taken.len();
        if first == 0 {
            // Whatever is farthest from any candidate lies at an edge.
            let seed = rivals[0].2;
            let edge = rivals.iter().max_by_key(|rival| bound.between(seed, rival.2));
            self.taken.extend(edge.map(|rival| rival.1));
        }
        for index in 0..first + count {
            if index == self.taken.len() {
                self.taken.extend(rivals.iter().max_by_key(|rival| rival.0).map(|rival| rival.1));
            }
            let taken = bound.row_of(self.taken[index]);
            for (gap, _, candidate) in &mut rivals {
                *gap = bound.between(taken, *candidate).min(*gap);
            }
        }
        self.taken[first..].to_vec()
    }
}
