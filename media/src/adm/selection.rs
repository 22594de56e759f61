//! Follows the references from a programme, through its contents and objects, to the file's channels.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::block::{AdmCoordinates, Block};
use super::channel::Kind;
use super::common;
use super::document::{Document, Node};
use super::values::excerpt;
use crate::audio::Role;

const MOST_TRACKS: usize = 4096;
/// A warning names this many of the things that it is about.
const MOST_NAMES: usize = 8;
const SILENT_TRACK: &str = "ATU_00000000";

/// One of the file's channels, as one object uses it.
pub struct Track {
    /// The object's name, or the channel's name if the object has several channels. It may be empty.
    pub name: String,
    /// Counted from 0.
    pub channel: usize,
    pub kind: Kind,
    /// The Ambisonics component, if `kind` is a harmonic.
    pub role: Role,
    pub blocks: Arc<[Block]>,
    /// When the object is active, in seconds from the start of the file.
    pub seconds: Range<f64>,
    pub gain: f32,
    pub offset: Option<AdmCoordinates>,
    /// The default for blocks that have no `headLocked` of their own.
    pub is_head_locked: bool,
}

pub struct Programme {
    /// The ID and the name of every programme in the file. The first is the default.
    pub choices: Vec<(String, String)>,
    /// The first few of those, for a message.
    pub listed_choices: String,
    pub tracks: Vec<Track>,
    pub warnings: Vec<String>,
}

struct Selection<'a> {
    document: &'a Document,
    /// From `chna`: each UID's channel and format.
    uids: BTreeMap<String, (usize, String)>,
    tracks: Vec<Track>,
    /// For each warning, the names of the elements that it applies to.
    warnings: BTreeMap<String, BTreeSet<String>>,
}

pub fn select(
    document: &Document,
    chna: &[u8],
    channels: usize,
    wanted: Option<&str>,
) -> Result<Programme> {
    let of_kind =
        |prefix: &'static str| document.nodes.iter().filter(move |(id, _)| id.starts_with(prefix));
    let choices: Vec<_> =
        of_kind("APR_").map(|(id, node)| (id.clone(), node.name.clone())).collect();
    let listed = if choices.is_empty() {
        "it has none".into()
    } else {
        list(choices.iter().map(|(id, name)| label(id, name)))
    };
    let chosen = match wanted {
        Some(wanted) => {
            let exact =
                choices.iter().find(|(id, name)| id.eq_ignore_ascii_case(wanted) || name == wanted);
            let found = exact.or_else(|| {
                choices.iter().find(|(_, name)| name.to_lowercase() == wanted.to_lowercase())
            });
            Some(found.with_context(|| format!("there is no programme '{wanted}' ({listed})"))?)
        }
        None => choices.first(),
    };
    let mut selection = Selection {
        document,
        uids: uids(chna, channels)?,
        tracks: Vec::new(),
        warnings: BTreeMap::new(),
    };
    let inner: BTreeSet<&String> = of_kind("AO_").flat_map(|(_, node)| &node.children).collect();
    let outermost = of_kind("AO_").map(|(id, _)| id).filter(|id| !inner.contains(id));
    match chosen {
        Some((id, _)) => selection.add_all(vec![id])?,
        None if of_kind("AO_").next().is_some() => selection.add_all(outermost.collect())?,
        None => {
            let all = Node {
                tracks: selection.uids.keys().cloned().collect(),
                gain: 1.0,
                ..Node::default()
            };
            selection.add_object("chna", &all, (1.0, false))?;
        }
    }

    let Selection { tracks, warnings, .. } = selection;
    let sentence = |(warning, names)| format!("{warning}: {}", list(names));
    let warnings: Vec<String> = warnings.into_iter().map(sentence).collect();
    ensure!(
        !tracks.is_empty(),
        "it describes nothing that can be played{}",
        warnings.iter().map(|warning| format!("; {warning}")).collect::<String>()
    );
    Ok(Programme { choices, listed_choices: listed, tracks, warnings })
}

fn uids(chna: &[u8], channels: usize) -> Result<BTreeMap<String, (usize, String)>> {
    let text =
        |bytes: &[u8]| String::from_utf8_lossy(bytes).replace(char::is_control, "").to_uppercase();
    let mut uids = BTreeMap::new();
    for entry in chna.get(4..).unwrap_or_default().as_chunks::<40>().0 {
        let number = usize::from(u16::from_le_bytes([entry[0], entry[1]]));
        ensure!(number <= channels, "chna names channel {number}, and the file has {channels}");
        let format = if entry[14..17] == *b"AC_" { &entry[14..25] } else { &entry[14..28] };
        uids.extend(
            number.checked_sub(1).map(|channel| (text(&entry[2..14]), (channel, text(format)))),
        );
    }
    Ok(uids)
}

fn label(id: &str, name: &str) -> String {
    let id = excerpt(id);
    if name.is_empty() || name == id { id } else { format!("{id} '{name}'") }
}

fn list(names: impl IntoIterator<Item = String>) -> String {
    let names = Vec::from_iter(names);
    match names.len().saturating_sub(MOST_NAMES) {
        0 => names.join(", "),
        more => format!("{}, and {more} more", names[..MOST_NAMES].join(", ")),
    }
}

impl<'a> Selection<'a> {
    fn warn(&mut self, warning: impl Into<String>, id: &str, name: &str) {
        self.warnings.entry(warning.into()).or_default().insert(label(id, name));
    }

