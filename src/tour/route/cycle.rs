//! A route as a ring of nodes, changed by reversals that can be taken back.

const ABSENT: u32 = u32::MAX;

/// A robot's start, goals and end in a ring, which the link from the end to the start closes.
#[derive(Clone)]
pub(super) struct Cycle {
    ring: Vec<u32>,
    /// Each node's place in `ring`.
    places: Vec<u32>,
    /// The first place and the length of each reversal since the last commit.
    journal: Vec<(usize, usize)>,
}

impl Cycle {
    /// An empty ring for nodes below `nodes`.
    pub fn new(nodes: usize) -> Self {
        Self { ring: Vec::new(), places: vec![ABSENT; nodes], journal: Vec::new() }
    }

    pub fn load(&mut self, nodes: impl IntoIterator<Item = usize>) {
        for node in self.ring.drain(..) {
            self.places[node as usize] = ABSENT;
        }
        for node in nodes {
            self.places[node] = self.ring.len() as u32;
            self.ring.push(node as u32);
        }
        self.commit();
    }

    pub fn len(&self) -> usize {
        self.ring.len()
    }

    pub fn holds(&self, node: usize) -> bool {
        self.places[node] != ABSENT
    }

    pub fn place(&self, node: usize) -> usize {
        self.places[node] as usize
    }

    /// The node at a place below twice the ring's length.
    pub fn at(&self, place: usize) -> usize {
        self.ring[self.wrap(place)] as usize
    }

    /// The neighbour of `node` in one direction.
    pub fn step(&self, node: usize, forward: bool) -> usize {
        self.at(self.place(node) + if forward { 1 } else { self.len() - 1 })
    }

    /// How many steps in one direction lead from `from` to `to`.
    pub fn steps(&self, from: usize, to: usize, forward: bool) -> usize {
        let (from, to) = if forward { (from, to) } else { (to, from) };
        self.wrap(self.place(to) + self.len() - self.place(from))
    }

    /// Reverses the stretch from `first` to `last` that leads away from `first`'s neighbour
    /// `before`. The ring's direction may change.
    pub fn reverse(&mut self, before: usize, first: usize, last: usize) {
        let (first, last) =
            if self.step(before, true) == first { (first, last) } else { (last, first) };
        let count = self.steps(first, last, true) + 1;
        // Reversing all the rest gives the same ring.
        let shorter = if 2 * count <= self.len() {
            (self.place(first), count)
        } else {
            (self.place(last) + 1, self.len() - count)
        };
        self.flip(shorter);
        self.journal.push(shorter);
    }

    /// The state to give to [`undo`](Self::undo).
    pub fn mark(&self) -> usize {
        self.journal.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for index in (mark..self.journal.len()).rev() {
            self.flip(self.journal[index]);
        }
        self.journal.truncate(mark);
    }

    /// Forgets the way back.
    pub fn commit(&mut self) {
        self.journal.clear();
    }

    fn flip(&mut self, (first, count): (usize, usize)) {
        for offset in 0..count / 2 {
            let (i, j) = (self.wrap(first + offset), self.wrap(first + count - 1 - offset));
            let (a, b) = (self.ring[i], self.ring[j]);
            (self.ring[i], self.ring[j]) = (b, a);
            (self.places[a as usize], self.places[b as usize]) = (j as u32, i as u32);
        }
    }

    fn wrap(&self, place: usize) -> usize {
        place.min(place.wrapping_sub(self.len()))
    }
}
