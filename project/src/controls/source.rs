//! The controls that every source has. A new row goes last, since hosts also know parameters by their order.

use earfield_dsp::{Direction, Place, Renderer, Source, SourceKind};

use super::Kind::{List, Number, Switch};
use super::Unit::{
    Azimuth, Bars, Decibels, DecibelsOrOff, Degrees, HertzOrOff, Metres, Percent, TurnsABar,
};
use super::text::hertz_unless_off;
use super::{ANY_ANGLE, OFF_DB, ROW, Row, table};

/// An offset's fader is linear, so that a straight lane is a straight line at an even speed. In a scene file
/// the offsets stand in place of the angles, and are measured from the head.
const OFFSET: Row = Row { kind: Number(Metres, -50.0..=50.0), ..ROW };

table! {
    /// What a user can set for each source.
    SourceControl, SourceValues;

    Azimuth = Row {
        id: "azimuth", name: "Azimuth", kind: Number(Azimuth, -180.0..=180.0),
        help: "Degrees to the left of straight ahead",
        key: Some("azimuth"), flag: Some("azimuth"), accepts: ANY_ANGLE, ..ROW
    };
    Elevation = Row {
        id: "elevation", name: "Elevation", kind: Number(Degrees, -90.0..=90.0),
        help: "Degrees above the ears",
        key: Some("elevation"), flag: Some("elevation"), ..ROW
    };
    Distance = Row {
        id: "distance", name: "Distance", kind: Number(Metres, Renderer::DISTANCES), default: 1.0,
        help: "Further away is quieter and duller, and has more of the room",
        key: Some("distance"), flag: Some("distance"), ..ROW
    };
    Width = Row {
        id: "width", name: "Width", kind: Number(Degrees, 0.0..=180.0),
        help: "The angle between a stereo source's left and right channel",
        key: Some("width"), flag: Some("width"), accepts: Some(0.0..=360.0), ..ROW
    };
    Gain = Row {
        id: "gain", name: "Gain", kind: Number(Decibels, -60.0..=12.0),
        help: "The level of the source",
        key: Some("gain_db"), flag: Some("gain"), accepts: Some(-200.0..=60.0), ..ROW
    };
    Mute = Row { id: "mute", name: "Mute", kind: Switch, help: "Silences the source", key: Some("mute"), ..ROW };
    Solo = Row { id: "solo", name: "Solo", kind: Switch, help: "Silences all other sources", ..ROW };
    Spin = Row {
        id: "spin", name: "Spin", kind: Number(TurnsABar, -4.0..=4.0),
        help: "Turns a bar, to the left, as the song plays. 1/4 goes round once in four bars", ..ROW
    };
    RoomSend = Row {
        id: "room_send", name: "Room Send", kind: Number(DecibelsOrOff, OFF_DB..=12.0),
        help: "How much of the source goes to the room",
        key: Some("room_send_db"), flag: Some("room-send"), ..ROW
    };
    HeadLocked = Row {
        id: "head_locked", name: "Head Locked", kind: Switch,
        help: "The source turns with the head, and so ignores the tracker",
        key: Some("head_locked"), flag: Some("head-locked"), ..ROW
    };
    Centre = Row {
        id: "centre", name: "Centre", kind: Number(Percent, 0.0..=100.0),
        help: "Gives what a left and a right channel share, such as a lead voice, the tone of one source between them",
        key: Some("centre"), flag: Some("centre"), ..ROW
    };
    Tone = Row {
        id: "tone", name: "Tone", kind: Number(Percent, 0.0..=100.0), default: 100.0,
        help: "Scales the head's tone for this source. Lower is plainer, with less sense of height and of front and back",
        key: Some("tone"), ..ROW
    };
    DirectBass = Row {
        id: "direct_bass", name: "Direct Bass", kind: Number(HertzOrOff, 0.0..=*Source::DIRECT_BASS_HZ.end()),
        help: "Below this frequency both ears get the same and the room gets nothing, so kick and bass stay solid",
        key: Some("direct_bass"), flag: Some("direct-bass"), ..ROW
    };
    RollOff = Row {
        id: "roll_off", name: "Roll-off", kind: Number(Decibels, Source::ROLL_OFFS_DB), default: 6.0,
        help: "How far the level falls with each doubling of distance. What it has over 6 dB takes the room down too",
        key: Some("roll_off"), flag: Some("roll-off"), ..ROW
    };
    Doppler = Row {
        id: "doppler", name: "Doppler", kind: Number(Percent, 0.0..=100.0),
        help: "Delays the sound by this share of its time of flight, so the pitch rises as it comes and falls as it goes",
        key: Some("doppler"), flag: Some("doppler"), ..ROW
    };
    OffsetX = Row {
        id: "offset_x", name: "Offset X",
        help: "Moves the source ahead of the place that its angles give",
        key: Some("x"), ..OFFSET
    };
    OffsetY = Row {
        id: "offset_y", name: "Offset Y",
        help: "Moves the source to the left of the place that its angles give",
        key: Some("y"), ..OFFSET
    };
    OffsetZ = Row {
        id: "offset_z", name: "Offset Z",
        help: "Moves the source above the place that its angles give",
        key: Some("z"), ..OFFSET
    };
    Path = Row {
        id: "path", name: "Path",
        kind: List(&[
            ("none", "None"), ("circle", "Circle"), ("eight", "Eight"), ("pendulum", "Pendulum"),
            ("fly-by", "Fly-by"), ("spiral", "Spiral"), ("wander", "Wander"), ("drawn", "Drawn"),
        ]),
        help: "Moves the source about its place, as the song plays", ..ROW
    };
    PathSize = Row {
        id: "path_size", name: "Path Size", kind: Number(Metres, 0.1..=50.0), default: 2.0,
        help: "How far the path takes the source from its place", ..ROW
    };
    PathLength = Row {
        id: "path_length", name: "Path Length", kind: Number(Bars, 0.25..=128.0), default: 4.0,
        help: "How many bars one lap of the path takes", ..ROW
    };
    PathPhase = Row {
        id: "path_phase", name: "Path Phase", kind: Number(Degrees, 0.0..=360.0),
        help: "How far along its path the source is at the start of the song. 360° is a whole lap", ..ROW
    };
    PathMirror = Row {
        id: "path_mirror", name: "Path Mirror", kind: Switch,
        help: "Swaps the path's left and right, so a circle or a fly-by goes the other way", ..ROW
    };
}

