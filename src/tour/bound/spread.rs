//! Turns the surplus of links at each node into a change of the penalties.
//!
//! Goals on a map lie in rooms and dead ends. To prove that a route must enter one *and leave it*,
//! the penalties of all its goals have to move together, by about the length of the way in. The
//! plain subgradient gets there slowly, as the whole group lacks just one link. So the summed
//! surplus of a group moves all of its members here, in proportion to how far off the group lies.

use crate::tour::linkage::Sets;
use crate::tour::table::Table;

/// How much a node counts alone, in a cluster and in a branch.
const ALONE: f32 = 0.1;
const CLUSTER: f32 = 0.5;
const BRANCH: f32 = 0.3;
/// The most surplus that is acted on. A large group with more would overshoot by far.
const LIMIT: f32 = 3.0;

/// A group that is part of a larger one.
#[derive(Clone, Copy)]
struct Group {
    id: u32,
    parent: u32,
    /// How far off it lies.
    gap: f32,
}

/// Two nested families of groups, in which ids below the count of nodes hold those nodes. Each group
/// comes before its parent.
pub(super) struct Spread {
    families: [Vec<Group>; 2],
    /// The gap that every node has on its own.
    least_gap: f32,
    sums: Vec<f32>,
}

impl Spread {
    pub fn new(table: &Table) -> Self {
        let weight: f32 = table.tree.iter().map(|edge| edge.2 as f32).sum();
        Self {
            families: [clusters(table), branches(table)],
            least_gap: ALONE * weight / table.nodes() as f32,
            sums: vec![0.0; 2 * table.nodes()],
        }
    }

    /// Adds `step` times the change that `surplus` calls for to the penalties. Both are by node.
    pub fn apply(&mut self, surplus: &[f32], step: f32, penalties: &mut [f32]) {
        let sums = &mut self.sums[..];
        for family in &self.families {
            sums[..surplus.len()].copy_from_slice(surplus);
            sums[surplus.len()..].fill(0.0);
            for group in family {
                sums[group.parent as usize] += sums[group.id as usize];
            }
            // The surplus of all nodes sums to zero, which leaves the root without a change.
            for group in family.iter().rev() {
                let own = group.gap * sums[group.id as usize].clamp(-LIMIT, LIMIT);
                sums[group.id as usize] = sums[group.parent as usize] + own;
            }
            for (penalty, change) in penalties.iter_mut().zip(&*sums) {
                *penalty += step * change;
            }
        }
        for (penalty, surplus) in penalties.iter_mut().zip(surplus) {
            *penalty += step * self.least_gap * surplus.clamp(-LIMIT, LIMIT);
        }
    }
}

/// The sets that Kruskal's algorithm forms, each with the width of the moat around it.
fn clusters(table: &Table) -> Vec<Group> {
    let mut sets = Sets::new(table.nodes());
    // For each set: its group, and the length of the edge that completed it.
    let mut tops: Vec<_> = (0..table.nodes() as u32).map(|node| (node, 0)).collect();
    let mut groups = Vec::with_capacity(2 * table.tree.len());
    for (parent, &(a, b, length)) in (table.nodes() as u32..).zip(&table.tree) {
        for (id, height) in [a, b].map(|node| tops[sets.find(node)]) {
            groups.push(Group { id, parent, gap: CLUSTER * (length - height) as f32 });
        }
        sets.unite(a, b);
        tops[sets.find(a)] = (parent, length);
    }
    groups
}

/// The branches of the tree, each with the length of the edge that it hangs by.
fn branches(table: &Table) -> Vec<Group> {
    // A node moves with every branch that holds it, and in a large tree those are many.
    let weight = BRANCH * (80.0 / table.nodes() as f32).min(1.0).sqrt();
    let hung = table.hang(0).into_iter().rev();
    hung.map(|(node, parent, length)| Group {
        id: node as u32,
        parent: parent as u32,
        gap: weight * length as f32,
    })
    .collect()
}
