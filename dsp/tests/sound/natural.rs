//! The sound called Natural, from an impulse straight ahead at 1 m.

use earfield_dsp::{Head, Hrtf, Scene, Sound, Source, SourceKind};
use earfield_measure::{db, impulse, mean};

use crate::rig::{RATE, Variant, kemar_at, play_scene, scene_of};

struct Cues {
    /// The first 2.5 ms after the peak, over the rest.
    direct_db: f64,
    /// The ears' greatest correlation over the first 80 ms, from 354 to 2828 Hz.
    correlation: f64,
    /// The ears' power in thirds of an octave: the highest less the lowest, and the mean.
    span_db: f64,
    level_db: f64,
}

impl Cues {
    fn of(sound: Sound, variant: Variant, head: &Head, kind: SourceKind) -> Self {
        let (rate, mut scene) = (head.sample_rate(), scene_of(kind, 0.0, 1.0));
        (scene.room, scene.sources[0].centre) = (sound.room, sound.centre);
        let mut player = variant.player(&head.with_tone(sound.head_tone).unwrap(), 2, 256);
        // The impulse comes late enough for the measure's filter to ring ahead of it.
        let click = [vec![0.0; 1000], impulse(rate as usize)].concat();
        let ears = play_scene(&mut player, &scene, &[click.clone(), click]);
        let peak = (0..ears.left.len())
            .max_by(|&a, &b| ears.left[a].abs().total_cmp(&ears.left[b].abs()))
            .unwrap();
        let after = |ms: f64| ears.part(0..peak + (ms / 1000.0 * rate) as usize);
        let thirds = ears.thirds_db(rate);
        let [lowest, highest] =
            [f64::min, f64::max].map(|pick| thirds.iter().copied().reduce(pick).unwrap());
        Self {
            direct_db: db(after(2.5).energy() / (ears.energy() - after(2.5).energy())),
            correlation: after(80.0).greatest_correlation(354.0, 2828.0, rate),
            span_db: highest - lowest,
            level_db: mean(thirds),
        }
    }

    fn are_natural(&self, name: &str) -> bool {
        let &Self { direct_db, correlation, span_db, level_db } = self;
        println!(
            "{name}: direct {direct_db:.1} dB, correlation {correlation:.2}, span {span_db:.1} dB, level {level_db:.1} dB"
        );
        (4.0..=9.0).contains(&direct_db)
            && correlation <= 0.82
            && span_db <= 7.0
            && level_db.abs() <= 1.5
    }
}

#[test]
fn it_has_a_real_rooms_cues_and_keeps_loudness_and_tone() {
    let mut cases: Vec<_> = Variant::engines()
        .map(|variant| {
            (format!("{variant:?}"), variant, kemar_at(RATE, variant.form), SourceKind::Point)
        })
        .collect();
    for rate in [RATE, 48_000.0] {
        for kind in [SourceKind::Point, SourceKind::Pair(60.0)] {
            cases.push((
                format!("{kind:?} at {rate} Hz"),
                Variant::convolution(),
                kemar_at(rate, None),
                kind,
            ));
        }
    }
    cases.retain(|(name, variant, head, kind)| {
        !Cues::of(Sound::NATURAL, *variant, head, kind.clone()).are_natural(name)
    });
    assert!(cases.is_empty(), "{:?}", cases.iter().map(|case| &case.0).collect::<Vec<_>>());
}

#[test]
fn the_other_heads_have_the_same_cues_but_are_louder_ahead() {
    for name in ["listen-1015", "listen-1040", "listen-1052"] {
        let head = Head::new(&Hrtf::built_in(name).unwrap(), 48_000.0).unwrap();
        let cues = Cues::of(Sound::NATURAL, Variant::convolution(), &head, SourceKind::Point);
        println!("{name}: level {:.1} dB", cues.level_db);
        assert!(Cues { level_db: cues.level_db - 1.0, ..cues }.are_natural(name));
    }
}

#[test]
fn dry_is_the_default_and_has_none_of_those_cues() {
    let centre = Source::new(0, SourceKind::Point, Default::default()).centre;
    let dry = Sound::preset("dry").unwrap();
    assert_eq!((dry.head_tone, dry.centre, dry.room), (1.0, centre, Scene::default().room));
    let cues = Cues::of(dry, Variant::convolution(), &kemar_at(RATE, None), SourceKind::Point);
    assert!(!cues.are_natural("dry") && cues.correlation > 0.99 && cues.span_db > 15.0);
    assert!(Sound::preset("wet").is_err() && Sound::preset_names().eq(["dry", "natural"]));
}
