//! Starting, suspending and playing a [`Plugin`], with its automation.

use super::Plugin;
use super::adapter::Block;
use crate::lane::Lane;
use crate::profile::Suspension;

impl Plugin {
    /// Activates the plugin and starts it processing. One that is active is deactivated first.
    pub fn start(&mut self, sample_rate: f64, block: usize) {
        self.resume();
        if self.setup.replace((sample_rate, block)).is_some() {
            self.adapter.deactivate().unwrap();
        }
        self.activate();
    }

    fn setup(&self) -> (f64, usize) {
        self.setup.expect("the plugin has not been started")
    }

    fn activate(&mut self) {
        let (sample_rate, block) = self.setup();
        self.adapter.activate(sample_rate, block).unwrap();
        // Hosts ask after every activation, and a plugin tells of changes to what they have read.
        self.latency_and_tail();
    }

    pub(super) fn restart(&mut self) {
        if let Some((sample_rate, block)) = self.setup {
            self.start(sample_rate, block);
        }
    }

    /// Stops calling the plugin until the next block, in the host's own way.
    pub fn suspend(&mut self) {
        self.resume();
        match *self.suspension.insert(self.profile.suspension) {
            Suspension::SkipsBlocks => {}
            Suspension::StopsProcessing => self.adapter.set_processing(false).unwrap(),
            Suspension::Deactivates => self.adapter.deactivate().unwrap(),
        }
    }

    pub(super) fn resume(&mut self) {
        match self.suspension.take() {
            None | Some(Suspension::SkipsBlocks) => {}
            Some(Suspension::StopsProcessing) => self.adapter.set_processing(true).unwrap(),
            Some(Suspension::Deactivates) => self.activate(),
        }
    }

    /// Says whether the blocks from here on are part of a bounce.
    pub fn set_offline(&mut self, is_offline: bool) {
        self.adapter.set_offline(is_offline).unwrap();
    }

    /// The latency and the tail of an active plugin, in samples.
    pub fn latency_and_tail(&mut self) -> (usize, usize) {
        self.adapter.latency_and_tail().unwrap()
    }

    /// Gives a parameter a lane, whose values are in the parameter's units. All lanes start again with the next block.
    pub fn automate(&mut self, name: &str, lane: &Lane) {
        let lane = lane.map_values(|value| self.adapter.parse(name, &value.to_string()).unwrap());
        self.lanes.insert(self.id(name), lane);
        self.position_samples = 0;
    }

    /// Plays the first bus as one block, however long, and gives the two ears.
    pub fn play_block(&mut self, mut channels: [Vec<f32>; 2]) -> [Vec<f32>; 2] {
        self.resume();
        let len = channels[0].len();
        self.stamp_lanes(len);
        let block = Block { channels: &mut channels, song: self.song, watch: self.watch };
        self.adapter.process(block).unwrap();
        let minutes = len as f64 / self.setup().0 / 60.0;
        if let Some(song) = &mut self.song {
            song.quarters += minutes * song.tempo;
        }
        channels
    }

    /// Plays `samples` on both channels of the first bus, in blocks of the size that the plugin was started with.
    pub fn play(&mut self, samples: &[f32]) -> [Vec<f32>; 2] {
        let mut ears = [Vec::new(), Vec::new()];
        for block in samples.chunks(self.setup().1) {
            let heard = self.play_block([block.to_vec(), block.to_vec()]);
            ears.iter_mut().zip(heard).for_each(|(ear, heard)| ear.extend(heard));
        }
        ears
    }

    fn stamp_lanes(&mut self, len: usize) {
        let block = self.position_samples..self.position_samples + len;
        self.position_samples = block.end;
        let mut stamps = Vec::new();
        for (&id, lane) in &self.lanes {
            let of_lane = lane.stamps(block.clone(), self.profile);
            stamps.extend(of_lane.into_iter().map(|(offset, value)| (id, offset, value)));
        }
        stamps.sort_by_key(|&(_, offset, _)| offset);
        for (id, offset, value) in stamps {
            self.adapter.stamp(id, offset, value);
            self.host_values.insert(id, value);
        }
    }
}
