//! Buffers that begin at the start of a cache line.
//!
//! An AVX-512 vector is as long as a cache line. In a buffer that begins anywhere else, every
//! vector would straddle two lines, and be slower to load and much slower to store.

use std::ops::{Deref, DerefMut};

const LINE_BYTES: usize = 64;

/// An array that begins at the start of a cache line. By default it is filled with zeros.
#[derive(Debug, Clone)]
#[repr(align(64))]
pub(crate) struct AlignedArray<T, const N: usize>([T; N]);

impl<T: Copy + Default, const N: usize> Default for AlignedArray<T, N> {
    fn default() -> Self {
        Self([T::default(); N])
    }
}

impl<T, const N: usize> Deref for AlignedArray<T, N> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T, const N: usize> DerefMut for AlignedArray<T, N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

/// A slice on the heap that begins at the start of a cache line.
#[derive(Debug)]
pub(crate) struct AlignedSlice<T> {
    /// The slice, after `padding` unused elements.
    memory: Vec<T>,
    padding: usize,
}

impl<T: Copy> AlignedSlice<T> {
    /// Allocates a slice of `length` copies of `value`.
    pub fn new(value: T, length: usize) -> Self {
        let most_padding = LINE_BYTES / size_of::<T>();
        let mut memory = vec![value; most_padding + length];
        let padding = memory.as_ptr().align_offset(LINE_BYTES).min(most_padding);
        memory.truncate(padding + length);
        Self { memory, padding }
    }
}

impl<T> Deref for AlignedSlice<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.memory[self.padding..]
    }
}

impl<T> DerefMut for AlignedSlice<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.memory[self.padding..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slice_of_any_length_begins_on_a_cache_line() {
        let slices = Vec::from_iter((0..40).map(|length| AlignedSlice::new(0.5_f32, length)));
        for (length, slice) in slices.iter().enumerate() {
            assert_eq!(slice.as_ptr().addr() % LINE_BYTES, 0);
            assert_eq!(**slice, vec![0.5; length]);
        }
    }
}
