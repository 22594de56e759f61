//! An egui window in a host: the framework's, with its size, its keyboard and its closing mended.

mod repaint;
mod visibility;

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, HostMethods, SpawnedEditor};
use nice_plug::prelude::{Editor, ParentWindowHandle, ResizeHint, TrackInfo};
use nice_plug_egui::baseview::{self, HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditor, EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp,
};

pub use self::repaint::RepaintNotifier;
use self::visibility::{Visibility, Watcher};
use super::HostLink;
use super::system::{self, Keyboard, NativeWindow, WindowThread};

/// What a window shows. Its methods run on the window's own thread.
pub trait Content: Send + 'static {
    const TITLE: &str;
    const USUAL_SIZE: LogicalSize<f32>;
    const SMALLEST_SIZE: LogicalSize<f32>;

    /// Called for each new window.
    fn open(&mut self, egui: &egui::Context);

    /// Called whenever the window comes into view, before the link says that the editor is open.
    fn appear(&mut self) {}

    fn show(&mut self, ui: &mut egui::Ui);

    /// Whether `key` does anything while no field is being typed in. If not, the host gets it.
    fn uses_key(&self, key: egui::Key, modifiers: egui::Modifiers) -> bool;
}

/// What the host's main thread and the window's thread share.
struct Shared {
    link: Arc<HostLink>,
    /// Pixels to a point. The framework learns it only from a resize.
    scale: AtomicF64,
    visibility: Arc<Visibility>,
    thread: WindowThread,
}

pub struct Window<C: Content> {
    editor: EguiEditor<App<C>>,
    state: Arc<EguiEditorState>,
    shared: Arc<Shared>,
}

impl<C: Content> Window<C> {
    pub fn new(link: &Arc<HostLink>, content: C) -> Option<Self> {
        let (link, scale) = (Arc::clone(link), AtomicF64::new(1.0));
        let visibility = Arc::new(Visibility::new(&link));
        let shared = Arc::new(Shared { link, scale, visibility, thread: WindowThread::default() });
        let state = EguiEditorState::from_size(C::USUAL_SIZE, 1.0);
        let settings = EguiNiceSettings::new()
            .with_tile(C::TITLE)
            .with_resize_hint(ResizeHint::resizable().with_min_logical_size(C::SMALLEST_SIZE));
        let app = App { content, shared: Arc::clone(&shared), keyboard: None };
        let repaint = shared.visibility.frames.clone();
        let editor = nice_plug_egui::create_egui_editor(state.clone(), repaint, settings, app)?;
        Some(Self { editor, state, shared })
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
        let SpawnedEditor { handle, window } =
            self.editor.spawn(parent, waits_for_parent, None, context, host)?;
        let window = OpenWindow { window, _end: ThreadEnd(Arc::clone(&self.shared)) };
        let (shared, _watcher) =
            (Arc::clone(&self.shared), Watcher::start(&self.shared.visibility)?);
        let handle = Handle { _watcher, handle, hint: self.resize_hint(), shared };
        if let Some(scale) = host_scale {
            handle.set_fallback_scale_factor(scale, &window)?;
        }
        Ok(SpawnedEditor { handle, window })
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.state.logical_size().into(), self.shared.scale.load(SeqCst))
    }

    fn resize_hint(&self) -> ResizeHint {
        self.editor.resize_hint()
    }

    /// The framework tells only the editor of this, whether or not it is open.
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

/// Dropping it closes the window, and then waits for its thread.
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
        self.handle.set_parent(parent, &open.window)
    }

    fn show(&self, open: &Self::Window) -> Result<(), Self::Error> {
        self.shared.visibility.set_shown(true);
        self.handle.show(&open.window)
    }

    fn hide(&self, open: &Self::Window) -> Result<(), Self::Error> {
        self.shared.visibility.set_shown(false);
        self.handle.hide(&open.window)
    }

    fn set_size(&self, size: NativeSize<u32>, open: &Self::Window) -> Result<(), Self::Error> {
        self.handle.set_size(size, &open.window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, open: &Self::Window) -> Option<NativeSize<u32>> {
        let now = NativeSize::from_logical_or_physical(
            open.window.size().logical,
            open.window.size().physical,
        );
        Some(self.hint.adjust_size(size, now, self.shared.scale.load(SeqCst)))
    }

    fn set_fallback_scale_factor(
        &self,
        scale: f64,
        open: &Self::Window,
    ) -> Result<(), Self::Error> {
        self.handle.set_fallback_scale_factor(scale, &open.window)
    }

    fn host_main_thread_callback(&self, open: &Self::Window) {
        self.handle.host_main_thread_callback(&open.window);
    }

    fn state_changed(&self) {
        self.shared.link.repaint.request_repaint();
    }

    /// The adapters pass the framework no parameter events.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}

struct App<C> {
    content: C,
    shared: Arc<Shared>,
    keyboard: Option<Keyboard>,
}

impl<C: Content> NiceEguiApp for App<C> {
    fn build(
        &mut self,
        egui: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.shared.thread.enter();
        self.shared.scale.store(frame.baseview_window().scale_factor(), SeqCst);
        // Ctrl+0 is the host's.
        egui.options_mut(|options| options.zoom_with_keyboard = false);
        self.content.open(&egui);
        self.keyboard = system::adopt(frame.baseview_window());
        self.shared.visibility.set_window(NativeWindow::connect(frame.baseview_window()).ok());
        Ok(())
    }

    fn resized(&mut self, size: WindowSize) {
        self.shared.scale.store(size.scale_factor, SeqCst);
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        if !self.shared.visibility.open_if_visible(|| self.content.appear()) {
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
                self.content.uses_key(key, modifiers)
            });
        }
    }
}
