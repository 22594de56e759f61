//! Makes the end of a window's thread safe. The windowing library does not always join it.
//!
//! That thread goes on to shut the graphics driver down and to unload it. A host that quit meanwhile
//! would crash, and so would another window's thread that was starting the driver, or that had left a
//! destructor in it.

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
    static LIFELINE: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

#[derive(Default)]
pub struct WindowThread(Mutex<Option<Receiver<()>>>);

impl WindowThread {
    /// Makes the calling thread the one to wait for, once the one before has ended.
    pub fn enter(&self) {
        let (lifeline, end) = channel();
        LIFELINE.set(Some(lifeline));
        keep_driver_loaded();
        self.wait();
        *locked(&self.0) = Some(end);
    }

    pub fn wait(&self) {
        let end = locked(&self.0).take();
        end.inspect(|end| _ = end.recv_timeout(LONGEST_WAIT));
    }
}

/// Has the graphics libraries that are loaded stay so for good.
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
