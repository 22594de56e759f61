//! The results in words and in JSON, and what follows from them.

use std::fmt;

use serde::Serialize;

use super::capacity::Probe;

/// One configuration's results. What was not measured is `None`.
#[derive(Serialize)]
pub struct Row {
    pub engine: String,
    pub instruction_set: String,
    pub threads: usize,
    pub devices: Vec<String>,
    pub sources: u32,
    pub block: usize,
    pub sample_rate: u32,
    pub moving: bool,
    pub ns_per_source_sample: f64,
    pub ns_median: f64,
    pub realtime_sources: usize,
    pub launches_per_block: Option<f64>,
    pub bytes_per_block: Option<f64>,
    pub cpu_us_per_block: f64,
    pub clock_mhz: Option<f64>,
    pub watts: Option<f64>,
    pub mj_per_block: Option<f64>,
    pub sources_per_watt: Option<f64>,
    pub battery_hours: Option<f64>,
    #[serde(skip)]
    pub flags: String,
    #[serde(skip)]
    pub probes: Vec<Probe>,
}

impl fmt::Display for Row {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let hardware = if self.devices.is_empty() {
            self.instruction_set.clone()
        } else {
            self.devices.join(" and ")
        };
        writeln!(out, "{} ({hardware})", self.flags)?;
        writeln!(out, "  in real time: {} sources", self.realtime_sources)?;
        write!(
            out,
            "  with {}: {:.2} ns a source-sample (median {:.2}), {:.0} µs of processor time a block",
            self.sources, self.ns_per_source_sample, self.ns_median, self.cpu_us_per_block
        )?;
        if let Some(megahertz) = self.clock_mhz {
            write!(out, " at {megahertz:.0} MHz")?;
        }
        if let Some((launches, bytes)) = self.launches_per_block.zip(self.bytes_per_block) {
            write!(out, "\n  device: {launches:.1} launches and {bytes:.0} bytes a block")?;
        }
        match self.mj_per_block.zip(self.sources_per_watt) {
            Some((millijoules, sources)) => write!(
                out,
                "\n  energy: {millijoules:.2} mJ a block above idle, {sources:.1} sources a watt"
            )?,
            None => write!(out, "\n  energy: not measured")?,
        }
        self.battery_hours.map_or(Ok(()), |hours| write!(out, ", {hours:.1} hours on the battery"))
    }
}

pub fn recommendations(rows: &[Row]) -> String {
    let Some(most) = rows.iter().max_by_key(|row| row.realtime_sources) else {
        return String::new();
    };
    let has_power = rows.iter().all(|row| row.watts.is_some());
    let cost = |row: &Row| {
        row.watts.filter(|_| has_power).unwrap_or(row.cpu_us_per_block / row.block as f64)
    };
    let able = rows.iter().filter(|row| row.realtime_sources >= row.sources as usize);
    let least = match able.min_by(|a, b| cost(a).total_cmp(&cost(b))) {
        Some(row) if has_power => row.flags.clone(),
        Some(row) => format!("{}, going by processor time", row.flags),
        None => "none of these plays so many in real time".into(),
    };
    format!(
        "\nFor the most sources, {}: {}\nFor the least energy with {}: {least}\n",
        most.realtime_sources, most.flags, most.sources
    )
}
