//! S*-unmerged (Algorithms 1 and 2 of the paper): one A* for each terminal, all on one queue.
//!
//! A search that pops one of its destinations does so at the least f of all searches, so the path
//! enters the tree at once. That leaves nothing for re-prioritisation to do.

use super::destinations::Destinations;
use super::{Edge, Forest, Instance};
use crate::error::{Error, Result};
use crate::graph::{Cost, Graph, INFINITE, Node};
use crate::search::{Label, Labels, Path, Workspace, poll};

/// Each search has labels of its own, so memory can grow as terminals times nodes.
pub(super) fn check_memory(bytes: usize) -> Result<()> {
    if bytes > 2 << 30 {
        let message = "variant: `unmerged` needs over 2 GB for this mission; use `mm`";
        return Err(Error::parameter(message));
    }
    Ok(())
}

/// One terminal's label for one node.
#[derive(Clone, Copy)]
struct Visit {
    g: Cost,
    node: Node,
    owner: u32,
    /// The visit that this one came from; itself at a terminal.
    parent: u32,
    /// An earlier visit of the same node; itself at the first.
    earlier: u32,
    closed: bool,
}

/// All visits. A node's label only names visits: its g is the first, and its parent the latest.
struct Visits<'a> {
    all: Vec<Visit>,
    labels: &'a mut Labels,
}

impl Visits<'_> {
    fn of(&self, node: Node) -> impl Iterator<Item = u32> {
        let latest = self.labels.get(node).map(|label| label.parent);
        chain(latest, |index| self.all[index as usize].earlier)
    }

    /// The first visit of a node that has one. The terminals' own come before all others.
    fn first_of(&self, node: Node) -> usize {
        self.labels.g(node) as usize
    }

    /// Opens a node for a terminal and gives the visit, unless the terminal has as good a path.
    fn offer(&mut self, node: Node, owner: u32, g: Cost, parent: Option<u32>) -> Option<u32> {
        let known = self.of(node).find(|&index| self.all[index as usize].owner == owner);
        if let Some(index) = known {
            let visit = &mut self.all[index as usize];
            return (g < visit.g).then(|| {
                *visit = Visit { g, parent: parent.unwrap_or(index), closed: false, ..*visit };
                index
            });
        }
        let index = self.all.len() as u32;
        let earlier = self.of(node).next().unwrap_or(index);
        self.all.push(Visit {
            g,
            node,
            owner,
            parent: parent.unwrap_or(index),
            earlier,
            closed: false,
        });
        let first = self.labels.get(node).map_or(index.into(), |label| label.g);
        self.labels.set(node, Label::open(first, index, 0));
        Some(index)
    }
}

/// Follows links until one leads to itself.
fn chain(first: Option<u32>, link: impl Fn(u32) -> u32) -> impl Iterator<Item = u32> {
    std::iter::successors(first, move |&index| Some(link(index)).filter(|&next| next != index))
}

pub(super) fn grow<G: Graph>(
    instance: &Instance<G>,
    workspace: &mut Workspace,
    mut expanded: impl FnMut(Node),
) -> Result<Forest> {
    let (graph, terminals) = (instance.bound.graph, instance.terminals);
    workspace.reset(graph.nodes(), 1);
    let Workspace { labels, queue } = workspace;
    let mut forest = Forest::new(terminals);
    let mut destinations = Destinations::new(instance);
    let sources = forest.components();
    let mut visits = Visits { all: Vec::new(), labels };

    for &owner in &sources {
        if let Some(index) = visits.offer(terminals[owner], owner as u32, 0, None) {
            queue.push(0, index);
        }
    }
    for turn in 0.. {
        poll(instance.control, turn)?;
        let Some((level, index)) = queue.pop().filter(|_| !forest.is_spanning()) else { break };
        let Visit { g, node, owner, closed, .. } = visits.all[index as usize];
        if closed {
            continue;
        }
        let terminal = sources.get(visits.first_of(node)).copied();
        let reached = terminal.filter(|&terminal| !forest.joins(terminal, owner as usize));
        // Short of a destination, one more edge is needed whatever the heuristic says.
        let least = if reached.is_some() { g } else { g + graph.least_cost() };
        let f = destinations.f(&forest, owner as usize, node, g, level).max(least);
        if f > level || f >= INFINITE {
            if f < INFINITE {
                queue.push(f, index);
            }
            continue;
        }
        expanded(node);
        visits.all[index as usize].closed = true;

        if let Some(terminal) = reached {
            let back = chain(Some(index), |index| visits.all[index as usize].parent);
            let nodes = back.map(|index| visits.all[index as usize].node).collect();
            forest.add(Edge { ends: [terminal, owner as usize], path: Path { cost: g, nodes } });
        }
        graph.neighbours(node, |next, cost| {
            if let Some(visit) = visits.offer(next, owner, g + cost, Some(index)) {
                queue.push(destinations.f(&forest, owner as usize, next, g + cost, level), visit);
            }
        });
        check_memory(size_of_val(&visits.all[..]))?;
    }
    Ok(forest)
}
