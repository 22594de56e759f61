//! The VST3 host as an [`Adapter`].

use std::sync::Arc;

use anyhow::Result;

use super::adapter::{Adapter, Block, EDITOR_SIZE};
use crate::calls::CallLog;
use crate::catalog::Parameter;
use crate::reason::Reason;
use crate::{Bus, EditorWindow, Instance, Vst3};

pub struct Vst3Adapter(pub Vst3);

impl Adapter for Vst3Adapter {
    fn log(&mut self) -> Arc<CallLog> {
        self.0.log()
    }

    fn categories(&mut self) -> Result<Vec<String>> {
        Ok(self.0.categories.split('|').map(str::to_owned).collect())
    }

    fn parameters(&mut self) -> Result<Vec<Parameter>> {
        self.0.describe_parameters()
    }

    fn name_track(&mut self, name: &str) -> Result<()> {
        self.0.name_track(name)
    }

    fn move_track(&mut self, number: usize) -> Result<()> {
        self.0.move_track(number)
    }

    fn select_mono(&mut self) -> Result<()> {
        self.0.select_mono()
    }

    fn parse(&mut self, name: &str, text: &str) -> Result<f64> {
        self.0.parse(name, text)
    }

    fn value(&mut self, id: u32) -> Result<f64> {
        Ok(self.0.value(id))
    }

    fn text(&mut self, name: &str) -> Result<String> {
        self.0.text(name)
    }

    fn stamp(&mut self, id: u32, offset: usize, value: f64) {
        self.0.stamp(id, offset, value);
    }

    fn activate(&mut self, sample_rate: f64, block: usize) -> Result<()> {
        self.0.start(sample_rate, block)
    }

    fn deactivate(&mut self) -> Result<()> {
        self.0.stop()
    }

    fn set_processing(&mut self, is_on: bool) -> Result<()> {
        self.0.set_processing(is_on)
    }

    fn set_offline(&mut self, is_offline: bool) -> Result<()> {
        self.0.is_offline = is_offline;
        Ok(())
    }

    fn latency_and_tail(&mut self) -> Result<(usize, usize)> {
        let (latency, tail) = self.0.latency_and_tail();
        Ok((latency as usize, tail as usize))
    }

    fn process(&mut self, block: Block) -> Result<()> {
        let inputs = block.input_buses();
        (self.0.song, self.0.watch) = (block.song, block.watch);
        self.0.process_in_place(block.channels, &inputs, (0, Bus::Whole))
    }

    fn idle(&mut self) -> Result<()> {
        self.0.idle().map(drop)
    }

    fn save(&mut self, reason: Reason) -> Result<Vec<u8>> {
        self.0.save_for(reason)
    }

    fn load(&mut self, reason: Reason, state: &[u8]) -> Result<()> {
        self.0.load_for(reason, state)
    }

    fn open_editor(&mut self) -> Result<EditorWindow> {
        self.0.open_view(1.0, false, Some(EDITOR_SIZE))
    }

    fn close_editor(&mut self, window: EditorWindow) -> Result<()> {
        self.0.close_editor(window)
    }

    fn clap(&mut self) -> Option<&mut Instance> {
        None
    }

    fn vst3(&mut self) -> Option<&mut Vst3> {
        Some(&mut self.0)
    }
}
