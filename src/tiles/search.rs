//! A best-first search from some terminals whose queue holds sides. A [`Guide`] gives the keys, and
//! receives the places where searches meet.
//!
//! Each lane of a side has a cost and an owner, as a node has in the search on cells. A lane whose cost
//! falls is open towards the side's other tile. Open lanes of one owner enter that tile together, as a
//! *batch*. Two searches meet in a tile that batches of both have entered.

use super::lanes::{self, LANES, Lanes, Mask, Word};
use super::layout::{RIMS, Rim, TileId, inwards};
use super::table::RimCosts;
use super::{SideId, Terminals};
use crate::graph::{Cost, INFINITE, STEP};
use crate::search::Queue;

/// Lanes whose keys are at most this far above the least are expanded with it. A few of them then open
/// again, but most sides are expanded only once.
pub(crate) const SLACK: Cost = 8 * STEP.straight;

const NONE: u32 = u32::MAX;

/// Lower bounds on the cost of the paths that a search still looks for, through each lane of a side.
pub(crate) struct Keys<W> {
    pub lanes: Lanes<W>,
    pub least: W,
}

pub(crate) trait Guide<W> {
    /// The keys of the lanes that `owner` reaches at cost `g`. One above `level` plus [`SLACK`] may be
    /// too low, as long as it stays above that.
    fn keys(&mut self, side: SideId, g: &Lanes<W>, owner: usize, level: Cost) -> Keys<W>;

    /// A key that lanes with at least this cost need not be queued below.
    fn least_key(&self, g: Cost) -> Cost;

    /// Whether a path between these terminals is wanted.
    fn are_rivals(&self, a: usize, b: usize) -> bool;

    /// Receives the cost of a path through two batches, of which the first is the newer.
    fn meet(&mut self, cost: Cost, batches: [u32; 2], owners: [usize; 2]);
}

struct Label<W> {
    g: Lanes<W>,
    owners: [u16; LANES],
    has_one_owner: bool,
    /// The lanes that have yet to enter each of the side's two tiles.
    open: [Mask; 2],
    /// Its key in the queue, or infinity.
    queued: Cost,
    side: SideId,
    /// Another owner's label for the same side, if labels are not shared.
    other: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Batch {
    pub tile: TileId,
    /// `None` for a terminal's own start in its tile.
    pub rim: Option<u8>,
    pub owner: u16,
    /// The batch that entered the same tile before.
    earlier: u32,
}

pub(crate) struct Search<'a, W> {
    pub(super) terminals: &'a Terminals<'a>,
    /// Whether all terminals compete for one label on each side. If not, each has labels of its own,
    /// and meets only the other terminals themselves.
    shares_labels: bool,
    labels: Vec<Label<W>>,
    /// For each side, its latest label.
    label_of: Vec<u32>,
    pub(super) batches: Vec<Batch>,
    /// The lanes of each batch.
    pub(super) batch_costs: Vec<Lanes<W>>,
    /// For each tile, the latest batch that has entered it.
    latest_batch: Vec<u32>,
    queue: Queue,
}

impl<'a, W: Word> Search<'a, W> {
    pub fn new(terminals: &'a Terminals<'a>, shares_labels: bool) -> Self {
        let layout = terminals.tiles.layout;
        let mut queue = Queue::default();
        queue.reset();
        Self {
            terminals,
            shares_labels,
            labels: Vec::new(),
            label_of: vec![NONE; layout.sides()],
            batches: Vec::new(),
            batch_costs: Vec::new(),
            latest_batch: vec![NONE; layout.tiles()],
            queue,
        }
    }

    pub(super) fn clear(&mut self) {
        for label in self.labels.drain(..) {
            self.label_of[label.side.index()] = NONE;
        }
        for batch in self.batches.drain(..) {
            self.latest_batch[batch.tile.index()] = NONE;
        }
        self.batch_costs.clear();
        self.queue.reset();
    }

