//! The paper's optional re-prioritisation, for the merged variants.
//!
//! A path between two components is least once it costs no more than the fmin of either, which may
//! be before the tree can take it. The two then stop aiming at each other.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::destinations::Destinations;
use super::meetings::Meeting;
use super::{Edge, Forest};
use crate::graph::{Cost, Graph, INFINITE, Node};
use crate::search::{Label, Labels};

/// A node that a terminal has reached, with a lower bound on its f.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Reached {
    f: Cost,
    g: Cost,
    node: Node,
    owner: usize,
}

#[derive(Clone, Default)]
struct Component {
    /// Its open nodes, and those that it lost to other components. Every path out of it passes one.
    frontier: BinaryHeap<Reverse<Reached>>,
    meetings: BinaryHeap<Reverse<Meeting>>,
}

pub(super) struct Confirmations {
    components: Vec<Component>,
    /// The paper's Q: confirmed paths by cost and ends. They are stored whole, since the labels
    /// along them may change.
    confirmed: BTreeMap<(Cost, [usize; 2]), Edge>,
}

impl Confirmations {
    pub fn new(terminals: usize) -> Self {
        Self { components: vec![Component::default(); terminals], confirmed: BTreeMap::new() }
    }

    /// Notes that a terminal reached a node, whether or not it won the label.
    pub fn reach(&mut self, forest: &Forest, node: Node, Label { g, owner, .. }: Label) {
        self.components[forest.component(owner)].frontier.push(Reverse(Reached {
            f: g,
            g,
            node,
            owner,
        }));
    }

    pub fn meet(&mut self, forest: &Forest, meeting: Meeting, owners: [usize; 2]) {
        for owner in owners {
            self.components[forest.component(owner)].meetings.push(Reverse(meeting));
        }
    }

    pub fn merge(&mut self, [stays, goes]: [usize; 2]) {
        let mut gone = std::mem::take(&mut self.components[goes]);
        self.components[stays].frontier.append(&mut gone.frontier);
        self.components[stays].meetings.append(&mut gone.meetings);
    }

    /// Confirms each path from a terminal's component that its fmin allows.
    pub fn confirm<G: Graph>(
        &mut self,
        terminal: usize,
        labels: &Labels,
        forest: &Forest,
        destinations: &mut Destinations<G>,
    ) {
        let component = &mut self.components[forest.component(terminal)];
        while let Some(&Reverse(meeting)) = component.meetings.peek()
            && meeting.cost <= component.fmin(labels, forest, destinations)
        {
            component.meetings.pop();
            if let Some(edge) = meeting.path(labels, forest)
                && edge.ends.iter().any(|&end| forest.joins(end, terminal))
                && destinations.lists.is_destination(forest, edge.ends[0], edge.ends[1])
            {
                destinations.lists.drop_pair(forest, edge.ends);
                self.confirmed.insert((meeting.cost, edge.ends), edge);
            }
        }
    }

    /// The cheapest confirmed path, if it costs no more than `limit`.
    pub fn take(&mut self, limit: Cost) -> Option<Edge> {
        Some(self.confirmed.first_entry().filter(|entry| entry.key().0 <= limit)?.remove())
    }
}

impl Component {
    fn fmin<G: Graph>(
        &mut self,
        labels: &Labels,
        forest: &Forest,
        destinations: &mut Destinations<G>,
    ) -> Cost {
        while let Some(Reverse(least)) = self.frontier.pop() {
            let passed = labels.get(least.node).is_some_and(|label| {
                forest.joins(label.owner, least.owner) && (label.closed || label.g < least.g)
            });
            if !passed {
                let f = destinations.f(forest, least.owner, least.node, least.g, least.f);
                self.frontier.push(Reverse(Reached { f, ..least }));
                if f == least.f {
                    return f;
                }
            }
        }
        INFINITE
    }
}
