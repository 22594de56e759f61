//! Rebuilds `assets/` from its public sources.

use std::fs;

use anyhow::{Context, Result};

use crate::setup;

const KEMAR: &str = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";

pub fn rebuild() -> Result<()> {
    setup::debian_packages(&["libmysofa1"], "for the KEMAR measurements")?;
    fs::copy(KEMAR, "assets/kemar.sofa").with_context(|| format!("cannot copy {KEMAR}"))?;
    eprintln!("Wrote assets/kemar.sofa");
    Ok(())
}
