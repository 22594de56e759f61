//! Checks that imports and dependencies only look down, in every crate of the workspace.
//! `cargo xtask lint` runs it.

mod crates;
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
        let shipped = package
            .dependencies
            .iter()
            .filter(|each| is_shipped && each.kind != DependencyKind::Development);
        faults.extend(
            shipped
                .filter_map(|each| crates::fault(&package.name, &each.name, each.path.is_some())),
        );
    }
    ensure!(faults.is_empty(), "imports must only look down:\n{}", faults.join("\n"));
    Ok(())
}
