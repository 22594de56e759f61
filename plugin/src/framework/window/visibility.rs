//! Tracks whether the editor is visible. Drawing, meters and the test sound run only while it is.
//!
//! A host need not tell a plugin that its editor has closed: Ardour only unmaps the parent window, and so does a window
//! manager that minimises the window. So each window has a thread that polls the window system.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use earfield_project::link::HostLink;
use earfield_project::sync::locked;

use crate::system::NativeWindow;

/// How long a repaint request can wait.
const VISIBLE_INTERVAL: Duration = Duration::from_millis(16);
const HIDDEN_INTERVAL: Duration = Duration::from_millis(200);

#[derive(Default)]
struct State {
    /// Whether the host has shown the editor, and has not hidden or destroyed it since.
    is_shown: bool,
    /// If `None`, `is_shown` alone decides.
    window: Option<NativeWindow>,
}

impl State {
    fn is_visible(&self) -> bool {
        self.is_shown && self.window.as_ref().is_none_or(NativeWindow::is_visible)
    }
}

/// Shared by the host's main thread, the window's thread and the [`Watcher`].
pub struct Visibility {
    link: Arc<HostLink>,
    /// Makes the framework draw a frame, visible or not.
    pub frames: nice_plug_egui::RepaintNotifier,
    /// The editor is marked open or closed in the link only under this lock, so the latest check wins.
    state: Mutex<State>,
}

impl Visibility {
    pub fn new(link: &Arc<HostLink>) -> Self {
        Self { link: Arc::clone(link), frames: Default::default(), state: Mutex::default() }
    }

    pub fn set_window(&self, window: Option<NativeWindow>) {
        locked(&self.state).window = window;
    }

    pub fn set_shown(&self, is_shown: bool) {
        locked(&self.state).is_shown = is_shown;
        self.close_if_hidden();
    }

    /// Called before each frame, and returns whether to draw it. An editor that has become visible is marked open after
    /// `prepare`, so that an earlier test sound does not resume.
    pub fn open_if_visible(&self, prepare: impl FnOnce()) -> bool {
        let state = locked(&self.state);
        if !self.link.is_editor_open() && state.is_visible() {
            prepare();
            self.link.open_editor();
        }
        self.link.is_editor_open()
    }

    /// Returns whether the editor is visible.
    fn close_if_hidden(&self) -> bool {
        let state = locked(&self.state);
        let is_visible = state.is_visible();
        if !is_visible && self.link.is_editor_open() {
            self.link.close_editor();
        }
        is_visible
    }
}

/// The thread that notices a hidden window, and passes repaint requests on to a visible one. Marks the editor closed
/// when dropped.
pub struct Watcher {
    visibility: Arc<Visibility>,
    /// The thread ends when the sender is dropped.
    thread: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Watcher {
    pub fn start(visibility: &Arc<Visibility>) -> std::io::Result<Self> {
        let ((running, stop), own) = (channel(), Arc::clone(visibility));
        let watch = move || {
            let (mut interval, mut served) = (VISIBLE_INTERVAL, 0);
            while stop.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
                let (is_visible, requests) = (own.close_if_hidden(), own.link.repaint.requests());
                let is_stale = std::mem::replace(&mut served, requests) != requests;
                own.frames
                    .request_repaint_with(is_visible && (is_stale || !own.link.is_editor_open()));
                interval = if is_visible { VISIBLE_INTERVAL } else { HIDDEN_INTERVAL };
            }
        };
        let thread = std::thread::Builder::new().name("earfield window".into()).spawn(watch)?;
        Ok(Self { visibility: Arc::clone(visibility), thread: Some((running, thread)) })
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        if let Some((running, thread)) = self.thread.take() {
            drop(running);
            _ = thread.join();
        }
        self.visibility.set_shown(false);
        self.visibility.set_window(None);
    }
}
