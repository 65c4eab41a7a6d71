//! The 32 costs along a tile's side, and the vector operations on them.
//!
//! Each operation is a small function of its own, compiled once for each instruction set. The compiler
//! vectorises such loops reliably, and stops doing so once they are inlined into a larger function.

use std::ops::{Add, Deref, DerefMut};

use multiversion::multiversion;

use crate::graph::{Cost, INFINITE};

/// The cells along a side.
pub(crate) const LANES: usize = 32;

/// A bit for each lane.
pub(crate) type Mask = u32;

/// The integer in a lane. Tables and most searches use 32 bits, and a search for a very expensive path
/// is repeated with 64.
pub(crate) trait Word: Copy + Ord + Add<Output = Self> + From<u32> + Send + Sync {
    /// The cost of a lane that has no path. Two of these can be added without overflow.
    const UNREACHED: Self;

    /// A cost that does not fit becomes [`UNREACHED`](Self::UNREACHED).
    fn from_cost(cost: Cost) -> Self;

    fn to_cost(self) -> Cost;

    /// Converts an entry of a table.
    fn from_table(entry: u32) -> Self;
}

/// [`Word::UNREACHED`] in 32 bits.
pub(super) const FAR: u32 = u32::MAX / 2;

impl Word for u32 {
    const UNREACHED: Self = FAR;

    #[inline]
    fn from_cost(cost: Cost) -> Self {
        cost.min(FAR.into()) as u32
    }

    #[inline]
    fn to_cost(self) -> Cost {
        if self < FAR { self.into() } else { INFINITE }
    }

    #[inline]
    fn from_table(entry: u32) -> Self {
        entry
    }
}

impl Word for u64 {
    const UNREACHED: Self = INFINITE;

    #[inline]
    fn from_cost(cost: Cost) -> Self {
        cost.min(INFINITE)
    }

    #[inline]
    fn to_cost(self) -> Cost {
        self.min(INFINITE)
    }

    #[inline]
    fn from_table(entry: u32) -> Self {
        entry.to_cost()
    }
}

/// No lane is above [`Word::UNREACHED`].
#[derive(Clone, Copy, PartialEq)]
#[repr(align(64))]
pub(crate) struct Lanes<W = u32>(pub [W; LANES]);

impl<W> Deref for Lanes<W> {
    type Target = [W; LANES];

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<W> DerefMut for Lanes<W> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<W: Word> Lanes<W> {
    pub const UNREACHED: Self = Self([W::UNREACHED; LANES]);

    #[inline]
    pub fn from_table(entries: &Lanes) -> Self {
        Self(entries.map(W::from_table))
    }
}

/// The lanes of a mask, in ascending order.
#[inline]
pub(super) fn each(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize % LANES)?;
        mask &= mask - 1;
        Some(lane)
    })
}

/// Each lane's bit. Selecting from this is vectorised better than shifting.
static BITS: Lanes = {
    let mut bits = [0; LANES];
    let mut lane = 0;
    while lane < LANES {
        bits[lane] = 1 << lane;
        lane += 1;
    }
    Lanes(bits)
};

#[multiversion(targets = "simd")]
pub(crate) fn least<W: Word>(costs: &Lanes<W>) -> W {
    costs.iter().fold(W::UNREACHED, |least, &cost| least.min(cost))
}

/// The least and the greatest of the lanes that are reached.
#[multiversion(targets = "simd")]
pub(super) fn range(costs: &Lanes) -> (u32, u32) {
    let least = costs.iter().fold(FAR, |least, &cost| least.min(cost));
    // Adding one turns an unreached lane into zero, with no branch.
    let above = costs.iter().fold(0, |greatest, &cost| greatest.max((cost + 1) & FAR));
    (least, above.saturating_sub(1))
}

/// The least sum of two lanes in the same place.
#[multiversion(targets = "simd")]
pub(super) fn least_sum<W: Word>(a: &Lanes<W>, b: &Lanes<W>) -> W {
    a.iter().zip(b.iter()).fold(W::UNREACHED, |least, (&a, &b)| least.min(a + b))
}

