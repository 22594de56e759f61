//! Error messages for scene files: one line that says where the mistake is and what to write instead.

use toml::Spanned;

#[derive(Debug)]
pub struct Fault {
    /// Bytes from the start of the text.
    offset: usize,
    cause: String,
}

impl Fault {
    pub fn new(offset: usize, cause: String) -> Self {
        Self { offset, cause }
    }

    pub fn at<T>(value: &Spanned<T>, cause: String) -> Self {
        Self::new(value.span().start, cause)
    }

    pub fn describe(&self, text: &str) -> String {
        let line = 1 + text.bytes().take(self.offset).filter(|&byte| byte == b'\n').count();
        format!("line {line}: {}", self.cause)
    }
}

pub fn from_toml(error: &toml::de::Error, text: &str) -> Fault {
    let offset = error.span().map_or(text.len(), |span| span.start);
    let message = error.message().trim();
    let cause = typo(text, offset).unwrap_or_else(|| {
        message
            .replace("f64", "a number")
            .replace("usize", "a whole number")
            .replace("i32", "a whole number")
            .replace("expected a boolean", "expected true or false")
    });
    Fault { offset, cause }
}

/// Suggests the closest of the `known` keys, or lists them all.
pub fn unknown_key(key: &str, known: &[&str]) -> String {
    let likeness = |known: &str| strsim::jaro_winkler(&key.to_lowercase(), known);
    let closest = known.iter().copied().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match closest.filter(|closest| likeness(closest) > 0.8) {
        Some(closest) => format!("unknown key '{key}' (did you mean '{closest}'?)"),
        None => format!("unknown key '{key}' (the keys here are {})", known.join(", ")),
    }
}

/// Looks for a common typing mistake on the line at `offset`, and says how to correct it.
fn typo(text: &str, offset: usize) -> Option<String> {
    let line =
        text.split('\n').nth(text.bytes().take(offset).filter(|&byte| byte == b'\n').count())?;
    // Keep only what is outside strings and comments.
    let code: String = line.split(['"', '\'']).step_by(2).collect();
    let code = code.split('#').next()?;
    let is_decimal_comma = |word: &&str| {
        word.split_once(',')
            .is_some_and(|parts| parts.0.parse::<i64>().is_ok() && parts.1.parse::<u64>().is_ok())
    };
    if let Some(number) = code
        .split(['=', ' ', '\t', '}'])
        .map(|word| word.trim_end_matches(','))
        .find(is_decimal_comma)
    {
        return Some(format!("{number} has a decimal comma (write {})", number.replace(',', ".")));
    }
    let remedies = [
        ("“”„‘’", "it has typographic quotes (write plain \" or ')"),
        ("−–", "it has a typographic minus (write a plain -)"),
        ("°", "numbers take no unit (leave out the °)"),
        ("\u{a0}\u{202f}", "it has a non-breaking space (write a plain one)"),
    ];
    remedies
        .into_iter()
        .find(|(letters, _)| code.contains(|letter| letters.contains(letter)))
        .map(|remedy| remedy.1.into())
}