impl SourceControl {
    /// A mix has one parameter for each of these, which all its sources share.
    pub const SHARED_IN_A_MIX: [Self; 4] =
        [Self::Centre, Self::DirectBass, Self::RollOff, Self::Doppler];
    /// The place before the offsets move it.
    pub const ANGLES: [Self; 3] = [Self::Azimuth, Self::Elevation, Self::Distance];
    /// Ahead, to the left and up.
    pub const OFFSETS: [Self; 3] = [Self::OffsetX, Self::OffsetY, Self::OffsetZ];
    /// A mix saves these for each source, and does not show them to the host.
    pub const OF_PATH: [Self; 5] =
        [Self::Path, Self::PathSize, Self::PathLength, Self::PathPhase, Self::PathMirror];
}

impl SourceValues {
    pub fn direction(&self) -> Direction {
        // Many turns would lose their fraction in single precision.
        let azimuth = self[SourceControl::Azimuth];
        let azimuth = if azimuth.abs() > 360.0 { azimuth % 360.0 } else { azimuth };
        Direction::new(azimuth as f32, self[SourceControl::Elevation] as f32)
    }

    /// In metres: ahead, to the left and up.
    pub fn offset(&self) -> [f32; 3] {
        SourceControl::OFFSETS.map(|axis| self[axis] as f32)
    }

    /// The place that the angles give, moved by the offsets.
    pub fn place(&self) -> Place {
        self.offset_from(Place::Angles(self.direction(), self[SourceControl::Distance] as f32))
    }

    /// Moves `place` by the offsets.
    #[inline]
    pub fn offset_from(&self, place: Place) -> Place {
        let offset = self.offset();
        if offset == [0.0; 3] {
            return place;
        }
        let (direction, metres) = place.seen_from([0.0; 3]);
        let point = Place::Position(direction.to_xyz().map(|part| part * metres));
        let (direction, metres) = point.seen_from(offset.map(|part| -part));
        Place::Angles(direction, metres)
    }

    /// The values of the source's mirror image, motion included. The mirror is the upright plane through the head
    /// and the azimuth `axis`, in degrees.
    pub fn mirrored(mut self, axis: f32) -> Self {
        use SourceControl::{Azimuth, OffsetX, OffsetY, Path, PathMirror, Spin};
        let (sin, cos) = (2.0 * f64::from(axis)).to_radians().sin_cos();
        let (x, y) = (self[OffsetX], self[OffsetY]);
        (self[OffsetX], self[OffsetY]) = (x * cos + y * sin + 0.0, x * sin - y * cos + 0.0);
        self[Azimuth] = Direction::new(2.0 * axis - self[Azimuth] as f32, 0.0).azimuth().into();
        self[Spin] = 0.0 - self[Spin];
        if self.is_on(Path) {
            self[PathMirror] = 1.0 - self[PathMirror];
        }
        self
    }

