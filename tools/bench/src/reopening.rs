//! How the time to reopen a project grows with its tracks.

use anyhow::Result;
use cpu_time::ProcessTime;
use earfield_dsp::percentile;
use earfield_host::{Format, Product, Profile, Project};

const RATE: f64 = 48_000.0;
const BLOCK: usize = 256;

pub fn many_tracks() -> Result<()> {
    for format in Format::ALL {
        // This keeps the head prepared, which would otherwise take longer than 100 tracks do.
        let mut other = Project::new(Profile::plain(format), RATE, BLOCK);
        other.insert(Product::Earfield);
        let [few, many] = [100, 1000].map(|tracks| reopening_milliseconds(format, tracks));
        println!(
            "{format:?}: 100 tracks reopen in {few:.0} ms of CPU time, and 1000 in {many:.0} ms ({:.1} times)",
            many / few
        );
    }
    Ok(())
}

/// The median time, on all threads, to create, load and activate `tracks`.
fn reopening_milliseconds(format: Format, tracks: usize) -> f64 {
    let mut project = Project::new(Profile::plain(format), RATE, BLOCK);
    (0..tracks).for_each(|index| project.insert(Product::Track).set("Azimuth", index % 180));
    project.idle();
    let saved = project.save();
    let mut times = [0; 5].map(|_| {
        project.plugins.clear();
        let clock = ProcessTime::now();
        project.open(&saved);
        clock.elapsed().as_secs_f64() * 1e3
    });
    percentile(&mut times, 50.0)
}
