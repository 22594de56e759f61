//! Converts public measurements to Earfield's compact heads. `cargo xtask assets` runs it.

mod kemar;
mod listen;

use anyhow::{Context, Result, bail};

fn main() -> Result<()> {
    let (head, output) = match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [name, output] if name == "kemar" => (kemar::convert()?, output.clone()),
        [subject, input, output] => {
            let bytes = std::fs::read(input).context(input.clone())?;
            (listen::convert(subject, &bytes)?, output.clone())
        }
        _ => bail!("usage: earfield-assets kemar OUTPUT.hrtf, or SUBJECT INPUT.bin OUTPUT.hrtf"),
    };
    Ok(std::fs::write(output, head)?)
}
