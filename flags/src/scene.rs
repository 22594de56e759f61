//! The flags that make a scene of a file, or override a scene.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::Result;
use earfield_dsp::{ChannelOrder, EngineKind, Room};
use earfield_media::{HeadChoice, LayoutChoice, SceneDescription, adjusted, limits};

// A doc comment would become the help of each command that has them.
#[expect(missing_docs)]
#[derive(clap::Args, Clone, Default)]
pub struct SceneFlags {
    /// Degrees to the left of straight ahead
    #[arg(long, help_heading = "Place", value_name = "DEGREES", value_parser = within(limits::ANGLE))]
    azimuth: Option<f64>,
    /// Degrees above the horizon, from -90 to 90
    #[arg(long, help_heading = "Place", value_name = "DEGREES", value_parser = within(limits::ELEVATION))]
    elevation: Option<f64>,
    /// From 0.15 to 50 [default: 1]
    #[arg(long, help_heading = "Place", value_name = "METRES", value_parser = within(limits::DISTANCE))]
    distance: Option<f64>,

    /// What the channels are: stereo, quad, 5.0, 5.1, 7.0, 7.1, 5.1.2, 5.1.4, 7.1.2, 7.1.4, 9.1.6, 22.2,
    /// an IEM or SPARTA file, ambix or fuma [default: what the file says]
    #[arg(long, help_heading = "Input", value_name = "NAME|FILE")]
    layout: Option<PathBuf>,
    /// Which channel of a bed is which: wav (L R C LFE, rears first), film (L C R, LFE last) or bs2051
    /// (L R C LFE, sides first) [default: what the file says, or wav]
    #[arg(long, help_heading = "Input", value_name = "NAME")]
    order: Option<ChannelOrder>,
    /// Which audio stream of a film, counted from 1 [default: the file's own choice]
    #[arg(long, help_heading = "Input", value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub stream: Option<u16>,
    /// Which programme of an ADM file [default: the one with the lowest ID]
    #[arg(long, help_heading = "Input", value_name = "ID|NAME")]
    programme: Option<String>,

    /// Turn the head to the left
    #[arg(long, help_heading = "Head", value_name = "DEGREES", value_parser = within(limits::ANGLE))]
    yaw: Option<f64>,
    /// Lift the nose
    #[arg(long, help_heading = "Head", value_name = "DEGREES", value_parser = within(limits::ANGLE))]
    pitch: Option<f64>,
    /// Tilt the head to the right
    #[arg(long, help_heading = "Head", value_name = "DEGREES", value_parser = within(limits::ANGLE))]
    roll: Option<f64>,
    /// kemar, listen-1015, listen-1040, listen-1052, a SOFA file or a fitted model [default: kemar]
    #[arg(long, help_heading = "Head", value_name = "NAME|FILE")]
    hrtf: Option<PathBuf>,
    /// The true sample rate of a SOFA file that states a wrong one
    #[arg(long, help_heading = "Head", value_name = "HZ", value_parser = within(limits::HRTF_RATE))]
    hrtf_rate: Option<f64>,
    /// How much of the head's colour to keep. At 0 every direction is flat [default: 100]
    #[arg(long, help_heading = "Head", value_name = "PERCENT", value_parser = within(limits::PERCENT))]
    head_tone: Option<f64>,
    /// Correct your headphones, by Equalizer APO or AutoEq text or a WAV response
    #[arg(long, help_heading = "Head", value_name = "FILE")]
    headphones: Option<PathBuf>,

    /// booth, studio, chamber, hall or church [default: none, or studio if another room flag is given]
    #[arg(long, help_heading = "Room", value_name = "NAME", value_parser = Room::preset)]
    room: Option<Room>,
    /// At 0 the room is as loud as the direct sound from 1 m
    #[arg(long, help_heading = "Room", value_name = "DB", value_parser = within(limits::ROOM_LEVEL))]
    room_level: Option<f64>,
    /// The room's length, from 3 to 30
    #[arg(long, help_heading = "Room", value_name = "METRES", value_parser = within(limits::ROOM_SIZE))]
    room_size: Option<f64>,
    /// The time in which sound falls by 60 dB, from 0.2 to 6
    #[arg(long, help_heading = "Room", value_name = "SECONDS", value_parser = within(limits::ROOM_DECAY))]
    room_decay: Option<f64>,
    /// Play through room responses, from SOFA or a HeSuVi WAV, in place of head and room
    #[arg(long, help_heading = "Room", value_name = "FILE")]
    measured_room: Option<PathBuf>,

    /// auto, convolution, parametric, convolution-gpu or parametric-gpu [default: auto]
    #[arg(long, help_heading = "Engine", value_name = "NAME")]
    pub engine: Option<EngineKind>,
}

impl SceneFlags {
    /// Whether any of the head's angles is given, if only as 0.
    pub fn has_head_angles(&self) -> bool {
        self.yaw.or(self.pitch).or(self.roll).is_some()
    }

    /// A file or a scene, or with no `input` only a listener, with the flags applied.
    pub fn applied_to(&self, input: Option<&Path>) -> Result<SceneDescription> {
        let mut scene = input.map(SceneDescription::open).transpose()?.unwrap_or_default();
        let layout = self
            .layout
            .as_ref()
            .map(|name| LayoutChoice::open(name, |path| path.into()))
            .transpose()?;
        for source in &mut scene.sources {
            let reading = &mut source.reading;
            reading.layout = layout.clone().or(reading.layout.take());
            reading.is_placed |= self.azimuth.is_some() || self.elevation.is_some();
            reading.order = self.order.or(reading.order);
            reading.programme = self.programme.clone().or(reading.programme.take());
            source.stream = self.stream.map(usize::from).or(source.stream);
            for (_, place) in &mut source.motion.0 {
                place.azimuth = self.azimuth.unwrap_or(place.azimuth);
                place.elevation = self.elevation.unwrap_or(place.elevation);
                place.distance = self.distance.unwrap_or(place.distance);
            }
        }
        for (angle, flag) in scene.head_angles.iter_mut().zip([self.yaw, self.pitch, self.roll]) {
            *angle = flag.unwrap_or(*angle);
        }
        scene.head =
            self.hrtf.as_ref().map(|name| HeadChoice::new(name, |path| path.into())).or(scene.head);
        scene.head_rate = self.hrtf_rate;
        scene.head_tone = self.head_tone.or(scene.head_tone);
        scene.headphones = self.headphones.clone().or(scene.headphones);
        scene.measured_room = self.measured_room.clone().or(scene.measured_room);
        scene.engine = self.engine.unwrap_or(scene.engine);
        scene.room =
            adjusted(self.room.or(scene.room), [self.room_level, self.room_size, self.room_decay]);
        Ok(scene)
    }
}

/// A parser for a flag whose value is a number in `range`.
pub fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number
            .ok_or_else(|| format!("it must be a number from {} to {}", range.start(), range.end()))
    }
}
