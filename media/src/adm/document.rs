//! The ADM XML, as tables by ID. Each block is reduced to a few numbers as it is read, which keeps long files small
//! in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::io::BufRead;

use anyhow::{Context, Result, ensure};

use super::block::{self, AdmCoordinates, Block};
use super::channel::{Channel, Kind};
use super::common;
use super::values::{excerpt, gain, is_set, number, number_in, references, time};
use crate::xml::{self, Element};

const MOST_BLOCKS: usize = 20_000_000;
/// The most memory for all IDs, names and references together.
const MOST_TEXT_BYTES: usize = 64 << 20;
/// A channel that is low-passed at this or below is an LFE.
const HIGHEST_LFE_HZ: f32 = 200.0;

/// A programme, a content, an object or a pack: any element that refers to other elements.
#[derive(Default)]
pub struct Node {
    pub name: String,
    /// The IDs of its contents and objects, or for a pack the IDs of its channels and packs.
    pub children: Vec<String>,
    pub packs: Vec<String>,
    pub tracks: Vec<String>,
    /// The objects that a listener could choose in place of this one.
    pub alternatives: Vec<String>,
    pub start: f64,
    pub duration: Option<f64>,
    pub gain: f32,
    pub is_head_locked: bool,
    pub offset: Option<AdmCoordinates>,
    pub normalisation: Option<String>,
    pub unrendered: BTreeSet<&'static str>,
}

#[derive(Default)]
pub struct Document {
    pub nodes: BTreeMap<String, Node>,
    pub channels: BTreeMap<String, Channel>,
    /// A chain of IDs: track UID to track format, track format to stream format, and stream format to channel
    /// format.
    pub links: BTreeMap<String, String>,
    /// The channel that is being read, and its blocks so far.
    open: (Channel, Vec<Block>),
    blocks_read: usize,
    text_bytes: usize,
}

impl Document {
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty() && self.channels.is_empty() && self.blocks_read == 0
    }

    pub fn read(&mut self, source: impl BufRead) -> Result<()> {
        xml::read(source, |parents, element| {
            match parents.iter().skip_while(|parent| parent.name != "audioFormatExtended").count() {
                0 => Ok(()),
                1 => self.add(&element),
                2 if element.name == "audioBlockFormat" => {
                    self.add_block(&parents[parents.len() - 1], &element)
                }
                _ => return Ok(Some(element)),
            }
            .with_context(|| excerpt(&id(&element)))
            .map(|()| None)
        })
    }

    fn add(&mut self, element: &Element) -> Result<()> {
        let (id, name) =
            (id(element), element.attribute(&format!("{}Name", element.name)).unwrap_or_default());
        let all = |names: &[&str]| {
            names.iter().flat_map(|name| references(element, name)).collect::<Vec<_>>()
        };
        let texts = element.children.iter().map(|child| child.text().len() + size_of::<String>());
        self.text_bytes += size_of::<Node>() + id.len() + name.len() + texts.sum::<usize>();
        ensure!(
            self.text_bytes <= MOST_TEXT_BYTES,
            "the names and references are over {} MB",
            MOST_TEXT_BYTES >> 20
        );
        let name: String = name.chars().filter(|letter| !letter.is_control()).take(200).collect();
        match element.name.as_str() {
            "audioProgramme" | "audioContent" | "audioObject" | "audioPackFormat" => {
                let is_pack = element.name == "audioPackFormat";
                let packs = all(&["audioPackFormatIDRef"]);
                let children =
                    all(&["audioContentIDRef", "audioObjectIDRef", "audioChannelFormatIDRef"]);
                let node = Node {
                    name,
                    children: if is_pack { [children, packs.clone()].concat() } else { children },
                    packs,
                    tracks: all(&["audioTrackUIDRef"]),
                    alternatives: all(&["audioComplementaryObjectIDRef"]),
                    start: if element.name == "audioObject" {
                        time(element, "start")?.unwrap_or(0.0)
                    } else {
                        0.0
                    },
                    duration: time(element, "duration")?,
                    gain: if is_set(element, "mute") { 0.0 } else { gain(element)? },
                    is_head_locked: is_set(element, "headLocked"),
                    offset: AdmCoordinates::read(element, "positionOffset")?,
                    normalisation: element.child("normalization").map(|child| child.text().into()),
                    unrendered: unrendered(element).collect(),
                };
                self.nodes.insert(id, node);
            }
            "audioChannelFormat" => {
                let (mut channel, mut blocks) = std::mem::take(&mut self.open);
                let low_pass = element
                    .all("frequency")
                    .find(|each| each.attribute("typeDefinition") == Some("lowPass"));
                let is_low =
                    low_pass.map(number).transpose()?.is_some_and(|hz| hz <= HIGHEST_LFE_HZ);
                match type_of(element) {
                    1 | 3 if is_low => channel.kind = Kind::Lfe,
                    1 | 3 | 4 => {}
                    2 => channel.kind = Kind::Other("a matrix"),
                    5 => channel.kind = ear(&name),
                    _ => channel.kind = Kind::Other("an unknown type"),
                }
                if blocks.is_empty() && matches!(channel.kind, Kind::Ear(_)) {
                    blocks.push(Block::default());
                }
                channel
                    .unrendered
                    .extend(block::align(&mut blocks).then_some("the overlap of blocks"));
                self.channels.insert(id, Channel { name, blocks: blocks.into(), ..channel });
            }
            "audioStreamFormat" => {
                let tracks = all(&["audioTrackFormatIDRef"]).into_iter().take(64);
                self.links.extend(tracks.map(|track| (track, excerpt(&id))));
                let next = all(&["audioChannelFormatIDRef", "audioPackFormatIDRef"]);
                self.links.extend(next.into_iter().next().map(|next| (id, next)));
            }
            "audioTrackUID" | "audioTrackFormat" => {
                let next = all(&[
                    "audioChannelFormatIDRef",
                    "audioStreamFormatIDRef",
                    "audioTrackFormatIDRef",
                ]);
                self.links.extend(next.into_iter().next().map(|next| (id, next)));
            }
            _ => {}
        }
        Ok(())
    }

    fn add_block(&mut self, parent: &Element, element: &Element) -> Result<()> {
        self.blocks_read += 1;
        ensure!(self.blocks_read <= MOST_BLOCKS, "there are over {MOST_BLOCKS} blocks");
        let (channel, blocks) = &mut self.open;
        channel.unrendered.extend(unrendered(element));
        blocks.push(match type_of(parent) {
            1 => {
                let labels = || element.all("speakerLabel").map(Element::text);
                let is_lfe = labels().any(|label| label.contains("LFE"));
                channel.kind = if is_lfe { Kind::Lfe } else { Kind::Speaker };
                let labelled = labels().find_map(common::direction).map(AdmCoordinates::Polar);
                // Cartesian coordinates of a loudspeaker depend on the room, so its label gives a better
                // direction.
                let position = match AdmCoordinates::read(element, "position")? {
                    Some(polar @ AdmCoordinates::Polar(_)) => Some(polar),
                    other => labelled.or(other).or(is_lfe.then_some(Block::default().position)),
                };
                let position = position.context("it has no position")?;
                Block { position, ..Block::read(element)? }
            }
            3 => Block::read_object(element)?,
            4 => {
                let (order, degree) =
                    (number_in(element, "order")? as i64, number_in(element, "degree")? as i64);
                ensure!(
                    degree.abs() <= order,
                    "it has no harmonic of order {order} and degree {degree}"
                );
                let normalisation = element
                    .child("normalization")
                    .map(|child| child.text().chars().take(8).collect());
                channel.kind =
                    Kind::Harmonic((order * order + order + degree) as usize, normalisation);
                Block::read(element)?
            }
            _ => Block::read(element)?,
        });
        Ok(())
    }
}

