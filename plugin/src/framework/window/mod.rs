//! The editor's window in a host: the framework's egui window, with fixes for sizing, keyboard input and closing.

pub mod guarded;
mod size;
mod visibility;

use std::error::Error;
use std::sync::{Arc, Mutex};

use earfield_project::link::{Failure, HostLink};
use earfield_project::sync::locked;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, HostMethods, SpawnedEditor};
use nice_plug::prelude::{Editor, ParentWindowHandle, ResizeHint, TrackInfo};
use nice_plug_egui::baseview::{self, HandlerError, WindowContext, WindowSize};
use nice_plug_egui::{
    EguiEditor, EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp,
};

use self::guarded::Guarded;
use self::size::EditorSize;
use self::visibility::{Visibility, Watcher};
use crate::system::{self, Keyboard, NativeWindow, WindowThread};

/// What a window shows. Its methods run on the window's own thread.
pub trait Content: Send + 'static {
    /// Both sizes are in points.
    const USUAL_SIZE: [f32; 2];
    const SMALLEST_SIZE: [f32; 2];

    /// Called for each new window.
    fn open(&mut self, egui: &egui::Context);

    /// Called whenever the window comes into view, before the link says that the editor is open.
    fn appear(&mut self) {}

    fn show(&mut self, ui: &mut egui::Ui);

    /// Whether `key` does anything while no field is being typed in. If not, the host gets the key.
    fn uses_key(&self, key: egui::Key, modifiers: egui::Modifiers) -> bool;
}

/// What the host's main thread and the window's thread share.
struct Shared {
    link: Arc<HostLink>,
    size: Mutex<EditorSize>,
    visibility: Arc<Visibility>,
    thread: WindowThread,
}

impl Shared {
    fn size(&self) -> EditorSize {
        *locked(&self.size)
    }
}

pub struct Window<C: Content> {
    editor: EguiEditor<App<C>>,
    shared: Arc<Shared>,
}

impl<C: Content> Window<C> {
    pub fn new(link: &Arc<HostLink>, content: C) -> Option<Self> {
        let size = EditorSize::new(LogicalSize::<f32>::from(C::USUAL_SIZE));
        let shared = Arc::new(Shared {
            link: Arc::clone(link),
            size: Mutex::new(size),
            visibility: Arc::new(Visibility::new(link)),
            thread: WindowThread::default(),
        });
        let state = EguiEditorState::from_size(LogicalSize::<f32>::from(C::USUAL_SIZE), 1.0);
        // The windowing library would apply the smallest size at its own scale.
        let hint = if size.has_own_scale { ResizeHint::resizable() } else { Self::hint() };
        let settings = EguiNiceSettings::new().with_tile("Earfield").with_resize_hint(hint);
        let app = App {
            content: Guarded::new(content, link),
            shared: Arc::clone(&shared),
            keyboard: None,
            zoom: 1.0,
        };
        let repaint = shared.visibility.frames.clone();
        let editor = nice_plug_egui::create_egui_editor(state, repaint, settings, app)?;
        Some(Self { editor, shared })
    }

    fn hint() -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(LogicalSize::<f32>::from(C::SMALLEST_SIZE))
    }
}

impl<C: Content> Editor for Window<C> {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        waits_for_parent: bool,
        host_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        // A window that starts with the host's scale is drawn at that scale, but not sized by it.
        let spawn = || self.editor.spawn(parent, waits_for_parent, None, context, host);
        // A separate guard, so that a window that fails to open does not silence the plugin.
        let spawned = Failure::default().guard(spawn).ok_or("the window system has failed")?;
        let SpawnedEditor { handle, window } = spawned?;
        let window = OpenWindow { window, _end: ThreadEnd(Arc::clone(&self.shared)) };
        let (shared, _watcher) =
            (Arc::clone(&self.shared), Watcher::start(&self.shared.visibility)?);
        let handle = Handle { _watcher, handle, hint: self.resize_hint(), shared };
        // A host may give its thread another DPI awareness while it opens an editor.
        if let Some(scale) = host_scale.or_else(system::own_scale) {
            handle.set_fallback_scale_factor(scale, &window)?;
        }
        Ok(SpawnedEditor { handle, window })
    }

    fn size(&self) -> NativeSize<u32> {
        self.shared.size().pixels()
    }

    fn resize_hint(&self) -> ResizeHint {
        Self::hint()
    }

    /// The framework sends the track's name and colour only to the editor, even while the window is closed.
    fn track_info_updated(&self, info: TrackInfo) {
        let colour = info
            .color()
            .map(|colour| colour.rgba())
            .map(|(red, green, blue, _)| [red, green, blue]);
        self.shared
            .link
            .change_track_info(|own| (own.name, own.colour) = (info.name().into(), colour));
    }
}

/// Closes the window when dropped, and then waits for the window's thread.
pub struct OpenWindow {
    window: baseview::Window,
    _end: ThreadEnd,
}

struct ThreadEnd(Arc<Shared>);

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        self.0.thread.wait();
    }
}

/// The host's main thread holds this for as long as the window exists.
pub struct Handle {
    _watcher: Watcher,
    handle: EguiEditorHandle,
    hint: ResizeHint,
    shared: Arc<Shared>,
}

