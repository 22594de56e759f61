//! Vorbis packets, through `lewton`. `symphonia`'s decoder gets coupled surround channels wrong.

use anyhow::{Context, Result};
use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::packet::Packet;

use super::Channels;

const IDENT_BYTES: usize = 30;

pub struct Vorbis {
    ident: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
}

impl Vorbis {
    /// `headers` are the identification and the setup header, joined.
    pub fn new(headers: &[u8]) -> Result<Self> {
        let (ident, setup) =
            headers.split_at_checked(IDENT_BYTES).context("it has no Vorbis header")?;
        let ident = read_header_ident(ident)?;
        let setup =
            read_header_setup(setup, ident.audio_channels, (ident.blocksize_0, ident.blocksize_1))?;
        Ok(Self { ident, setup, overlap: PreviousWindowRight::new() })
    }

    pub fn channels(&self) -> usize {
        self.ident.audio_channels.into()
    }

    /// Decodes one packet, and puts the channels in the order of a WAV file.
    pub fn decode(&mut self, packet: &Packet) -> Result<Channels> {
        if packet.data.is_empty() {
            return Ok(vec![Vec::new(); self.channels()]);
        }
        let mut channels: Channels =
            read_audio_packet_generic(&self.ident, &self.setup, &packet.data, &mut self.overlap)?;
        for channel in &mut channels {
            channel.truncate(channel.len().saturating_sub(packet.trim_end.get() as usize));
            channel.drain(..channel.len().min(packet.trim_start.get() as usize));
        }
        let order: &[usize] = match channels.len() {
            3 => &[0, 2, 1],
            5 => &[0, 2, 1, 3, 4],
            6 => &[0, 2, 1, 5, 3, 4],
            7 => &[0, 2, 1, 6, 5, 3, 4],
            8 => &[0, 2, 1, 7, 5, 6, 3, 4],
            _ => return Ok(channels),
        };
        Ok(order.iter().map(|&channel| std::mem::take(&mut channels[channel])).collect())
    }
}
