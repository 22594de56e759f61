//! JACK clients that pass sound on, and so can close a loop.

use jack::contrib::ClosureProcessHandler;
use jack::{AudioIn, AudioOut, Client, ClientOptions, Control, PortFlags, PortSpec, ProcessScope};

use crate::rig::wait_for;

/// It plays until it is dropped.
pub struct Relay {
    _client: Box<dyn Send>,
}

/// An audio input with the flags of a sound card's, or of any program's.
struct Input(PortFlags);

#[expect(unsafe_code, reason = "the crate has no other way to set a port's flags")]
// SAFETY: the type and the buffer are those of `AudioIn`.
unsafe impl PortSpec for Input {
    fn jack_port_type(&self) -> &str {
        jack::jack_sys::FLOAT_MONO_AUDIO
    }

    fn jack_flags(&self) -> PortFlags {
        self.0 | PortFlags::IS_INPUT
    }

    fn jack_buffer_size(&self) -> std::ffi::c_ulong {
        AudioIn::default().jack_buffer_size()
    }
}

impl Relay {
    /// Like one of PipeWire's: `monitor_FL` repeats `playback_FL`, and the same for `FR`.
    pub fn sink(name: &str) -> Self {
        Self::new(name, ["playback", "monitor"], PortFlags::IS_PHYSICAL | PortFlags::IS_TERMINAL)
    }

    /// `out_FL` repeats `in_FL`, and the same for `FR`.
    pub fn effect(name: &str) -> Self {
        Self::new(name, ["in", "out"], PortFlags::empty())
    }

    fn new(name: &str, [input, output]: [&str; 2], flags: PortFlags) -> Self {
        let (client, _) =
            wait_for("the server", || Client::new(name, ClientOptions::NO_START_SERVER).ok());
        let mut pairs = ["FL", "FR"].map(|channel| {
            (
                client.register_port(&format!("{input}_{channel}"), Input(flags)).unwrap(),
                client.register_port(&format!("{output}_{channel}"), AudioOut::default()).unwrap(),
            )
        });
        let process = move |_: &Client, scope: &ProcessScope| {
            for (input, output) in &mut pairs {
                let len = scope.n_frames();
                #[expect(unsafe_code, reason = "only the crate's own kinds of port give slices")]
                // SAFETY: in the process callback, an audio port's buffer holds a period of floats.
                let samples =
                    unsafe { std::slice::from_raw_parts(input.buffer(len).cast(), len as usize) };
                output.as_mut_slice(scope).copy_from_slice(samples);
            }
            Control::Continue
        };
        let client = client.activate_async((), ClosureProcessHandler::new(process)).unwrap();
        Self { _client: Box::new(client) }
    }
}
