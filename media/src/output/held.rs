//! A whole render, kept in a temporary file until its level is known.
//!
//! The file has no name, so the system removes it however the program ends. It is beside the output if possible,
//! because the system's temporary folder is often in memory.

use std::fs::File;
use std::io::{BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::block::Block;

const BYTES_AT_ONCE: usize = 1 << 18;

pub struct HeldRender {
    file: BufWriter<File>,
    folder: PathBuf,
}

impl HeldRender {
    /// With no `folder`, it is in the system's temporary folder.
    pub fn create(folder: Option<&Path>) -> Result<Self> {
        let folder = folder.map_or_else(std::env::temp_dir, Path::to_owned);
        let file = tempfile::tempfile_in(&folder).with_context(|| describe(&folder))?;
        Ok(Self { file: BufWriter::with_capacity(BYTES_AT_ONCE, file), folder })
    }

    pub fn write(&mut self, block: &Block) -> Result<()> {
        let bytes: Vec<u8> = block.interleaved().flat_map(f32::to_ne_bytes).collect();
        self.file.write_all(&bytes).with_context(|| describe(&self.folder))
    }

    /// Passes all that was written to `take`, block by block, with a gain.
    pub fn replay(
        &mut self,
        gain_db: f64,
        mut take: impl FnMut(Block) -> Result<()>,
    ) -> Result<()> {
        let (gain, mut bytes) = (10.0_f64.powf(gain_db / 20.0) as f32, Vec::new());
        self.file.rewind().with_context(|| describe(&self.folder))?;
        loop {
            bytes.clear();
            let read = self.file.get_ref().take(BYTES_AT_ONCE as u64).read_to_end(&mut bytes);
            if read.with_context(|| describe(&self.folder))? == 0 {
                return Ok(());
            }
            let sample = |word: [u8; 4]| gain * f32::from_ne_bytes(word);
            let frames = bytes.as_chunks().0.as_chunks().0.iter();
            let (left, right) = frames.map(|&[left, right]| (sample(left), sample(right))).unzip();
            take(Block { left, right })?;
        }
    }
}

fn describe(folder: &Path) -> String {
    format!("its temporary copy in {}", folder.display())
}
