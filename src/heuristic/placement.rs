//! Where to put landmarks.
//!
//! One bounds a distance well when it lies behind either end. Taking each as far as can be from
//! the others fills the edges of a graph first, and then the aisles and rooms within, where a bound
//! from outside would miss a wall between two near places.

use super::{Bound, Landmarks};
use crate::Control;
use crate::error::Result;
use crate::graph::{Cost, Graph, INFINITE, Node};

/// Smaller parts than these get no landmarks; searches in them are short.
const MOST_PARTS: usize = 64;
/// So many of a part's candidates are enough to choose from.
const MOST_CANDIDATES: usize = 4096;

/// Builds `count` landmarks, or as many as memory allows. `parts` holds the candidates of each
/// connected part of the graph, and each landmark gets a node in each part.
pub(crate) fn spread(
    graph: &impl Graph,
    parts: Vec<Vec<Node>>,
    count: usize,
    shift: u32,
    control: &Control,
) -> Result<Landmarks> {
    let mut placement = Placement::new(parts);
    let count = count.min(Landmarks::most(graph.nodes()));
    let mut landmarks = Landmarks::blank(graph.nodes(), count, shift);
    let mut built = 0;
    while built < count {
        let bound = Bound::new(graph, &landmarks);
        let batch =
            placement.next_batch(count, |node| bound.row_of(node), |&a, &b| bound.between(a, b));
        landmarks.fill(graph, built, &batch, control)?;
        built += batch.len();
    }
    Ok(landmarks)
}

/// Chooses landmarks among candidates of type `C`.
pub(crate) struct Placement<C> {
    parts: Vec<Part<C>>,
    placed: usize,
}

impl<C: Copy> Placement<C> {
    /// `parts` holds the candidates of each connected part of a graph.
    pub fn new(mut parts: Vec<Vec<C>>) -> Self {
        parts.sort_by_key(|candidates| std::cmp::Reverse(candidates.len()));
        let parts = parts.iter().filter(|candidates| !candidates.is_empty()).take(MOST_PARTS);
        Self { parts: parts.map(|candidates| Part::new(candidates)).collect(), placed: 0 }
    }

    /// Some more of `count` landmarks, each with a candidate in each part. `between` bounds the distance
    /// of two candidates, from what `describe` gives for them.
    ///
    /// A batch is swept in parallel, so it is chosen by the bound that the batches before it give.
    /// Batches grow as that bound gets better, and do not depend on the number of cores.
    pub fn next_batch<D>(
        &mut self,
        count: usize,
        describe: impl Fn(C) -> D,
        between: impl Fn(&D, &D) -> Cost,
    ) -> Vec<Vec<C>> {
        let mut batch = vec![Vec::new(); self.placed.max(2).min(count - self.placed)];
        self.placed += batch.len();
        for part in &mut self.parts {
            let taken = part.take(batch.len(), &describe, &between);
            for (sources, &candidate) in batch.iter_mut().zip(taken) {
                sources.push(candidate);
            }
        }
        batch
    }
}

struct Part<C> {
    candidates: Vec<C>,
    taken: Vec<C>,
}

impl<C: Copy> Part<C> {
    fn new(candidates: &[C]) -> Self {
        let mut rng = fastrand::Rng::with_seed(0);
        let candidates = rng.choose_multiple(candidates.iter().copied(), MOST_CANDIDATES);
        Self { candidates, taken: Vec::new() }
    }

    /// Takes more candidates, each the farthest from those taken before.
    fn take<D>(
        &mut self,
        count: usize,
        describe: impl Fn(C) -> D,
        between: impl Fn(&D, &D) -> Cost,
    ) -> &[C] {
        let rivals = self.candidates.iter().map(|&it| (INFINITE, it, describe(it)));
        let mut rivals: Vec<_> = rivals.collect();
        let first = self.taken.len();
        if first == 0 {
            // Whatever is farthest from any candidate lies at an edge.
            let edge = rivals.iter().max_by_key(|rival| between(&rivals[0].2, &rival.2));
            self.taken.extend(edge.map(|rival| rival.1));
        }
        for index in 0..first + count {
            if index == self.taken.len() {
                self.taken.extend(rivals.iter().max_by_key(|rival| rival.0).map(|rival| rival.1));
            }
            let taken = describe(self.taken[index]);
            for (gap, _, candidate) in &mut rivals {
                *gap = between(&taken, candidate).min(*gap);
            }
        }
        &self.taken[first..]
    }
}
