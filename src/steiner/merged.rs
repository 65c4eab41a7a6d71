//! S*-merged (Algorithms 3 to 5 of the paper), with its three rules HS, BS and MM.
//!
//! All components share one queue and one label for each node, which belongs to the terminal that
//! reaches it most cheaply. That loses nothing. On a least path between the two closest components
//! each node is nearest to the component at its own end, since a nearer one would be closer still.
//! So until that path is found, each half of it that is not closed has an open node with its true
//! g, and each rule's key for one of these nodes is at most the path's cost. The least key thus
//! bounds every path not yet found: it both confirms a path (the paper's property SP) and admits it
//! to the tree (property K). Merging components needs only their new name.
//!
//! On a graph that prunes its edges, the one across the middle may be seen from either end alone.
//! Both ends are then expanded, since the key leaves out the least edge cost.

use super::destinations::Destinations;
use super::meetings::{Meeting, Meetings};
use super::reprioritize::Confirmations;
use super::{Forest, Instance};
use crate::error::Result;
use crate::graph::{Cost, Graph, INFINITE, Node};
use crate::heuristic::Bound;
use crate::search::{Label, Labels, Queue, Workspace, poll};

/// What orders the open nodes: the key is the larger of the terms that the rule takes.
pub(super) trait Rule {
    /// Takes f = g + w h.
    const HEURISTIC: bool;
    /// Takes 2 g plus the least edge cost, so that two searches meet in the middle.
    const MIDDLE: bool;
}

/// S*-HS: Pohl's fmin condition.
pub(super) struct Hs;
/// S*-BS: Nicholson's gmin condition, which makes it the primal-dual algorithm.
pub(super) struct Bs;
/// S*-MM: both.
pub(super) struct Mm;

impl Rule for Hs {
    const HEURISTIC: bool = true;
    const MIDDLE: bool = false;
}

impl Rule for Bs {
    const HEURISTIC: bool = false;
    const MIDDLE: bool = true;
}

impl Rule for Mm {
    const HEURISTIC: bool = true;
    const MIDDLE: bool = true;
}

struct Search<'a, G> {
    bound: &'a Bound<'a, G>,
    labels: &'a mut Labels,
    queue: &'a mut Queue,
    forest: Forest,
    destinations: Destinations<'a, G>,
    /// Hears of every edge taken from a closed node to a node of another component, at its present cost.
    meetings: Meetings,
    confirmations: Option<Confirmations>,
}

pub(super) fn grow<R: Rule, G: Graph>(
    instance: &Instance<G>,
    workspace: &mut Workspace,
    mut expanded: impl FnMut(Node),
) -> Result<Forest> {
    let (graph, terminals) = (instance.bound.graph, instance.terminals);
    workspace.reset(graph.nodes(), terminals.len());
    let reprioritize = R::HEURISTIC && instance.config.reprioritize;
    let mut search = Search {
        bound: instance.bound,
        labels: &mut workspace.labels,
        queue: &mut workspace.queue,
        forest: Forest::new(terminals),
        destinations: Destinations::new(instance),
        meetings: Meetings::new(terminals.len()),
        confirmations: reprioritize.then(|| Confirmations::new(terminals.len())),
    };
    let sources = search.forest.components();
    if !reprioritize {
        search.forest.add_known(instance.known);
    }
    for owner in sources {
        search.open::<R>(terminals[owner], Label::source(terminals[owner], owner), 0);
    }
    for turn in 0.. {
        poll(instance.control, turn)?;
        let nominee = search.queue.pop();
        search.update_tree(nominee.map_or(INFINITE, |(level, _)| level));
        let Some((level, node)) = nominee.filter(|_| !search.forest.is_spanning()) else { break };
        let Some(label) = search.labels.get(node).filter(|label| !label.closed) else { continue };
        // Merges raise keys. Finding that out here spares a pass over the open set for each merge.
        let key = search.key::<R>(node, label, level);
        if key <= level {
            expanded(node);
            search.expand::<R>(node, label, level);
        } else if key < INFINITE {
            search.queue.push(key, node);
        }
    }
    Ok(search.forest)
}

