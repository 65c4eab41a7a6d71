//! A volume as cubes on a lattice, whose sides are powers of two.

use std::ops::Range;

/// The values of a voxel, which are those of an occupancy grid. Where several meet in one voxel,
/// the greatest holds.
pub(crate) const UNKNOWN: i8 = -1;
pub(crate) const FREE: i8 = 0;
pub(crate) const OCCUPIED: i8 = 100;

/// The most nodes or points that a volume may have.
pub(super) const MAX_ITEMS: usize = 50_000_000;

/// The leaves among the eight halves of a cube. Half `i` is the upper one in x, y and z where bit
/// 0, 1 and 2 of `i` is set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Siblings {
    /// The least x, y and z of the cube's finest voxels.
    pub key: [u16; 3],
    /// A half is two to the power of this many of them wide.
    pub level: u8,
    /// A bit for each half that is free or occupied throughout, and for each that is occupied.
    pub known: u8,
    pub occupied: u8,
}

impl Siblings {
    /// The least key of a half.
    #[inline]
    pub fn key_of(self, half: u32) -> [u16; 3] {
        let along = |axis: usize| self.key[axis] | ((half >> axis & 1) as u16) << self.level;
        [along(0), along(1), along(2)]
    }

    /// The least key and the value of each leaf.
    #[inline]
    pub fn leaves(self) -> impl Iterator<Item = ([u16; 3], i8)> {
        let value = move |half: u32| if self.occupied >> half & 1 == 1 { OCCUPIED } else { FREE };
        halves(self.known).map(move |half| (self.key_of(half), value(half)))
    }

    /// The keys that its leaves span along an axis.
    #[inline]
    pub fn span(self, axis: usize) -> Range<i64> {
        const UPPER: [u8; 3] = [0b1010_1010, 0b1100_1100, 0b1111_0000];
        let (first, side) = (i64::from(self.key[axis]), 1 << self.level);
        let (has_lower, has_upper) =
            (self.known & !UPPER[axis] != 0, self.known & UPPER[axis] != 0);
        first + side * i64::from(!has_lower)..first + side * (1 + i64::from(has_upper))
    }
}

/// The indices of the bits that are set, ascending.
#[inline]
pub(super) fn halves(mut bits: u8) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let half = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(half)
    })
}

#[derive(Debug, PartialEq)]
pub(super) struct Leaves {
    /// Metres from one key to the next.
    pub resolution: f64,
    /// The fractional key of zero metres.
    pub zero: f64,
    /// The box of what is known.
    pub keys: [Range<i64>; 3],
    /// The value of what no leaf covers.
    pub rest: i8,
    pub all: Vec<Siblings>,
}

/// Refuses a count of nodes or points that is past the limit.
pub(super) fn check_count(count: usize, what: &str) -> Result<(), String> {
    if count > MAX_ITEMS {
        return Err(format!(
            "it has more than the limit of {} million {what}",
            MAX_ITEMS / 1_000_000
        ));
    }
    Ok(())
}
