//! The warning that a measured room has loudspeakers only in front, while a source is behind.

use earfield_dsp::{Listener, Place, Source, SourceKind};
use earfield_project::controls::SourceControl::HeadLocked;
use earfield_project::frontal_room::{WARNING, is_behind};

use super::sources::ShownSource;
use super::view::View;

pub fn warning(view: &View) -> Option<String> {
    let (sound, mut listener) = (view.listener.head.sound(), Listener::default());
    let room = sound.frontal_room()?;
    listener.orientation = view.orientation;
    let mut behind = view.sources.iter().filter(|source| is_behind(&as_heard(source), &listener));
    let names = match (behind.next()?.title(), behind.count()) {
        (first, 0) => format!("{first} is"),
        (first, others) => format!("{first} and {others} more are"),
    };
    Some(format!("{names} behind. {room}: {WARNING}."))
}

fn as_heard(shown: &ShownSource) -> Source {
    let kind = shown.field.map_or(SourceKind::Pair(shown.width), SourceKind::Field);
    let mut source = Source::new(0, kind, Place::Angles(shown.direction, shown.distance));
    let is_lfe = shown.speaker.is_some_and(|speaker| speaker.is_lfe);
    source.gain = (shown.is_audible && !is_lfe).into();
    source.is_head_locked = shown.controls[HeadLocked].is_on();
    source
}
