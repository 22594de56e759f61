//! A crate's modules, and the paths that each mentions.
//!
//! This reads tokens and not syntax, so paths inside macros count, and so does code for every
//! feature and processor. Items under `#[cfg(test)]` are left out.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The segments of a path. That of a module starts below the crate's root.
pub type Segments = Vec<String>;

const DEFINING: [&str; 7] = ["struct", "enum", "trait", "type", "fn", "const", "static"];

#[derive(Default)]
pub struct Module {
    /// Every path as it is written, in a `use` or in code.
    pub paths: Vec<Segments>,
    /// The names that a `use` brings in.
    pub aliases: BTreeMap<String, Segments>,
    /// The paths before `::*`.
    pub globs: Vec<Segments>,
    pub defined: BTreeSet<String>,
}

#[derive(Default)]
pub struct Modules(pub BTreeMap<Segments, Module>);

impl Modules {
    /// The crate that starts in the file `root`.
    pub fn read(root: &Path) -> Result<Self> {
        Self::parse(&std::fs::read_to_string(root)?, root.parent().context("it has no folder")?)
    }

    /// The crate whose root module is `text`, with the files of the others under `folder`.
    pub fn parse(text: &str, folder: &Path) -> Result<Self> {
        let mut modules = Self::default();
        modules.scan(&[], tokenised(text)?, folder)?;
        Ok(modules)
    }

    fn scan(&mut self, name: &[String], stream: TokenStream, folder: &Path) -> Result<()> {
        let tokens: Vec<_> = stream.into_iter().collect();
        let mut rest = &tokens[..];
        while let [first, after @ ..] = rest {
            let module = self.0.entry(name.to_vec()).or_default();
            let mut len = 1;
            match (first, after) {
                (_, [TokenTree::Group(attribute), ..])
                    if is(first, "#")
                        && attribute.to_string().replace(' ', "") == "[cfg(test)]" =>
                {
                    len = 1 + rest.iter().take_while(|token| !ends_item(token)).count();
                }
                (_, [TokenTree::Ident(child), body, ..]) if is(first, "mod") => {
                    let folder = folder.join(child.to_string());
                    let stream = match body {
                        TokenTree::Group(body) => body.stream(),
                        _ => tokenised(&module_text(&folder)?)?,
                    };
                    let child = [name, &[child.to_string()]].concat();
                    self.0.entry(child.clone()).or_default();
                    self.scan(&child, stream, &folder)?;
                    len = 3;
                }
                (_, [next, ..]) if is(first, "use") && !is(next, "<") => {
                    len += after.iter().take_while(|token| !is(token, ";")).count();
                    module.add_use(Vec::new(), &rest[1..len]);
                }
                (TokenTree::Ident(word), [TokenTree::Ident(item), ..])
                    if DEFINING.iter().any(|defining| word == defining) =>
                {
                    module.defined.insert(item.to_string());
                }
                (TokenTree::Ident(_), _) => {
                    let path = leading_path(rest);
                    len = 3 * path.len() - 2;
                    module.paths.push(path);
                }
                (TokenTree::Group(group), _) => self.scan(name, group.stream(), folder)?,
                _ => {}
            }
            rest = rest.get(len..).unwrap_or_default();
        }
        Ok(())
    }
}

impl Module {
    /// Takes one branch of a `use`, which continues `path`.
    fn add_use(&mut self, mut path: Segments, tokens: &[TokenTree]) {
        let mut sides = tokens.split(|token| is(token, "as"));
        for token in sides.next().unwrap_or_default() {
            match token {
                TokenTree::Group(branches) => {
                    let tokens: Vec<_> = branches.stream().into_iter().collect();
                    let branches = tokens.split(|token| is(token, ","));
                    return branches
                        .filter(|branch| !branch.is_empty())
                        .for_each(|branch| self.add_use(path.clone(), branch));
                }
                TokenTree::Ident(word) if word != "self" || path.is_empty() => {
                    path.push(word.to_string())
                }
                _ if is(token, "*") => self.globs.push(path.clone()),
                _ => {}
            }
        }
        let renamed = sides.flatten().next().map(TokenTree::to_string);
        self.aliases.extend(renamed.or(path.last().cloned()).map(|name| (name, path.clone())));
        self.paths.push(path);
    }
}

fn tokenised(text: &str) -> Result<TokenStream> {
    text.parse().map_err(|cause| anyhow!("it is not Rust ({cause})"))
}

fn module_text(folder: &Path) -> Result<String> {
    std::fs::read_to_string(folder.with_extension("rs"))
        .or_else(|_| std::fs::read_to_string(folder.join("mod.rs")))
        .with_context(|| format!("no file for the module {}", folder.display()))
}

/// Whether `token` is this word or mark.
fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

fn ends_item(token: &TokenTree) -> bool {
    is(token, ";")
        || matches!(token, TokenTree::Group(body) if body.delimiter() == Delimiter::Brace)
}

/// `tokens` start with a name.
fn leading_path(tokens: &[TokenTree]) -> Segments {
    let more = tokens[1..].as_chunks().0.iter().map_while(|[first, second, name]| {
        (is(first, ":") && is(second, ":") && matches!(name, TokenTree::Ident(_))).then_some(name)
    });
    tokens[..1].iter().chain(more).map(TokenTree::to_string).collect()
}
