//! Mute and Solo across the tracks of a scene.

use earfield_host::{Project, Reason};
use earfield_measure::{db, sine};

use super::*;
use crate::real_time::heap_calls;

/// Which tracks sound, once each has had its pending changes.
fn heard(project: &mut Project) -> Vec<bool> {
    project.plugins.iter_mut().for_each(|track| drop(track.hear(&[0.0; BLOCK])));
    project.plugins.iter_mut().map(|track| track.click().energy() > 0.0).collect()
}

#[test]
fn a_solo_silences_the_other_tracks_even_in_bypass_and_ends_with_its_track() {
    in_both_formats(|format| {
        let mut project = project_of(Profile::plain(format), Product::Track, &[0.0, 30.0, 60.0]);
        project.plugins[2].set("Bypass", "On");
        project.plugins[0].set("Solo", "On");
        assert_eq!(heard(&mut project), [true, false, false]);
        project.plugins[2].set("Solo", "On");
        assert_eq!(heard(&mut project), [true, false, true]);
        project.plugins[2].set("Mute", "On");
        assert_eq!(heard(&mut project), [true, false, false]);

        // The solo holds while the host does not process its track, and when the project opens again.
        project.plugins.pop();
        project.plugins[0].suspend();
        assert_eq!(project.plugins[1].click().energy(), 0.0);
        let saved = project.save();
        project.open(&saved);
        assert_eq!(project.plugins[1].first_click().energy(), 0.0);

        project.plugins.remove(0);
        project.plugins[0].assert_at(30.0);
        project.insert_loaded(Product::Track, Reason::Project, &saved[0].1);
        assert_eq!(heard(&mut project), [false, true]);
    });
}

#[test]
fn a_solo_stays_in_its_project() {
    alone_with_each(Format::ALL.map(|format| Profile::reaper(format)[0]), |profile| {
        let mut projects = [0, 1].map(|_| project_of(profile, Product::Track, &[0.0, 30.0]));
        projects[0].plugins[0].set("Solo", "On");
        assert_eq!(projects.each_mut().map(heard), [[true, false], [true, true]]);
    });
}

#[test]
fn a_hosts_preset_neither_starts_nor_ends_a_solo() {
    alone_with_each(Format::ALL.map(|format| Profile::bitwig(format)[1]), |profile| {
        let mut project = project_of(profile, Product::Track, &[0.0, 30.0]);
        let plain = project.plugins[0].save_for(Reason::Preset);
        project.plugins[1].set("Solo", "On");
        assert_eq!(heard(&mut project), [false, true]);
        let soloed = project.plugins[1].save_for(Reason::Preset);
        project.plugins[0].load_for(Reason::Preset, &soloed);
        project.plugins[1].load_for(Reason::Preset, &plain);
        assert_eq!(heard(&mut project), [false, true]);
        project.plugins[1].assert_at(0.0);
    });
}

#[test]
fn an_automated_solo_is_in_a_bounce_with_no_click_and_no_use_of_the_heap() {
    in_both_formats(|format| {
        let mut project = project_of(Profile::plain(format), Product::Track, &[0.0, 30.0, 60.0]);
        project.plugins[2].set("Bypass", "On");
        project.plugins[2].click();
        let tone = sine(440.0, RATE, 96 * BLOCK);
        for is_offline in [false, true] {
            for track in &mut project.plugins {
                track.set_offline(is_offline);
                track.watch = match is_offline {
                    false => |process| assert_eq!(heap_calls(process), 0),
                    true => |process| process(),
                };
            }
            let mut ears = [0, 1, 2].map(|_| Ears::silence(0));
            for (index, block) in tone.chunks(BLOCK).enumerate() {
                if index % 32 == 0 {
                    project.plugins[0].set("Solo", if index == 32 { "On" } else { "Off" });
                }
                project
                    .plugins
                    .iter_mut()
                    .zip(&mut ears)
                    .for_each(|(it, ears)| ears.append(&it.hear(block)));
            }
            for (index, ears) in ears.iter().enumerate() {
                let [before, soloed, after] = [16, 48, 80]
                    .map(|block| ears.part(block * BLOCK..(block + 16) * BLOCK).energy());
                assert!(db(after / before).abs() < 0.1 && (soloed == 0.0) == (index > 0));
                assert!(ears.part(8 * BLOCK..tone.len()).click_db(RATE) < -60.0);
            }
        }
    });
}