fn id(element: &Element) -> String {
    let id = element.attribute(&format!("{}ID", element.name)).or(element.attribute("UID"));
    id.unwrap_or(&element.name).to_uppercase()
}

/// The number of a channel's type, which it may state in three ways.
fn type_of(channel: &Element) -> usize {
    let names = ["DirectSpeakers", "Matrix", "Objects", "HOA", "Binaural"];
    let by_name = names.iter().position(|&name| channel.attribute("typeDefinition") == Some(name));
    let label =
        || channel.attribute("typeLabel").or(channel.attribute("audioChannelFormatID")?.get(3..7));
    by_name.map(|place| place + 1).or_else(|| label()?.parse().ok()).unwrap_or(0)
}

/// Only a binaural channel's name says which ear it is for.
fn ear(name: &str) -> Kind {
    let ear = ["left", "right"].iter().position(|side| name.to_lowercase().contains(side));
    ear.map_or(
        Kind::Other("a binaural channel that is called neither leftEar nor rightEar"),
        Kind::Ear,
    )
}

/// The features that `element` uses and that are not rendered. Most concern loudspeakers or a screen.
fn unrendered(element: &Element) -> impl Iterator<Item = &'static str> {
    const NAMES: [&str; 6] = [
        "channelLock",
        "objectDivergence",
        "screenRef",
        "nfcRefDist",
        "zoneExclusion",
        "alternativeValueSetIDRef",
    ];
    let is_polar = element
        .child("position")
        .is_some_and(|first| first.attribute("coordinate").is_some_and(|name| name.len() > 1));
    element.children.iter().filter_map(move |child| {
        let is_zero = child.text() == "false"
            || child.text().parse::<f32>().map_or(child.text().is_empty(), |value| value == 0.0);
        match child.name.as_str() {
            "position" => child.attribute("screenEdgeLock").map(|_| "screenEdgeLock"),
            "depth" if is_polar && !is_zero => Some("depth"),
            "headphoneVirtualise" if child.attribute("bypass") == Some("1") => {
                Some("headphoneVirtualise")
            }
            name => NAMES
                .into_iter()
                .find(|&known| known == name && !(is_zero && child.children.is_empty())),
        }
    })
}
