//! What a search needs of a graph.

/// A cost in fixed point, so that sums are exact and ties are real ties.
pub(crate) type Cost = u64;

/// The cost between nodes that no path joins. A few of these can be added without overflow.
pub(crate) const INFINITE: Cost = 1 << 60;
