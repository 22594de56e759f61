//! Presets, snapshots, Spread out and names in a real window, in both formats.

use earfield_host::{Call, Format, Plugin, Product, Profile, Project};
use earfield_measure::{noise, sine};

use crate::editor::{degrees, find_puck, xdotool};
use crate::probe::*;
use crate::rig::*;

/// In a track's editor of the usual size, in pixels.
const SPREAD_OUT: [u16; 2] = [1130, 58];
const PRESETS: [u16; 2] = [1058, 58];
const ORBIT: [u16; 2] = [900, 307];
const B_IN_THE_MENU: [u16; 2] = [901, 419];
const A_AND_B: [[u16; 2]; 2] = [[848, 58], [873, 58]];

fn open_first_editor(project: &mut Project) {
    project.plugins[0].open_editor();
    wait_until(|| {
        project.idle();
        find_puck(project.plugins[0].window()).is_some()
    });
}

/// Clicks `points` until `is_done`, since a click before the editor's layout has settled misses.
fn click_until(project: &mut Project, points: &[[u16; 2]], is_done: impl Fn(&mut Project) -> bool) {
    wait_until(|| {
        for [x, y] in points {
            project.idle();
            xdotool(&format!("mousemove {x} {y} sleep 0.15 click 1 sleep 0.15"));
        }
        (0..100).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            project.idle();
            is_done(project)
        })
    });
    // A VST3 host still has the edits to pass to the processors.
    project.idle();
    project.plugins.iter_mut().for_each(|track| drop(track.hear(&[0.0; BLOCK])));
}

fn azimuths(project: &mut Project) -> Vec<f32> {
    project.plugins.iter_mut().map(|track| degrees(Ok(track.text("Azimuth")))).collect()
}

#[test]
fn spread_out_follows_the_hosts_order_after_a_reorder_and_keeps_the_bass_in_front() {
    if !is_alone_on_a_screen() {
        return;
    }
    for profile in [
        Profile::reaper(Format::Clap)[0],
        Profile::reaper(Format::Vst3)[0],
        Profile::ardour(Format::Vst3),
    ] {
        println!("{profile:?}");
        let mut project = Project::new(profile, RATE, BLOCK);
        for number in 1..=4 {
            let sound = if number == 2 { sine(60.0, RATE, 8192) } else { noise(1, 8192) };
            let track = project.insert(Product::Track);
            track.move_track(number);
            track.hear(&sound);
        }
        open_first_editor(&mut project);
        project
            .plugins
            .iter_mut()
            .zip([3, 1, 4, 2])
            .for_each(|(track, number)| track.move_track(number));
        click_until(&mut project, &[SPREAD_OUT], |project| {
            azimuths(project) == [0.0, 0.0, -45.0, 45.0]
        });
    }
}

#[test]
fn a_preset_in_b_reaches_the_host_and_both_snapshots_come_back_with_the_project() {
    if !is_alone_on_a_screen() {
        return;
    }
    for profile in [Profile::reaper(Format::Clap)[1], Profile::ardour(Format::Vst3)] {
        println!("{profile:?}");
        let mut project = project_of(profile, Product::Track, &[20.0, -60.0]);
        open_first_editor(&mut project);
        let has_switched = |project: &mut Project| project.plugins[1].count(Call::Dirty) > 0;
        click_until(&mut project, &[PRESETS, B_IN_THE_MENU], has_switched);
        let spin = project.plugins[0].id("Spin");
        click_until(&mut project, &[PRESETS, ORBIT], |project| {
            project.plugins[0].count(Call::End(spin)) == 1
        });
        project.plugins[1].place(100.0);

        let saved = project.save();
        project.open(&saved);
        assert_eq!(azimuths(&mut project), [0.0, 100.0]);
        open_first_editor(&mut project);
        let is_told = |project: &mut Project, degrees: f64| {
            project.plugins[1]
                .host_value("Azimuth")
                .is_some_and(|it| (360.0 * it - 180.0 - degrees).abs() < 0.01)
        };
        click_until(&mut project, &[A_AND_B[0]], |project| is_told(project, -60.0));
        assert_all_at(&mut project, &[20.0, -60.0]);
        click_until(&mut project, &[A_AND_B[1]], |project| is_told(project, 100.0));
        assert_eq!(project.plugins[0].host_value("Spin"), Some(0.5 + 0.25 / 8.0));
    }
}

#[test]
fn names_of_two_chinese_japanese_or_korean_letters_look_different_as_boxes_would_not() {
    if !is_alone_on_a_screen() {
        return;
    }
    for format in Format::ALL {
        let mut seen = Vec::new();
        for name in ["\u{10fffe}\u{10ffff}", "主唱", "うた", "드럼"] {
            let mut track = Plugin::create(Product::Track, Profile::plain(format));
            track.name_track(name);
            track.open_editor();
            wait_until(|| {
                track.idle();
                let (is_drawn, pixels) =
                    (find_puck(track.window()).is_some(), track.window().pixels().unwrap());
                // The name in the list's first row.
                let rows = pixels.chunks(track.window().size.0.into()).skip(90).take(20);
                let picture = Vec::from_iter(rows.flat_map(|row| row[720..780].to_vec()));
                let is_new = is_drawn && !seen.contains(&picture);
                seen.extend(is_new.then_some(picture));
                is_new
            });
        }
    }
}
