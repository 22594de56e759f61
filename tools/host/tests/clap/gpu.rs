//! The GPU engines in a host.

use earfield_host::{Instance, Playback};
use earfield_measure::{Ears, impulse, noise};

use crate::real_time::{heap_bytes, heap_calls};
use crate::rig::*;

/// Started with `engine` already chosen, as a host does when a plugin has changed its latency.
fn restarted_with(engine: &str) -> Playback {
    let mut playback = start(&[("Engine", engine), ("Source 1 Azimuth", "60")]);
    play(&mut playback, &[vec![0.0]]);
    playback.stop().start(RATE, 256).unwrap()
}

#[test]
fn an_impulse_arrives_exactly_at_the_reported_latency_even_in_bypass() {
    for twin in ["Convolution", "Parametric"] {
        let expected = click_on(&mut restarted_with(twin), &[0, 1]);
        let mut playback = restarted_with(&format!("{twin} GPU"));
        let latency = playback.latency().unwrap() as usize;
        assert_eq!(latency, 512);
        let heard = click_on(&mut playback, &[0, 1]);
        assert_eq!(heard.part(0..latency).peak(), 0.0);
        assert_same(&heard.part(latency..LEN), &expected.part(0..LEN - latency));

        set(&mut playback, &[("Bypass", "On")]);
        let late = [vec![0.0; latency], impulse(LEN - latency)].concat();
        assert_eq!(click_on(&mut playback, &[0, 1]), Ears { left: late.clone(), right: late });
    }
}

#[test]
fn the_audio_thread_never_uses_the_heap_for_a_gpu() {
    let channels: Vec<_> = (0..8).map(|seed| noise(seed, 256)).collect();
    for engine in ["Convolution GPU", "Parametric GPU"] {
        let mut playback = restarted_with(engine);
        playback.feed(&channels, 0);
        for block in 0..300 {
            assert_eq!(heap_calls(|| _ = playback.process(1 + block % 256).unwrap()), 0);
            // Now the device keeps up, now it falls behind.
            std::thread::sleep(std::time::Duration::from_millis(block as u64 / 50 % 2));
        }
    }
}

#[test]
fn a_hundred_activations_leak_no_threads_and_no_device_memory() {
    if !is_alone(&[]) {
        return;
    }
    for engine in ["Convolution GPU", "Parametric GPU"] {
        let cycle = |instance: Instance, _| {
            let mut playback = instance.start(RATE, 256).unwrap();
            play(&mut playback, &[noise(1, 1024)]);
            playback.stop()
        };
        let instance = (0..3).fold(restarted_with(engine).stop(), cycle);
        // The test device's memory is this process's heap. One round takes several megabytes.
        let before = (thread_count(), heap_bytes());
        let _instance = (0..100).fold(instance, cycle);
        assert_eq!(thread_count(), before.0);
        assert!(heap_bytes() < before.1 + 4_000_000, "{} bytes more", heap_bytes() - before.1);
    }
}

#[test]
fn loading_and_playing_on_the_processor_never_touch_opencl() {
    if is_alone(&[]) {
        click_on(&mut start(&[]), &[0]);
        assert!(!std::fs::read_to_string("/proc/self/maps").unwrap().contains("OpenCL"));
    }
}

fn the_twin_plays_instead() {
    for twin in ["Convolution", "Parametric"] {
        let mut playback = restarted_with(&format!("{twin} GPU"));
        assert_eq!(playback.latency().unwrap(), 0);
        assert_same(
            &click_on(&mut playback, &[0, 1]),
            &click_on(&mut restarted_with(twin), &[0, 1]),
        );
    }
}

#[test]
fn without_a_device_the_twin_plays() {
    if is_alone(&[("OCL_ICD_VENDORS", "/nonexistent")]) {
        the_twin_plays_instead();
    }
}

#[test]
fn when_a_kernel_fails_to_build_the_twin_plays() {
    if is_alone(&[("EARFIELD_OPENCL_OPTIONS", "-Dbarrier=broken")]) {
        the_twin_plays_instead();
    }
}
