//! The flags that describe a scene. They place a single audio file, or override a scene file.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use earfield_dsp::{ChannelOrder, EngineKind, Head, Room, Sound};
use earfield_media::{HeadChoice, LayoutChoice, OptionNames, SceneDescription};
use earfield_project::controls::{Control, SourceControl};

use crate::controls::ControlFlags;
use crate::number::within;

/// For messages that suggest a flag.
pub const OPTION_NAMES: OptionNames =
    OptionNames { layout: "--layout", order: "--order", programme: "--programme" };

// A doc comment would become the help of each command that has them.
#[expect(missing_docs)]
#[derive(clap::Args, Clone, Default)]
pub struct SceneFlags {
    /// dry, or natural to bring the sound out of the head. It sets head tone, centre and room at once, and their own
    /// flags override it [default: dry]
    #[arg(long, value_name = "NAME", value_parser = Sound::preset)]
    sound: Option<Sound>,

    #[command(flatten)]
    controls: ControlFlags,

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

    /// kemar, listen-1015, listen-1040, listen-1052, a SOFA file or a fitted model [default: kemar]
    #[arg(long, help_heading = "Head", value_name = "NAME|FILE")]
    hrtf: Option<PathBuf>,
    /// The true sample rate of a SOFA file that states a wrong one
    #[arg(long, help_heading = "Head", value_name = "HZ", value_parser = within(Head::SAMPLE_RATES))]
    hrtf_rate: Option<f64>,
    /// How much of the head's colour to keep. At 0 every direction is flat [default: 100]
    #[arg(long, help_heading = "Head", value_name = "PERCENT", value_parser = within(SceneDescription::HEAD_TONES))]
    head_tone: Option<f64>,
    /// Correct your headphones, by Equalizer APO or AutoEq text or a WAV response
    #[arg(long, help_heading = "Head", value_name = "FILE")]
    headphones: Option<PathBuf>,
    /// Short for --diffuse-field-eq=off
    #[arg(long, help_heading = "Head", conflicts_with = "diffuse-field-eq")]
    no_eq: bool,

    /// booth, studio, chamber, hall or church [default: none, or studio if another room flag is given]
    #[arg(long, help_heading = "Room", value_name = "NAME", value_parser = Room::preset)]
    room: Option<Room>,
    /// Play through room responses, from SOFA or a HeSuVi WAV, in place of head and room
    #[arg(long, help_heading = "Room", value_name = "FILE")]
    measured_room: Option<PathBuf>,

    /// auto, convolution, parametric, convolution-gpu or parametric-gpu [default: auto]
    #[arg(long, help_heading = "Engine", value_name = "NAME")]
    pub engine: Option<EngineKind>,
}

impl SceneFlags {
    /// The ids of the flags that mean nothing without a file to play.
    pub fn ids_needing_a_file() -> impl Iterator<Item = &'static str> {
        let controls = SourceControl::ALL
            .into_iter()
            .filter(|control| !SourceControl::SHARED_IN_A_MIX.contains(control));
        controls.filter_map(|control| control.row().flag).chain([
            "layout",
            "order",
            "stream",
            "programme",
        ])
    }

    /// The plain value of the flag for `control`, if that flag was given.
    pub fn of_all_sources(&self, control: SourceControl) -> Option<f64> {
        self.controls.source.get(&control).copied()
    }

    /// Opens `input`, an audio file or a scene file, and overrides it with the flags. With no `input`, the
    /// result has a listener and no sources.
    pub fn applied_to(&self, input: Option<&Path>) -> Result<SceneDescription> {
        let mut scene = input.map(SceneDescription::open).transpose()?.unwrap_or_default();
        let layout = self
            .layout
            .as_ref()
            .map(|name| LayoutChoice::open(name, |path| path.into()))
            .transpose()?;
        let is_placed = [SourceControl::Azimuth, SourceControl::Elevation, SourceControl::Width]
            .iter()
            .any(|control| self.controls.source.contains_key(control));
        let angle = SourceControl::ANGLES.into_iter().find(|&it| self.of_all_sources(it).is_some());
        let by_xyz = scene.sources.iter().position(|source| source.motion.is_placed_by_xyz());
        if let Some((flag, index)) = angle.and_then(|angle| angle.row().flag).zip(by_xyz) {
            bail!(
                "--{flag} cannot be mixed with the x, y and z of source {} of the scene",
                index + 1
            );
        }
        for source in &mut scene.sources {
            let channels = &mut source.channels;
            channels.layout = layout.clone().or(channels.layout.take());
            // In a scene file, a flag would change every source.
            if !input.is_some_and(SceneDescription::is_scene_file) {
                channels.names = OPTION_NAMES;
            }
            channels.is_placed |= is_placed;
            channels.order = self.order.or(channels.order);
            channels.programme = self.programme.clone().or(channels.programme.take());
            source.stream = self.stream.map(usize::from).or(source.stream);
        }
        // The sound comes first and the room's preset next, so that the other flags change them.
        if let Some(sound) = self.sound {
            scene.set_sound(sound);
        }
        for (&control, &plain) in &self.controls.source {
            scene.set_for_all_sources(control, plain);
        }
        if let Some(room) = self.room {
            scene.set_room(room);
        }
        self.controls.instance.iter().for_each(|(&control, &plain)| scene.set(control, plain));
        if self.no_eq {
            scene.set(Control::DiffuseFieldEq, 0.0);
        }
        scene.head =
            self.hrtf.as_ref().map(|name| HeadChoice::new(name, |path| path.into())).or(scene.head);
        scene.head_rate = self.hrtf_rate;
        scene.head_tone = self.head_tone.or(scene.head_tone);
        scene.headphones = self.headphones.clone().or(scene.headphones);
        scene.measured_room = self.measured_room.clone().or(scene.measured_room);
        scene.engine = self.engine.unwrap_or(scene.engine);
        Ok(scene)
    }
}