    /// As a factor, after mute.
    pub fn gain(&self) -> f32 {
        if self.is_on(SourceControl::Mute) { 0.0 } else { factor(self[SourceControl::Gain]) }
    }

    /// Gives the library's `source` these values. Its own gain, room send, tone and head lock count too, and its
    /// own centre, direct bass, roll-off and Doppler hold while these are at their defaults. Spin, the path and solo are left
    /// to a caller that has the song and the other sources.
    #[inline]
    pub fn apply_to(&self, source: &mut Source) {
        let room_send_db = self[SourceControl::RoomSend];
        source.place = self.place();
        source.gain *= self.gain();
        source.room_send *= if room_send_db > OFF_DB.into() { factor(room_send_db) } else { 0.0 };
        source.is_head_locked |= self.is_on(SourceControl::HeadLocked);
        source.tone *= self[SourceControl::Tone] as f32 / 100.0;
        let given = |control: SourceControl| {
            Some(self[control] as f32).filter(|&plain| plain != control.row().default)
        };
        source.centre =
            given(SourceControl::Centre).map_or(source.centre, |percent| percent / 100.0);
        source.direct_bass_hz =
            given(SourceControl::DirectBass).and_then(hertz_unless_off).or(source.direct_bass_hz);
        source.roll_off_db = given(SourceControl::RollOff).unwrap_or(source.roll_off_db);
        source.doppler =
            given(SourceControl::Doppler).map_or(source.doppler, |percent| percent / 100.0);
        if let SourceKind::Pair(width) = &mut source.kind {
            *width = self[SourceControl::Width] as f32;
        }
    }
}

/// Most levels are at 0 dB, and the audio thread asks for each in every block.
pub fn factor(decibels: f64) -> f32 {
    if decibels == 0.0 { 1.0 } else { (decibels * (std::f64::consts::LN_10 / 20.0)).exp() as f32 }
}

#[cfg(test)]
mod tests {
    use super::SourceControl::{
        Azimuth, Centre, DirectBass, Distance, Doppler, Elevation, Gain, HeadLocked, Mute, OffsetY,
        OffsetZ, RollOff, RoomSend, Tone, Width,
    };
    use super::*;

    /// What a stereo source becomes with one control set.
    fn source_with(control: SourceControl, plain: f64) -> Source {
        let mut values = SourceValues::default();
        let mut source = Source::new(0, SourceKind::Pair(0.0), Place::default());
        values[control] = plain;
        values.apply_to(&mut source);
        source
    }

    #[test]
    fn each_control_reaches_the_librarys_source() {
        let place =
            |azimuth, elevation, metres| Place::Angles(Direction::new(azimuth, elevation), metres);
        assert_eq!(source_with(Azimuth, 360_030.0).place, place(30.0, 0.0, 1.0));
        assert_eq!(source_with(Elevation, 45.0).place, place(0.0, 45.0, 1.0));
        assert_eq!(source_with(Distance, 3.0).place, place(0.0, 0.0, 3.0));
        assert_eq!(source_with(OffsetY, -1.0).place, place(-45.0, 0.0, 2.0_f32.sqrt()));
        assert_eq!(source_with(OffsetZ, 1.0).place, place(0.0, 45.0, 2.0_f32.sqrt()));
        assert_eq!(source_with(Width, 60.0).kind, SourceKind::Pair(60.0));
        assert_eq!([source_with(Gain, -20.0).gain, source_with(Mute, 1.0).gain], [0.1, 0.0]);
        assert_eq!([-20.0, -40.0].map(|level| source_with(RoomSend, level).room_send), [0.1, 0.0]);
        assert!(source_with(HeadLocked, 1.0).is_head_locked);
        assert_eq!([source_with(Centre, 50.0).centre, source_with(Tone, 25.0).tone], [0.5, 0.25]);
        assert_eq!(
            [0.0, 120.0].map(|hz| source_with(DirectBass, hz).direct_bass_hz),
            [None, Some(120.0)]
        );
        assert_eq!(source_with(RollOff, 0.0).roll_off_db, 0.0);
        assert_eq!(source_with(Doppler, 25.0).doppler, 0.25);
    }

    #[test]
    fn the_defaults_leave_a_files_source_as_it_is() {
        let mut source = Source::new(0, SourceKind::Pair(0.0), Place::default());
        (source.centre, source.tone, source.direct_bass_hz, source.roll_off_db) =
            (0.5, 0.5, Some(80.0), 3.0);
        source.doppler = 0.5;
        let before = source.clone();
        SourceValues::default().apply_to(&mut source);
        assert_eq!(source, before);
    }
}
