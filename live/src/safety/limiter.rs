//! A peak limiter with no look-ahead, and so no latency. Both ears share one gain, which keeps their level difference.
//!
//! A sample over full scale lowers the gain at once, to just what brings that sample to full scale. The gain is held, and
//! then rises in a straight line to exactly 1. Until a sample is over, and from then on, the sound is unchanged to the bit.

/// A whole cycle of 20 Hz, so that the gain does not follow the waveform of a steady tone.
const HOLD_SECONDS: f32 = 0.05;
/// From a gain of 0 to a gain of 1.
const RELEASE_SECONDS: f32 = 0.25;
/// A limited peak this near to full scale starts the hold again.
const HOLD_THRESHOLD: f32 = 0.99;

pub struct Limiter {
    gain: f32,
    hold_samples: u32,
    hold_samples_left: u32,
    release_per_sample: f32,
}

impl Limiter {
    pub fn new(sample_rate: u32) -> Self {
        Self {
            gain: 1.0,
            hold_samples: (HOLD_SECONDS * sample_rate as f32) as u32,
            hold_samples_left: 0,
            release_per_sample: 1.0 / (RELEASE_SECONDS * sample_rate as f32),
        }
    }

    /// That of the last sample.
    pub fn gain(&self) -> f32 {
        self.gain
    }

    /// Returns whether any sample was over full scale. A sample that is not finite becomes 0.
    pub fn process(&mut self, [left, right]: [&mut [f32]; 2]) -> bool {
        let mut was_over = false;
        for (left, right) in left.iter_mut().zip(right) {
            let ears = [*left, *right].map(|ear| if ear.is_finite() { ear } else { 0.0 });
            let peak = ears[0].abs().max(ears[1].abs());
            match self.hold_samples_left {
                0 => self.gain = (self.gain + self.release_per_sample).min(1.0),
                _ => self.hold_samples_left -= 1,
            }
            if peak > 1.0 {
                was_over = true;
                if peak * self.gain > HOLD_THRESHOLD {
                    self.gain = self.gain.min(1.0 / peak);
                    self.hold_samples_left = self.hold_samples;
                }
            }
            // The clamp catches only rounding.
            [*left, *right] = ears.map(|ear| (ear * self.gain).clamp(-1.0, 1.0));
        }
        was_over
    }
}

#[cfg(test)]
mod tests {
    use earfield_measure::{Ears, difference_db, noise, sine};

    use super::super::tests::scaled;
    use super::*;

    fn limited(left: &[f32], right: &[f32], block: usize) -> Ears {
        let mut limiter = Limiter::new(48_000);
        let mut ears = Ears { left: left.into(), right: right.into() };
        for (left, right) in ears.left.chunks_mut(block).zip(ears.right.chunks_mut(block)) {
            limiter.process([left, right]);
        }
        ears
    }

    #[test]
    fn sound_up_to_full_scale_is_unchanged_to_the_bit() {
        let (mut left, right) = (scaled(&noise(1, 48_000), 2.0), scaled(&noise(2, 48_000), 1e-40));
        left[..3].copy_from_slice(&[1.0, -1.0, -0.0]);
        let bits = |signal: &[f32]| signal.iter().map(|it| it.to_bits()).collect::<Vec<_>>();
        assert!(limited(&left, &right, 256).both().map(bits) == [bits(&left), bits(&right)]);
    }

    #[test]
    fn a_tone_12_db_over_comes_out_as_a_clean_tone_at_full_scale_from_the_same_direction() {
        for hz in [20.0, 100.0, 997.0, 9001.0] {
            let tone = sine(hz, 48e3, 48_000);
            let ears = limited(&scaled(&tone, 8.0), &scaled(&tone, 0.8), 256).part(4800..48_000);
            let errors = [(&ears.left, 2.0), (&ears.right, 0.2)]
                .map(|(ear, gain)| difference_db(ear, &scaled(&tone[4800..], gain)));
            println!("{hz} Hz: {errors:.0?} dB");
            assert!(errors.iter().all(|&error| error < -80.0));
        }
    }

    #[test]
    fn nothing_passes_full_scale_and_300_ms_later_the_sound_is_unchanged_again() {
        for gain in [2.1, 30.0, 1e9, f32::MAX] {
            let quiet = noise(2, 20_000);
            let sound = [scaled(&noise(1, 5000), gain), quiet.clone()].concat();
            let ears = limited(&quiet.repeat(2)[..sound.len()], &sound, 256);
            assert!(ears.peak() <= 1.0 && ears.peak() > 0.999);
            assert!(ears.right[5000 + 14_410..] == quiet[14_410..]);
        }
    }

    #[test]
    fn a_sample_that_is_not_finite_is_silent_and_leaves_the_others_alone() {
        let (mut sound, mut expected) = (noise(1, 1000), noise(1, 1000));
        sound[10..13].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::NEG_INFINITY]);
        expected[10..13].fill(0.0);
        let other = noise(2, 1000);
        assert!(limited(&sound, &other, 256).both() == [&expected, &other]);
    }

    #[test]
    fn the_block_length_does_not_matter() {
        let sound = [scaled(&noise(1, 3000), 9.0), noise(2, 9000)].concat();
        assert!(limited(&sound, &sound, 1).left == limited(&sound, &sound, 4096).left);
    }
}
