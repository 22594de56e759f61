//! Each way in which a host closes or hides the editor, and what must stop with it.

use std::time::{Duration, Instant};

use earfield_host::{EditorWindow, Playback, Vst3, Vst3View};
use earfield_measure::Ears;

use crate::editor::{find_puck, xdotool};
use crate::rig::*;

const BLOCK: usize = 256;
pub const COMPARE_TAB: &str = "782 448";
pub const COMPARE_BUTTON: &str = "750 545";
const HEAR_A: &str = "800 516";

enum Host {
    Clap(Box<Playback>),
    /// The view is dropped first.
    Vst3(Vst3View, Box<Vst3>),
}

impl Host {
    fn clap() -> Self {
        Self::Clap(start(&[]).into())
    }

    /// The view has been asked for its size.
    fn vst3() -> Self {
        let plugin = start_vst3(true, &[]);
        let view = Vst3View::new(&plugin).unwrap();
        view.size().unwrap();
        Self::Vst3(view, plugin.into())
    }

    fn open(&mut self) -> EditorWindow {
        let window = match self {
            Self::Clap(plugin) => plugin.open_editor(1.0, None).unwrap(),
            Self::Vst3(view, _) => view.attach().unwrap(),
        };
        wait_until(|| find_puck(&window).is_some());
        window
    }

    fn close(&mut self, window: EditorWindow) {
        match self {
            Self::Clap(plugin) => plugin.close_editor(window).unwrap(),
            Self::Vst3(view, _) => view.remove(window).unwrap(),
        }
    }

    /// Plays a block of a constant `level`, with automation that an open editor has to draw.
    fn play(&mut self, level: f32) -> Ears {
        let (samples, decay) = (vec![level; BLOCK], 1.0 + fastrand::f32());
        match self {
            Self::Clap(plugin) => {
                plugin.set("Room Decay", decay).unwrap();
                plugin.idle();
                play(plugin, &[samples.clone(), samples])
            }
            Self::Vst3(_, plugin) => {
                plugin.set("Room Decay", decay).unwrap();
                plugin.idle().unwrap();
                play_vst3(plugin, samples)
            }
        }
    }

    /// Plays for a second, and gives the peak and whether a frame was drawn.
    fn watch(&mut self, level: f32) -> (f32, bool) {
        let (start, work, mut peak) = (Instant::now(), drawing_work(), 0.0_f32);
        // The test sound has pauses, so a slow machine too plays a second of it.
        for block in 0.. {
            peak = peak.max(self.play(level).peak());
            std::thread::sleep(Duration::from_millis(5));
            if (block * BLOCK) as f64 > RATE && start.elapsed().as_secs() >= 1 {
                break;
            }
        }
        (peak, drawing_work() != work)
    }

    fn start_comparing(&mut self) {
        [COMPARE_TAB, COMPARE_BUTTON].into_iter().for_each(click);
        self.wait_for_the_test_sound();
    }

    #[track_caller]
    fn wait_for_the_test_sound(&mut self) {
        wait_until(|| matches!(self.watch(0.0), (0.01.., true)));
    }

    #[track_caller]
    fn wait_until_silent_and_still(&mut self) {
        wait_until(|| self.watch(0.0) == (0.0, false));
        assert_eq!(self.watch(0.0), (0.0, false));
    }

    /// The editor draws again, but sounds only when the user asks.
    #[track_caller]
    fn resume(&mut self, window: &EditorWindow) {
        wait_until(|| {
            assert_eq!(self.play(0.0).peak(), 0.0);
            find_puck(window).is_some()
        });
        assert_eq!(self.watch(0.0).0, 0.0);
        click(HEAR_A);
        self.wait_for_the_test_sound();
    }
}

pub fn click(place: &str) {
    xdotool(&format!("mousemove {place} sleep 0.5 click 1 sleep 1"));
}

/// How often the threads of Mesa's software renderer have run. They run for each frame, and for nothing else.
fn drawing_work() -> u64 {
    let threads = std::fs::read_dir("/proc/self/task").unwrap().flatten();
    let statuses = threads.flat_map(|thread| std::fs::read_to_string(thread.path().join("status")));
    let switches = |status: String| {
        let count = |line: &str| line.strip_prefix("voluntary_ctxt_switches:")?.trim().parse().ok();
        status.lines().find_map(count).filter(|_: &u64| status.starts_with("Name:\tllvmpipe"))
    };
    statuses.filter_map(switches).sum()
}

/// The clip light stays on once the meters have seen a block over full scale.
fn has_clipped(window: &EditorWindow) -> bool {
    let [red, green, _] = window.pixels().unwrap()[19 * usize::from(window.size.0) + 1094];
    red > 200 && green < 150
}

/// The words "No signal yet" stand under the list until the meters have seen any sound.
fn has_metered(window: &EditorWindow) -> bool {
    let (pixels, width) = (window.pixels().unwrap(), usize::from(window.size.0));
    (130..144).all(|y| pixels[y * width..][692..772].iter().all(|&[red, ..]| red < 100))
}

#[test]
fn drawing_and_the_test_sound_stop_when_the_host_unmaps_hides_or_destroys_the_editor() {
    if !is_alone_on_a_screen() {
        return;
    }
    for start in [Host::clap, Host::vst3] {
        let mut host = start();
        let window = host.open();
        host.start_comparing();

        window.set_visible(false).unwrap();
        host.wait_until_silent_and_still();
        window.set_visible(true).unwrap();
        host.resume(&window);

        if let Host::Clap(plugin) = &mut host {
            plugin.hide_editor().unwrap();
            host.wait_until_silent_and_still();
            let Host::Clap(plugin) = &mut host else { unreachable!() };
            plugin.show_editor().unwrap();
            host.resume(&window);
        }

        host.close(window);
        host.wait_until_silent_and_still();
        let window = host.open();
        assert_eq!(host.watch(0.0).0, 0.0);
        host.close(window);
    }
}

#[test]
fn meters_run_only_while_the_editor_is_visible_but_the_clip_light_always() {
    if !is_alone_on_a_screen() {
        return;
    }
    let overload = |host: &mut Host| {
        assert!(host.watch(100.0).0 > 1.0);
        wait_until(|| host.play(0.0).peak() == 0.0);
    };
    let mut host = Host::vst3();
    overload(&mut host);
    let window = host.open();
    wait_until(|| has_clipped(&window));
    assert!(!has_metered(&window), "the view was only asked for its size");
    wait_until(|| {
        click("1094 19");
        !has_clipped(&window)
    });

    window.set_visible(false).unwrap();
    host.wait_until_silent_and_still();
    overload(&mut host);
    window.set_visible(true).unwrap();
    wait_until(|| find_puck(&window).is_some());
    wait_until(|| has_clipped(&window));
    assert!(!has_metered(&window), "the window was unmapped");

    overload(&mut host);
    wait_until(|| has_metered(&window));
    host.close(window);
}
