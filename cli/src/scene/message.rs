//! What is wrong with a scene file, in one line that says where and what to write instead.

use toml::Spanned;

#[derive(Debug)]
pub struct Fault {
    /// Bytes from the start of the text.
    offset: usize,
    cause: String,
}

impl Fault {
    pub fn at<T>(value: &Spanned<T>, cause: impl ToString) -> Self {
        Self { offset: value.span().start, cause: cause.to_string() }
    }

    pub fn describe(&self, text: &str) -> String {
        let line = 1 + text.bytes().take(self.offset).filter(|&byte| byte == b'\n').count();
        format!("line {line}: {}", self.cause)
    }
}

pub fn from_toml(error: &toml::de::Error, text: &str) -> Fault {
    let offset = error.span().map_or(text.len(), |span| span.start);
    let message = error.message().trim();
    let cause = unknown_key(message).unwrap_or_else(|| {
        message
            .replace("missing field", "missing key")
            .replace("f64", "a number")
            .replace("usize", "a whole number")
    });
    Fault { offset, cause }
}

/// Serde's message quotes the unknown key and then the known ones.
fn unknown_key(message: &str) -> Option<String> {
    let mut quoted = message.strip_prefix("unknown field ")?.split('`').skip(1).step_by(2);
    let (key, known) = (quoted.next()?, quoted.collect::<Vec<_>>());
    let likeness = |known: &str| strsim::jaro_winkler(&key.to_lowercase(), known);
    let closest = known.iter().copied().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    Some(match closest.filter(|closest| likeness(closest) > 0.8) {
        Some(closest) => format!("unknown key '{key}' (did you mean '{closest}'?)"),
        None => format!("unknown key '{key}' (the keys here are {})", known.join(", ")),
    })
}
