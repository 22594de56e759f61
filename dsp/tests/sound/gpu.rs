//! The GPU engines against their fallbacks on the processor.

use std::panic::{AssertUnwindSafe, catch_unwind};

use earfield_dsp::{Device, DeviceState, Direction, EngineKind, Form, Renderer};
use earfield_measure::{has_opencl, motion_noise_db, noise, sine};

use crate::rig::{RATE, Variant, guard_db, kemar_at, play};

#[test]
fn each_gpu_engine_equals_its_fallback() {
    if !has_opencl() {
        return;
    }
    assert!(Device::all().unwrap().len() >= 2, "this needs two OpenCL devices");
    let cases = [
        (EngineKind::ConvolutionGpu, None, vec![0]),
        (EngineKind::ConvolutionGpu, None, vec![0, 1]),
        (EngineKind::ParametricGpu, Some(Form::Parallel), vec![1]),
        (EngineKind::ParametricGpu, Some(Form::PartialFractions), vec![0]),
    ];
    for (engine, form, devices) in cases {
        let head = kemar_at(RATE, form);
        let mut worst = f64::MIN;
        for (sources, block, degrees_per_sample) in
            [1, 7, 64, 300].into_iter().flat_map(|n| [(n, 735, 0.0), (n, 199, 0.008)])
        {
            let inputs: Vec<_> = (0..sources).map(|seed| noise(seed as u64, 2500)).collect();
            let render = |engine: EngineKind| {
                let mut settings =
                    Variant { engine, ..Variant::convolution() }.settings(sources, block);
                settings.devices = devices.clone();
                let mut renderer = Renderer::new(&head, &settings).unwrap();
                let ears = play(&mut renderer, &inputs, block, |renderer, end| {
                    for source in 0..sources {
                        let azimuth = 47.0 * source as f32 + degrees_per_sample * end as f32;
                        renderer.set_direction(
                            source,
                            Direction::new(azimuth, (source % 90) as f32 - 30.0),
                        );
                    }
                });
                if let Some(monitor) = renderer.device_monitor() {
                    assert_eq!(
                        (monitor.state(), monitor.covered_samples()),
                        (DeviceState::Playing, 0)
                    );
                    assert_eq!(renderer.devices().len(), devices.len());
                }
                ears
            };
            worst = worst.max(render(engine).difference_db(&render(engine.on_processor())));
        }
        println!("{engine}, {form:?}, devices {devices:?}: {worst:.1} dB from its fallback");
        assert!(worst <= guard_db(-106.0));
    }
}

/// A device blends for every block, and the processor may predict.
#[test]
fn in_short_blocks_the_processor_moves_as_cleanly_as_a_device() {
    let cases =
        [1000.0, 4000.0].into_iter().flat_map(|hz| [90.0, 200.0, 330.0].map(|speed| (hz, speed)));
    for (hz, degrees_a_second) in cases.filter(|_| has_opencl()) {
        let [own, exact] = [EngineKind::Convolution, EngineKind::ConvolutionGpu].map(|engine| {
            let mut renderer = Variant { engine, ..Variant::convolution() }.kemar(1, 64);
            let ears = play(&mut renderer, &[sine(hz, RATE, 204_800)], 64, |renderer, end| {
                let azimuth = degrees_a_second * end as f64 / RATE % 360.0;
                renderer.set_direction(0, Direction::new(azimuth as f32, 0.0));
            });
            motion_noise_db(&ears.left, hz, RATE)
        });
        println!(
            "block 64, {hz} Hz at {degrees_a_second}°/s: {own:.1} dB, and {exact:.1} with a blend for each"
        );
        assert!(own < exact + 1.0, "{hz} Hz at {degrees_a_second}°/s");
    }
}

#[test]
fn a_test_fails_if_the_fallback_covers_for_the_device() {
    for variant in Variant::engines().filter(|variant| variant.is_gpu()) {
        // Unless it is waited for, a device cannot keep up with steps that follow each other at once.
        let mut settings = variant.settings(1, 128);
        settings.is_offline = false;
        let mut renderer = Renderer::new(&kemar_at(RATE, variant.form), &settings).unwrap();
        let test = AssertUnwindSafe(|| play(&mut renderer, &[noise(1, 200_000)], 128, |_, _| {}));
        let message = catch_unwind(test).unwrap_err().downcast::<String>().unwrap();
        assert!(message.contains("the fallback covered for the device"), "{variant:?}: {message}");
    }
}

#[test]
fn a_device_is_heard_two_blocks_late_and_the_processor_at_once() {
    for variant in Variant::engines() {
        let blocks = if variant.is_gpu() { 2 } else { 0 };
        assert_eq!(variant.kemar(1, 256).latency_samples(), blocks * 256, "{variant:?}");
    }
}

#[test]
fn only_the_sources_that_sound_are_sent() {
    for variant in Variant::engines().filter(|variant| variant.is_gpu()) {
        let traffic = |sources: usize, sounding: usize| {
            let mut renderer = variant.kemar(sources, 256);
            let monitor = renderer.device_monitor().unwrap().clone();
            let before = (monitor.launches(), monitor.bytes_moved());
            let inputs: Vec<_> = (0..sources)
                .map(|source| if source < sounding { noise(1, 2560) } else { vec![0.0; 2560] })
                .collect();
            play(&mut renderer, &inputs, 256, |_, _| {});
            (monitor.launches() - before.0, monitor.bytes_moved() - before.1)
        };
        assert_eq!(traffic(100, 0), (0, 0), "{variant:?}");
        assert!(traffic(100, 2).1 * 20 < traffic(100, 100).1, "{variant:?}");
    }
}
