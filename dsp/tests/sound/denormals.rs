//! Denormal numbers, which x86 processors are slow at.

use earfield_dsp::{Direction, Place, Renderer, Room, Scene, SourceKind};
use earfield_measure::sine;

use crate::rig::*;

/// Whether any arithmetic in `work` had a result too small for a normal number.
#[expect(unsafe_code, deprecated, reason = "only the status register can tell")]
fn underflows(work: impl FnOnce()) -> bool {
    use std::arch::x86_64::{_MM_EXCEPT_UNDERFLOW, _mm_getcsr, _mm_setcsr};
    // SAFETY: this clears one sticky status flag, and changes no mode.
    unsafe { _mm_setcsr(_mm_getcsr() & !_MM_EXCEPT_UNDERFLOW) };
    work();
    // SAFETY: reading the register has no effect.
    unsafe { _mm_getcsr() & _MM_EXCEPT_UNDERFLOW != 0 }
}

#[test]
fn a_decaying_tail_never_computes_a_denormal_number() {
    use std::hint::black_box;
    assert!(underflows(|| _ = black_box(black_box(1e-30_f32) * black_box(1.1e-10))));

    let decay = |(index, sample): (usize, &f32)| sample * (-(index as f32) / 400.0).exp();
    let input = [sine(300.0, RATE, 65_536).iter().enumerate().map(decay).collect::<Vec<_>>()];
    assert!(input[0].iter().any(|sample| sample.is_subnormal()));
    let cases = Variant::on_processor()
        .flat_map(|variant| [1.0, 0.3, 20.0].map(|metres| (variant, metres)));
    for (variant, metres) in cases {
        let mut renderer = variant.kemar(1, 256);
        renderer.set_distance(0, metres);
        renderer.set_room((metres != 1.0).then(Room::default));
        renderer.set_diffuse_field_eq(false);
        let circle = |r: &mut Renderer, end: usize| {
            r.set_direction(0, Direction::new(end as f32 * 0.01, 0.0))
        };
        assert!(
            !underflows(|| _ = black_box(play(&mut renderer, &input, 256, circle))),
            "{variant:?}"
        );
    }
}

#[test]
fn nor_does_a_pair_with_centre_tone_and_direct_bass() {
    let decay = |(index, sample): (usize, &f32)| sample * (-(index as f32) / 400.0).exp();
    let [left, other] = [300.0, 500.0]
        .map(|hz| sine(hz, RATE, 65_536).iter().enumerate().map(decay).collect::<Vec<_>>());
    let pairs =
        [[left.clone(), left.clone()], [left.clone(), other], [left, Vec::from([0.0; 65_536])]];
    for variant in Variant::on_processor().filter(|variant| variant.form.is_none()) {
        let mut player = variant.player(&kemar_at(RATE, None), 2, 256);
        let circle = |scene: &mut Scene, end: usize| {
            let source = &mut scene.sources[0];
            source.place = Place::Angles(Direction::new(end as f32 * 0.01, 0.0), 2.0);
            (source.centre, source.tone, source.direct_bass_hz) = (1.0, 0.3, Some(200.0));
            scene.room = Some(Room::default());
        };
        for (number, inputs) in pairs.iter().enumerate() {
            let scene = scene_of(SourceKind::Pair(60.0), 0.0, 1.0);
            let play = || {
                _ = std::hint::black_box(play_changing(&mut player, &scene, inputs, 256, circle))
            };
            assert!(!underflows(play), "{variant:?}, pair {number}");
        }
    }
}
