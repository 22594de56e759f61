//! A record of every call that a plugin makes to its host, and the rules for where it may make them.
//!
//! A host may hold a lock while it calls a plugin, so a call back from there can hang it: Ardour never returns
//! from `restartComponent` inside `setState`. The test hosts note such a call and go on, so that a test can name it.

use std::cell::Cell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::profile::Format;

/// Enough for any test, so that recording a call from `process` does not allocate.
const RESERVED_RECORDS: usize = 4096;

/// Something that the plugin has told its host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    /// A gesture on the parameter with this id begins.
    Begin(u32),
    /// The parameter has this normalised value.
    Value(u32, f64),
    /// The gesture ends.
    End(u32),
    /// The host is to read the latency again, and in VST3 the tail too.
    LatencyChanged,
    /// CLAP: the host is to read the tail again.
    TailChanged,
    /// The host is to read the parameters' values again.
    ValuesChanged,
    /// VST3: the host is to ask again whether it may render ahead.
    PrefetchChanged,
    /// Any other flags of `restartComponent` or `rescan`.
    OtherChange(u32),
    /// The project needs saving.
    Dirty,
    /// CLAP: a preset from the host's browser has loaded.
    PresetLoaded,
    /// CLAP: such a preset has not loaded.
    PresetRefused,
    /// CLAP's `request_restart`.
    RequestRestart,
    /// CLAP's `request_callback`.
    RequestCallback,
    /// CLAP's `request_flush`.
    RequestFlush,
    /// CLAP's `request_process`.
    RequestProcess,
}

/// A call from the host to a plugin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HostCall {
    /// VST3: a timer of the run loop.
    Timer,
    /// VST3: `setParamNormalized` with an output of the processor, for an instance that has no timer.
    EchoWithoutTimer,
    /// CLAP's `on_main_thread`.
    OnMainThread,
    /// CLAP's `activate`.
    Activate,
    /// Any of CLAP's calls for the audio thread.
    AudioThread,
    /// Any other, by its name.
    Other(&'static str),
}

thread_local! {
    /// Kept by thread and not by instance, since a call to one instance can make another call back.
    static CURRENT: Cell<Option<HostCall>> = const { Cell::new(None) };
}

impl HostCall {
    /// Runs `call`, and notes that whatever a plugin calls meanwhile came from inside it.
    pub(crate) fn make<T>(self, call: impl FnOnce() -> T) -> T {
        let outer = CURRENT.replace(Some(self));
        let result = call();
        CURRENT.set(outer);
        result
    }
}

/// A call, and where it came from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Record {
    /// What the plugin said.
    pub call: Call,
    /// `None` on a thread of the plugin's own, and in host calls that have no name here.
    pub inside: Option<HostCall>,
}

impl Record {
    fn is_allowed(self, format: Format) -> bool {
        use {Call::*, HostCall::*};
        match (format, self.call) {
            (Format::Vst3, call) => match self.inside {
                Some(Timer) => true,
                Some(EchoWithoutTimer) => call == LatencyChanged,
                // On Windows, timers come from the message loop.
                None => cfg!(windows),
                Some(_) => false,
            },
            (Format::Clap, RequestCallback | RequestFlush | RequestProcess) => true,
            // These are output events, which a plugin can give only when the host asks for them.
            (Format::Clap, Begin(_) | Value(..) | End(_)) => true,
            (Format::Clap, LatencyChanged) => self.inside == Some(Activate),
            (Format::Clap, TailChanged) => self.inside == Some(AudioThread),
            (Format::Clap, _) => self.inside == Some(OnMainThread),
        }
    }
}

/// The calls of one instance, from any thread.
pub(crate) struct CallLog {
    format: Format,
    records: Mutex<Vec<Record>>,
}

impl CallLog {
    pub fn new(format: Format) -> Self {
        Self { format, records: Vec::with_capacity(RESERVED_RECORDS).into() }
    }

    pub fn record(&self, call: Call) {
        self.records().push(Record { call, inside: CURRENT.get() });
    }

    pub fn records(&self) -> MutexGuard<'_, Vec<Record>> {
        self.records.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The calls after the first `seen`, which then counts them too.
    pub fn calls_after(&self, seen: &Cell<usize>) -> Vec<Call> {
        let records = self.records();
        records[seen.replace(records.len())..].iter().map(|record| record.call).collect()
    }
}

/// Panics when it is dropped if any call in the log broke the rules. A host drops it after its plugin.
pub(crate) struct RuleCheck(pub Arc<CallLog>);

impl Drop for RuleCheck {
    fn drop(&mut self) {
        let (format, mut forbidden) = (self.0.format, self.0.records().clone());
        forbidden.retain(|record| !record.is_allowed(format));
        assert!(
            forbidden.is_empty() || std::thread::panicking(),
            "the plugin called its {format:?} host where it must not: {forbidden:?}"
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic(expected = "setState")]
    fn a_call_from_a_load_fails_the_test_even_if_a_timer_began_the_load() {
        let log = CallLog::new(Format::Vst3);
        HostCall::Timer
            .make(|| HostCall::Other("setState").make(|| log.record(Call::ValuesChanged)));
        drop(RuleCheck(log.into()));
    }
}
