//! The measurements that are blended for one direction.

/// Up to four measurements, with weights that sum to one. Spare places have a weight of zero and
/// a valid index.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Neighbours {
    pub indices: [u32; 4],
    pub weights: [f32; 4],
}

impl Neighbours {
    pub fn iter(self) -> impl Iterator<Item = (usize, f32)> {
        self.indices.into_iter().map(|index| index as usize).zip(self.weights)
    }

    /// The weighted mean of a value that every measurement has.
    #[inline(always)]
    pub fn blend(self, value_at: impl Fn(usize) -> f32) -> f32 {
        self.iter().map(|(index, weight)| weight * value_at(index)).sum()
    }
}
