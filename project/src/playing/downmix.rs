//! How much of each input channel goes to the left and to the right in bypass.
//!
//! The downmix depends only on the kind of each channel. A source's position, gain and mute are bypassed too.

use std::f32::consts::FRAC_1_SQRT_2;

use earfield_dsp::{Ambisonics, Source, SourceKind, Speaker};

/// Linear gains for the left and the right output.
pub type StereoGains = [f32; 2];

const MINUS_3_DB: f32 = FRAC_1_SQRT_2;
const MIDDLE: StereoGains = [MINUS_3_DB; 2];
const LEFT_AND_RIGHT: [StereoGains; 2] = [[1.0, 0.0], [0.0, 1.0]];

/// A loudspeaker this far from the median plane plays only on its own side, as in stereo.
const STEREO_DEGREES: f32 = 30.0;
/// Between the wide loudspeakers at 60° and the side surrounds at 90°.
const FRONT_DEGREES: f32 = 75.0;
/// Between ear level and the height loudspeakers at 30°.
const EAR_LEVEL_DEGREES: f32 = 15.0;

/// Writes the gains of each input channel. A channel that belongs to none of the `sources` is silent.
pub fn fill(sources: &[Source], gains: &mut [StereoGains]) {
    // A mono track goes to both sides at full level, as it would with no plugin.
    if let [mono] = gains {
        *mono = [1.0; 2];
        return;
    }
    gains.fill([0.0; 2]);
    for source in sources {
        let own = gains.get_mut(source.channel..).unwrap_or_default();
        match &source.kind {
            SourceKind::Pair(_) | SourceKind::Binaural => write(own, LEFT_AND_RIGHT),
            SourceKind::Speaker(speaker) => write(own, [of_speaker(speaker)]),
            SourceKind::Bed(layout) => write(own, layout.speakers().iter().map(of_speaker)),
            SourceKind::Field(format) => write(own, of_field(*format)),
            _ => write(own, source.channels().map(|_| MIDDLE)),
        }
    }
}

fn write(gains: &mut [StereoGains], values: impl IntoIterator<Item = StereoGains>) {
    gains.iter_mut().zip(values).for_each(|(gains, value)| *gains = value);
}

/// The usual stereo downmix of 5.1, L + 0.707 C + 0.707 Ls, extended to any direction: a constant-power
/// pan between the sides, and 3 dB less for surrounds and heights.
fn of_speaker(speaker: &Speaker) -> StereoGains {
    if speaker.is_lfe {
        return MIDDLE;
    }
    let (azimuth, elevation) = (speaker.direction.azimuth(), speaker.direction.elevation().abs());
    let off_median = azimuth.abs().min(180.0 - azimuth.abs()).min(90.0 - elevation);
    let leftness = (off_median / STEREO_DEGREES).clamp(0.0, 1.0).copysign(azimuth);
    let is_front = azimuth.abs() < FRONT_DEGREES && elevation < EAR_LEVEL_DEGREES;
    let level = if is_front { 1.0 } else { MINUS_3_DB };
    [leftness, -leftness].map(|nearness| level * (0.5 + 0.5 * nearness).sqrt())
}

/// Two cardioid microphones that point left and right: (W + Y) / 2 and (W - Y) / 2 in AmbiX.
fn of_field(format: Ambisonics) -> impl Iterator<Item = StereoGains> {
    format.to_ambix().map(|(acn, factor)| match acn {
        0 => [0.5 * factor; 2],
        1 => [0.5 * factor, -0.5 * factor],
        _ => [0.0; 2],
    })
}
