//! Keeps a scene's listener and its Monitors' parameters equal.
//!
//! | A change comes from | and goes on |
//! |---|---|
//! | The leading Monitor's host, on any thread | at once, to the listener's parameters, which every track reads |
//! | An editor | to the leading Monitor, as a gesture that its host can record |
//! | A state, or a Monitor that joins | to the Monitors, whose hosts read all values again |
//!
//! The Monitor with the lowest number *leads*. Any other only follows the listener, so two never fight.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use super::Scene;
use super::track::Track;
use crate::controls::{Control, MONITORED_CONTROLS};
use crate::head::HeadSound;
use crate::sync::locked;

impl Scene {
    /// The leading Monitor comes first.
    pub fn monitors(&self) -> Vec<Arc<Track>> {
        locked(&self.record).roster.monitors().cloned().collect()
    }

    pub fn leading_monitor(&self) -> Option<Arc<Track>> {
        locked(&self.record).roster.monitors().next().cloned()
    }

    /// Whether the tracks play plain stereo, except in a bounce.
    pub fn is_comparing(&self) -> bool {
        self.shared.is_comparing()
    }

    /// Whether headphone correction is left to a Monitor.
    pub fn is_corrected_by_monitor(&self) -> bool {
        self.shared.has_monitor() && self.shared.handover.is_claimed()
    }

    /// Passes on the user's edit of a listener's control, as part of a gesture that [`Self::apply_edits`] ends.
    pub(super) fn edit_monitor(&self, control: Control, plain: f32) {
        self.listener.params[control].set(plain);
        if let Some(monitor) =
            self.leading_monitor().filter(|_| MONITORED_CONTROLS.contains(&control))
        {
            self.link.edit(&monitor.host, &monitor.params[control], plain);
            self.update_monitors(1);
        }
    }

    /// Head tone and the correction's switch are saved and shown with the head's sound, which no audio thread may
    /// change. This copies there what a Monitor's host has set.
    pub(super) fn follow_monitor(&self) {
        if self.shared.has_monitor() {
            self.listener.take_sound_from_parameters();
        }
    }

    /// Sets the head's sound from a state, and gives the Monitors all the listener's values.
    pub(super) fn load_sound(&self, sound: Option<HeadSound>) {
        if let Some(sound) = sound {
            self.listener.set_parameters_of(&sound);
            self.listener.head.set_sound(sound);
        }
        self.update_monitors(0);
    }

    /// Gives the listener's values to all Monitors but the first `skipped`.
    pub(super) fn update_monitors(&self, skipped: usize) {
        for track in self.monitors().iter().skip(skipped) {
            track
                .monitor
                .iter()
                .for_each(|it| it.take_values(&track.params, &self.listener.params));
        }
    }

    /// Ends the lead of `track`, if it leads. Returns whether its host has changed the listener in the meantime.
    pub(super) fn dismiss_monitor(&self, track: &Track) -> bool {
        if !track.membership().is_leading.swap(false, SeqCst) {
            return false;
        }
        self.follow_monitor();
        self.shared.lose_monitor()
    }

    /// Makes the first Monitor lead. Call this after a Monitor has joined or left.
    pub(super) fn appoint_monitor(&self) {
        let monitors = self.monitors();
        let Some((first, others)) = monitors.split_first() else { return };
        if !first.membership().is_leading.load(SeqCst) {
            let has_changes = others.iter().filter(|other| self.dismiss_monitor(other)).count() > 0;
            self.listener.set_parameters_of(&self.listener.head.sound());
            self.update_monitors(0);
            first.membership().lead(&first.params, has_changes);
            first.announce_activity();
        }
        self.update_monitors(1);
    }
}
