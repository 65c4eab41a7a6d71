//! The queue and the memory that all searches share, and Dijkstra's search.

mod labels;
mod pages;
mod queue;

pub(crate) use labels::{Label, Labels};
pub(crate) use pages::Pages;
pub(crate) use queue::Queue;

use crate::Control;
use crate::error::{Error, Result};
use crate::graph::{Cost, Graph, Node};

/// What a search writes to. It is reused, and made ready in constant time.
#[derive(Default)]
pub(crate) struct Workspace {
    pub labels: Labels,
    pub queue: Queue,
}

impl Workspace {
    /// Forgets the last search, for one that has this many nodes and sources.
    pub fn reset(&mut self, nodes: usize, sources: usize) {
        self.labels.reset(nodes, sources);
        self.queue.reset();
    }
}

/// Fails once the plan is cancelled. It looks only now and then, so a loop may call it each turn.
#[inline]
pub(crate) fn poll(control: &Control, turn: u64) -> Result<()> {
    const TURNS: u32 = 1024;
    if !turn.is_multiple_of(TURNS.into()) {
        return Ok(());
    }
    control.spend(if turn > 0 { TURNS.into() } else { 0 });
    if control.is_cancelled() { Err(Error::cancelled()) } else { Ok(()) }
}

/// A least-cost path.
#[derive(Debug, Clone)]
pub(crate) struct Path {
    pub cost: Cost,
    /// From one end to the other, both included.
    pub nodes: Vec<Node>,
}

/// Dijkstra's search over all that `source` reaches. `settled` hears of each node when its label
/// is final.
pub(crate) fn sweep(
    graph: &impl Graph,
    source: Node,
    workspace: &mut Workspace,
    control: &Control,
    mut settled: impl FnMut(Node),
) -> Result<()> {
    workspace.reset(graph.nodes(), 1);
    let Workspace { labels, queue } = workspace;
    labels.set(source, Label::source(source, 0));
    queue.push(0, source);
    let coarseness = Queue::coarseness(graph.least_cost());
    let mut turn = 0;
    while let Some((_, node)) = queue.pop() {
        poll(control, turn)?;
        turn += 1;
        let Some(label) = labels.close(node) else { continue };
        settled(node);
        graph.neighbours(node, |next, cost| {
            let g = label.g + cost;
            if g < labels.g(next) {
                labels.set(next, Label::open(g, node, 0));
                queue.push(g >> coarseness, next);
            }
        });
    }
    Ok(())
}
