//! The bundle on an audio thread: no use of the heap, and no way to poison it.

use std::cell::Cell;
use std::ffi::c_void;

use earfield_measure::noise;

use crate::rig::{LEN, assert_same, automate, click_on, expected, play, set, start};

thread_local! {
    static HEAP_CALLS: Cell<usize> = const { Cell::new(0) };
}

/// Defines C heap functions that count their calls. Being in the executable, they also serve the
/// plugin, which has a Rust allocator of its own that no `#[global_allocator]` here could see.
macro_rules! counted {
    ($($name:ident => $real:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[expect(unsafe_code, reason = "replaces a C function")]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $type),*) $(-> $result)? {
            unsafe extern "C" {
                fn $real($($argument: $type),*) $(-> $result)?;
            }
            HEAP_CALLS.set(HEAP_CALLS.get() + 1);
            // SAFETY: this is glibc's own name for the function that the caller meant.
            unsafe { $real($($argument),*) }
        }
    )*};
}

counted! {
    malloc => __libc_malloc(size: usize) -> *mut c_void;
    calloc => __libc_calloc(count: usize, size: usize) -> *mut c_void;
    realloc => __libc_realloc(pointer: *mut c_void, size: usize) -> *mut c_void;
    free => __libc_free(pointer: *mut c_void);
}

/// The bytes of the C heap that are in use, by any thread.
#[expect(unsafe_code, reason = "only the C library knows")]
pub fn heap_bytes() -> usize {
    // SAFETY: this only reads the allocator's counters.
    let heap = unsafe { libc::mallinfo2() };
    heap.uordblks + heap.hblkhd
}

pub fn heap_calls(work: impl FnOnce()) -> usize {
    let before = HEAP_CALLS.get();
    work();
    HEAP_CALLS.get() - before
}

#[test]
fn the_bundle_never_uses_the_heap_while_processing() {
    let mut playback = start(&[]);
    assert!(heap_calls(|| drop(playback.save())) > 100, "the count must see inside the plugin");

    let channels: Vec<_> = (0..64).map(|seed| noise(seed, 256)).collect();
    // Remote control would take the usual ports from whatever else runs on the machine.
    let names: Vec<String> = playback
        .parameters()
        .map(|(name, _)| name.to_owned())
        .filter(|name| name != "Remote Control")
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        for name in &names {
            playback.set_value(name, random.f64()).unwrap();
        }
        playback.feed(&channels[random.usize(..64)..], 0);
        assert_eq!(heap_calls(|| _ = playback.process(random.usize(1..=256)).unwrap()), 0);
    }
}

#[test]
fn samples_that_are_not_finite_count_as_silence_even_in_bypass() {
    let (mut dirty, mut clean) = (noise(1, LEN), noise(1, LEN));
    (dirty[100], dirty[700], clean[100], clean[700]) = (f32::NAN, f32::INFINITY, 0.0, 0.0);
    for bypass in ["Off", "On"] {
        let hear =
            |input: &Vec<f32>| play(&mut start(&[("Bypass", bypass)]), &vec![input.clone(); 4]);
        assert_eq!(hear(&dirty), hear(&clean));
    }
}

#[test]
fn values_that_are_not_finite_leave_the_output_finite() {
    let settings = [("Source 1 Azimuth", "30"), ("Source 1 Gain", "0"), ("Head Size", "100")];
    let mut playback = start(&settings);
    for bad in [f64::NAN, f64::INFINITY] {
        let ears = automate(&mut playback, &[noise(1, LEN)], |plugin, _| {
            settings.iter().for_each(|(name, _)| plugin.set_value(name, bad).unwrap());
        });
        assert!(ears.peak() < 10.0);
        set(&mut playback, &settings);
        assert_same(&click_on(&mut playback, &[0, 1]), &expected(&[(30.0, 0.0, 1.0)]));
    }
}

#[test]
fn a_thread_that_used_the_plugin_can_end_after_the_host_has_unloaded_it() {
    let used = std::thread::spawn(|| click_on(&mut start(&[]), &[0]).energy());
    assert!(used.join().unwrap() > 0.0);
    let mapped = std::fs::read_to_string("/proc/self/maps").unwrap();
    assert!(mapped.contains("Earfield.clap"), "its thread-local destructors must stay in memory");
}
