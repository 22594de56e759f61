//! Reading SOFA files.

use earfield_dsp::{Form, Head, Hrtf, Model};
use earfield_measure::{Ears, Sofa, gain_at, kemar_path, mean, sphere};

use crate::rig::{KEMAR, KEMAR_FILE, RATE, Variant, read, response};

fn ring() -> Sofa {
    KEMAR_FILE.clone().filtered(|azimuth, elevation| elevation == 0.0 && azimuth % 30.0 == 0.0)
}

fn refusal(bytes: &[u8]) -> String {
    Hrtf::from_bytes(bytes).unwrap_err().to_string()
}

#[test]
fn the_built_in_head_is_the_whole_kemar_set() {
    assert_eq!((KEMAR.directions().len(), KEMAR.taps(), KEMAR.sample_rate()), (710, 512, RATE));
    assert!(Hrtf::built_in("nobody").unwrap_err().to_string().contains("kemar"));
}

#[test]
fn the_built_in_head_is_its_sofa_file_sample_for_sample() {
    let file = Hrtf::open(kemar_path()).unwrap();
    assert_eq!((KEMAR.directions(), KEMAR.warnings()), (file.directions(), file.warnings()));
    let mut renderers = [&*KEMAR, &file]
        .map(|hrtf| Variant::convolution().renderer(&Head::raw(hrtf, RATE).unwrap(), 1, 256));
    for direction in file.directions() {
        let [built_in, read] = renderers
            .each_mut()
            .map(|renderer| response(renderer, direction.azimuth(), direction.elevation()));
        assert!(built_in.both() == read.both(), "{direction:?}");
    }
}

#[test]
fn cartesian_positions_are_the_same_directions() {
    let mut file = ring();
    file.is_cartesian = true;
    for position in &mut file.positions {
        let (left, ahead) = position[0].to_radians().sin_cos();
        *position = [1.4 * ahead, 1.4 * left, 0.0];
    }
    for (cartesian, spherical) in read(&file).directions().iter().zip(read(&ring()).directions()) {
        assert!((cartesian.azimuth() - spherical.azimuth()).abs() % 360.0 < 1e-4);
    }
}

#[test]
fn a_grid_without_rings_plays_like_the_rings_it_was_taken_from() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut file = KEMAR_FILE.clone();
    file.positions.iter_mut().for_each(|position| position[1] -= random.f64() * 0.6);
    let mut scattered =
        Variant::convolution().renderer(&Head::new(&read(&file), RATE).unwrap(), 1, 256);
    let mut rings = Variant::convolution().kemar(1, 256);
    let error = mean(sphere(200).filter(|direction| direction.1 > -40.0).map(|(a, e)| {
        let (ears, expected) = (response(&mut scattered, a, e), response(&mut rings, a, e));
        assert!((ears.itd_us(RATE) - expected.itd_us(RATE)).abs() < 20.0);
        ears.spectral_error_db(&expected, [RATE; 2])
    }));
    assert!(error < 0.3, "{error} dB");
}

#[test]
fn what_is_not_a_head_is_refused_with_the_cause() {
    assert!(refusal(b"").contains("empty"));
    assert!(refusal(b"RIFF, and so on").contains("not a readable SOFA file"));
    let changed = |change: fn(&mut Sofa)| {
        let mut file = ring();
        change(&mut file);
        refusal(&file.to_bytes())
    };
    assert!(changed(|file| file.responses[3].left[9] = f32::NAN).contains("not finite"));
    assert!(changed(|file| file.positions[3][0] = f64::NAN).contains("positions"));
    assert!(changed(|file| file.positions.fill([0.0, 0.0, 1.0])).contains("one direction"));
    assert!(changed(|file| file.positions.truncate(5)).contains("SourcePosition is 5 x 3"));
    assert!(changed(|file| file.sample_rate = 0.0).contains("sample rate"));
    assert!(changed(|file| file.delays = vec![[1e9, 0.0]]).contains("Data.Delay"));
    assert!(changed(|file| file.responses.fill(Ears::silence(8))).contains("silent"));
}