    /// Adds every object under the `roots`, once each. In a group of complementary objects, only the one that lists
    /// the others plays.
    fn add_all(&mut self, roots: Vec<&'a String>) -> Result<()> {
        let nodes = &self.document.nodes;
        let reached = reachable(self.document, roots.iter().copied());
        let defaults = reached.iter().filter_map(|id| nodes.get(*id));
        let alternatives: BTreeSet<&String> =
            defaults.flat_map(|node| &node.alternatives).collect();
        let (mut waiting, mut seen): (Vec<_>, _) =
            (roots.into_iter().rev().map(|id| (id, (1.0, false))).collect(), BTreeSet::new());
        while let Some((id, (gain, is_head_locked))) = waiting.pop() {
            match nodes.get(id) {
                _ if !seen.insert(id) => {}
                None => self.warn("not played, since they are not defined", id, ""),
                Some(node) if alternatives.contains(id) => self.warn(
                    "not played, since they are alternatives to other objects",
                    id,
                    &node.name,
                ),
                Some(node) => {
                    let inherited = (gain * node.gain, is_head_locked || node.is_head_locked);
                    self.add_object(id, node, inherited)?;
                    waiting.extend(node.children.iter().rev().map(|child| (child, inherited)));
                }
            }
        }
        Ok(())
    }

    fn add_object(
        &mut self,
        id: &str,
        object: &Node,
        (gain, is_head_locked): (f32, bool),
    ) -> Result<()> {
        let document = self.document;
        let uids: Vec<&String> = object.tracks.iter().filter(|uid| *uid != SILENT_TRACK).collect();
        let in_packs = reachable(document, object.packs.iter().filter(|_| !uids.is_empty()));
        let packs = || in_packs.iter().filter_map(|id| document.nodes.get(*id));
        let are_packs_known = !in_packs.is_empty()
            && in_packs.iter().all(|id| !id.starts_with("AP_") || document.nodes.contains_key(*id));
        for feature in packs().chain([object]).flat_map(|node| &node.unrendered) {
            self.warn(format!("{feature} is not rendered"), id, &object.name);
        }
        let is_lone = uids.len() == 1;
        for uid in uids {
            let Some(&(number, ref format)) = self.uids.get(uid) else {
                self.warn("not played, since they are not in the file", uid, &object.name);
                continue;
            };
            let format = channel_id(document, uid, format);
            let Some(channel) =
                document.channels.get(&format).cloned().or_else(|| common::channel(&format))
            else {
                self.warn("not played, since they are not defined", &format, &object.name);
                continue;
            };
            let role = match &channel.kind {
                Kind::Harmonic(acn, own) => {
                    let of_pack = packs().find_map(|pack| pack.normalisation.as_ref());
                    common::harmonic(*acn, own.as_ref().or(of_pack).map_or("SN3D", String::as_str))
                }
                _ => Role::Unknown,
            };
            let cause = match channel.kind {
                Kind::Other(what) => Some(what),
                Kind::Harmonic(..) if role == Role::Unknown => Some("an unknown normalisation"),
                _ => channel.blocks.is_empty().then_some("a channel with no blocks"),
            };
            if let Some(cause) = cause {
                self.warn(format!("{cause} is not played"), &format, &channel.name);
                continue;
            }
            if are_packs_known && !in_packs.contains(&format) {
                self.warn("played, although their packs do not list them", &format, &channel.name);
            }
            let fits = |offset: &AdmCoordinates| {
                channel.kind == Kind::Object
                    && channel.blocks.iter().all(|block| block.position.moved(*offset).is_some())
            };
            let offset = object.offset.filter(fits);
            for feature in channel
                .unrendered
                .iter()
                .chain((offset != object.offset).then_some(&"positionOffset"))
            {
                self.warn(format!("{feature} is not rendered"), &format, &channel.name);
            }
            ensure!(self.tracks.len() < MOST_TRACKS, "its programme has over {MOST_TRACKS} tracks");
            let seconds = object.start..object.start + object.duration.unwrap_or(f64::INFINITY);
            // A common definition has only its ID for a name.
            let is_named = !is_lone && !channel.name.is_empty() && channel.name != format;
            self.tracks.push(Track {
                name: if is_named { channel.name } else { object.name.clone() },
                channel: number,
                kind: channel.kind,
                role,
                blocks: channel.blocks,
                seconds,
                gain,
                offset,
                is_head_locked,
            });
        }
        Ok(())
    }
}

/// The IDs of the `roots`, and of everything that they refer to, directly or not.
fn reachable<'a>(
    document: &'a Document,
    roots: impl Iterator<Item = &'a String>,
) -> BTreeSet<&'a String> {
    let (mut waiting, mut reached): (Vec<_>, _) = (roots.collect(), BTreeSet::new());
    while let Some(id) = waiting.pop() {
        if reached.insert(id) {
            waiting.extend(document.nodes.get(id).into_iter().flat_map(|node| &node.children));
        }
    }
    reached
}

/// The ID of the channel format of the track `uid`. `format` is the ID that `chna` gives for the track.
fn channel_id(document: &Document, uid: &str, format: &String) -> String {
    let first = document.links.get(uid).unwrap_or(format);
    let last = std::iter::successors(Some(first), |id| document.links.get(*id))
        .take(3)
        .last()
        .unwrap_or(first);
    // In the common definitions, a track, its stream and its channel have one number.
    match (last.get(..3), last.get(3..11)) {
        (Some("AT_" | "AS_"), Some(number)) => format!("AC_{number}"),
        _ => last.clone(),
    }
}
