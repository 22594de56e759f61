//! Changes to parameters, each as one gesture that a host can record and undo.
//!
//! A parameter takes its new value only when the host next processes or flushes, which a stopped host
//! may not do for a long time. Until then the editor shows what it sent.

use std::collections::HashMap;

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{Param, ParamPtr};

#[derive(Default)]
pub struct Edits {
    host: Option<GuiContext>,
    pending: HashMap<ParamPtr, Pending>,
}

/// Values are normalised.
struct Pending {
    wanted: f32,
    sent: f32,
    /// What the parameter was when `sent` went out.
    before: f32,
    is_in_gesture: bool,
}

impl Edits {
    pub fn connect(&mut self, host: GuiContext) {
        // The last window may have closed in the middle of a drag.
        self.end_gestures();
        self.host = Some(host);
    }

    pub fn get<P: Param>(&self, param: &P) -> P::Plain {
        let pending = self.pending.get(&param.as_ptr());
        match pending.filter(|pending| {
            pending.is_in_gesture || pending.before == param.unmodulated_normalized_value()
        }) {
            Some(pending) => param.preview_plain(pending.wanted),
            None => param.modulated_plain_value(),
        }
    }

    /// Sets `param` within a gesture that lasts until [`Self::end_gestures`], which the editor calls
    /// whenever the mouse button is up.
    pub fn set<P: Param>(&mut self, param: &P, value: P::Plain) {
        let Some(host) = &self.host else { return };
        let (wanted, now) = (param.preview_normalized(value), param.unmodulated_normalized_value());
        if wanted == param.preview_normalized(self.get(param)) {
            return;
        }
        let open = self.pending.get_mut(&param.as_ptr()).filter(|pending| pending.is_in_gesture);
        match open {
            // The queue to the host is short, so nothing more is sent until it has taken the last.
            Some(pending) if pending.before == now && pending.sent != now => {
                pending.wanted = wanted
            }
            open => {
                if open.is_none() {
                    host.param_setter().begin_set_parameter(param);
                }
                host.param_setter().set_parameter_normalized(param, wanted);
                self.pending.insert(
                    param.as_ptr(),
                    Pending { wanted, sent: wanted, before: now, is_in_gesture: true },
                );
            }
        }
    }

    #[expect(unsafe_code, reason = "the framework's calls on a parameter of any type are unsafe")]
    pub fn end_gestures(&mut self) {
        let Some(host) = &self.host else { return };
        self.pending.retain(|&param, pending| {
            // SAFETY: the parameters outlive the editor, which holds the workshop that holds them.
            unsafe {
                if std::mem::take(&mut pending.is_in_gesture) {
                    if pending.wanted != pending.sent {
                        host.raw_set_parameter_normalized(param, pending.wanted);
                        pending.before = param.unmodulated_normalized_value();
                    }
                    host.raw_end_set_parameter(param);
                }
                pending.before == param.unmodulated_normalized_value()
                    && pending.before != pending.wanted
            }
        });
    }
}
