//! A working day. After each step every plugin must sound from its place, and the tracks must be one scene.

use std::collections::BTreeSet;

use earfield_host::{Format, Lane, Plugin, Product, Profile, Project, Reason, SavedProject};
use earfield_measure::{Ears, noise};

use crate::drag::{drag, on_ring};
use crate::probe::*;
use crate::rig::*;

/// What the user has kept from earlier days.
struct Library {
    /// At 10°, from a scene of its own.
    default_preset: Vec<u8>,
    /// At -60° and 100°. Its tracks' listener is turned by 50°.
    song: SavedProject,
    /// From the first plugin of that song.
    preset: Vec<u8>,
    /// From the second.
    template: Vec<u8>,
}

impl Library {
    fn new(profile: Profile, product: Product) -> Self {
        let default_preset =
            project_of(profile, product, &[10.0]).plugins[0].save_for(Reason::Preset);
        let mut song = project_of(profile, product, &[-60.0, 100.0]);
        // Its listener has changed more often than today's will have.
        (41..=50).for_each(|yaw| _ = turn_listener(&mut song.plugins[0], yaw as f32));
        Self {
            default_preset,
            preset: song.plugins[0].save_for(Reason::Preset),
            template: song.plugins[1].save_for(Reason::Template),
            song: song.save(),
        }
    }
}

/// Gives the yaw of the scene, which is 0 for an `Earfield`: it has none.
fn turn_listener(plugin: &mut Plugin, yaw: f32) -> f32 {
    if plugin.product == Product::Earfield {
        return 0.0;
    }
    plugin.set_scene_yaw(yaw);
    yaw
}

struct Day {
    profile: Profile,
    product: Product,
    library: Library,
    project: Project,
    /// Where each plugin should be.
    azimuths: Vec<f32>,
    yaw: f32,
}

impl Day {
    fn check(&mut self, step: &str) {
        println!("  {step}");
        self.project.idle();
        let heard_at: Vec<_> = self.azimuths.iter().map(|azimuth| azimuth - self.yaw).collect();
        assert_all_at(&mut self.project, &heard_at);
        if self.product == Product::Track {
            let scenes: Vec<_> = self.project.plugins.iter_mut().map(Plugin::scene).collect();
            let distinct =
                |key| scenes.iter().map(|scene| scene[key].to_string()).collect::<BTreeSet<_>>();
            assert_eq!(distinct("id").len(), 1, "the project has split");
            assert_eq!(distinct("number").len(), scenes.len(), "two tracks share a puck");
        }
    }

    fn turn_listener(&mut self, yaw: f32) {
        self.yaw = turn_listener(&mut self.project.plugins[0], yaw);
    }

    fn add(&mut self, reason: Reason, state: &[u8], azimuth: f32, step: &str) {
        self.project.insert_loaded(self.product, reason, state);
        self.azimuths.push(azimuth);
        self.check(step);
    }

    fn add_new(&mut self, azimuth: f32, step: &str) {
        self.project.insert(self.product).place(azimuth);
        self.azimuths.push(azimuth);
        self.check(step);
    }

    /// Gives the first plugin's state as it came from the factory.
    fn insert(&mut self) -> Vec<u8> {
        let first = self.project.insert(self.product);
        let factory_state = first.save_for(Reason::Preset);
        first.load_for(Reason::Preset, &self.library.default_preset);
        first.assert_at(10.0);
        first.place(0.0);
        self.azimuths.push(0.0);
        self.add_new(90.0, "insert");
        self.add_new(130.0, "insert another");
        factory_state
    }

    fn automate(&mut self) {
        let plugin = &mut self.project.plugins[2];
        plugin.automate(&plugin.source("Azimuth"), &Lane::steps(&[(0, 130.0), (5000, -130.0)]));
        let ears = plugin.hear(&noise(1, 10_000));
        assert!(ears.part(4000..5000).ild_db() > 3.0 && ears.part(6000..7000).ild_db() < -3.0);
        self.azimuths[2] = -130.0;
        self.check("automate");
    }

    /// A track's window drags another track. The host is not processing.
    fn drag(&mut self) {
        let dragged = usize::from(self.product == Product::Track);
        self.project.plugins.iter_mut().for_each(Plugin::suspend);
        self.project.plugins[0].open_editor();
        drag(&mut self.project, dragged, &[self.azimuths[dragged], 45.0].map(on_ring));
        self.project.idle();
        self.project.plugins[0].close_editor();
        let plugin = &self.project.plugins[dragged];
        let shown = 360.0 * plugin.host_value(&plugin.source("Azimuth")).unwrap() as f32 - 180.0;
        assert!((shown - 45.0).abs() < 10.0, "the host shows {shown}°");
        self.azimuths[dragged] = shown;
        self.check("drag");
    }