impl<G: Graph> Search<'_, G> {
    /// A node's key, if that is above `level`.
    #[inline]
    fn key<R: Rule>(&mut self, node: Node, label: Label, level: Cost) -> Cost {
        let crossing = if G::PRUNES { 0 } else { self.bound.graph.least_cost() };
        let middle = if R::MIDDLE { 2 * label.g + crossing } else { 0 };
        if !R::HEURISTIC {
            return middle;
        }
        let f =
            self.destinations.f(&self.forest, label.owner, node, label.g, level.saturating_sub(1));
        // An f that ties with the level means that the heuristic has been exact so far. A grid has
        // countless such paths, and following one past the middle spares the search all the others.
        if f == level { f } else { f.max(middle) }
    }

    #[inline]
    fn open<R: Rule>(&mut self, node: Node, label: Label, level: Cost) {
        self.labels.set(node, label);
        self.bound.prefetch_beyond(label.parent, node, self.labels);
        let key = self.key::<R>(node, label, level);
        if key < INFINITE {
            self.queue.push(key, node);
        }
        if let Some(confirmations) = &mut self.confirmations {
            confirmations.reach(&self.forest, node, label);
        }
    }

    fn expand<R: Rule>(&mut self, node: Node, label: Label, level: Cost) {
        self.labels.close(node);
        // Confirming a pair's path takes all edges, as from a source.
        let parent = if self.confirmations.is_some() { node } else { label.parent };
        self.bound.graph.onward(parent, node, |next, cost| {
            let offer = Label::open(label.g + cost, node, label.owner);
            let Some(held) = self.labels.get(next) else {
                return self.open::<R>(next, offer, level);
            };
            let rival = held.owner != label.owner && !self.forest.joins(held.owner, label.owner);
            if offer.g < held.g {
                // A closed node opens again.
                let offer = Label { contested: held.contested || rival, ..offer };
                self.open::<R>(next, offer, level);
                if offer.contested {
                    self.meet_around(next, offer);
                }
            } else if rival {
                self.labels.set(next, Label { contested: true, ..held });
                self.meet(
                    Meeting { cost: offer.g + held.g, nodes: [node, next] },
                    [label.owner, held.owner],
                );
                if let Some(confirmations) = &mut self.confirmations {
                    confirmations.reach(&self.forest, next, offer);
                }
            }
        });
        if let Some(confirmations) = &mut self.confirmations {
            confirmations.confirm(label.owner, self.labels, &self.forest, &mut self.destinations);
        }
    }

    /// Records the meetings of a node that has a new label.
    #[cold]
    fn meet_around(&mut self, node: Node, label: Label) {
        self.bound.graph.neighbours(node, |next, cost| {
            if let Some(other) = self.labels.get(next)
                && other.closed
                && !self.forest.joins(label.owner, other.owner)
            {
                self.meet(
                    Meeting { cost: label.g + cost + other.g, nodes: [node, next] },
                    [label.owner, other.owner],
                );
            }
        });
    }

    fn meet(&mut self, meeting: Meeting, owners: [usize; 2]) {
        if self.meetings.add(meeting, owners)
            && let Some(confirmations) = &mut self.confirmations
        {
            confirmations.meet(&self.forest, meeting, owners);
        }
    }

    /// The paper's `UpdateSteinerTree_Merge`: accepts, cheapest first, the paths that cost no more
    /// than `level`, below which no path is still to be found.
    #[inline]
    fn update_tree(&mut self, level: Cost) {
        loop {
            let met = self.meetings.cheapest().filter(|meeting| meeting.cost <= level);
            let limit = met.map_or(level, |meeting| meeting.cost);
            let edge =
                match (self.confirmations.as_mut().and_then(|stored| stored.take(limit)), met) {
                    (Some(edge), _) => {
                        Some(edge).filter(|edge| !self.forest.joins(edge.ends[0], edge.ends[1]))
                    }
                    (None, Some(meeting)) => {
                        self.meetings.remove_cheapest();
                        meeting.path(self.labels, &self.forest)
                    }
                    (None, None) => return,
                };
            if let Some(edge) = edge {
                let merged = self.forest.add(edge);
                if let Some(confirmations) = &mut self.confirmations {
                    confirmations.merge(merged);
                }
            }
        }
    }
}
