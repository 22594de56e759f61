//! Turns the tracks of an ADM programme into parts.

use earfield_dsp::{Direction, SourceKind, Speaker};

use super::mix::{Mix, Tap};
use super::object::Object;
use super::{Content, Part};
use crate::adm::{Kind, Programme, Track};
use crate::audio::Role;

impl Content {
    pub(super) fn add_programme(&mut self, programme: Programme) {
        let count = |is_match: fn(&Kind) -> bool| {
            programme.tracks.iter().filter(|track| is_match(&track.kind)).count()
        };
        let counts = [
            (count(|kind| *kind == Kind::Object), "object"),
            (count(|kind| matches!(kind, Kind::Speaker | Kind::Lfe)), "loudspeaker"),
            (count(|kind| matches!(kind, Kind::Ear(_))), "binaural channel"),
        ];
        self.summary.push("ADM".into());
        let counted = counts.into_iter().filter(|(count, _)| *count > 0);
        self.summary
            .extend(counted.map(|(count, what)| {
                format!("{count} {what}{}", if count > 1 { "s" } else { "" })
            }));
        self.warnings.extend(programme.warnings);
        self.programmes = programme.choices;

        // The taps of two sound fields: one fixed in the room, and one head-locked.
        let mut fields = [Vec::new(), Vec::new()];
        for track in programme.tracks {
            match (&track.kind, track.role) {
                (_, Role::Ambix(acn, factor)) => {
                    let is_locked = track.blocks[0].is_head_locked.unwrap_or(track.is_head_locked);
                    fields[usize::from(is_locked)]
                        .extend(taps(&track, factor).into_iter().map(|tap| (acn, tap)));
                }
                (&Kind::Ear(ear), _) => self.parts.push(Part::ear(ear, Mix::of(taps(&track, 1.0)))),
                (Kind::Lfe, _) => {
                    let mut speaker = Speaker::new(0, Direction::default());
                    speaker.is_lfe = true;
                    self.parts.push(Part::source(
                        SourceKind::Speaker(speaker),
                        vec![Mix::of(taps(&track, 1.0))],
                    ));
                }
                _ => self.parts.push(Part::Object(Box::new(Object::new(track)))),
            }
        }
        for (taps, is_head_locked) in fields.into_iter().zip([false, true]) {
            self.add_field(taps, is_head_locked);
        }
    }
}

/// A tap for each run of adjoining blocks that have the same gain.
fn taps(track: &Track, factor: f32) -> Vec<Tap> {
    let runs = track.blocks.chunk_by(|a, b| a.end == b.start && a.gain == b.gain);
    let in_file = |seconds: f64| (track.seconds.start + seconds).min(track.seconds.end);
    let tap = |run: &[crate::adm::Block]| Tap {
        channel: track.channel,
        gain: factor * track.gain * run[0].gain,
        seconds: in_file(run[0].start)..in_file(run[run.len() - 1].end),
    };
    runs.map(tap).collect()
}
