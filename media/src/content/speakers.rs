//! The directions of the loudspeakers that a file's metadata names.

use earfield_dsp::{Layout, Speaker};

use crate::audio::Role;

fn mask(roles: &[Role]) -> u32 {
    roles
        .iter()
        .fold(0, |mask, role| if let Role::Speaker(bit) = role { mask | 1 << bit } else { mask })
}

/// A speaker for each of the `roles` that is a loudspeaker.
pub fn of(roles: &[Role]) -> Vec<Speaker> {
    let (mask, layout) = (mask(roles), Layout::from_channel_mask(mask(roles)));
    let speaker = |(channel, role): (usize, &Role)| match *role {
        Role::Speaker(bit) => {
            let mut speaker =
                layout.as_ref()?.speakers()[(mask & ((1 << bit) - 1)).count_ones() as usize];
            speaker.channel = channel;
            Some(speaker)
        }
        Role::At(direction) => Some(Speaker::new(channel, direction)),
        _ => None,
    };
    roles.iter().enumerate().filter_map(speaker).collect()
}

/// The `roles` as a layout that can be put in another order, if they are one.
pub fn layout(roles: &[Role]) -> Option<Layout> {
    Layout::from_channel_mask(mask(roles)).filter(|layout| layout.channels() == roles.len())
}

/// Describes the `speakers` for the user, such as `5.1, in the order L R C LFE Ls Rs`.
pub fn describe(speakers: &[Speaker]) -> String {
    let is_among = |known: &Speaker| {
        speakers.iter().any(|own| (own.direction, own.is_lfe) == (known.direction, known.is_lfe))
    };
    let is_match = |name: &&str| {
        Layout::named(name).is_ok_and(|known| {
            known.channels() == speakers.len() && known.speakers().iter().all(is_among)
        })
    };
    let name = Layout::names()
        .find(is_match)
        .map_or(format!("{} loudspeakers", speakers.len()), Into::into);
    let labels = speakers.iter().map(|speaker| match speaker.label {
        "" => format!("{:.0}°/{:.0}°", speaker.direction.azimuth(), speaker.direction.elevation()),
        label => label.into(),
    });
    format!("{name}, in the order {}", labels.collect::<Vec<_>>().join(" "))
}
