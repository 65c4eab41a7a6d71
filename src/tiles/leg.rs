//! A* between two terminals.

use super::lanes::{self, Lanes, Word};
use super::{Crossing, Guide, Keys, Search, SideBounds, SideId, Terminals};
use crate::Control;
use crate::error::Result;
use crate::graph::{Cost, INFINITE};
use crate::heuristic::Weight;
use crate::search::poll;

/// The memory for one search at a time.
pub(crate) struct LegSearch<'a> {
    search: Search<'a, u32>,
    bounds: SideBounds<'a>,
}

impl<'a> LegSearch<'a> {
    pub fn new(terminals: &'a Terminals<'a>) -> Self {
        Self {
            search: Search::new(terminals, true),
            bounds: SideBounds::new(terminals, Weight::ONE),
        }
    }

    /// A least-cost path between two different terminals, or `None` if there is no path.
    pub fn find(
        &mut self,
        ends: [usize; 2],
        control: &Control,
    ) -> Result<Option<(Cost, Vec<Crossing>)>> {
        self.search.clear();
        self.bounds.clear();
        if let Some(path) = find(&mut self.search, &mut self.bounds, ends, control)? {
            return Ok(Some(path));
        }
        find(&mut Search::<u64>::new(self.search.terminals, true), &mut self.bounds, ends, control)
    }
}

/// Also gives `None` if the path's cost does not fit the lanes.
fn find<W: Word>(
    search: &mut Search<W>,
    bounds: &mut SideBounds,
    [from, to]: [usize; 2],
    control: &Control,
) -> Result<Option<(Cost, Vec<Crossing>)>> {
    let mut guide = Towards { bounds, target: to, cheapest: INFINITE, batches: [0; 2] };
    search.add_target(to);
    search.start_from(from, &mut guide);
    let mut turn = 0;
    while let Some((level, label)) = search.pop().filter(|&(level, _)| level < guide.cheapest) {
        poll(control, turn)?;
        turn += 1;
        search.expand(label, level, &mut guide);
    }
    Ok((guide.cheapest < INFINITE).then(|| {
        let mut path = search.path_through(guide.batches, guide.cheapest);
        Crossing::reverse_all(&mut path);
        (guide.cheapest, path)
    }))
}

struct Towards<'a, 'b> {
    bounds: &'b mut SideBounds<'a>,
    target: usize,
    /// The cheapest meeting with the target so far.
    cheapest: Cost,
    batches: [u32; 2],
}

impl<W: Word> Guide<W> for Towards<'_, '_> {
    #[inline]
    fn keys(&mut self, side: SideId, g: &Lanes<W>, _: usize, _: Cost) -> Keys<W> {
        let mut f = Lanes::UNREACHED;
        let least = lanes::lower_to_sum(&mut f, g, self.bounds.of_lanes(side, self.target));
        Keys { lanes: f, least }
    }

    fn least_key(&self, g: Cost) -> Cost {
        g
    }

    fn are_rivals(&self, _: usize, _: usize) -> bool {
        true
    }

    fn meet(&mut self, cost: Cost, batches: [u32; 2], _: [usize; 2]) {
        if cost < self.cheapest {
            self.cheapest = cost;
            self.batches = batches;
        }
    }
}
