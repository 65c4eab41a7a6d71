//! What a spanning tree says of the pairs that it does not join directly.

/// A distance in the table's own unit, which is narrow so that many fit a vector register.
pub(super) type Length = i32;

/// Disjoint sets of the numbers below a count.
pub(super) struct Sets(Vec<usize>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The least member of the set that holds `member`.
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub fn unite(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}

/// A tree's nodes in a line, such that the longest tree edge between two nodes is the widest gap
/// between them in the line.
pub(super) struct Linkage {
    /// Each node, and the gap before it.
    line: Vec<(usize, Length)>,
}

impl Linkage {
    /// `tree` has its shortest edge first. It must join node 0 to every other node that it names,
    /// all of them below `nodes`.
    pub fn new(nodes: usize, tree: &[(usize, usize, Length)]) -> Self {
        // Kruskal's algorithm, in which each set is a list that begins with its least member.
        let mut sets = Sets::new(nodes);
        let mut last: Vec<_> = (0..nodes).collect();
        let mut next = vec![None; nodes];
        for &(a, b, length) in tree {
            let (a, b) = (sets.find(a), sets.find(b));
            let (front, back) = (a.min(b), a.max(b));
            next[last[front]] = Some((back, length));
            last[front] = last[back];
            sets.unite(a, b);
        }
        Self { line: std::iter::successors(Some((0, 0)), |&(node, _)| next[node]).collect() }
    }

    /// Calls `visit` with each node of the tree and the longest tree edge on the way from it to
    /// every other, by node. The node's own entry, and those of nodes outside the tree, are
    /// `Length::MIN`.
    pub fn for_each_row(&self, nodes: usize, mut visit: impl FnMut(usize, &[Length])) {
        let mut row = vec![Length::MIN; nodes];
        for (place, &(node, gap)) in self.line.iter().enumerate() {
            // One step along the line changes the row only as far as the first wider gap.
            let mut widest = gap;
            for &(other, before) in self.line[..place].iter().rev() {
                row[other] = widest;
                widest = widest.max(before);
                if widest > gap {
                    break;
                }
            }
            row[node] = Length::MIN;
            let mut widest = Length::MIN;
            for &(other, before) in &self.line[place + 1..] {
                widest = widest.max(before);
                if place > 0 && widest >= gap {
                    break;
                }
                row[other] = widest;
            }
            visit(node, &row);
        }
    }
}
