//! Waits for a window's thread to end, since the windowing library does not always join the thread.
//!
//! After the window closes, its thread shuts down and unloads the graphics driver. A host that quit meanwhile would
//! crash, and so would another window's thread that was starting the driver, or that had left a destructor in the
//! driver.

use std::cell::Cell;
use std::ffi::{c_char, c_int, c_void};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use earfield_project::sync::locked;

/// A host that has left the window open must not hang.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

thread_local! {
    /// Dropped as the last thing that its thread does.
    static EXIT_SIGNAL: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

#[derive(Default)]
pub struct WindowThread(Mutex<Option<Receiver<()>>>);

impl WindowThread {
    /// Registers the calling thread as the window's thread, after waiting for the previous thread to end.
    pub fn enter(&self) {
        let (exit_signal, end) = channel();
        EXIT_SIGNAL.set(Some(exit_signal));
        keep_driver_loaded();
        self.wait();
        *locked(&self.0) = Some(end);
    }

    pub fn wait(&self) {
        let end = locked(&self.0).take();
        end.inspect(|end| _ = end.recv_timeout(LONGEST_WAIT));
    }
}

/// Keeps the graphics libraries that are already loaded from ever being unloaded.
fn keep_driver_loaded() {
    const LAZY: c_int = 1;
    const NO_LOAD: c_int = 4;
    const NO_DELETE: c_int = 0x1000;
    unsafe extern "C" {
        fn dlopen(name: *const c_char, flags: c_int) -> *mut c_void;
    }
    for name in [c"libEGL.so.1", c"libGL.so.1"] {
        // SAFETY: the name ends in a zero, and with these flags no library is loaded and no code runs.
        unsafe { dlopen(name.as_ptr(), LAZY | NO_LOAD | NO_DELETE) };
    }
}
