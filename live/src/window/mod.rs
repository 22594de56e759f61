//! The window: the plugin's editor, over a bar for the file and the output.

mod bar;
mod output_row;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use anyhow::{Result, anyhow};
use eframe::egui::{self, Frame, Margin, Panel, Ui, ViewportBuilder, ViewportCommand};

use self::bar::Bar;
use crate::file::Transport;
use crate::listener::is_head;
use crate::report::Report;
use crate::session::Command;
use crate::settings::Settings;
use crate::standalone::{EditorView, Standalone};

/// Nothing wakes the window when a port starts to sound, or a tracker to turn.
const IDLE_SECONDS: f32 = 0.1;

struct Window {
    editor: EditorView,
    bar: Bar,
    report: Arc<Report>,
    commands: Sender<Command>,
    /// That of the file in the last frame.
    transport: Option<Arc<Transport>>,
    size: [f32; 2],
}

/// Returns when it has closed.
pub fn run(
    standalone: &Standalone,
    report: &Arc<Report>,
    commands: &Sender<Command>,
    settings: &Settings,
) -> Result<()> {
    let with_bar = |[width, height]: [f32; 2]| [width, height + bar::HEIGHT];
    let is_sane = |size: &[f32; 2]| size.iter().all(|points| (100.0..10_000.0).contains(points));
    let size = settings
        .window_size
        .filter(is_sane)
        .unwrap_or(with_bar(earfield_editor::Editor::USUAL_SIZE));
    let viewport = ViewportBuilder::default()
        .with_title("Earfield Live")
        .with_inner_size(size)
        .with_min_inner_size(with_bar(earfield_editor::Editor::SMALLEST_SIZE))
        .with_icon(egui::IconData::default())
        .with_drag_and_drop(true);
    let create = |context: &eframe::CreationContext| {
        Ok(Box::new(Window {
            editor: EditorView::new(standalone, &context.egui_ctx),
            bar: Bar::new(settings, commands.clone()),
            report: Arc::clone(report),
            commands: commands.clone(),
            transport: None,
            size,
        }) as _)
    };
    eframe::run_native(
        "earfield-live",
        eframe::NativeOptions { viewport, ..Default::default() },
        Box::new(create),
    )
    .map_err(|error| anyhow!("{}", without_source_line(&error.to_string())))
}

/// The windowing library starts some errors with the path and line in its own source.
fn without_source_line(error: &str) -> &str {
    error
        .split_once(".rs:")
        .and_then(|(_, rest)| rest.split_once(": "))
        .map_or(error, |parts| parts.1)
}

impl Window {
    /// A head goes to the Head tab, and one other file plays.
    fn open(&self, paths: Vec<PathBuf>) {
        let (heads, sounds): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| is_head(path));
        heads.into_iter().for_each(|path| self.editor.open_head(path));
        match <[_; 1]>::try_from(sounds) {
            Ok([path]) => _ = self.commands.send(Command::Open(path)),
            Err(sounds) if sounds.is_empty() => {}
            Err(_) => self
                .report
                .notify("Drop one file at a time. A scene plays several together.".into()),
        }
    }
}

impl eframe::App for Window {
    /// This also runs while the window is hidden.
    fn logic(&mut self, egui: &egui::Context, _: &mut eframe::Frame) {
        if self.report.change(|state| state.has_ended) {
            egui.send_viewport_cmd(ViewportCommand::Close);
        }
        egui.request_repaint_after_secs(IDLE_SECONDS);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let state = self.report.get();
        let transport = state.file.as_ref().map(|file| Arc::clone(&file.transport));
        if transport.as_ref().map(Arc::as_ptr) != self.transport.as_ref().map(Arc::as_ptr) {
            self.transport = transport;
            self.editor.forget_history();
        }
        let size = ui.content_rect().size().into();
        if std::mem::replace(&mut self.size, size) != size {
            _ = self.commands.send(Command::SetWindowSize(size));
        }
        let frame =
            Frame::NONE.fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(14, 6));
        Panel::bottom("live").frame(frame).show(ui, |ui| self.bar.show(ui, &state, &self.report));
        self.editor.show(ui);

        let dropped = ui
            .input(|input| input.raw.dropped_files.iter().map(|file| file.path().into()).collect());
        self.open(dropped);
        let chosen = self.editor.chosen(&mut self.bar.chooser, ui);
        self.open(Vec::from_iter(chosen));
    }
}
