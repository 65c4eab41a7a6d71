//! The S* family on the sides of [tiles](crate::tiles).
//!
//! The rules are those of `merged` and `unmerged`, with a lane in place of a node. The keys leave out
//! the least edge cost, since two sides may share a cell. Re-prioritisation is not applied.

use multiversion::multiversion;

use super::destinations::{DestinationLists, Listed};
use super::meetings::{Meeting, Meetings};
use super::{Edge, Forest, kruskal, unmerged};
use crate::error::Result;
use crate::graph::{Cost, INFINITE, Node};
use crate::heuristic::Weight;
use crate::search::{Path, poll};
use crate::tiles::lanes::{self, LANES, Lanes, Word};
use crate::tiles::{
    Crossing, Guide, Keys, LegSearch, SLACK, Search, SideBounds, SideId, Terminals,
};
use crate::{Config, Control, Variant};

/// A Steiner tree to find.
pub(crate) struct TiledInstance<'a> {
    pub terminals: &'a Terminals<'a>,
    /// The terminals' nodes on the grid, which tell those in one cell.
    pub nodes: &'a [Node],
    /// The bound between each pair of terminals, row by row. It is infinite if no path joins them.
    pub lower: &'a [Cost],
    /// Edges that are known to lie in one least tree.
    pub known: &'a [Edge],
    pub config: &'a Config,
    pub control: &'a Control,
}

pub(crate) struct TiledForest {
    /// Its edges have no nodes.
    pub forest: Forest,
    /// The path of each edge that the search has found, by the edge's index.
    pub paths: Vec<(usize, Vec<Crossing>)>,
    /// How often the search has crossed a tile.
    pub expanded: u64,
}

impl TiledForest {
    fn add(&mut self, ends: [usize; 2], cost: Cost, path: Vec<Crossing>) {
        self.paths.push((self.forest.edges.len(), path));
        self.forest.add(Edge { ends, path: Path { cost, nodes: Vec::new() } });
    }
}

/// Grows the tree with the configured variant.
pub(crate) fn grow_on_tiles(instance: &TiledInstance) -> Result<TiledForest> {
    let mut tree =
        TiledForest { forest: Forest::new(instance.nodes), paths: Vec::new(), expanded: 0 };
    let sources = tree.forest.components();
    if instance.config.variant == Variant::Kruskal {
        grow_from_all_distances(instance, &sources, &mut tree)?;
        return Ok(tree);
    }
    tree.forest.add_known(instance.known);
    grow::<u32>(instance, &sources, &mut tree)?;
    // This does nothing, unless some edge costs too much for 32 bits.
    grow::<u64>(instance, &sources, &mut tree)?;
    Ok(tree)
}

fn grow_from_all_distances(
    instance: &TiledInstance,
    sources: &[usize],
    tree: &mut TiledForest,
) -> Result<()> {
    let TiledInstance { terminals, nodes, lower, control, .. } = *instance;
    let mut legs = LegSearch::new(terminals);
    let pairs = kruskal::pairs_by_distance(sources, |a, others| {
        poll(control, 0)?;
        let (distances, crossings) = terminals.distances_from(a);
        tree.expanded += crossings;
        let distance = |&b: &usize| {
            if distances[b] < INFINITE || lower[a * nodes.len() + b] >= INFINITE {
                return Ok(distances[b]);
            }
            Ok(legs.find([a, b], control)?.map_or(INFINITE, |(cost, _)| cost))
        };
        others.iter().map(distance).collect()
    })?;
    for [a, b] in pairs {
        if !tree.forest.joins(a, b)
            && let Some((cost, path)) = legs.find([a, b], control)?
        {
            tree.add([a, b], cost, path);
        }
    }
    Ok(())
}

