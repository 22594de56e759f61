//! The bus layouts that hosts can choose from.
//!
//! Inputs are stereo buses and not one wide bus, because hosts send a track to a bus.

use nice_plug::prelude::*;

const STEREO: NonZeroU32 = new_nonzero_u32(2);

#[rustfmt::skip]
const AUXILIARY_NAMES: [&str; 31] = [
    "Bus 2", "Bus 3", "Bus 4", "Bus 5", "Bus 6", "Bus 7", "Bus 8", "Bus 9", "Bus 10", "Bus 11",
    "Bus 12", "Bus 13", "Bus 14", "Bus 15", "Bus 16", "Bus 17", "Bus 18", "Bus 19", "Bus 20",
    "Bus 21", "Bus 22", "Bus 23", "Bus 24", "Bus 25", "Bus 26", "Bus 27", "Bus 28", "Bus 29",
    "Bus 30", "Bus 31", "Bus 32",
];

/// The first layout is the default, and the only layout that VST3 hosts see.
pub const LAYOUTS: &[AudioIOLayout] = &[
    layout("32 stereo buses", STEREO, &[STEREO; 31]),
    layout("8 stereo buses", STEREO, &[STEREO; 7]),
    TRACK_LAYOUTS[0],
    TRACK_LAYOUTS[1],
];

pub const TRACK_LAYOUTS: &[AudioIOLayout] =
    &[layout("Stereo", STEREO, &[]), layout("Mono", new_nonzero_u32(1), &[])];

pub const MONITOR_LAYOUTS: &[AudioIOLayout] = &[TRACK_LAYOUTS[0]];

const fn layout(
    name: &'static str,
    main: NonZeroU32,
    auxiliary: &'static [NonZeroU32],
) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: Some(main),
        main_output_channels: Some(STEREO),
        aux_input_ports: auxiliary,
        aux_output_ports: &[],
        // The main input stays unnamed: the framework would give its name to the output too.
        names: PortNames {
            layout: Some(name),
            aux_inputs: &AUXILIARY_NAMES,
            ..PortNames::const_default()
        },
    }
}
