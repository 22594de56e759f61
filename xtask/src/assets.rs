//! Rebuilds `assets/` from its public sources.

use std::fs;

use anyhow::{Context, Result};

use crate::setup;
use crate::shell::{Run, cargo};

const KEMAR: &str = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";

pub fn rebuild() -> Result<()> {
    setup::debian_packages(&["libmysofa1"], "for the KEMAR measurements")?;
    fs::copy(KEMAR, "assets/kemar.sofa").with_context(|| format!("cannot copy {KEMAR}"))?;
    for form in ["parallel", "chain"] {
        let (model, plot) =
            (format!("assets/kemar-{form}.model"), format!("docs/images/{form}.svg"));
        cargo("run --release --package earfield -- fit assets/kemar.sofa --form")
            .args([form, "--output", &model, "--plot", &plot])
            .run()?;
    }
    Ok(())
}