    fn use_presets(&mut self, factory_state: &[u8]) {
        self.turn_listener(20.0);
        self.project.plugins[0].load_for(Reason::Preset, &self.library.preset);
        self.azimuths[0] = -60.0;
        self.check("preset");

        let template = self.project.plugins[1].save_for(Reason::Template);
        self.add(Reason::Template, &template, self.azimuths[1], "template of this project");
        // Otherwise a template of another project looks like that project being opened.
        if self.profile.tells_presets() {
            let template = self.library.template.clone();
            self.add(Reason::Template, &template, 100.0, "template of another project");
        }
        self.add(Reason::Preset, &self.library.default_preset.clone(), 10.0, "default preset");

        let first = &mut self.project.plugins[0];
        first.load_for(Reason::Preset, factory_state);
        first.set(&first.source("Width"), 0);
        self.azimuths[0] = 0.0;
        self.check("factory reset");
    }

    fn copy(&mut self) {
        let [duplicated, copied] =
            [1, 2].map(|index| self.project.plugins[index].save_for(Reason::Duplicate));
        self.add(Reason::Duplicate, &duplicated, self.azimuths[1], "duplicate");
        self.turn_listener(25.0);
        self.add(Reason::Duplicate, &copied, self.azimuths[2], "paste");
    }

    fn delete_and_undo(&mut self) {
        let (state, azimuth) = (self.project.plugins.remove(1).save(), self.azimuths.remove(1));
        self.turn_listener(30.0);
        self.check("delete");
        self.add(Reason::UndoDeletion, &state, azimuth, "undo the deletion");

        if self.profile.undoes_state {
            let first = &mut self.project.plugins[0];
            let before = first.save();
            first.place(-20.0);
            first.load_for(Reason::UndoChange, &before);
            self.check("undo a move");
            let first = &mut self.project.plugins[0];
            let before = first.save();
            turn_listener(first, 70.0);
            first.load_for(Reason::UndoChange, &before);
            self.check("undo a change to the listener");
        }
    }

    fn open_second_tab(&mut self) {
        let mut song = Project::new(self.profile, RATE, BLOCK);
        song.open(&self.library.song);
        self.check("open a second tab");
        let yaw = turn_listener(&mut song.plugins[1], -15.0);
        assert_all_at(&mut song, &[-60.0 - yaw, 100.0 - yaw]);
        self.check("work in the second tab");
        // Only Reaper says which tab a new track is in.
        if !self.profile.has_reaper_api {
            song.plugins.clear();
        }
        self.add_new(170.0, "insert in the first tab");
    }

    fn save_and_reopen(&mut self) -> SavedProject {
        self.project.plugins.iter_mut().for_each(Plugin::suspend);
        let saved = self.project.save();
        self.project.open(&saved);
        self.check("reopen");
        assert!(self.project.save() == saved, "the project saves differently once reopened");
        saved
    }

    /// The bounce sounds as playback does, with the first plugin on a lane.
    fn bounce(&mut self, saved: &SavedProject) {
        let lane =
            Lane::ramps(&[(0, 0.0), (1000, 0.0), (7000, 120.0), (9000, 120.0), (9001, -90.0)]);
        let [played, bounced] = [(false, 64), (true, 4096)].map(|(is_offline, block)| {
            self.project.open(saved);
            let first = &mut self.project.plugins[0];
            first.automate(&first.source("Azimuth"), &lane);
            let mut ears = Ears::silence(0);
            for plugin in &mut self.project.plugins {
                plugin.set_offline(is_offline);
                plugin.start(RATE, block);
                ears.append(&plugin.hear(&noise(2, 3 * 4096)));
            }
            ears
        });
        let difference = bounced.difference_db(&played);
        println!("  bounce: {difference:.1} dB from playback");
        assert!(difference < -60.0);
    }
}

fn work_a_day(profiles: impl IntoIterator<Item = Profile>) {
    if !is_alone_on_a_screen() {
        return;
    }
    let _prepared = keep_head_prepared();
    for (profile, product) in with_both_plugins(profiles) {
        println!("{product:?} in {profile:?}");
        let (library, project) =
            (Library::new(profile, product), Project::new(profile, RATE, BLOCK));
        let mut day = Day { profile, product, library, project, azimuths: Vec::new(), yaw: 0.0 };
        let factory_state = day.insert();
        day.automate();
        day.drag();
        day.use_presets(&factory_state);
        day.copy();
        day.delete_and_undo();
        day.open_second_tab();
        let saved = day.save_and_reopen();
        day.bounce(&saved);
    }
}

#[test]
fn both_plugins_get_through_a_working_day_in_reaper() {
    work_a_day(Format::ALL.map(Profile::reaper).concat());
}

#[test]
fn both_plugins_get_through_a_working_day_in_bitwig() {
    work_a_day(Format::ALL.map(Profile::bitwig).concat());
}

#[test]
fn both_plugins_get_through_a_working_day_in_ardour() {
    work_a_day(Format::ALL.map(Profile::ardour));
}
