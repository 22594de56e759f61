//! The CLAP host as an [`Adapter`].

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use anyhow::{Context, Result};
use clack_extensions::render::RenderMode;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::ClapId;

use super::adapter::{Adapter, Block, EDITOR_SIZE};
use crate::calls::{Call, CallLog};
use crate::catalog::Parameter;
use crate::reason::Reason;
use crate::{Bus, EditorWindow, Instance, Playback, Vst3};

/// Has one of the two at any time.
pub struct ClapAdapter {
    inactive: Option<Instance>,
    active: Option<Playback>,
}

impl ClapAdapter {
    pub fn new(instance: Instance) -> Self {
        Self { inactive: Some(instance), active: None }
    }

    fn instance(&mut self) -> &mut Instance {
        let instance = self.active.as_deref_mut().or(self.inactive.as_mut());
        instance.expect("the plugin was lost in a failed activation")
    }

    fn playback(&mut self) -> Result<&mut Playback> {
        self.active.as_mut().context("the plugin is not active")
    }

    /// Moves the plugin's output events to its log, where VST3 has the same edits.
    fn record_edits(&mut self) {
        let (log, events) = (self.log(), &mut self.instance().events_out);
        let edits = events.iter().filter_map(|event| match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(begin) => Some(Call::Begin(begin.param_id()?.get())),
            CoreEventSpace::ParamValue(set) => {
                Some(Call::Value(set.param_id()?.get(), set.value()))
            }
            CoreEventSpace::ParamGestureEnd(end) => Some(Call::End(end.param_id()?.get())),
            _ => None,
        });
        edits.for_each(|edit| log.record(edit));
        events.clear();
    }
}

impl Adapter for ClapAdapter {
    fn log(&mut self) -> Arc<CallLog> {
        self.instance().plugin.access_shared_handler(|requests| requests.log.clone())
    }

    fn categories(&mut self) -> Result<Vec<String>> {
        let handle = self.instance().plugin.plugin_shared_handle();
        let features = handle.descriptor().context("there is no descriptor")?.features();
        Ok(features.map(|feature| feature.to_string_lossy().into_owned()).collect())
    }

    fn parameters(&mut self) -> Result<Vec<Parameter>> {
        self.instance().describe_parameters()
    }

    fn name_track(&mut self, name: &str) -> Result<()> {
        self.instance().name_track(name)
    }

    fn move_track(&mut self, number: usize) -> Result<()> {
        self.instance().move_track(number);
        Ok(())
    }

    fn select_mono(&mut self) -> Result<()> {
        self.instance().select_layout("Mono")
    }

    fn parse(&mut self, name: &str, text: &str) -> Result<f64> {
        self.instance().parse(name, text)
    }

    fn value(&mut self, id: u32) -> Result<f64> {
        self.instance().value(ClapId::new(id))
    }

    fn text(&mut self, name: &str) -> Result<String> {
        self.instance().text(name)
    }

    fn stamp(&mut self, id: u32, offset: usize, value: f64) {
        self.instance().stamp(ClapId::new(id), offset, value);
    }

    fn activate(&mut self, sample_rate: f64, block: usize) -> Result<()> {
        let instance = self.inactive.take().context("the plugin is active")?;
        self.active = Some(instance.start(sample_rate, block)?);
        Ok(())
    }

    fn deactivate(&mut self) -> Result<()> {
        self.inactive = Some(self.active.take().context("the plugin is not active")?.stop());
        Ok(())
    }

    fn set_processing(&mut self, is_on: bool) -> Result<()> {
        self.playback()?.set_processing(is_on)
    }

    fn set_offline(&mut self, is_offline: bool) -> Result<()> {
        let mode = if is_offline { RenderMode::Offline } else { RenderMode::Realtime };
        self.instance().set_render_mode(mode)
    }

    fn latency_and_tail(&mut self) -> Result<(usize, usize)> {
        Ok((self.instance().latency()? as usize, self.playback()?.tail()?))
    }

    fn process(&mut self, block: Block) -> Result<()> {
        let (playback, inputs) = (self.playback()?, block.input_buses());
        (playback.song, playback.watch) = (block.song, block.watch);
        playback.process_in_place(block.channels, &inputs, (0, Bus::Whole))?;
        self.record_edits();
        Ok(())
    }

    /// No block is playing, so this also flushes if either side has changes waiting.
    fn idle(&mut self) -> Result<()> {
        let instance = self.instance();
        instance.idle();
        let is_flush_wanted = instance
            .plugin
            .access_shared_handler(|requests| requests.wants_flush.swap(false, SeqCst));
        if is_flush_wanted || !instance.events.is_empty() {
            match &mut self.active {
                Some(playback) => playback.flush()?,
                None => self.instance().flush_inactive()?,
            }
            self.record_edits();
            self.instance().idle();
        }
        Ok(())
    }

    fn save(&mut self, reason: Reason) -> Result<Vec<u8>> {
        self.instance().save_for(reason)
    }

    fn load(&mut self, reason: Reason, state: &[u8]) -> Result<()> {
        self.instance().load_for(reason, state)
    }

    fn open_editor(&mut self) -> Result<EditorWindow> {
        self.instance().open_editor(1.0, Some(EDITOR_SIZE))
    }

    fn close_editor(&mut self, window: EditorWindow) -> Result<()> {
        self.instance().close_editor(window)
    }

    fn clap(&mut self) -> Option<&mut Instance> {
        Some(self.instance())
    }

    fn vst3(&mut self) -> Option<&mut Vst3> {
        None
    }
}
