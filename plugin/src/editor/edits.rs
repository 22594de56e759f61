//! Changes to parameters, each as one gesture that a host can record and undo.
//!
//! A parameter takes its new value only when the host next processes or flushes, which a stopped host
//! may not do for a long time. Until then the editor shows what it sent.

#![expect(unsafe_code, reason = "the framework's calls on a parameter of any type are unsafe")]

use std::collections::HashMap;

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{Param, ParamPtr};

/// A host that has not taken a value after this many seconds is stopped.
pub const PATIENCE: f64 = 0.5;

#[derive(Default)]
pub struct Edits {
    host: Option<GuiContext>,
    /// The parameters outlive this: the editor holds the workshop that holds them.
    pending: HashMap<ParamPtr, Pending>,
    now: Moment,
}

#[derive(Clone, Copy, Default)]
pub struct Moment {
    pub seconds: f64,
    /// How many the host has processed.
    pub blocks: u64,
}

/// Values are normalised.
struct Pending {
    wanted: f32,
    sent: f32,
    /// What the parameter was when `sent` went out, and when that was.
    before: f32,
    when: Moment,
    is_in_gesture: bool,
}

impl Pending {
    /// Automation may have put the old value back, so the value alone cannot tell.
    fn is_taken(&self, value: f32, now: Moment) -> bool {
        value != self.before || value == self.sent || now.blocks > self.when.blocks + 1
    }
}

impl Edits {
    pub fn connect(&mut self, host: GuiContext) {
        // The last window may have closed in the middle of a drag.
        self.end_frame(false);
        self.host = Some(host);
    }

    pub fn begin_frame(&mut self, now: Moment) {
        self.now = now;
    }

    pub fn get<P: Param>(&self, param: &P) -> P::Plain {
        let value = param.unmodulated_normalized_value();
        match self.pending.get(&param.as_ptr()) {
            Some(pending) if pending.is_in_gesture || !pending.is_taken(value, self.now) => {
                param.preview_plain(pending.wanted)
            }
            _ => param.modulated_plain_value(),
        }
    }

    /// Sets `param` within a gesture that lasts while the mouse button is down.
    pub fn set<P: Param>(&mut self, param: &P, value: P::Plain) {
        let (wanted, before) =
            (param.preview_normalized(value), param.unmodulated_normalized_value());
        let Some(host) = &self.host else { return };
        if wanted == param.preview_normalized(self.get(param)) {
            return;
        }
        match self.pending.get_mut(&param.as_ptr()).filter(|pending| pending.is_in_gesture) {
            Some(pending) => pending.wanted = wanted,
            None => {
                host.param_setter().begin_set_parameter(param);
                host.param_setter().set_parameter_normalized(param, wanted);
                let pending =
                    Pending { wanted, sent: wanted, before, when: self.now, is_in_gesture: true };
                self.pending.insert(param.as_ptr(), pending);
            }
        }
    }

    /// Sends what the gestures have come to, and ends them unless the mouse button `is_down`.
    pub fn end_frame(&mut self, is_down: bool) {
        let (Some(host), now) = (&self.host, self.now) else { return };
        self.pending.retain(|&param, pending| {
            // SAFETY: see the field.
            let value = unsafe { param.unmodulated_normalized_value() };
            // The queue to the host is short, so a drag sends nothing more until it has taken the last.
            if pending.wanted != pending.sent && (!is_down || pending.is_taken(value, now)) {
                (pending.sent, pending.before, pending.when) = (pending.wanted, value, now);
                // SAFETY: as above.
                unsafe { host.raw_set_parameter_normalized(param, pending.wanted) };
            }
            if !is_down && std::mem::take(&mut pending.is_in_gesture) {
                // SAFETY: as above.
                unsafe { host.raw_end_set_parameter(param) };
            }
            pending.is_in_gesture || !pending.is_taken(value, now)
        });
    }

    /// For how many seconds the host has left an edit waiting, if it has.
    pub fn waiting(&self) -> Option<f64> {
        let finished = self.pending.values().filter(|pending| !pending.is_in_gesture);
        finished.map(|pending| (self.now.seconds - pending.when.seconds).abs()).reduce(f64::max)
    }
}
