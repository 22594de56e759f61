//! Main-thread callbacks for the VST3 adapter, from a timer in the host's run loop.

use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::kResultOk;
use vst3::{Class, ComPtr, ComRef, ComWrapper, Interface};

struct Tick(Box<dyn Fn()>);

impl Class for Tick {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Tick {
    unsafe fn onTimer(&self) {
        self.0();
    }
}

/// Runs until it is dropped.
pub struct MainThreadTimer {
    run_loop: ComPtr<IRunLoop>,
    tick: ComPtr<ITimerHandler>,
}

impl MainThreadTimer {
    /// `None` unless `host` provides a run loop that accepts the timer.
    pub fn start<I: Interface>(
        host: ComRef<I>,
        milliseconds: u32,
        tick: impl Fn() + 'static,
    ) -> Option<Self> {
        let (run_loop, tick) =
            (host.cast::<IRunLoop>()?, ComWrapper::new(Tick(Box::new(tick))).to_com_ptr()?);
        // SAFETY: we hold references to the run loop and the handler.
        let result = unsafe { run_loop.registerTimer(tick.as_ptr(), milliseconds.into()) };
        (result == kResultOk).then(|| Self { run_loop, tick })
    }
}

impl Drop for MainThreadTimer {
    fn drop(&mut self) {
        // SAFETY: we hold references to the run loop and the handler.
        unsafe { self.run_loop.unregisterTimer(self.tick.as_ptr()) };
    }
}
