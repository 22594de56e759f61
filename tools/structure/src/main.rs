//! Checks that imports and dependencies only look down, in every crate of the workspace.
//! `cargo xtask lint` runs it.

mod imports;
mod modules;
mod rules;

use anyhow::{Context, Result, ensure};
use cargo_metadata::{DependencyKind, MetadataCommand};

use crate::modules::Modules;

fn main() -> Result<()> {
    let workspace = MetadataCommand::new().no_deps().exec()?;
    let tools = workspace.workspace_root.join("tools");
    let mut faults = Vec::new();
    for package in workspace.workspace_packages() {
        for target in package.targets.iter().filter(|target| !target.is_test()) {
            let modules = Modules::read(target.src_path.as_std_path())
                .with_context(|| target.name.clone())?;
            let found = rules::faults(&target.name, &imports::between(&modules));
            faults.extend(found.into_iter().map(|fault| format!("{}: {fault}", target.name)));
        }
        let is_shipped = !package.manifest_path.starts_with(&tools) && package.name != "xtask";
        for dependency in package.dependencies.iter().filter(|_| is_shipped) {
            let is_tool = dependency.path.as_ref().is_some_and(|path| path.starts_with(&tools));
            if is_tool && dependency.kind != DependencyKind::Development {
                faults.push(format!("{}: it ships {}, from tools/", package.name, dependency.name));
            }
        }
    }
    ensure!(faults.is_empty(), "imports must only look down:\n{}", faults.join("\n"));
    Ok(())
}
