//! What [`Plugin`](crate::Plugin) needs of each format's host. Values are in the format's own scale.

use std::sync::Arc;

use anyhow::Result;

use crate::calls::CallLog;
use crate::catalog::Parameter;
use crate::reason::Reason;
use crate::{Bus, EditorWindow, Instance, Song, Vst3};

/// In pixels. The editor's own size depends on the host, and tests must know where to click.
pub const EDITOR_SIZE: (u16, u16) = (1180, 760);

/// One block, played in place.
pub struct Block<'a> {
    /// Two to an input bus. The first two also take the output.
    pub channels: &'a mut [Vec<f32>],
    pub song: Option<Song>,
    pub watch: fn(&mut dyn FnMut()),
}

impl Block<'_> {
    pub fn input_buses(&self) -> Vec<Bus> {
        vec![Bus::Whole; self.channels.len() / 2]
    }
}

pub trait Adapter {
    fn log(&mut self) -> Arc<CallLog>;
    fn categories(&mut self) -> Result<Vec<String>>;
    fn parameters(&mut self) -> Result<Vec<Parameter>>;
    fn name_track(&mut self, name: &str) -> Result<()>;
    fn move_track(&mut self, number: usize) -> Result<()>;
    fn select_mono(&mut self) -> Result<()>;

    fn parse(&mut self, name: &str, text: &str) -> Result<f64>;
    fn value(&mut self, id: u32) -> Result<f64>;
    fn text(&mut self, name: &str) -> Result<String>;
    /// Sends a value at `offset` in the next block. Calls must come in the order of their offsets.
    fn stamp(&mut self, id: u32, offset: usize, value: f64);

    fn activate(&mut self, sample_rate: f64, block: usize) -> Result<()>;
    fn deactivate(&mut self) -> Result<()>;
    fn set_processing(&mut self, is_on: bool) -> Result<()>;
    fn set_offline(&mut self, is_offline: bool) -> Result<()>;
    fn latency_and_tail(&mut self) -> Result<(usize, usize)>;
    fn process(&mut self, block: Block) -> Result<()>;
    /// A turn of the main thread.
    fn idle(&mut self) -> Result<()>;

    fn save(&mut self, reason: Reason) -> Result<Vec<u8>>;
    fn load(&mut self, reason: Reason, state: &[u8]) -> Result<()>;

    fn open_editor(&mut self) -> Result<EditorWindow>;
    fn close_editor(&mut self, window: EditorWindow) -> Result<()>;

    fn clap(&mut self) -> Option<&mut Instance>;
    fn vst3(&mut self) -> Option<&mut Vst3>;
}