impl Handle {
    /// Undoes any size that the windowing library has chosen by itself.
    fn restore_size(&self, open: &OpenWindow) -> Result<(), baseview::Error> {
        let size = self.shared.size();
        if size.has_own_scale { self.handle.set_size(size.pixels(), &open.window) } else { Ok(()) }
    }
}

impl EditorHandle for Handle {
    type Window = OpenWindow;
    type Error = baseview::Error;

    fn run_until_closed(open: Self::Window) -> Result<(), Self::Error> {
        open.window.run_until_closed()
    }

    fn set_parent(
        &self,
        parent: ParentWindowHandle,
        open: &Self::Window,
    ) -> Result<(), Self::Error> {
        self.handle.set_parent(parent, &open.window)?;
        self.restore_size(open)
    }

    fn show(&self, open: &Self::Window) -> Result<(), Self::Error> {
        self.shared.visibility.set_shown(true);
        self.handle.show(&open.window)?;
        self.restore_size(open)
    }

    fn hide(&self, open: &Self::Window) -> Result<(), Self::Error> {
        self.shared.visibility.set_shown(false);
        self.handle.hide(&open.window)
    }

    fn set_size(&self, size: NativeSize<u32>, open: &Self::Window) -> Result<(), Self::Error> {
        if self.shared.size().has_own_scale {
            let size = self.adjust_size(size, open).unwrap_or(size);
            locked(&self.shared.size).set_pixels(size);
            return self.restore_size(open);
        }
        self.handle.set_size(size, &open.window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Self::Window) -> Option<NativeSize<u32>> {
        let now = self.shared.size();
        Some(self.hint.adjust_size(size, now.pixels(), now.scale))
    }

    fn set_fallback_scale_factor(
        &self,
        scale: f64,
        open: &Self::Window,
    ) -> Result<(), Self::Error> {
        if self.shared.size().has_own_scale {
            // The next frame resizes the window and tells the host, unless the host resizes it first.
            locked(&self.shared.size).set_own_scale(scale);
            self.shared.visibility.frames.request_repaint();
            return Ok(());
        }
        self.handle.set_fallback_scale_factor(scale, &open.window)
    }

    fn host_main_thread_callback(&self, open: &Self::Window) {
        self.handle.host_main_thread_callback(&open.window);
    }

    fn state_changed(&self) {
        self.shared.link.repaint.request_repaint();
    }

    /// The framework has no parameters, so it never calls this method or the next.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}

struct App<C> {
    content: Guarded<C>,
    shared: Arc<Shared>,
    keyboard: Option<Keyboard>,
    /// egui's zoom in the last frame. The framework carries it over to the next window.
    zoom: f32,
}

impl<C> App<C> {
    /// Sets egui's zoom so that, from the next frame on, it draws at the editor's scale and not the `window`'s.
    fn zoom_to_own_scale(&self, egui: &egui::Context, window: &WindowContext) {
        let size = self.shared.size();
        if size.has_own_scale {
            egui.set_zoom_factor((size.scale / window.scale_factor()) as f32);
        }
    }

    /// The framework resizes the window whenever the zoom changes, unless the same frame requests a size.
    fn keep_size_in_points(&mut self, egui: &egui::Context) {
        if std::mem::replace(&mut self.zoom, egui.zoom_factor()) != egui.zoom_factor() {
            let LogicalSize { width, height } = self.shared.size().points.cast();
            egui.send_viewport_cmd(egui::ViewportCommand::InnerSize(egui::vec2(width, height)));
        }
    }
}

impl<C: Content> NiceEguiApp for App<C> {
    fn build(
        &mut self,
        egui: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.shared.thread.enter();
        locked(&self.shared.size).follow(frame.baseview_window().size());
        self.zoom_to_own_scale(&egui, frame.baseview_window());
        // Leave the zoom shortcuts, such as Ctrl+0, to the host.
        egui.options_mut(|options| options.zoom_with_keyboard = false);
        self.content.with(|content| content.open(&egui));
        self.keyboard = system::adopt(frame.baseview_window());
        self.shared.visibility.set_window(NativeWindow::connect(frame.baseview_window()).ok());
        Ok(())
    }

    fn resized(&mut self, size: WindowSize) {
        locked(&self.shared.size).follow(size);
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        self.keep_size_in_points(ui.ctx());
        self.zoom_to_own_scale(ui.ctx(), frame.baseview_window());
        if !self.shared.visibility.open_if_visible(|| _ = self.content.with(C::appear)) {
            return;
        }
        let is_busy =
            |egui: &egui::Context| egui.egui_wants_keyboard_input() || egui.any_popup_open();
        let was_busy =
            is_busy(ui.ctx()) || self.keyboard.as_ref().is_some_and(|keys| keys.was_busy);
        self.content.show(ui);
        // A frame can still be drawn while the window closes.
        if !self.shared.link.is_editor_open() {
            self.shared.link.end_gestures();
        }
        if let Some(keyboard) = &mut self.keyboard {
            keyboard.was_busy = is_busy(ui.ctx());
            let is_typing = was_busy || keyboard.was_busy;
            _ = keyboard.follow(ui.ctx(), is_typing, |key, modifiers| {
                self.content.with(|content| content.uses_key(key, modifiers)) == Some(true)
            });
        }
    }
}
