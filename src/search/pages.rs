//! Large arrays that come straight from the system and go straight back to it.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

/// An allocator would hold on to such an array once it is freed, and might give it huge pages, each
/// of which spans whole rows of a huge map.
pub(crate) struct Pages<T>(MmapMut, PhantomData<T>);

impl<T: Pod> Pages<T> {
    /// All zero. A page takes memory only once it is touched.
    pub fn sparse(length: usize) -> Self {
        Self(MmapMut::map_anon(length * size_of::<T>()).expect("there is memory"), PhantomData)
    }

    /// All in memory now, in huge pages if the system has them.
    pub fn filled(length: usize, value: T) -> Self {
        let mut pages = Self::sparse(length);
        #[cfg(target_os = "linux")]
        let _ = pages.0.advise(memmap2::Advice::HugePage);
        pages.fill(value);
        pages
    }
}

impl<T: Pod> Default for Pages<T> {
    fn default() -> Self {
        Self::sparse(0)
    }
}

impl<T: Pod> Deref for Pages<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.0)
    }
}

impl<T: Pod> DerefMut for Pages<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}
