//! Headphone correction, and how it passes between the tracks and the Monitor.

use std::collections::VecDeque;

use super::*;

const CORRECTED_DB: f64 = -12.0;
/// A whole number of cycles in a block.
const TONE_HZ: f64 = 2.0 * RATE / BLOCK as f64;

/// A track that plays a steady tone into the Monitors, and is rendered some blocks ahead of them.
struct Chain {
    project: Project,
    on_the_way: VecDeque<Ears>,
    /// Whether the host skips the Monitors without a word.
    skips_monitors: bool,
    plain_energy: f64,
}

impl Chain {
    fn new(profile: Profile, seconds_ahead: f64) -> Self {
        let mut project = project_of(profile, Product::Track, &[0.0]);
        let settled = |track: &mut Plugin| {
            (0..16).map(|_| track.hear(&sine(TONE_HZ, RATE, BLOCK))).collect::<Vec<_>>().remove(15)
        };
        let plain_energy = settled(&mut project.plugins[0]).energy();
        add_headphones(&mut project.plugins[0], false);
        let on_the_way =
            vec![settled(&mut project.plugins[0]); samples(seconds_ahead) / BLOCK].into();
        Self { project, on_the_way, skips_monitors: false, plain_energy }
    }

    /// Plays on, and asserts that nothing is corrected twice, that nothing clicks, and that the correction ends up in
    /// the Monitor or else in the track. Returns for how many seconds the sound was not corrected.
    #[track_caller]
    fn play(&mut self, seconds: f64, ends_in_monitor: bool) -> f64 {
        let (mut output, mut levels_db) = (Ears::silence(0), Vec::new());
        let mut track_db = 0.0;
        for _ in 0..samples(seconds) / BLOCK {
            self.on_the_way.push_back(self.project.plugins[0].hear(&sine(TONE_HZ, RATE, BLOCK)));
            let mut ears = self.on_the_way.pop_front().unwrap();
            track_db = db(ears.energy() / self.plain_energy);
            for monitor in self.project.plugins[1..].iter_mut().filter(|_| !self.skips_monitors) {
                ears = monitor.hear_block([ears.left, ears.right]);
            }
            levels_db.push(db(ears.energy() / self.plain_energy));
            output.append(&ears);
        }
        assert!(
            levels_db.iter().all(|level| (CORRECTED_DB - 0.2..0.2).contains(level)),
            "{levels_db:.1?}"
        );
        assert!((levels_db.last().unwrap() - CORRECTED_DB).abs() < 0.1, "{levels_db:.1?}");
        assert!((track_db - if ends_in_monitor { 0.0 } else { CORRECTED_DB }).abs() < 0.1);
        assert!(output.click_db(RATE) < -60.0, "{} dB", output.click_db(RATE));
        (levels_db.iter().filter(|&&level| level > CORRECTED_DB + 0.2).count() * BLOCK) as f64
            / RATE
    }
}

#[test]
fn the_correction_changes_hands_without_a_click_and_is_never_done_twice() {
    let cases = Format::ALL.into_iter().flat_map(|format| [0.0, 0.2].map(|ahead| (format, ahead)));
    alone_with_each(cases, |(format, seconds_ahead)| {
        let mut chain = Chain::new(Profile::ardour(format), seconds_ahead);
        let latency_and_tail = chain.project.insert(Product::Monitor).latency_and_tail();
        let gap = chain.play(0.5, true);
        // A host may restart a plugin for a new tail, which would start another handover.
        assert_eq!(chain.project.plugins[1].latency_and_tail(), latency_and_tail);
        println!(
            "uncorrected for {gap:.2} s after a Monitor is added, with tracks {seconds_ahead} s ahead"
        );
        assert!(gap < 0.36);

        for (bypass, ends_in_monitor) in [("On", false), ("Off", true)] {
            chain.project.plugins[1].set("Bypass", bypass);
            chain.play(0.5, ends_in_monitor);
        }
        // Deactivated, and then skipped without a word.
        for is_told in [true, false] {
            if is_told {
                chain.project.plugins[1].suspend();
            }
            chain.skips_monitors = true;
            chain.play(if is_told { 0.3 } else { 1.3 }, false);
            chain.skips_monitors = false;
            chain.play(0.5, true);
        }

        chain.project.insert(Product::Monitor);
        assert_eq!(chain.play(0.5, true), 0.0);
        chain.project.plugins.remove(1);
        chain.play(0.5, true);
        chain.project.plugins.pop();
        chain.play(0.3, false);
    });
}

#[test]
fn the_monitors_correction_is_the_tracks_and_is_in_a_bounce_only_if_that_is_asked_for() {
    in_both_formats(|profile| {
        let input = only(&noise(1, 2 * LEN));
        let plain = play_mix(&mut project_of(profile, Product::Track, &[40.0]), &input);
        for corrects_bounces in [false, true] {
            let mut project = project_of(profile, Product::Track, &[40.0]);
            add_headphones(&mut project.plugins[0], corrects_bounces);
            set_bouncing(&mut project, false);
            let corrected = play_mix(&mut project, &input);
            assert!(corrected.difference_db(&plain) > -6.0);

            // A bounce does not wait for a handover, and neither does a project that opens.
            project.insert(Product::Monitor);
            set_bouncing(&mut project, true);
            assert_same(
                &play_mix(&mut project, &input),
                if corrects_bounces { &corrected } else { &plain },
            );
            let saved = project.save();
            project.open(&saved);
            assert_same(&play_mix(&mut project, &input), &corrected);

            turn(monitor(&mut project), &[("Correct Headphones", "Off")]);
            set_bouncing(&mut project, false);
            assert_same(&play_mix(&mut project, &input), &plain);
            assert_eq!(
                project.plugins[0].scene()["listener"]["listening"]["is_correction_off"],
                true
            );
        }
    });
}
