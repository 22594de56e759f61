//! `Earfield Monitor` in both formats, on the sum of a scene's tracks. The Monitor is a project's last plugin.

mod compare;
mod correction;
mod editor;
mod listener;
mod output;
mod projects;

use earfield_host::{Call, Format, Plugin, Product, Profile, Project};
use earfield_measure::{Ears, db, noise, sine};
use serde_json::json;

use crate::listening::attached;
use crate::probe::*;
use crate::rig::*;

fn in_both_formats(test: impl Fn(Profile)) {
    alone_with_each(Format::ALL.map(Profile::plain), test);
}

/// Tracks at `azimuths`, and a Monitor.
fn monitored(profile: Profile, azimuths: &[f32]) -> Project {
    let mut project = project_of(profile, Product::Track, azimuths);
    project.insert(Product::Monitor);
    project
}

fn monitor(project: &mut Project) -> &mut Plugin {
    project.plugins.iter_mut().rfind(|plugin| plugin.product == Product::Monitor).unwrap()
}

/// Sets parameters as a host's knobs would, and gives the plugin a block to take them in.
fn turn(plugin: &mut Plugin, settings: &[(&str, &str)]) {
    settings.iter().for_each(|(name, text)| plugin.set(name, text));
    plugin.hear(&[0.0; BLOCK]);
}

/// Gives the scene of `plugin` a headphone correction that turns everything down by 12 dB, and shapes the treble.
fn add_headphones(plugin: &mut Plugin, corrects_bounces: bool) {
    let file = attached("eq.txt", b"Preamp: -12 dB\nFilter: ON PK Fc 9000 Hz Gain 6 dB Q 2");
    plugin.change_listener(|listener| {
        listener["listening"] = json!({ "headphones": file, "corrects_bounces": corrects_bounces })
    });
}

/// Plays one of `stems` on each track, block by block, and the tracks' sum through the Monitors in turn.
fn play_mix(project: &mut Project, stems: &[[Vec<f32>; 2]]) -> Ears {
    let (len, mut output) = (stems[0][0].len(), Ears::silence(0));
    for start in (0..len).step_by(BLOCK) {
        let (block, mut stems) = (start..len.min(start + BLOCK), stems.iter());
        let mut sum = [0, 1].map(|_| vec![0.0; block.len()]);
        for track in project.plugins.iter_mut().filter(|it| it.product == Product::Track) {
            let ears = track.play_block(
                stems.next().unwrap().each_ref().map(|side| side[block.clone()].to_vec()),
            );
            sum.iter_mut()
                .flatten()
                .zip(ears.iter().flatten())
                .for_each(|(sum, more)| *sum += more);
        }
        for monitor in project.plugins.iter_mut().filter(|it| it.product == Product::Monitor) {
            sum = monitor.play_block(sum);
        }
        let [left, right] = sum;
        output.append(&Ears { left, right });
    }
    output
}

/// A mono stem, for a project with one track.
fn only(samples: &[f32]) -> [[Vec<f32>; 2]; 1] {
    [[samples.to_vec(), samples.to_vec()]]
}

/// Starts or ends a bounce, and clears every plugin's past sound as a host does.
fn set_bouncing(project: &mut Project, is_bouncing: bool) {
    for plugin in &mut project.plugins {
        plugin.set_offline(is_bouncing);
        plugin.start(RATE, BLOCK);
    }
}

/// A meter of BS.1770 that has heard `ears`.
fn metered(ears: &Ears) -> ebur128::EbuR128 {
    let mode = ebur128::Mode::I | ebur128::Mode::TRUE_PEAK;
    let mut meter = ebur128::EbuR128::new(2, RATE as u32, mode).unwrap();
    meter.add_frames_planar_f32(&ears.both()).unwrap();
    meter
}

fn samples(seconds: f64) -> usize {
    (seconds * RATE) as usize
}