/// Asserts that `file` plays like the plain ring, with a warning that holds `words`, or with only the
/// ring's own if there are none.
#[track_caller]
fn plays_like_the_ring(file: &Sofa, words: &str) {
    let (hrtf, plain) = (read(file), read(&ring()));
    assert!(hrtf.warnings().iter().any(|warning| warning.contains(words)), "{:?}", hrtf.warnings());
    assert!(!words.is_empty() || hrtf.warnings() == plain.warnings());
    let [heard, expected] = [hrtf, plain].map(|hrtf| {
        response(
            &mut Variant::convolution().renderer(&Head::new(&hrtf, RATE).unwrap(), 1, 256),
            50.0,
            0.0,
        )
    });
    assert!(heard.difference_db(&expected) < -60.0);
}

#[test]
fn the_sound_wins_over_the_labels() {
    let mut mirrored = ring();
    mirrored.positions.iter_mut().for_each(|position| position[0] = -position[0]);
    plays_like_the_ring(&mirrored, "mirrored");
    plays_like_the_ring(&Sofa { is_cartesian: true, ..ring() }, "not of the type");
}

#[test]
fn a_listener_on_a_turntable_hears_one_source_from_all_round() {
    let mut file = ring();
    file.views = file
        .positions
        .iter()
        .map(|p| [p[0].to_radians().cos(), -p[0].to_radians().sin(), 0.0])
        .collect();
    file.positions = vec![[0.0, 0.0, 1.4]];
    plays_like_the_ring(&file, "");
}

#[test]
fn of_several_distances_the_nearest_to_a_metre_is_used() {
    let mut file = ring();
    for metres in [0.3, 3.0] {
        let other = ring()
            .responses
            .into_iter()
            .map(|ears| Ears { right: ears.right.iter().map(|x| x / 3.0).collect(), ..ears });
        file.responses.splice(0..0, other);
        file.positions.splice(0..0, ring().positions.iter().map(|p| [p[0], p[1], metres]));
    }
    plays_like_the_ring(&file, "3 distances; the one of 1.40 m");
}

#[test]
fn of_two_close_distances_the_nearer_to_a_metre_plays() {
    let mut file = ring();
    let other = ring()
        .responses
        .into_iter()
        .map(|ears| Ears { right: ears.right.iter().map(|x| x / 3.0).collect(), ..ears });
    file.responses.splice(0..0, other);
    file.positions.splice(0..0, ring().positions.iter().map(|p| [p[0], p[1], 1.5]));
    plays_like_the_ring(&file, "repeat a direction");
}

#[test]
fn a_listener_said_to_face_backwards_does_not_swap_front_and_back() {
    plays_like_the_ring(&Sofa { views: vec![[-1.0, 0.0, 0.0]], ..ring() }, "");
}

#[test]
fn a_head_measured_on_one_side_is_mirrored_to_the_other() {
    // KEMAR's set is symmetrical.
    plays_like_the_ring(
        &ring().filtered(|azimuth, _| azimuth == 0.0 || azimuth >= 180.0),
        "one side only",
    );
}

#[test]
fn repeats_silent_responses_and_negative_delays_do_no_harm() {
    let mut file = ring();
    file.positions.extend([[360.0, 0.0, 1.4], [15.0, 0.0, 1.4]]);
    file.responses.extend([file.responses[3].clone(), Ears::silence(512)]);
    file.delays = vec![[-20.0; 2]];
    plays_like_the_ring(&file, "1 of its measurements repeat");
    plays_like_the_ring(&file, "1 of its 14 responses are silent");
}