/// Adds the edges whose costs fit the lanes.
fn grow<W: Word>(
    instance: &TiledInstance,
    sources: &[usize],
    tree: &mut TiledForest,
) -> Result<()> {
    let TiledInstance { terminals, nodes, lower, config, control, .. } = *instance;
    let has_earlier_partner =
        |&it: &usize| lower[it * nodes.len()..][..it].iter().any(|&bound| bound < INFINITE);
    let edges = (0..nodes.len()).filter(has_earlier_partner).count();
    if tree.forest.edges.len() == edges {
        return Ok(());
    }
    let weight = Weight::new(config.weight);
    let mut search = Search::<W>::new(terminals, config.variant != Variant::Unmerged);
    let mut guide = Rule {
        takes_heuristic: config.variant != Variant::Bs,
        meets_in_middle: matches!(config.variant, Variant::Mm | Variant::Bs),
        tree,
        destinations: DestinationLists::new(lower, nodes.len(), weight),
        bounds: SideBounds::new(terminals, weight),
        meetings: Meetings::new(nodes.len()),
    };
    for &terminal in sources {
        poll(control, 0)?;
        search.start_from(terminal, &mut guide);
    }
    loop {
        poll(control, 0)?;
        let nominee = search.pop();
        guide.update_tree(&search, nominee.map_or(INFINITE, |(level, _)| level));
        let Some((level, label)) = nominee else { break };
        if guide.tree.forest.edges.len() == edges {
            break;
        }
        search.expand(label, level, &mut guide);
        if config.variant == Variant::Unmerged {
            unmerged::check_memory(search.bytes())?;
        }
    }
    tree.expanded += search.expanded();
    Ok(())
}

/// What orders the open lanes: the key is the larger of the terms that the variant takes.
struct Rule<'a, 'b> {
    /// Takes f = g + w h.
    takes_heuristic: bool,
    /// Takes 2 g.
    meets_in_middle: bool,
    tree: &'b mut TiledForest,
    destinations: DestinationLists<'a>,
    bounds: SideBounds<'a>,
    meetings: Meetings,
}

impl Rule<'_, '_> {
    /// Accepts, cheapest first, the paths that cost no more than `level`.
    fn update_tree<W: Word>(&mut self, search: &Search<W>, level: Cost) {
        while let Some(Meeting { cost, nodes: batches }) = self.meetings.cheapest()
            && cost <= level
        {
            self.meetings.remove_cheapest();
            let [to, from] = batches.map(|batch| search.owner(batch));
            if !self.tree.forest.joins(from, to) {
                self.tree.add([from, to], cost, search.path_through(batches, cost));
            }
        }
    }
}

impl<W: Word> Guide<W> for Rule<'_, '_> {
    fn keys(&mut self, side: SideId, g: &Lanes<W>, owner: usize, level: Cost) -> Keys<W> {
        if !self.takes_heuristic {
            return keys(g, g, W::UNREACHED, true, W::UNREACHED);
        }
        let least_g = lanes::least(g).to_cost();
        let floor = level.max(Guide::<W>::least_key(self, least_g)) + SLACK;
        let mut f = Lanes::UNREACHED;
        // Destinations are skipped if their f is above `reach` in all lanes. It is at least `skipped`.
        let (mut reach, mut skipped) = (INFINITE, INFINITE);
        for index in 0.. {
            let forest = &self.tree.forest;
            let terminal = match self.destinations.get(forest, owner, index, least_g, reach, floor)
            {
                Listed::Terminal(terminal) => terminal,
                Listed::NoneBelow(bound) => {
                    skipped = skipped.min(bound);
                    break;
                }
            };
            let bound = least_g + self.bounds.of_whole_side(side, terminal);
            if bound > reach {
                skipped = skipped.min(bound);
            } else {
                let least_f = lanes::lower_to_sum(&mut f, g, self.bounds.of_lanes(side, terminal));
                reach = floor.max(least_f.to_cost() + SLACK);
            }
        }
        keys(&f, g, W::from_cost(skipped), self.meets_in_middle, W::from_cost(level))
    }

    #[inline]
    fn least_key(&self, g: Cost) -> Cost {
        if self.meets_in_middle { 2 * g } else { g }
    }

    #[inline]
    fn are_rivals(&self, a: usize, b: usize) -> bool {
        !self.tree.forest.joins(a, b)
    }

    #[inline]
    fn meet(&mut self, cost: Cost, batches: [u32; 2], owners: [usize; 2]) {
        self.meetings.add(Meeting { cost, nodes: batches }, owners);
    }
}

/// No f is taken to be above `cap`. A lane whose f ties with `level` may pass the middle, as in `merged`.
#[multiversion(targets = "simd")]
fn keys<W: Word>(f: &Lanes<W>, g: &Lanes<W>, cap: W, meets_in_middle: bool, level: W) -> Keys<W> {
    let mut keys = Keys { lanes: Lanes::UNREACHED, least: W::UNREACHED };
    for lane in 0..LANES {
        let least = if meets_in_middle && f[lane] != level { g[lane] + g[lane] } else { g[lane] };
        keys.lanes[lane] = f[lane].min(cap).max(least).min(W::UNREACHED);
        keys.least = keys.least.min(keys.lanes[lane]);
    }
    keys
}
