//! Drives the editor as a user would, and checks what the host is told.

mod crowds;
mod fonts;
mod groups;
mod heads;
mod list;
mod listening;
mod monitor;
mod panner;
mod paths;
mod presets;
mod snapshots;
mod sounds;
mod spread;
mod track;
mod tracking;

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use earfield_project::controls::{CHANNELS_MODE, Control, SourceControl};
use earfield_project::head::HeadRequest;
use earfield_project::listener::Ports;
use earfield_project::parameters::{Parameter, SourceParameters};
use earfield_project::playing::Stream;
use earfield_project::sync::locked;
use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, TouchPhase, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::headless::Headless;

impl Headless {
    /// Chooses a list's entry by its `name`, as a host would.
    fn choose(&self, list: &Parameter, name: &str) {
        self.automate(list, list.row.parse(name).unwrap());
    }
}

struct User<State = Headless>(Harness<'static, State>);

impl User {
    /// With sources at these azimuths.
    fn new(azimuths: &[f32]) -> Self {
        let headless = Headless::new();
        for (index, &azimuth) in azimuths.iter().enumerate() {
            headless.automate(&headless.mix.sources[index][SourceControl::Azimuth], azimuth);
            headless.mix.meters.sources[index].store(0.1, Relaxed);
        }
        let builder = Harness::builder()
            .with_size(vec2(1180.0, 760.0))
            .with_step_dt(1.0 / 60.0)
            .with_max_steps(400);
        let mut user =
            Self(builder.build_ui_state(|ui, headless: &mut Headless| headless.show(ui), headless));
        user.0.run();
        user
    }

    fn source(&self, number: usize) -> &SourceParameters {
        &self.0.state().mix.sources[number - 1]
    }
}

impl<State> User<State> {
    fn at(&self, label: &str) -> Pos2 {
        // A field may have the same name as the text beside it.
        let field = self.0.query_by_role_and_label(egui::accesskit::Role::SpinButton, label);
        field.unwrap_or_else(|| self.0.get_by_label(label)).rect().center()
    }

    fn send(&mut self, event: Event) {
        self.0.event(event);
        self.0.step();
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        let modifiers = self.0.ctx.input(|input| input.modifiers);
        self.send(Event::PointerMoved(pos));
        self.send(Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers });
    }

    fn hold(&mut self, modifiers: Modifiers) {
        self.send(Event::ModifiersChanged(modifiers));
    }

    fn click(&mut self, label: &str) {
        let pos = self.at(label);
        self.button(pos, true);
        self.button(pos, false);
        self.0.step();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.button(from, true);
        (1..=8).for_each(|step| self.send(Event::PointerMoved(from.lerp(to, step as f32 / 8.0))));
        self.button(to, false);
        self.0.run();
    }

    fn drag_by(&mut self, label: &str, way: Vec2) {
        self.drag(self.at(label), self.at(label) + way);
    }

    fn type_into(&mut self, label: &str, text: &str) {
        self.click(label);
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.send(Event::Text(text.into()));
        self.0.key_press(Key::Enter);
        self.0.run_steps(30);
    }

    /// Selects the sources with these `numbers`, with Ctrl-clicks in the list.
    fn select(&mut self, numbers: &[usize]) {
        for number in numbers {
            self.click(&format!("Select source {number}"));
            self.hold(Modifiers::COMMAND);
        }
        self.hold(Modifiers::NONE);
    }

    fn finds(&self, label: &str) -> bool {
        self.0.query_by_label(label).is_some()
    }
}

impl User {
    /// The calls to the host since this was last called, by parameter, with runs of values as one `=`.
    fn gestures(&mut self) -> Vec<String> {
        let mut log = std::mem::take(&mut self.0.state_mut().log);
        log.sort_by(|a, b| a.0.cmp(&b.0));
        log.dedup_by(|a, b| a == b && a.1 == '=');
        log.chunk_by(|a, b| a.0 == b.0)
            .map(|calls| {
                format!("{} {}", calls[0].0, calls.iter().map(|call| call.1).collect::<String>())
            })
            .collect()
    }

    fn choose(&mut self, menu: &str, entry: &str) {
        let pos =
            self.0.get_by_role_and_label(egui::accesskit::Role::ComboBox, menu).rect().center();
        self.button(pos, true);
        self.button(pos, false);
        self.0.run_steps(3);
        self.click(entry);
        self.0.run_steps(3);
    }

    fn choose_head(&mut self, name: &str) {
        self.click("Heads");
        self.0.run_steps(3);
        self.click(name);
        self.wait_until(|user| user.0.state().mix.listener.head.get().name == name);
    }

    /// Opens a head with one ring of directions, from a file that is then deleted.
    fn open_head(&mut self, name: &str, ring: f64) {
        let folder = tempfile::TempDir::new().unwrap();
        let head = earfield_measure::Sofa::kemar().filtered(|_, elevation| elevation == ring);
        std::fs::write(folder.path().join(name), head.to_bytes()).unwrap();
        self.type_into("SOFA file path", folder.path().join(name).to_str().unwrap());
        self.wait_until(|user| user.0.state().mix.listener.head.get().name == name);
    }

    fn own_heads(&self) -> Vec<String> {
        self.0.state().mix.listener.head.own().iter().map(|head| head.name.clone()).collect()
    }

    /// Waits for a result of the worker thread.
    #[track_caller]
    fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !is_done(self) {
            assert!(Instant::now() < deadline, "it never happened");
            std::thread::sleep(Duration::from_millis(10));
            self.0.step();
        }
    }

    #[track_caller]
    fn wait_to_read(&mut self, words: &str) {
        self.wait_until(|user| user.0.query_all_by_label_contains(words).next().is_some());
    }
}

#[track_caller]
fn assert_near(value: f32, expected: f32) {
    assert!((value - expected).abs() < 0.05, "{value} is not {expected}");
}
