//! OpenAL Soft as a peer, through its loopback device. It plays its own KEMAR, of 32 taps.

#![expect(unsafe_code, reason = "OpenAL is a C library")]

use std::ffi::{c_char, c_void};
use std::ptr::null;

use anyhow::{Context, Result, ensure};
use earfield_dsp::Direction;
use earfield_workload::Contender;
use libloading::Library;

use crate::RATE;

const FREQUENCY: i32 = 0x1007;
const MONO_SOURCES: i32 = 0x1010;
const FORMAT_CHANNELS: i32 = 0x1990;
const FORMAT_TYPE: i32 = 0x1991;
const HRTF: i32 = 0x1992;
const OUTPUT_LIMITER: i32 = 0x199a;
const STEREO: i32 = 0x1501;
const FLOAT: i32 = 0x1406;
const MONO_FLOAT: i32 = 0x10010;
const POSITION: i32 = 0x1004;
const LOOPING: i32 = 0x1007;
const BUFFER: i32 = 0x1009;
const EFFECT_TYPE: i32 = 0x8001;
const REVERB: i32 = 1;
const REVERB_DECAY_TIME: i32 = 5;
const SLOT_EFFECT: i32 = 1;
const AUXILIARY_SEND: i32 = 0x20006;
const AIR_ABSORPTION: i32 = 0x20007;

type Handle = *mut c_void;

/// Declares the functions that are used, and looks them up.
macro_rules! functions {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        #[expect(non_snake_case, reason = "they are OpenAL's names")]
        struct Functions {
            $($name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
        }

        impl Functions {
            fn load() -> Result<Self> {
                // SAFETY: the types are those of OpenAL's headers, and the library is never unloaded.
                unsafe {
                    let library = Library::new("libopenal.so.1").context("OpenAL Soft is not installed")?;
                    let library = Box::leak(Box::new(library));
                    Ok(Self { $($name: *library.get(stringify!($name).as_bytes())?,)* })
                }
            }
        }
    };
}

functions! {
    alcLoopbackOpenDeviceSOFT(*const c_char) -> Handle;
    alcCreateContext(Handle, *const i32) -> Handle;
    alcMakeContextCurrent(Handle) -> bool;
    alcGetIntegerv(Handle, i32, i32, *mut i32);
    alcSuspendContext(Handle);
    alcProcessContext(Handle);
    alcRenderSamplesSOFT(Handle, *mut [f32; 2], i32);
    alcDestroyContext(Handle);
    alcCloseDevice(Handle) -> bool;
    alGenBuffers(i32, *mut u32);
    alGenSources(i32, *mut u32);
    alBufferData(u32, i32, *const f32, i32, i32);
    alSourcei(u32, i32, i32);
    alSource3f(u32, i32, f32, f32, f32);
    alSourcePlay(u32);
    alSourcef(u32, i32, f32);
    alSource3i(u32, i32, i32, i32, i32);
    alGenEffects(i32, *mut u32);
    alEffecti(u32, i32, i32);
    alEffectf(u32, i32, f32);
    alGenAuxiliaryEffectSlots(i32, *mut u32);
    alAuxiliaryEffectSloti(u32, i32, i32);
    alGetError() -> i32;
}

pub struct OpenAl {
    al: Functions,
    device: Handle,
    context: Handle,
    sources: Vec<u32>,
    metres: Vec<f32>,
    mix: Vec<[f32; 2]>,
}

