//! Main-thread callbacks for the VST3 adapter, from a timer in that thread's message queue.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ptr::null_mut;
use std::rc::Rc;

use vst3::{ComRef, Interface};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::WindowsAndMessaging::{KillTimer, SetTimer};

thread_local! {
    static TICKS: RefCell<BTreeMap<usize, Rc<dyn Fn()>>> = RefCell::default();
}

/// Runs on the thread that starts it, until it is dropped.
pub struct MainThreadTimer(usize);

impl MainThreadTimer {
    pub fn start<I: Interface>(
        _host: ComRef<I>,
        milliseconds: u32,
        tick: impl Fn() + 'static,
    ) -> Option<Self> {
        // SAFETY: the function is in this library, which is never unloaded.
        let id = unsafe { SetTimer(null_mut(), 0, milliseconds, Some(on_timer)) };
        (id != 0).then(|| {
            TICKS.with_borrow_mut(|ticks| ticks.insert(id, Rc::new(tick)));
            Self(id)
        })
    }
}

extern "system" fn on_timer(_: HWND, _: u32, id: usize, _: u32) {
    // A tick calls the host, which may start or end a timer.
    TICKS.with_borrow(|ticks| ticks.get(&id).cloned()).inspect(|tick| tick());
}

impl Drop for MainThreadTimer {
    fn drop(&mut self) {
        // SAFETY: an unknown id only makes the call fail.
        unsafe { KillTimer(null_mut(), self.0) };
        _ = TICKS.try_with(|ticks| ticks.borrow_mut().remove(&self.0));
    }
}
