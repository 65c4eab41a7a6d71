//! The 26 steps from a voxel: which of them the voxels around it allow, and which a search needs.
//!
//! Where costs are even, the steps of a path can be taken in many orders. A search needs only the
//! one that takes the more diagonal steps first, as in Harabor and Grastien's jump point search. So
//! after one step it skips a second if the same place can be reached around the voxel, by a way that
//! is shorter, or as long and ends in a straighter step. Of the steps by which least paths enter a
//! voxel, the straightest is then never skipped, so every distance stays true.

use std::sync::LazyLock;

/// A bit for each of [`STEPS`].
pub(super) type Steps = u32;
/// A bit for each voxel of the cube of 27 around a voxel, row by row and layer by layer.
pub(super) type Cube = u32;

/// By how many axes they move along, so that a search tries the most diagonal step last, and its
/// queue gives that back first.
pub(super) const STEPS: [[i32; 3]; 26] = {
    let (mut steps, mut count, mut turn) = ([[0; 3]; 26], 0, 27_i32);
    while count < 26 {
        let [x, y, z] = [turn % 3 - 1, turn / 3 % 3 - 1, turn / 9 % 3 - 1];
        if x.abs() + y.abs() + z.abs() == turn / 27 {
            steps[count] = [x, y, z];
            count += 1;
        }
        turn += 1;
    }
    steps
};

/// Stands for the step by which a search reached its source.
pub(super) const NO_STEP: usize = STEPS.len();

/// 0 for a straight step, 1 for a diagonal and 2 for one along all three axes.
#[inline]
pub(super) fn kind(step: usize) -> usize {
    usize::from(step >= 6) + usize::from(step >= 18)
}

#[inline]
pub(super) fn each(mut steps: Steps) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let step = (steps != 0).then(|| steps.trailing_zeros() as usize)?;
        steps &= steps - 1;
        Some(step)
    })
}

/// What any set of blocked voxels in a cube brings about, looked up a layer at a time.
struct ByBlocked([[Steps; 512]; 3]);

impl ByBlocked {
    /// The steps that have a blocked voxel among those that `needs` gives for them.
    fn new(needs: impl Fn([i32; 3]) -> Cube) -> Self {
        let (needs, mut layers) = (STEPS.map(needs), [[0; 512]; 3]);
        for (layer, steps) in layers.iter_mut().enumerate() {
            for bit in 0..9 {
                let own = steps_where(|step| needs[step] >> (9 * layer + bit) & 1 == 1);
                for lower in 0..1 << bit {
                    steps[lower | 1 << bit] = steps[lower] | own;
                }
            }
        }
        Self(layers)
    }

    #[inline]
    fn get(&self, blocked: Cube) -> Steps {
        let layer = |z: usize| self.0[z][blocked as usize >> (9 * z) & 511];
        layer(0) | layer(1) | layer(2)
    }
}

pub(super) struct Rules {
    barred: ByBlocked,
    /// By the step before: those that go on in its direction, and those whose way around is blocked.
    natural: [Steps; NO_STEP + 1],
    forced: Vec<ByBlocked>,
}

pub(super) static RULES: LazyLock<Rules> = LazyLock::new(|| {
    let before = |step: usize| STEPS.get(step).copied().unwrap_or_default();
    let continues = |last: [i32; 3], next: [i32; 3]| {
        last == [0; 3] || (0..3).all(|axis| next[axis] == 0 || next[axis] == last[axis])
    };
    let way_around = |last: [i32; 3], to: [i32; 3]| {
        let from = last.map(|by| -by);
        let via = [0, 1, 2].map(|axis| from[axis] + (to[axis] - from[axis]).signum());
        spanned(from, via) | spanned(via, to)
    };
    Rules {
        barred: ByBlocked::new(|step| spanned([0; 3], step)),
        natural: std::array::from_fn(|last| {
            steps_where(|next| continues(before(last), STEPS[next]))
        }),
        forced: (0..=NO_STEP)
            .map(|last| ByBlocked::new(|to| way_around(before(last), to)))
            .collect(),
    }
});

impl Rules {
    /// The steps whose boxes hold no blocked voxel.
    #[inline]
    pub fn allowed(&self, blocked: Cube) -> Steps {
        !self.barred.get(blocked) & ((1 << STEPS.len()) - 1)
    }

    /// Those of them that a search needs after the step `last`, if no voxel of the cube has a cost.
    #[inline]
    pub fn needed(&self, blocked: Cube, last: usize) -> Steps {
        if blocked == 0 {
            return self.natural[last];
        }
        (self.natural[last] | self.forced[last].get(blocked)) & !self.barred.get(blocked)
    }
}

fn steps_where(holds: impl Fn(usize) -> bool) -> Steps {
    (0..STEPS.len()).fold(0, |steps, step| steps | Steps::from(holds(step)) << step)
}

/// The box of a step between two voxels of the cube, given by their shifts from its centre.
fn spanned(from: [i32; 3], to: [i32; 3]) -> Cube {
    let corner = |choice: i32| {
        let [x, y, z] = [0, 1, 2].map(|axis| [from, to][choice as usize >> axis & 1][axis] + 1);
        1 << (x + 3 * y + 9 * z)
    };
    (0..8).fold(0, |cube, choice| cube | corner(choice))
}
