//! Which module imports which. A path counts for every module that it leads through, by way of any
//! re-exports, up to the one that defines the item.

use std::collections::BTreeSet;

use crate::modules::{Modules, Segments};

/// Ends the chase of a name that stands for itself, as an exported macro's does.
const MOST_REEXPORTS: usize = 8;

/// The importing module and the imported one. Neither contains the other.
pub type Import = (Segments, Segments);

pub fn between(modules: &Modules) -> BTreeSet<Import> {
    let mut imports = BTreeSet::new();
    for (from, module) in &modules.0 {
        let mut reached = Vec::new();
        // A lone name is imported by the `use` that brought it in, unless that was a glob.
        for path in module.paths.iter().filter(|path| path.len() > 1 || !module.globs.is_empty()) {
            follow(modules, from, path, 0, &mut reached);
        }
        reached.retain(|to| !to.starts_with(from) && !from.starts_with(to));
        imports.extend(reached.into_iter().map(|to| (from.clone(), to)));
    }
    imports
}

/// Adds the modules on the way to `reached`. Returns the module that `path` names, if it names one.
fn follow(
    modules: &Modules,
    start: &[String],
    path: &[String],
    depth: usize,
    reached: &mut Vec<Segments>,
) -> Option<Segments> {
    let mut here = start.to_vec();
    for (place, name) in path.iter().enumerate().filter(|_| depth < MOST_REEXPORTS) {
        let (module, child) = (&modules.0[&here], [&here[..], std::slice::from_ref(name)].concat());
        let has_child = modules.0.contains_key(&child);
        here = match (name.as_str(), module.aliases.get(name)) {
            ("crate", _) => Vec::new(),
            ("self", _) => here,
            ("super", _) => here.split_last()?.1.to_vec(),
            // A function may have its module's name.
            (_, Some(alias)) if !has_child || place + 1 == path.len() => {
                follow(modules, &here, alias, depth + 1, reached)?
            }
            _ if has_child => child,
            _ if module.defined.contains(name) => return None,
            _ => {
                let source = module.globs.iter().find_map(|glob| {
                    let source = follow(modules, &here, glob, depth + 1, &mut Vec::new())?;
                    let module = &modules.0[&source];
                    (module.defined.contains(name) || module.aliases.contains_key(name))
                        .then_some(source)
                })?;
                reached.push(source.clone());
                follow(modules, &source, std::slice::from_ref(name), depth + 1, reached)?
            }
        };
        reached.push(here.clone());
    }
    (depth < MOST_REEXPORTS).then_some(here)
}
