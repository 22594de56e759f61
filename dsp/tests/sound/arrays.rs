//! Heads made from arrays.

use earfield_dsp::{Direction, Error, Head, Hrtf};
use earfield_measure::{Ears, Sofa, sphere};

use crate::rig::{KEMAR_FILE, RATE, Variant, read, response};

fn from_arrays(file: &Sofa) -> Result<Hrtf, Error> {
    let directions: Vec<_> =
        file.positions.iter().map(|p| Direction::new(p[0] as f32, p[1] as f32)).collect();
    let (left, right): (Vec<_>, Vec<_>) =
        file.responses.iter().map(|ears| (&ears.left, &ears.right)).unzip();
    Hrtf::from_arrays(&directions, &left, &right, file.sample_rate)
}

fn ring() -> Sofa {
    KEMAR_FILE.clone().filtered(|azimuth, elevation| elevation == 0.0 && azimuth % 30.0 == 0.0)
}

#[test]
fn arrays_sound_as_the_same_data_in_a_file_does_and_are_corrected_alike() {
    let mut faulty = ring();
    faulty.positions.iter_mut().for_each(|position| position[0] = -position[0]);
    faulty.positions[5] = faulty.positions[4];
    faulty.responses[7].left.fill(0.0);
    for ears in &mut faulty.responses {
        ears.left.resize(5000, 0.0);
        ears.right.resize(5000, 0.0);
    }
    for (file, warnings) in [(&*KEMAR_FILE, 0), (&faulty, 6)] {
        let both = [from_arrays(file).unwrap(), read(file)];
        assert_eq!(both[0].warnings(), both[1].warnings());
        assert_eq!(both[0].warnings().len(), warnings, "{:?}", both[0].warnings());
        let mut renderers = both
            .map(|hrtf| Variant::convolution().renderer(&Head::new(&hrtf, RATE).unwrap(), 1, 256));
        for (azimuth, elevation) in sphere(30) {
            let [heard, expected] =
                renderers.each_mut().map(|renderer| response(renderer, azimuth, elevation));
            let error = heard.difference_db(&expected);
            assert!(error < -100.0, "{azimuth}, {elevation}: {error} dB");
        }
    }
}

#[test]
fn arrays_that_are_no_head_are_refused_with_the_cause() {
    let refused = |change: fn(&mut Sofa), cause: &str| {
        let mut file = ring();
        change(&mut file);
        let error = from_arrays(&file).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    };
    refused(|file| file.positions.clear(), "2 to 200000 directions, not 0");
    refused(|file| file.positions.resize(200_001, [0.0; 3]), "not 200001");
    refused(|file| file.responses.truncate(5), "12 directions, but 5 left and 5 right");
    refused(|file| file.positions[3][1] = f64::NAN, "direction 3 is not finite");
    refused(|file| file.positions.fill([0.0; 3]), "one direction");
    refused(|file| file.responses[2].right.truncate(9), "direction 2 have 512 and 9 samples");
    refused(|file| file.responses.fill(Ears::silence(0)), "1 to 1000000 samples, not 0");
    refused(|file| file.responses.fill(Ears::silence(8)), "silent");
    refused(|file| file.responses[3].left[9] = f32::INFINITY, "not finite");
    refused(|file| file.sample_rate = f64::NAN, "between 8000 and 384000 Hz");

    let long = vec![0.5; 1_000_000];
    let (directions, ears) = ([Direction::default(); 100], [&long; 100]);
    let error = Hrtf::from_arrays(&directions, &ears, &ears, RATE).unwrap_err();
    assert!(error.to_string().contains("samples in all"), "{error}");
}
