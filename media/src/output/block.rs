//! A run of stereo samples on its way to the output.

#[derive(Default)]
pub struct Block {
    pub left: Vec<f32>,
    pub right: Vec<f32>,
}

impl Block {
    pub fn silence(len: usize) -> Self {
        Self { left: vec![0.0; len], right: vec![0.0; len] }
    }

    pub fn len(&self) -> usize {
        self.left.len()
    }

    /// Left first.
    pub fn interleaved(&self) -> impl Iterator<Item = f32> {
        self.left.iter().zip(&self.right).flat_map(|(&left, &right)| [left, right])
    }

    /// The largest absolute sample.
    pub fn peak(&self) -> f32 {
        self.left.iter().chain(&self.right).fold(0.0, |peak, sample| sample.abs().max(peak))
    }
}
