//! Plays one block of the benchmarks' scene through each engine, for `cargo xtask cycles` to trace.

use earfield_dsp::{Error, Form, Head, Hrtf, Model, Renderer, Settings};
use earfield_workload::Workload;

/// The trace shows where this is called: before and after each block that counts.
#[inline(never)]
fn mark_trace() {
    std::hint::black_box(());
}

fn main() -> Result<(), Error> {
    let workload = Workload::new(32, 256, 44_100.0);
    let convolution = Head::new(&Hrtf::built_in("kemar")?, workload.sample_rate)?;
    let parametric =
        Head::from_model(&Model::built_in("kemar", Form::Parallel)?, workload.sample_rate)?;
    for head in [convolution, parametric] {
        let mut renderer =
            Renderer::new(&head, &Settings::new(workload.inputs.len(), workload.block()))?;
        let engine = renderer.engine();
        let mut blocks = workload.blocks(&mut renderer);
        blocks.nth(8);
        mark_trace();
        blocks.next();
        mark_trace();
        println!("{engine} {} {}", workload.inputs.len() * workload.block(), workload.sample_rate);
    }
    Ok(())
}
