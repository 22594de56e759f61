//! One TOML table of a scene file, from which typed and checked values are taken by key.
//!
//! Most keys come from the table of controls, so a derived `Deserialize` could not list them.

use std::fmt;
use std::ops::RangeInclusive;

use earfield_project::controls::{Kind, Row, Unit};
use serde::de::{Deserialize, Deserializer, Visitor};
use toml::Spanned;
use toml::de::{DeValue, ValueDeserializer};

use super::message::{self, Fault};

pub type Value<'a> = Spanned<DeValue<'a>>;

pub struct Table<'a> {
    /// The whole file, for messages.
    text: &'a str,
    /// Where the table starts in `text`.
    offset: usize,
    entries: Vec<(&'static str, Value<'a>)>,
}

/// What one kind of table is called in messages, and the keys that it may have.
pub struct Shape {
    pub name: &'static str,
    pub keys: Vec<&'static str>,
}

impl<'a> Table<'a> {
    /// Refuses a key that the `shape` lacks. A key may have hyphens for underscores, as flags do.
    pub fn new(value: Value<'a>, shape: &Shape, text: &'a str) -> Result<Self, Fault> {
        let span = value.span();
        let written = match value.into_inner() {
            DeValue::Table(written) => written,
            other => return Err(wrong_type(Spanned::new(span, other), shape.name, text)),
        };
        let mut table = Self { text, offset: span.start, entries: Vec::new() };
        for (key, value) in written {
            let spelling = key.get_ref().replace('-', "_");
            let Some(&known) = shape.keys.iter().find(|known| **known == spelling) else {
                return Err(Fault::at(&key, message::unknown_key(key.get_ref(), &shape.keys)));
            };
            if table.entries.iter().any(|entry| entry.0 == known) {
                return Err(Fault::at(&key, format!("the key `{known}` is given twice")));
            }
            table.entries.push((known, value));
        }
        Ok(table)
    }

    /// Where the value of `key` starts in the file, unless it is missing or has been taken.
    pub fn offset_of(&self, key: &str) -> Option<usize> {
        self.entries.iter().find(|entry| entry.0 == key).map(|entry| entry.1.span().start)
    }

    pub fn take(&mut self, key: &str) -> Option<Value<'a>> {
        let index = self.entries.iter().position(|entry| entry.0 == key)?;
        Some(self.entries.swap_remove(index).1)
    }

    pub fn get<T: Deserialize<'a>>(&mut self, key: &str) -> Result<Option<T>, Fault> {
        let value = self.take(key).map(|value| T::deserialize(ValueDeserializer::from(value)));
        value.transpose().map_err(|error| message::from_toml(&error, self.text))
    }

    pub fn required<T: Deserialize<'a>>(&mut self, key: &str) -> Result<T, Fault> {
        self.get(key)?.ok_or_else(|| Fault::new(self.offset, format!("missing key `{key}`")))
    }

    /// The value of `key`, converted by `convert`, whose error is given the value's line.
    pub fn converted<T: Deserialize<'a>, U, E: fmt::Display>(
        &mut self,
        key: &str,
        convert: impl FnOnce(T) -> Result<U, E>,
    ) -> Result<Option<U>, Fault> {
        let Some(value) = self.get::<Spanned<T>>(key)? else { return Ok(None) };
        let offset = value.span().start;
        convert(value.into_inner())
            .map(Some)
            .map_err(|cause| Fault::new(offset, format!("{cause:#}")))
    }

    /// The plain value of the control in `row`, which has this `key` here.
    pub fn control(&mut self, key: &str, row: &Row) -> Result<Option<f64>, Fault> {
        match row.kind {
            Kind::Number(Unit::HertzOrOff, _) if self.take_off(key) => Ok(Some(0.0)),
            Kind::Number(..) => self.converted(key, |number| {
                row.check(number).map_err(|range| format!("{key} is {number}, and must be {range}"))
            }),
            Kind::Count(_) => {
                self.converted(key, |count: i32| in_range(key, count.into(), row.accepted()))
            }
            Kind::Switch => Ok(self.get::<bool>(key)?.map(f64::from)),
            Kind::List(entries) => self.converted(key, |id: String| {
                let ids: Vec<_> = entries.iter().map(|entry| entry.0).collect();
                let index = ids.iter().position(|known| *known == id).map(|index| index as f64);
                index.ok_or_else(|| {
                    format!("{key} is '{id}', and must be one of {}", ids.join(", "))
                })
            }),
        }
    }

    /// Takes `key` if its value is `"off"`, and returns whether it was.
    fn take_off(&mut self, key: &str) -> bool {
        let is_off = |value: &Value| {
            value.get_ref().as_str().is_some_and(|word| word.eq_ignore_ascii_case("off"))
        };
        self.entries.iter().any(|entry| entry.0 == key && is_off(&entry.1))
            && self.take(key).is_some()
    }

    /// The tables in the array under `key`, one at a time, so that a long path is freed as it is read.
    pub fn tables<'s>(
        &mut self,
        key: &str,
        shape: &'s Shape,
    ) -> Result<impl Iterator<Item = Result<Self, Fault>> + use<'a, 's>, Fault> {
        let text = self.text;
        let values = match self.take(key).map(|value| (value.span(), value.into_inner())) {
            None => Default::default(),
            Some((_, DeValue::Array(values))) => values,
            Some((span, other)) => {
                return Err(wrong_type(Spanned::new(span, other), "a sequence", text));
            }
        };
        Ok(values.into_iter().map(move |value| Self::new(value, shape, text)))
    }
}

pub fn in_range(key: &str, number: f64, range: RangeInclusive<f64>) -> Result<f64, String> {
    let message =
        || format!("{key} is {number}, and must be from {} to {}", range.start(), range.end());
    range.contains(&number).then_some(number).ok_or_else(message)
}

/// Has serde word the message, so that it reads like that of any other value of the wrong type.
fn wrong_type(value: Value, expected: &str, text: &str) -> Fault {
    struct Refusing<'a>(&'a str);
    impl Visitor<'_> for Refusing<'_> {
        type Value = std::convert::Infallible;

        fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
            formatter.write_str(self.0)
        }
    }
    let Err(error) = ValueDeserializer::from(value).deserialize_any(Refusing(expected));
    message::from_toml(&error, text)
}
