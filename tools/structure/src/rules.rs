//! What a crate's imports must keep to. Modules with one parent are compared, each with all that is
//! inside it. A module and those inside it may import each other.

use std::collections::{BTreeMap, BTreeSet};

use crate::imports::Import;

/// The library from the bottom up. None of these imports a later one.
const LAYERS: [&str; 10] =
    ["geometry", "simd", "hrtf", "model", "engine", "space", "head", "renderer", "scene", "player"];

/// A sentence for each breach, in the crate called `name`.
pub fn faults(name: &str, imports: &BTreeSet<Import>) -> Vec<String> {
    let layer = |module: &str| LAYERS.iter().position(|&layer| layer == module);
    let mut faults = Vec::new();
    // Each import between siblings, with one of the imports that make it up.
    let mut edges = BTreeMap::new();
    for (from, to) in imports {
        let sentence = format!("{} imports {}", from.join("::"), to.join("::"));
        let is_upward = layer(&from[0]).is_some_and(|from| Some(from) < layer(&to[0]));
        if name == "earfield_dsp" && is_upward {
            faults.push(format!("{sentence}, which is above it"));
        }
        let shared = from.iter().zip(to).take_while(|(from, to)| from == to).count();
        edges.insert((&from[..=shared], &to[..=shared]), sentence);
    }
    for (&(from, to), sentence) in &edges {
        let mut reached = BTreeSet::from([to]);
        while let Some(&(_, next)) =
            edges.keys().find(|(from, to)| reached.contains(from) && !reached.contains(to))
        {
            reached.insert(next);
        }
        if reached.contains(from) {
            faults.push(format!("{sentence}, in a circle"));
        }
    }
    faults
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use crate::imports;
    use crate::modules::Modules;

    fn faults(name: &str, text: &str) -> Vec<String> {
        super::faults(name, &imports::between(&Modules::parse(text, Path::new("")).unwrap()))
    }

    #[test]
    fn a_circle_is_found_however_its_imports_are_written() {
        for import in [
            "use crate::a::A;",
            "use super::{a::{self as other}, b};",
            "use crate::Renamed;",
            "use super::*; fn f(_: Renamed) {}",
            "fn f() { println!(\"{}\", crate::Renamed::new()); }",
            "mod inner { type T = super::super::a::A; }",
        ] {
            let text = format!(
                "pub use a::A as Renamed; mod a {{ struct A(crate::b::B); }} mod b {{ struct B; {import} }}"
            );
            assert_eq!(faults("any", &text).len(), 2, "{import}");
        }
        let three = "mod a { use crate::b; } mod b { use crate::c; } mod c { use crate::a; } mod d { use crate::a; }";
        assert_eq!(faults("any", three).len(), 3);
    }

    #[test]
    fn parents_tests_and_comments_make_no_circle() {
        let text = "struct Root(a::A);
            mod a { struct A(crate::Root, crate::b::B); }
            mod b {
                /// See [`crate::a::A`].
                struct B;
                #[cfg(test)]
                mod tests { use crate::a::A; }
            }";
        assert_eq!(faults("any", text), [""; 0]);
    }

    #[test]
    fn nothing_imports_a_higher_layer() {
        let library =
            "pub use head::Head; mod head { struct Head; } mod engine { use crate::Head; }";
        assert_eq!(faults("earfield_dsp", library), ["engine imports head, which is above it"]);
    }
}
