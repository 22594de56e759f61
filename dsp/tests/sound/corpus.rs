//! Real files from public databases, each against the outcome in the corpus's `manifest.tsv`.

use std::ops::ControlFlow;
use std::path::Path;

use earfield_dsp::{Form, Head, Hrtf, Model};
use earfield_measure::{Ears, corpus, db, mean, percentile, pink_gain, sphere};

use crate::rig::{Variant, response};

const RATE: f64 = 48_000.0;

/// What the warning or the refusal of a file must say.
const CAUSES: &[(&str, &str)] = &[
    ("listen_irc1007", "measured at 44100 Hz"),
    ("cipic_003_mirrored", "mirrored"),
    ("ari_nh4_tf", "4 frequencies"),
    ("ari_nh5_headphone", "headphone"),
    ("thk_ku100_circ360_nf025", "0.25 m"),
    ("tub_kemar_horizontal", "horizontal plane"),
    ("mesh2hrtf_hrir_4pt", "4 directions"),
    ("mesh2hrtf_hrtf_4pt", "spectra"),
    ("3dti_brir_small", "was cut"),
    ("berta_resampled", "silent"),
    ("libmysofa_h5py", "silent"),
    ("pyfar_generalfir", "one direction"),
];

fn plays_in_each_engine(name: &str, hrtf: &Hrtf, is_a_real_head: bool) {
    // Few sections keep this quick. How close a full model comes is tested elsewhere.
    let model = Model::fit(hrtf, Form::Parallel, 4, |_| ControlFlow::Continue(())).unwrap().0;
    let head = Head::new(hrtf, RATE).unwrap().with_model(&model).unwrap();
    for variant in
        Variant::engines().filter(|variant| variant.form.is_none_or(|form| form == Form::Parallel))
    {
        let mut renderer = variant.renderer(&head, 1, 256);
        let gains = sphere(40)
            .map(|(a, e)| response(&mut renderer, a, e))
            .flat_map(|ears| ears.both().map(|ear| pink_gain(ear, RATE)));
        let level = db(mean(gains));
        assert!(level.abs() <= 1.0, "{name}, {variant:?}: {level} dB");
        for side in [1.0, -1.0].into_iter().filter(|_| is_a_real_head) {
            let ears = response(&mut renderer, 90.0 * side as f32, 0.0);
            assert!(
                side * ears.itd_us(RATE) > 400.0 && side * ears.ild_db() > 3.0,
                "{name}, {variant:?}"
            );
        }
    }
}

/// How far conditioning moves the ITD at 95 % of the directions at ear height.
fn itd_moved_us(hrtf: &Hrtf) -> f64 {
    let [mut raw, mut conditioned] = [Head::raw, Head::new]
        .map(|prepare| Variant::convolution().renderer(&prepare(hrtf, RATE).unwrap(), 1, 256));
    let level = hrtf.directions().iter().filter(|direction| direction.elevation().abs() < 3.0);
    let moved = level.map(|d| {
        [&mut raw, &mut conditioned].map(|r| response(r, d.azimuth(), d.elevation()).itd_us(RATE))
    });
    percentile(moved.map(|[measured, heard]| (heard - measured).abs()), 95.0)
}

#[test]
fn every_file_has_the_outcome_in_the_manifest() {
    let Some(corpus) = corpus() else { return };
    let manifest = std::fs::read_to_string(corpus.join("manifest.tsv")).unwrap();
    for line in manifest.lines().skip(1) {
        let [name, outcome, _, directions, ..] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let cause = CAUSES
            .iter()
            .find(|cause| name.strip_suffix(".sofa") == Some(cause.0))
            .map_or("", |cause| cause.1);
        match (outcome, Hrtf::open(corpus.join(name))) {
            ("refused", Err(error)) => {
                assert!(error.to_string().contains(cause), "{name}: {error}")
            }
            ("plays" | "warns" | "loads", Ok(hrtf)) => {
                assert_eq!(hrtf.origin().directions.to_string(), directions);
                assert!(
                    outcome != "warns"
                        || hrtf.warnings().iter().any(|warning| warning.contains(cause)),
                    "{name}"
                );
                assert!(
                    outcome == "warns" || !hrtf.warnings().concat().contains("mirrored"),
                    "{name}"
                );
                plays_in_each_engine(name, &hrtf, outcome != "loads");
                let (moved, stored) = (itd_moved_us(&hrtf), hrtf.to_bytes().len());
                println!(
                    "{name}: ITD within {moved} µs, stored in {} kB, {:?}",
                    stored / 1000,
                    hrtf.warnings()
                );
                // In a room's response the reference itself locks on to a reflection: 721 µs straight ahead.
                let is_room = hrtf.warnings().concat().contains("of a room");
                assert!((is_room || moved <= 42.0) && stored * 4 / 3 < 1_900_000, "{name}");
            }
            (_, result) => panic!("{name} should be one that {outcome}: {result:?}"),
        }
    }
}

fn heard(path: &Path) -> Ears {
    let mut renderer = Variant::convolution().renderer(
        &Head::new(&Hrtf::open(path).unwrap(), RATE).unwrap(),
        1,
        256,
    );
    let mut all = Ears::default();
    sphere(12).for_each(|(a, e)| all.append(&response(&mut renderer, a, e)));
    all
}

#[test]
fn a_head_sounds_the_same_however_it_was_saved() {
    let Some(corpus) = corpus() else { return };
    let original = heard(&corpus.join("3dti_irc1008_delay.sofa"));
    let resaved: Vec<_> = std::fs::read_dir(corpus.join("resaved"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(!resaved.is_empty());
    for path in resaved {
        assert!(heard(&path).difference_db(&original) < -80.0, "{}", path.display());
    }
    let mirrored = heard(&corpus.join("cipic_003_mirrored.sofa"))
        .difference_db(&heard(&corpus.join("cipic_003.sofa")));
    assert!(mirrored < -30.0, "{mirrored} dB");
}