/// The same costs in the lanes of `mask`, with the others unreached.
#[multiversion(targets = "simd")]
pub(super) fn only<W: Word>(costs: &Lanes<W>, mask: Mask) -> Lanes<W> {
    let mut kept = Lanes::UNREACHED;
    for lane in 0..LANES {
        kept[lane] = if mask & BITS[lane] == 0 { W::UNREACHED } else { costs[lane] };
    }
    kept
}

/// The lanes that are below a limit, and the least of the others.
#[multiversion(targets = "simd")]
pub(super) fn split_at<W: Word>(keys: &Lanes<W>, limit: W) -> (Mask, W) {
    let (mut below, mut least_other) = (0, W::UNREACHED);
    for lane in 0..LANES {
        let is_below = keys[lane] < limit;
        below |= if is_below { BITS[lane] } else { 0 };
        least_other = least_other.min(if is_below { W::UNREACHED } else { keys[lane] });
    }
    (below, least_other)
}

/// Lowers each lane to its offer. Returns the lanes that have fallen, and the least of those.
#[multiversion(targets = "simd")]
pub(super) fn lower<W: Word>(costs: &mut Lanes<W>, offers: &Lanes<W>) -> (Mask, W) {
    let (mut fallen, mut least) = (0, W::UNREACHED);
    for lane in 0..LANES {
        let falls = offers[lane] < costs[lane];
        fallen |= if falls { BITS[lane] } else { 0 };
        least = least.min(if falls { offers[lane] } else { W::UNREACHED });
        costs[lane] = costs[lane].min(offers[lane]);
    }
    (fallen, least)
}

/// Lowers each lane of `f` to `g + h`, and returns the least lane.
#[multiversion(targets = "simd")]
pub(crate) fn lower_to_sum<W: Word>(f: &mut Lanes<W>, g: &Lanes<W>, h: &Lanes) -> W {
    let mut least = W::UNREACHED;
    for lane in 0..LANES {
        f[lane] = f[lane].min(g[lane] + W::from(h[lane]));
        least = least.min(f[lane]);
    }
    least
}

/// Raises each bound to the difference between a lane's distance from a landmark and a target's.
#[multiversion(targets = "simd")]
pub(super) fn raise_to_gap(bounds: &mut Lanes, distances: &Lanes, target: u32) {
    for lane in 0..LANES {
        bounds[lane] = bounds[lane].max(distances[lane].abs_diff(target));
    }
}

/// The lanes that neither neighbour along the side reaches as cheaply. `steps[lane]` is the cost from
/// the lane before, and the first and the last are [`FAR`].
#[multiversion(targets = "simd")]
pub(super) fn undominated<W: Word>(costs: &Lanes<W>, steps: &[u32; LANES + 1]) -> Mask {
    let mut mask = 0;
    let before: [W; LANES] = std::array::from_fn(|lane| costs[lane.saturating_sub(1)]);
    let after: [W; LANES] = std::array::from_fn(|lane| costs[(lane + 1).min(LANES - 1)]);
    for lane in 0..LANES {
        let from_before = before[lane] + W::from_table(steps[lane]);
        let from_after = after[lane] + W::from_table(steps[lane + 1]);
        mask |= if costs[lane] < from_before.min(from_after) { BITS[lane] } else { 0 };
    }
    mask
}

/// The lanes that one terminal owns.
#[multiversion(targets = "simd")]
pub(super) fn owned_by(owners: &[u16; LANES], owner: u16) -> Mask {
    let mut mask = 0;
    for lane in 0..LANES {
        mask |= if owners[lane] == owner { BITS[lane] } else { 0 };
    }
    mask
}

#[multiversion(targets = "simd")]
pub(super) fn set_owner(owners: &mut [u16; LANES], mask: Mask, owner: u16) {
    for lane in 0..LANES {
        owners[lane] = if mask & BITS[lane] == 0 { owners[lane] } else { owner };
    }
}
