//! A priority queue for keys that never fall: a radix heap with 64 buckets a level.

use crate::graph::Cost;

const DIGIT_BITS: u32 = 6;
const BUCKETS: usize = 1 << DIGIT_BITS;
const LEVELS: usize = Cost::BITS.div_ceil(DIGIT_BITS) as usize;

/// An entry lies at the level of the highest digit in which its key differs from the last key
/// popped, in the bucket of that digit. So a bucket of level 0 holds one key only.
///
/// Among equal keys the newest comes first. Grids are full of ties, and this follows one path
/// through them instead of all.
#[derive(Default)]
pub(crate) struct Queue {
    buckets: Vec<Vec<(Cost, u32)>>,
    /// For each level, a bit for each bucket that holds something.
    filled: [u64; LEVELS],
    last: Cost,
}

impl Queue {
    /// How many low bits Dijkstra's search may drop from its keys. Nodes that lie less than an
    /// edge apart cannot improve each other, so their order does not matter.
    pub fn coarseness(least_cost: Cost) -> u32 {
        least_cost.checked_ilog2().unwrap_or(0)
    }

    /// Comes before each search, the first too.
    pub fn reset(&mut self) {
        self.buckets.resize(LEVELS * BUCKETS, Vec::new());
        for (level, filled) in self.filled.iter_mut().enumerate() {
            while *filled != 0 {
                self.buckets[level * BUCKETS + filled.trailing_zeros() as usize].clear();
                *filled &= *filled - 1;
            }
        }
        self.last = 0;
    }

    /// A key below the last one popped is raised to it.
    #[inline]
    pub fn push(&mut self, key: Cost, item: u32) {
        let key = key.max(self.last);
        let level = ((key ^ self.last) | 1).ilog2() / DIGIT_BITS;
        let digit = (key >> (level * DIGIT_BITS)) as usize % BUCKETS;
        self.buckets[level as usize * BUCKETS + digit].push((key, item));
        self.filled[level as usize] |= 1 << digit;
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(Cost, u32)> {
        if self.filled[0] == 0 {
            self.refill()?;
        }
        let bucket = &mut self.buckets[self.filled[0].trailing_zeros() as usize];
        let entry = bucket.pop()?;
        if bucket.is_empty() {
            self.filled[0] &= self.filled[0] - 1;
        }
        self.last = entry.0;
        Some(entry)
    }

    /// Spreads the lowest bucket over the levels below it.
    fn refill(&mut self) -> Option<()> {
        let level = self.filled.iter().position(|&filled| filled != 0)?;
        let index = level * BUCKETS + self.filled[level].trailing_zeros() as usize;
        self.filled[level] &= self.filled[level] - 1;
        let mut bucket = std::mem::take(&mut self.buckets[index]);
        self.last = bucket.iter().map(|entry| entry.0).min()?;
        for (key, item) in bucket.drain(..) {
            self.push(key, item);
        }
        self.buckets[index] = bucket;
        Some(())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn pops_the_least_key_and_among_equals_the_newest() {
        let mut queue = super::Queue::default();
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (spread, mut last) = (1 << rng.u32(0..54), 0);
            let mut oracle = Vec::new();
            queue.reset();
            for item in 0..300 {
                if rng.u8(..5) < 3 {
                    oracle.push((last + rng.u64(..=spread), item));
                    queue.push(oracle[oracle.len() - 1].0, item);
                } else {
                    oracle.sort_by_key(|&(key, item)| (std::cmp::Reverse(key), item));
                    let expected = oracle.pop();
                    assert_eq!(queue.pop(), expected, "seed {seed}");
                    last = expected.map_or(last, |(key, _)| key);
                }
            }
        }
    }
}