#[test]
fn a_frontal_head_is_level_and_sided_all_round() {
    let hrtf = read(&KEMAR_FILE.clone().filtered(|azimuth, _| !(90.1..269.9).contains(&azimuth)));
    assert!(hrtf.warnings()[0].contains("front only"));
    let mut renderer = Variant::convolution().renderer(&Head::new(&hrtf, RATE).unwrap(), 1, 256);
    assert!(response(&mut renderer, 135.0, 0.0).itd_us(RATE) > 200.0);
    assert!(sphere(100).all(|(a, e)| (0.2..8.0).contains(&response(&mut renderer, a, e).energy())));
}

#[test]
fn the_compact_form_is_small_and_sounds_the_same() {
    let bytes = KEMAR.to_bytes();
    let unpacked = Hrtf::from_bytes(&bytes).unwrap();
    assert!(bytes.len() < 1_200_000 && unpacked.origin().attributes["DatabaseName"] == "MIT");
    let mut renderer =
        Variant::convolution().renderer(&Head::new(&unpacked, RATE).unwrap(), 1, 256);
    let error = response(&mut renderer, 77.0, 5.0).difference_db(&response(
        &mut Variant::convolution().kemar(1, 256),
        77.0,
        5.0,
    ));
    assert!(error < -50.0, "{error} dB");
}

#[test]
fn every_built_in_head_has_its_left_on_the_left_and_its_models() {
    for name in Hrtf::built_in_names() {
        let hrtf = Hrtf::built_in(name).unwrap();
        assert_eq!(hrtf.directions().len(), if name == "kemar" { 710 } else { 187 });
        assert!(hrtf.warnings().is_empty(), "{name}: {:?}", hrtf.warnings());
        let head = Head::new(&hrtf, RATE).unwrap();
        let mut renderer = Variant::convolution().renderer(&head, 1, 256);
        let left = response(&mut renderer, 90.0, 0.0);
        assert!(left.itd_us(RATE) > 600.0 && left.ild_db() > 10.0, "{name}");
        // The pinna shades what comes from behind.
        let [front, back] = [30.0, 150.0]
            .map(|azimuth| gain_at(&response(&mut renderer, azimuth, 0.0).left, 4500.0, RATE));
        assert!(front > back, "{name}");
        for form in [Form::Parallel, Form::Chain] {
            let head = head.with_model(&Model::built_in(name, form).unwrap()).unwrap();
            let modelled =
                response(&mut Variant::parametric(form).renderer(&head, 1, 256), 90.0, 0.0);
            assert!(modelled.spectral_error_db(&left, [RATE; 2]) < 1.0, "{name}, {form}");
        }
    }
}

#[test]
fn a_wrong_rate_has_its_remedy_and_names_no_flag_however_the_head_was_stored() {
    let mut file = ring().filtered(|azimuth, _| azimuth % 60.0 == 0.0);
    file.attributes.push(("DatabaseName".into(), "LISTEN".into()));
    assert_eq!(read(&file).likely_sample_rate(), None);
    file.sample_rate = 48_000.0;
    let fresh = read(&file);
    let (about_rate, others) = fresh.warnings().split_last().unwrap();
    assert_eq!(about_rate, "it is labelled 48000 Hz, but LISTEN was measured at 44100 Hz");

    // The same file as the first release stored it, with a flag in the first of its warnings.
    let released = include_bytes!("../stored/version-1-wrong-rate.hrtf");
    let stored = [&released[..], &fresh.to_bytes()].map(|bytes| Hrtf::from_bytes(bytes).unwrap());
    for hrtf in stored.into_iter().chain([fresh.clone()]) {
        assert_eq!((hrtf.likely_sample_rate(), hrtf.warnings()), (Some(RATE), fresh.warnings()));
        let remedied = Hrtf::from_bytes(&hrtf.with_sample_rate(RATE).unwrap().to_bytes()).unwrap();
        assert_eq!((remedied.likely_sample_rate(), remedied.warnings()), (None, others));
    }
}
