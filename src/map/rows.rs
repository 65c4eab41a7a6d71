//! A map's values, which are copied and compared in a time that follows the size of a change.
//!
//! Each patch of a live map makes a new version, since plans under way keep the old one. A version that is
//! dropped leaves its memory to the next copy, which then writes only the rows that differ.

use std::fmt;
use std::ops::{Deref, DerefMut, Range};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// The most buffers that the versions of one map keep for later copies.
const MOST_SPARES: usize = 2;
const MOST_BYTES_TO_PREPARE: usize = 8 << 20;

struct Buffer<T> {
    values: Vec<T>,
    /// For each row, a number that changes with every write to it.
    stamps: Vec<u64>,
}

/// A slice that consists of rows of one width.
pub(crate) struct Rows<T> {
    buffer: Buffer<T>,
    width: usize,
    /// Shared with all copies.
    spares: Arc<Mutex<Vec<Buffer<T>>>>,
}

fn new_stamp() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl<T> Rows<T> {
    pub fn new(values: Vec<T>, width: usize) -> Self {
        let stamps = vec![new_stamp(); values.len() / width];
        Self { buffer: Buffer { values, stamps }, width, spares: Arc::default() }
    }

    /// Writing through this, and not to the whole slice, leaves the other rows known to be unchanged.
    pub fn rows_mut(&mut self, rows: Range<usize>) -> impl Iterator<Item = &mut [T]> {
        self.buffer.stamps[rows.clone()].fill(new_stamp());
        self.buffer.values[rows.start * self.width..rows.end * self.width].chunks_mut(self.width)
    }

    /// Whether a row is known to be the same in another version, without comparing it.
    #[inline]
    pub fn shares_row(&self, other: &Self, row: usize) -> bool {
        other.buffer.stamps.get(row) == Some(&self.buffer.stamps[row])
    }

    fn row(&self, row: usize) -> &[T] {
        &self[row * self.width..][..self.width]
    }
}

impl<T: Copy> Rows<T> {
    /// Makes the spare buffers now, so that the first patches are as quick as later ones. A very large map
    /// gets them only once it is patched.
    pub fn prepare_for_copies(&self) {
        if size_of_val(&**self) <= MOST_BYTES_TO_PREPARE {
            drop([(); MOST_SPARES].map(|()| self.clone()));
        }
    }
}

impl<T: Copy> Clone for Rows<T> {
    fn clone(&self) -> Self {
        let Buffer { values, stamps } = &self.buffer;
        let spare = self.spares.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut buffer =
            spare.unwrap_or_else(|| Buffer { values: values.clone(), stamps: stamps.clone() });
        for (row, copy) in buffer.values.chunks_mut(self.width).enumerate() {
            if std::mem::replace(&mut buffer.stamps[row], stamps[row]) != stamps[row] {
                copy.copy_from_slice(self.row(row));
            }
        }
        Self { buffer, width: self.width, spares: Arc::clone(&self.spares) }
    }
}

impl<T> Drop for Rows<T> {
    fn drop(&mut self) {
        let mut spares = self.spares.lock().unwrap_or_else(PoisonError::into_inner);
        if spares.len() < MOST_SPARES {
            let empty = Buffer { values: Vec::new(), stamps: Vec::new() };
            spares.push(std::mem::replace(&mut self.buffer, empty));
        }
    }
}

impl<T> Deref for Rows<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.buffer.values
    }
}

impl<T> DerefMut for Rows<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        self.buffer.stamps.fill(new_stamp());
        &mut self.buffer.values
    }
}

impl<T: PartialEq> PartialEq for Rows<T> {
    fn eq(&self, other: &Self) -> bool {
        let is_equal = |row| self.shares_row(other, row) || self.row(row) == other.row(row);
        (self.width, self.len()) == (other.width, other.len())
            && (0..self.buffer.stamps.len()).all(is_equal)
    }
}

impl<T: fmt::Debug> fmt::Debug for Rows<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.buffer.values.fmt(formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::Rows;

    #[test]
    fn any_series_of_copies_writes_and_drops_acts_as_on_plain_vectors() {
        let mut rng = fastrand::Rng::with_seed(0);
        let mut versions = vec![(Rows::new(vec![0_u8; 12], 3), vec![0; 12])];
        for _ in 0..5000 {
            let (index, row, value) = (rng.usize(..versions.len()), rng.usize(..4), rng.u8(..2));
            let (rows, plain) = &mut versions[index];
            match rng.u8(..8) {
                0 => [rows[3 * row], plain[3 * row]] = [value; 2],
                1..4 => {
                    rows.rows_mut(row..row + 1).for_each(|row| row[1] = value);
                    plain[3 * row + 1] = value;
                }
                _ if versions.len() < rng.usize(2..8) => versions.push(versions[index].clone()),
                _ => drop(versions.swap_remove(index)),
            }
            for (rows, plain) in &versions {
                assert_eq!(**rows, **plain);
                assert_eq!(*rows == versions[0].0, *plain == versions[0].1);
            }
        }
    }
}
