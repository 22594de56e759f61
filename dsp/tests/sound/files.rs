//! Reading SOFA files.

use earfield_dsp::{Head, Hrtf};
use earfield_measure::{Sofa, mean, sphere};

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
    assert!(
        changed(|file| file.responses.fill(earfield_measure::Ears::silence(8))).contains("silent")
    );
}