    /// How many batches have entered a tile.
    pub fn expanded(&self) -> u64 {
        self.batches.len() as u64
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.labels[..]) + size_of_val(&self.batch_costs[..])
    }

    pub fn owner(&self, batch: u32) -> usize {
        self.batches[batch as usize].owner.into()
    }

    /// Lets searches find a terminal, without searching from it.
    pub(super) fn add_target(&mut self, terminal: usize) {
        self.record(self.terminals.all[terminal].tile, None, terminal, &Lanes::UNREACHED);
    }

    /// Comes before the first [`pop`](Self::pop).
    pub fn start_from(&mut self, terminal: usize, guide: &mut impl Guide<W>) {
        let start = &self.terminals.all[terminal];
        let offers = start.to_rims.each_ref().map(Lanes::from_table);
        let batch = self.record(start.tile, None, terminal, &Lanes::UNREACHED);
        self.enter(batch, &offers, 0, guide);
    }

    /// The least key, and the label to [`expand`](Self::expand) for it.
    #[inline]
    pub fn pop(&mut self) -> Option<(Cost, u32)> {
        loop {
            let (key, label) = self.queue.pop()?;
            if self.labels[label as usize].queued == key {
                return Some((key, label));
            }
        }
    }

    /// Expands the open lanes of a label whose keys are near `level`, and queues it again for the rest.
    pub fn expand(&mut self, index: u32, level: Cost, guide: &mut impl Guide<W>) {
        let label = &mut self.labels[index as usize];
        label.queued = INFINITE;
        let side = label.side;
        let mut waiting = label.open[0] | label.open[1];
        while waiting != 0 {
            let label = &self.labels[index as usize];
            let owner = label.owners[waiting.trailing_zeros() as usize];
            let own_lanes =
                if label.has_one_owner { !0 } else { lanes::owned_by(&label.owners, owner) };
            let open = waiting & own_lanes;
            waiting &= !own_lanes;
            let keys = guide.keys(side, &lanes::only(&label.g, open), owner.into(), level);
            if keys.least.to_cost() > level {
                self.enqueue(index, keys.least.to_cost());
                continue;
            }
            let (due, next_key) = lanes::split_at(&keys.lanes, W::from_cost(level + SLACK + 1));
            let g = if label.has_one_owner { label.g } else { lanes::only(&label.g, own_lanes) };
            // Both directions are closed first, since entering one tile may open lanes again.
            let entering = label.open.map(|lanes| lanes & open & due);
            self.labels[index as usize].open = label.open.map(|lanes| lanes & !(open & due));
            self.enqueue(index, next_key.to_cost());
            for (direction, lanes) in entering.into_iter().enumerate().filter(|it| it.1 != 0) {
                let (tile, rim) = self.terminals.tiles.layout.beside(side, direction);
                let table = self.terminals.tiles.table(tile);
                let lanes = lanes & table.useful_lanes(rim, &g);
                if lanes != 0 {
                    let mut offers = [Lanes::UNREACHED; RIMS];
                    table.cross(rim, &g, lanes, &mut offers);
                    let batch = self.record(tile, Some(rim), owner.into(), &lanes::only(&g, lanes));
                    self.enter(batch, &offers, level, guide);
                }
            }
        }
    }

    #[inline]
    fn record(&mut self, tile: TileId, rim: Option<Rim>, owner: usize, g: &Lanes<W>) -> u32 {
        let index = self.batches.len() as u32;
        let earlier = std::mem::replace(&mut self.latest_batch[tile.index()], index);
        let rim = rim.map(|rim| rim as u8);
        self.batches.push(Batch { tile, rim, owner: owner as u16, earlier });
        self.batch_costs.push(*g);
        index
    }

    /// The batches that have entered a tile, the latest first.
    #[inline]
    pub(super) fn batches_in(&self, tile: TileId) -> impl Iterator<Item = (u32, Batch)> {
        let mut next = self.latest_batch[tile.index()];
        std::iter::from_fn(move || {
            let batch = *self.batches.get(next as usize)?;
            Some((std::mem::replace(&mut next, batch.earlier), batch))
        })
    }

    /// The least cost at which a batch gets to a terminal in its tile.
    #[inline]
    pub(super) fn cost_to_terminal(&self, index: u32, terminal: usize) -> W {
        let batch = self.batches[index as usize];
        match batch.rim {
            None => W::from_table(self.terminals.within_tile(batch.owner.into(), terminal)),
            Some(rim) => {
                let to_rim = &self.terminals.all[terminal].to_rims[usize::from(rim)];
                lanes::least_sum(&self.batch_costs[index as usize], &Lanes::from_table(to_rim))
            }
        }
    }

    /// Has the newest batch meet its rivals, and lowers the sides of its tile to its offers.
    fn enter(&mut self, index: u32, offers: &RimCosts<W>, level: Cost, guide: &mut impl Guide<W>) {
        let Batch { tile, owner, .. } = self.batches[index as usize];
        for (other, rival) in self.batches_in(tile) {
            let owners = [owner, rival.owner].map(usize::from);
            if rival.owner == owner || !guide.are_rivals(owners[0], owners[1]) {
                continue;
            }
            let cost = match rival.rim {
                None => self.cost_to_terminal(index, owners[1]),
                Some(_) if !self.shares_labels => continue,
                Some(rim) => {
                    lanes::least_sum(&offers[usize::from(rim)], &self.batch_costs[other as usize])
                }
            };
            if cost < W::UNREACHED {
                guide.meet(cost.to_cost(), [index, other], owners);
            }
        }
        let tiles = self.terminals.tiles;
        let free = tiles.table(tile).free;
        for (rim, side) in tiles.layout.sides_of(tile).into_iter().enumerate() {
            if free[rim] == 0 {
                continue;
            }
            let index = self.label_for(side, owner);
            let label = &mut self.labels[index as usize];
            let (fallen, least) = lanes::lower(&mut label.g, &offers[rim]);
            if fallen == 0 {
                continue;
            }
            label.open[inwards(rim)] &= !fallen;
            label.open[1 - inwards(rim)] |= fallen;
            if !label.has_one_owner || label.owners[0] != owner {
                label.has_one_owner = false;
                lanes::set_owner(&mut label.owners, fallen, owner);
            }
            if label.queued > level.max(guide.least_key(least.to_cost())) {
                let keys =
                    guide.keys(side, &lanes::only(&offers[rim], fallen), owner.into(), level);
                self.enqueue(index, keys.least.to_cost().max(level));
            }
        }
    }

    #[inline]
    fn label_for(&mut self, side: SideId, owner: u16) -> u32 {
        let latest = self.label_of[side.index()];
        let mut index = latest;
        while let Some(label) = self.labels.get(index as usize) {
            if self.shares_labels || label.owners[0] == owner {
                return index;
            }
            index = label.other;
        }
        index = self.labels.len() as u32;
        self.label_of[side.index()] = index;
        self.labels.push(Label {
            g: Lanes::UNREACHED,
            owners: [owner; LANES],
            has_one_owner: true,
            open: [0; 2],
            queued: INFINITE,
            side,
            other: latest,
        });
        index
    }

    #[inline]
    fn enqueue(&mut self, index: u32, key: Cost) {
        let label = &mut self.labels[index as usize];
        if key < label.queued {
            label.queued = key;
            self.queue.push(key, index);
        }
    }
}
