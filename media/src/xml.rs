//! Reads XML as a stream, an element at a time, in bounded memory.
//!
//! A document type is refused, so no entity but XML's own five is ever expanded.

use std::io::{BufRead, Read};

use anyhow::{Context, Result, anyhow, bail, ensure};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

const MOST_BYTES: u64 = 8 << 30;
/// The longest single tag, text or comment.
const MOST_TOKEN_BYTES: u64 = 16 << 20;
/// The most memory for elements that the caller has not consumed yet.
const MOST_HELD_BYTES: usize = 64 << 20;
const MOST_DEPTH: usize = 64;
const MOST_ATTRIBUTES: usize = 256;

/// An XML element. Its name and its attributes' names have no namespace prefix.
#[derive(Default)]
pub struct Element {
    pub name: String,
    attributes: Vec<(String, String)>,
    text: String,
    pub children: Vec<Element>,
    /// The memory that this element and its children take.
    bytes: usize,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|each| each.0 == name).map(|each| each.1.trim())
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    fn new(tag: &BytesStart) -> Result<Self> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes().with_checks(false) {
            ensure!(
                attributes.len() < MOST_ATTRIBUTES,
                "a tag has over {MOST_ATTRIBUTES} attributes"
            );
            let attribute = attribute?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
            attributes.push((attribute.key.local_name().as_ref().into(), value.into_owned()));
        }
        let bytes = size_of::<Self>() + tag.len() + size_of_val(&attributes[..]);
        Ok(Self { name: tag.local_name().as_ref().into(), attributes, bytes, ..Self::default() })
    }
}

/// Calls `take` with each element as it ends, and with the element's ancestors. If `take` returns the element, it
/// is kept as a child of its parent; otherwise it is freed.
pub fn read(
    source: impl BufRead,
    mut take: impl FnMut(&[Element], Element) -> Result<Option<Element>>,
) -> Result<()> {
    let mut reader = Reader::from_reader(Read::take(source, 0));
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut token) = (Vec::<Element>::new(), Vec::new());
    loop {
        token.clear();
        reader.get_mut().set_limit(MOST_TOKEN_BYTES);
        let (event, position) = (reader.read_event_into(&mut token), reader.buffer_position());
        ensure!(
            reader.get_ref().limit() > 0,
            "a tag or a text is over {} MB long",
            MOST_TOKEN_BYTES >> 20
        );
        ensure!(position <= MOST_BYTES, "it is over {} GB long", MOST_BYTES >> 30);
        let mut add = |text: &str| {
            if let Some(element) = open
                .last_mut()
                .filter(|element| !element.text.is_empty() || !text.trim().is_empty())
            {
                element.text += text;
                element.bytes += text.len();
            }
        };
        match event.map_err(|cause| anyhow!("its XML is damaged near byte {position} ({cause})"))? {
            Event::Start(tag) => {
                ensure!(open.len() < MOST_DEPTH, "its elements are over {MOST_DEPTH} deep");
                open.push(
                    Element::new(&tag)
                        .with_context(|| format!("its XML is damaged near byte {position}"))?,
                );
            }
            Event::End(_) => {
                let kept = open.pop().map(|element| take(&open, element)).transpose()?.flatten();
                let Some(parent) = open.last_mut() else { return Ok(()) };
                parent.bytes += kept.as_ref().map_or(0, |element| element.bytes);
                parent.children.extend(kept);
            }
            Event::Text(text) => add(&text),
            Event::CData(text) => add(&text),
            Event::GeneralRef(name) => {
                match (name.resolve_char_ref()?, resolve_xml_entity(&name)) {
                    (Some(letter), _) => add(letter.encode_utf8(&mut [0; 4])),
                    (_, Some(text)) => add(text),
                    _ => bail!("its XML uses an entity, and those are not read"),
                }
            }
            Event::DocType(_) => bail!("its XML has a DOCTYPE, and entities are not read"),
            Event::Eof => bail!("its XML ends too soon"),
            _ => {}
        }
        let held: usize = open.iter().map(|element| element.bytes).sum();
        ensure!(held <= MOST_HELD_BYTES, "one element holds over {} MB", MOST_HELD_BYTES >> 20);
    }
}
