//! Sources divided over threads.

use earfield_dsp::{Direction, Form, Renderer, Room};
use earfield_measure::noise;

use crate::rig::{RATE, Variant, kemar_at, play};

#[test]
fn any_number_of_threads_makes_the_same_sound() {
    const SOURCES: usize = 37;
    let inputs: Vec<_> = (0..SOURCES).map(|seed| noise(seed as u64, 10_000)).collect();
    for variant in [Variant::convolution(), Variant::parametric(Form::Parallel)] {
        for block in [100, 5000] {
            let render = |threads: usize| {
                let mut settings = variant.settings(SOURCES, block);
                settings.threads = threads;
                let mut renderer = Renderer::new(&kemar_at(RATE, variant.form), &settings).unwrap();
                play(&mut renderer, &inputs, block, |renderer, end| {
                    renderer.set_room(Some(Room::default()));
                    renderer.set_lfe(SOURCES - 1, true);
                    renderer.set_head_size(0.7 + end as f32 / 20_000.0);
                    for source in 0..SOURCES {
                        renderer.set_direction(
                            source,
                            Direction::new((source * end) as f32 / 3000.0, source as f32),
                        );
                    }
                })
            };
            let alone = render(1);
            let worst = [2, 5, 50]
                .map(|threads| render(threads).difference_db(&alone))
                .into_iter()
                .fold(f64::MIN, f64::max);
            println!("threads, {variant:?}, block {block}: {worst:.1} dB");
            assert!(worst < -100.0);
        }
    }
}
