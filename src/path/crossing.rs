//! What lies along a straight line.

/// Less than this, in cells, is rounding.
pub(super) const SLIVER: f64 = 1e-6;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Crossing {
    /// In cells.
    pub length: f64,
    /// What soft costs add to the length.
    pub surcharge: f64,
    /// The highest cell value.
    pub peak: u8,
}

impl Crossing {
    pub fn then(self, next: Self) -> Self {
        Self {
            length: self.length + next.length,
            surcharge: self.surcharge + next.surcharge,
            peak: self.peak.max(next.peak),
        }
    }
}