impl OpenAl {
    /// Each source loops its block of `inputs`, so that no time goes into streaming.
    pub fn new(inputs: &[Vec<f32>]) -> Result<Self> {
        let (al, rate) = (Functions::load()?, RATE as i32);
        let attributes = [
            [FORMAT_CHANNELS, STEREO],
            [FORMAT_TYPE, FLOAT],
            [FREQUENCY, rate],
            [HRTF, 1],
            [OUTPUT_LIMITER, 0],
            [MONO_SOURCES, inputs.len() as i32],
            [0, 0],
        ];
        let mut sources = vec![0; inputs.len()];
        // SAFETY: handles are checked before use, and every pointer is to as many values as stated.
        unsafe {
            let device = (al.alcLoopbackOpenDeviceSOFT)(null());
            ensure!(!device.is_null(), "OpenAL has no loopback device");
            let (context, mut has_hrtf) =
                ((al.alcCreateContext)(device, attributes.as_ptr().cast()), 0);
            (al.alcGetIntegerv)(device, HRTF, 1, &mut has_hrtf);
            ensure!(
                !context.is_null() && (al.alcMakeContextCurrent)(context) && has_hrtf == 1,
                "OpenAL does not play an HRTF"
            );
            for (source, input) in sources.iter_mut().zip(inputs) {
                let (mut buffer, samples) = (0, input.repeat(4096 / input.len()));
                (al.alGenBuffers)(1, &mut buffer);
                (al.alBufferData)(
                    buffer,
                    MONO_FLOAT,
                    samples.as_ptr(),
                    size_of_val(&samples[..]) as i32,
                    rate,
                );
                (al.alGenSources)(1, source);
                (al.alSourcei)(*source, BUFFER, buffer as i32);
                (al.alSourcei)(*source, LOOPING, 1);
                (al.alSourcePlay)(*source);
            }
            let (metres, mix) = (vec![1.0; inputs.len()], vec![[0.0; 2]; inputs[0].len()]);
            Ok(Self { al, device, context, sources, metres, mix })
        }
    }

    /// Turns on air absorption, and sends every source to a reverberation with this `decay`.
    pub fn in_a_room(self, decay: f32) -> Result<Self> {
        let (al, mut effect, mut slot) = (&self.al, 0, 0);
        // SAFETY: the context is alive, and each pointer is to one value.
        unsafe {
            (al.alcMakeContextCurrent)(self.context);
            (al.alGenEffects)(1, &mut effect);
            (al.alEffecti)(effect, EFFECT_TYPE, REVERB);
            (al.alEffectf)(effect, REVERB_DECAY_TIME, decay);
            (al.alGenAuxiliaryEffectSlots)(1, &mut slot);
            (al.alAuxiliaryEffectSloti)(slot, SLOT_EFFECT, effect as i32);
            for &source in &self.sources {
                (al.alSource3i)(source, AUXILIARY_SEND, slot as i32, 0, 0);
                (al.alSourcef)(source, AIR_ABSORPTION, 1.0);
            }
            ensure!((al.alGetError)() == 0, "OpenAL has no reverberation");
        }
        Ok(self)
    }
}

impl Contender for OpenAl {
    fn set_distances(&mut self, metres: &[f32]) {
        self.metres[..metres.len()].copy_from_slice(metres);
    }

    fn render(
        &mut self,
        directions: &[Direction],
        _: &[Vec<f32>],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        // SAFETY: the handles live as long as `self`, and `mix` has the stated length.
        unsafe {
            (self.al.alcMakeContextCurrent)(self.context);
            (self.al.alcSuspendContext)(self.context);
            for ((&source, direction), metres) in
                self.sources.iter().zip(directions).zip(&self.metres)
            {
                let [ahead, left, up] = direction.to_xyz().map(|part| part * metres);
                (self.al.alSource3f)(source, POSITION, -left, up, -ahead);
            }
            (self.al.alcProcessContext)(self.context);
            (self.al.alcRenderSamplesSOFT)(
                self.device,
                self.mix.as_mut_ptr(),
                self.mix.len() as i32,
            );
        }
        for ((left, right), mix) in left.iter_mut().zip(right).zip(&self.mix) {
            [*left, *right] = *mix;
        }
    }
}

impl Drop for OpenAl {
    fn drop(&mut self) {
        // SAFETY: nothing uses the handles after this.
        unsafe {
            (self.al.alcMakeContextCurrent)(std::ptr::null_mut());
            (self.al.alcDestroyContext)(self.context);
            (self.al.alcCloseDevice)(self.device);
        }
    }
}
