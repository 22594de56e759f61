//! The flags of `earfield render`, and how they override a scene.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use earfield_dsp::{ChannelOrder, EngineKind, Form, Room};

use crate::content::{LayoutChoice, Reading};
use crate::head::HeadChoice;
use crate::scene::{self, Motion, Placement, Scene, Source, limits};
use crate::system;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Options {
    /// An audio or film file, a scene (.toml), or - for standard input
    pub input: PathBuf,
    /// The WAV or FLAC file to write, or - for WAV on standard output: stereo, at the rate of the
    /// (first) input
    #[arg(short, long, value_name = "OUT.wav", value_parser = PathBufValueParser::new().try_map(output_name))]
    pub output: PathBuf,
    /// 16 or 24 with dither, or 32 for floats [default: 32, and 24 in FLAC]
    #[arg(long, help_heading = "Output", value_parser = PossibleValuesParser::new(["16", "24", "32"]).try_map(|bits| bits.parse::<u16>()))]
    pub bits: Option<u16>,
    /// Bring the whole to this loudness (ITU-R BS.1770), or as near as a true peak of -1 dB allows
    #[arg(long, help_heading = "Output", value_name = "LUFS", value_parser = within(limits::LOUDNESS))]
    pub loudness: Option<f64>,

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
    stream: Option<u16>,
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
    pub hrtf_rate: Option<f64>,
    /// Play the responses as they were measured, with no conditioning
    #[arg(long, help_heading = "Head")]
    pub raw: bool,
    /// Turn diffuse-field equalisation off
    #[arg(long, help_heading = "Head")]
    pub no_eq: bool,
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
    engine: Option<EngineKind>,
    /// The parametric model's form: parallel, chain or partial-fractions [default: parallel, or a
    /// model file's own]
    #[arg(long, help_heading = "Engine", value_name = "NAME")]
    pub form: Option<Form>,
    /// The OpenCL devices for a GPU engine, as `earfield devices` numbers them
    #[arg(long, help_heading = "Engine", value_name = "INDEX[,INDEX]", value_delimiter = ',')]
    pub device: Vec<usize>,
    /// Divide the sources over this many threads [default: as many cores as have 64 sources each]
    #[arg(long, help_heading = "Engine", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Samples between updates of the sources' positions
    #[arg(long, help_heading = "Engine", value_name = "N", default_value_t = 256, value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    pub block: u32,
}

impl Options {
    /// The input as a scene, with the flags applied.
    pub fn scene(&self) -> Result<Scene> {
        let mut scene =
            if self.input.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) {
                scene::read(&self.input)?
            } else {
                let file = if self.input.as_os_str() == "-" {
                    system::STANDARD_INPUT.into()
                } else {
                    self.input.clone()
                };
                let is_placed = self.azimuth.is_some() || self.elevation.is_some();
                let source = Source {
                    file,
                    stream: None,
                    reading: Reading { is_placed, ..Reading::default() },
                    motion: Motion::still(Placement::default()),
                };
                Scene { sources: vec![source], ..Scene::default() }
            };
        let layout = self
            .layout
            .as_ref()
            .map(|name| LayoutChoice::open(name, |path| path.into()))
            .transpose()?;
        for source in &mut scene.sources {
            let reading = &mut source.reading;
            reading.layout = layout.clone().or(reading.layout.take());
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
            self.hrtf.as_ref().map_or(scene.head, |name| HeadChoice::new(name, |path| path.into()));
        scene.head_tone = self.head_tone.or(scene.head_tone);
        scene.headphones = self.headphones.clone().or(scene.headphones);
        scene.measured_room = self.measured_room.clone().or(scene.measured_room);
        scene.engine = self.engine.unwrap_or(scene.engine);
        scene.room = scene::adjusted(
            self.room.or(scene.room),
            [self.room_level, self.room_size, self.room_decay],
        );
        Ok(scene)
    }
}

pub fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number
            .ok_or_else(|| format!("it must be a number from {} to {}", range.start(), range.end()))
    }
}

pub fn output_name(path: PathBuf) -> Result<PathBuf, &'static str> {
    let others = ["aac", "aif", "aiff", "m4a", "mp3", "ogg", "opus"];
    let ending = path.extension().unwrap_or_default();
    match others.iter().any(|other| ending.eq_ignore_ascii_case(other)) {
        true => Err("only WAV and FLAC are written, so end the name with .wav or .flac"),
        false => Ok(path),
    }
}
