//! A VST3 plugin gets onto the main thread by a timer of the host's run loop.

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
    /// `None` unless this object of the `host` offers one.
    pub fn start<I: Interface>(
        host: ComRef<I>,
        milliseconds: u32,
        tick: impl Fn() + 'static,
    ) -> Option<Self> {
        let (run_loop, tick) =
            (host.cast::<IRunLoop>()?, ComWrapper::new(Tick(Box::new(tick))).to_com_ptr()?);
        // SAFETY: both are counted.
        let result = unsafe { run_loop.registerTimer(tick.as_ptr(), milliseconds.into()) };
        (result == kResultOk).then(|| Self { run_loop, tick })
    }
}

impl Drop for MainThreadTimer {
    fn drop(&mut self) {
        // SAFETY: both are counted.
        unsafe { self.run_loop.unregisterTimer(self.tick.as_ptr()) };
    }
}
