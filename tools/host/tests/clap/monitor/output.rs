//! What the Monitor does to the sound that passes it: nothing, or limiting.

use super::*;

/// 3 ms and 22 samples.
const LIMITER_LATENCY: usize = 156;

/// Switches the limiter, and lets the host restart the plugin for the new latency.
fn switch_limiter(monitor: &mut Plugin, is_on: bool) {
    turn(monitor, &[("Limiter", if is_on { "On" } else { "Off" })]);
    wait_until(|| {
        monitor.hear(&[0.0; BLOCK]);
        monitor
            .idle()
            .iter()
            .any(|call| matches!(call, Call::RequestRestart | Call::LatencyChanged))
    });
    monitor.idle();
    assert_eq!(monitor.latency_and_tail().0, usize::from(is_on) * LIMITER_LATENCY);
}

#[track_caller]
fn assert_untouched(monitor: &mut Plugin) {
    let mut input = [noise(1, LEN), noise(2, LEN)];
    input[0][..5].copy_from_slice(&[-0.0, 1e-42, 30.0, f32::INFINITY, f32::NAN]);
    let bits =
        |sides: [Vec<f32>; 2]| sides.map(|side| Vec::from_iter(side.into_iter().map(f32::to_bits)));
    assert!(bits(monitor.play_block(input.clone())) == bits(input));
    assert_eq!(monitor.latency_and_tail().0, 0);
}

#[test]
fn sound_passes_bit_for_bit_unless_it_is_corrected_or_limited() {
    in_both_formats(|profile| {
        let mut project = monitored(profile, &[]);
        let monitor = monitor(&mut project);
        assert_untouched(monitor);
        turn(monitor, &[("Yaw", "90"), ("Room Level", "0"), ("Head Tone", "10")]);
        assert_untouched(monitor);

        add_headphones(monitor, false);
        switch_limiter(monitor, true);
        monitor.hear(&noise(1, LEN));
        switch_limiter(monitor, false);
        monitor.hear(&noise(1, LEN));
        monitor.set("Correct Headphones", "Off");
        monitor.hear(&noise(1, 2 * LEN));
        assert_untouched(monitor);
    });
}

#[test]
fn the_limiter_holds_the_true_peak_and_has_the_latency_that_it_reports_even_in_bypass() {
    let hosts =
        [Profile::plain(Format::Clap), Profile::plain(Format::Vst3), Profile::ardour(Format::Vst3)];
    alone_with_each(hosts, |profile| {
        let mut project = monitored(profile, &[]);
        switch_limiter(monitor(&mut project), true);
        let loud: Vec<f32> = noise(1, 4 * LEN).iter().map(|sample| 8.0 * sample).collect();
        let quiet: Vec<f32> = loud.iter().map(|sample| sample / 32.0).collect();
        let delayed = |input: &[f32]| {
            [&[0.0; LIMITER_LATENCY], &input[..input.len() - LIMITER_LATENCY]].concat()
        };

        // It is on from the first sample after a project opens, and a restart leaves nothing of the past.
        let saved = project.save();
        project.open(&saved);
        let monitor = monitor(&mut project);
        assert_eq!(monitor.latency_and_tail().0, LIMITER_LATENCY);
        let peak_db = 20.0 * metered(&monitor.hear(&loud)).true_peak(0).unwrap().log10();
        assert!((-2.0..=-1.0).contains(&peak_db), "{peak_db} dB");
        monitor.suspend();
        assert!(monitor.hear(&quiet).left == delayed(&quiet));
        monitor.set("Bypass", "On");
        monitor.hear(&[0.0; LEN]);
        assert!(monitor.hear(&loud).left == delayed(&loud));
    });
}

#[test]
fn the_limiter_and_its_bypass_switch_without_a_click() {
    in_both_formats(|profile| {
        let mut project = monitored(profile, &[]);
        let (monitor, mut ears) = (monitor(&mut project), Ears::silence(0));
        let tone: Vec<f32> =
            sine(440.0, RATE, 6 * 2 * LEN).iter().map(|sample| 2.5 * sample).collect();
        let changes = [
            ("Limiter", "Off"),
            ("Limiter", "On"),
            ("Bypass", "On"),
            ("Bypass", "Off"),
            ("Limiter", "Off"),
            ("Limiter", "On"),
        ];
        let mut peaks = Vec::new();
        for ((name, text), tone) in changes.into_iter().zip(tone.chunks(2 * LEN)) {
            monitor.set(name, text);
            let part = monitor.hear(tone);
            peaks.push(part.part(LEN..2 * LEN).peak() > 1.0);
            ears.append(&part);
        }
        assert_eq!(peaks, [true, false, true, false, true, false]);
        assert!(ears.click_db(RATE) < -60.0, "{} dB", ears.click_db(RATE));
    });
}
