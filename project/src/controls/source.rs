//! The controls that every source has. A new row goes last, since hosts also know parameters by their order.

use earfield_dsp::{Direction, Place, Renderer, Source, SourceKind};

use super::Kind::{Number, Switch};
use super::Unit::{
    Azimuth, Decibels, DecibelsOrOff, Degrees, HertzOrOff, Metres, Percent, TurnsABar,
};
use super::text::hertz_unless_off;
use super::{ANY_ANGLE, OFF_DB, ROW, Row, table};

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
}

impl SourceControl {
    /// A mix has one parameter for each of these, which all its sources share.
    pub const SHARED_IN_A_MIX: [Self; 3] = [Self::Centre, Self::DirectBass, Self::RollOff];
}

impl SourceValues {
    pub fn direction(&self) -> Direction {
        // Many turns would lose their fraction in single precision.
        let azimuth = self[SourceControl::Azimuth];
        let azimuth = if azimuth.abs() > 360.0 { azimuth % 360.0 } else { azimuth };
        Direction::new(azimuth as f32, self[SourceControl::Elevation] as f32)
    }

    pub fn place(&self) -> Place {
        Place::Angles(self.direction(), self[SourceControl::Distance] as f32)
    }

    /// As a factor, after mute.
    pub fn gain(&self) -> f32 {
        if self.is_on(SourceControl::Mute) { 0.0 } else { factor(self[SourceControl::Gain]) }
    }

    /// Gives the library's `source` these values. Its own gain, room send, tone and head lock count too, and its
    /// own centre, direct bass and roll-off hold while these are at their defaults. Spin and solo are left to a
    /// caller that has the song and the other sources.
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
        Azimuth, Centre, DirectBass, Distance, Elevation, Gain, HeadLocked, Mute, RollOff,
        RoomSend, Tone, Width,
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
    }

    #[test]
    fn the_defaults_leave_a_files_source_as_it_is() {
        let mut source = Source::new(0, SourceKind::Pair(0.0), Place::default());
        (source.centre, source.tone, source.direct_bass_hz, source.roll_off_db) =
            (0.5, 0.5, Some(80.0), 3.0);
        let before = source.clone();
        SourceValues::default().apply_to(&mut source);
        assert_eq!(source, before);
    }
}
