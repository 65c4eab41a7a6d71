//! Finds the path through a meeting. A search stores no parents: the batch and the lane that a path came
//! from are those whose costs add up.

use super::lanes::{self, LANES, Lanes, Word};
use super::layout::{Local, Rim, TileId, inwards, rim_cell};
use super::{Crossing, Search};
use crate::graph::Cost;

/// A cell of a tile whose distances to the rims are known.
#[derive(Clone, Copy)]
enum Waypoint {
    Terminal(usize),
    OnRim(Rim, usize),
}

impl<W: Word> Search<'_, W> {
    /// The path through two batches that have met at this cost, from the second one's owner to the
    /// first one's.
    pub fn path_through(&self, [newer, older]: [u32; 2], cost: Cost) -> Vec<Crossing> {
        let batch = self.batches[older as usize];
        let Some(rim) = batch.rim else {
            return self.way_back(newer, Waypoint::Terminal(batch.owner.into()), cost);
        };
        let g = |lane: usize| self.batch_costs[older as usize][lane].to_cost();
        let at = |lane| Waypoint::OnRim(rim.into(), lane);
        let lane = (0..LANES)
            .find(|&lane| g(lane) <= cost && g(lane) + self.cost_to(newer, at(lane)) == cost)
            .expect("some lane gave the meeting its cost");
        let mut path = self.way_back(older, at(lane), g(lane));
        Crossing::reverse_all(&mut path);
        path.extend(self.way_back(newer, at(lane), cost - g(lane)));
        path
    }

    /// The path to a batch's owner from a waypoint in its tile, which the batch reaches at cost `g`.
    fn way_back(&self, mut index: u32, mut at: Waypoint, mut g: Cost) -> Vec<Crossing> {
        let tiles = self.terminals.tiles;
        let mut path = Vec::new();
        loop {
            let batch = self.batches[index as usize];
            let (entry, g_at_entry) = match batch.rim.map(usize::from) {
                None => (Waypoint::Terminal(batch.owner.into()), 0),
                Some(rim) => {
                    let costs = &self.batch_costs[index as usize];
                    let inside = self.to_rim(batch.tile, at, rim);
                    let lane = (0..LANES)
                        .find(|&lane| (costs[lane] + W::from_table(inside[lane])).to_cost() == g)
                        .expect("some lane gave the batch its cost");
                    (Waypoint::OnRim(rim, lane), costs[lane].to_cost())
                }
            };
            if g > g_at_entry {
                let ends = [at, entry].map(|it| self.local(it));
                path.push(Crossing::new(tiles, batch.tile, ends, (g - g_at_entry) as u32));
            }
            let Waypoint::OnRim(rim, lane) = entry else { return path };
            let side = tiles.layout.sides_of(batch.tile)[rim];
            let (tile, rim) = tiles.layout.beside(side, 1 - inwards(rim));
            at = Waypoint::OnRim(rim, lane);
            g = g_at_entry;
            let earlier = self.batches_in(tile).find(|&(other, it)| {
                other < index && it.owner == batch.owner && self.cost_to(other, at) == g
            });
            index = earlier.expect("an earlier batch gave the lane its cost").0;
        }
    }

    /// The least cost at which a batch gets to a waypoint in its tile.
    fn cost_to(&self, index: u32, at: Waypoint) -> Cost {
        let batch = self.batches[index as usize];
        match (at, batch.rim) {
            (Waypoint::Terminal(terminal), _) => self.cost_to_terminal(index, terminal).to_cost(),
            (Waypoint::OnRim(rim, lane), None) => {
                self.terminals.all[usize::from(batch.owner)].to_rims[rim][lane].to_cost()
            }
            (Waypoint::OnRim(..), Some(entry)) => {
                let inside = Lanes::from_table(self.to_rim(batch.tile, at, entry.into()));
                lanes::least_sum(&self.batch_costs[index as usize], &inside).to_cost()
            }
        }
    }

    fn to_rim(&self, tile: TileId, at: Waypoint, to: Rim) -> &Lanes {
        match at {
            Waypoint::Terminal(terminal) => &self.terminals.all[terminal].to_rims[to],
            Waypoint::OnRim(rim, lane) => self.terminals.tiles.table(tile).distances(rim, lane, to),
        }
    }

    fn local(&self, at: Waypoint) -> Local {
        match at {
            Waypoint::Terminal(terminal) => {
                self.terminals.tiles.layout.locate(self.terminals.all[terminal].cell).1
            }
            Waypoint::OnRim(rim, lane) => rim_cell(rim, lane),
        }
    }
}
