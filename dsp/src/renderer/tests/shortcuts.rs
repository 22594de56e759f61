//! The engines' shortcuts for a source, against the same voices played with no shortcut.

use earfield_measure::{Ears, noise};

use crate::engine::{FilterSpec, Role, Voice};
use crate::renderer::engines::on_processor;
use crate::{Direction, EngineKind, Form, Head, Hrtf, Model, Settings};

const LEN: usize = 16_384;
const RATE: f64 = 44_100.0;

/// A source and its copy in steps of `len`. `azimuth` is given the seconds.
fn play(kind: EngineKind, roles: [Role; 2], len: usize, azimuth: fn(f32) -> f32) -> Ears {
    let head = Head::new(&Hrtf::built_in("kemar").unwrap(), RATE).unwrap();
    let head = head.with_model(&Model::built_in("kemar", Form::Parallel).unwrap()).unwrap();
    let mut engine = on_processor(kind, &head, &Settings::new(1, len), 2).unwrap();
    let mut voices = roles.map(|role| Voice { role, ..Voice::silent(engine.shape()) });
    let (inputs, mut ears) = ([noise(1, LEN), noise(2, LEN)], Ears::silence(LEN));
    for start in (0..LEN).step_by(len) {
        for (number, voice) in voices.iter_mut().enumerate() {
            let spec = |sample: usize| {
                let azimuth = azimuth(sample as f32 / RATE as f32);
                let gains = [[1.0 + azimuth / 400.0, 0.5], [-0.3, azimuth / 200.0]][number];
                FilterSpec { gains, ..FilterSpec::far(Direction::new(azimuth, 12.0), 1.0) }
            };
            voice.window.copy_within(len.., 0);
            voice.newest(len).copy_from_slice(&inputs[number][start..][..len]);
            (voice.from, voice.to) = (spec(start), spec(start + len));
            // The copy sounds alone at first.
            voice.is_sounding = number == 1 || start >= 1024;
        }
        engine.render(&voices, [&mut ears.left[start..][..len], &mut ears.right[start..][..len]]);
    }
    ears
}

/// Steady across the back of the head, then a sudden turn, and at rest from 0.3 s.
fn path(seconds: f32) -> f32 {
    170.0 + 90.0 * seconds.min(0.2) - 300.0 * (seconds.clamp(0.2, 0.3) - 0.2)
}

#[test]
fn a_copy_that_shares_its_sources_filters_sounds_the_same() {
    for kind in [EngineKind::Convolution, EngineKind::Parametric] {
        let [shared, apart] =
            [Role::LowPassed, Role::Exact].map(|role| play(kind, [Role::Exact, role], 256, path));
        let difference = shared.difference_db(&apart);
        assert!(difference < -105.0, "{kind}: {difference} dB");
    }
}

#[test]
fn a_predicted_course_has_no_lag_and_ends_exactly() {
    for len in [16, 64, 128] {
        let play = |roles, path| play(EngineKind::Convolution, roles, len, path);
        let (predicted, exact) =
            (play([Role::Source, Role::LowPassed], path), play([Role::Exact; 2], path));
        let late = play([Role::Exact; 2], |seconds| path(seconds - 0.0005));
        let [error, of_lag] =
            [&predicted, &late].map(|ears| ears.part(0..8000).difference_db(&exact.part(0..8000)));
        println!(
            "steps of {len}: {error:.1} dB from a blend for each, and half a millisecond late {of_lag:.1} dB"
        );
        assert!((-100.0..of_lag - 6.0).contains(&error), "{len}");
        let rest = 14_000..LEN;
        assert!(predicted.part(rest.clone()).difference_db(&exact.part(rest)) < -120.0, "{len}");
    }
}
