//! Earfield against its peers, with every block length and scene in one race.

use std::time::Duration;

use anyhow::Result;
use earfield_dsp::{Form, Head, Hrtf, Renderer, Room, Settings};
use earfield_measure::Sofa;
use earfield_workload::{Contender, Timing, Workload, race};

use crate::RATE;
use crate::engines::{SOURCES, kemar, modelled};
use crate::openal::OpenAl;
use crate::peers;

const BLOCKS: [usize; 3] = [64, 256, 1024];

/// A name, and a contender for each workload.
type Row = (String, Vec<Box<dyn Contender>>);

fn row<C: Contender + 'static>(
    name: &str,
    workloads: &[Workload],
    make: impl Fn(&Workload) -> Result<C>,
) -> Result<Row> {
    let boxed = |workload| Ok(Box::new(make(workload)?) as _);
    Ok((name.into(), workloads.iter().map(boxed).collect::<Result<_>>()?))
}

/// Prints each contender's times, and its speed over the fastest of the first `baselines` rows.
fn table(workloads: &[Workload], mut rows: Vec<Row>, baselines: usize, seconds: u64) {
    let entries = rows.iter_mut().flat_map(|row| workloads.iter().zip(&mut row.1));
    let entries = entries.map(|(workload, contender)| (workload, &mut **contender as _));
    let timings = race(entries.collect(), Duration::from_secs(seconds));
    let timings: Vec<&[Timing]> = timings.chunks(workloads.len()).collect();
    println!("Nanoseconds and speed by medians, and by best slices in brackets");
    for ((name, _), own) in rows.iter().zip(&timings) {
        print!("{name:<30}");
        for (column, &Timing { best_ns, median_ns }) in own.iter().enumerate() {
            let fastest = |time: fn(&Timing) -> f64| {
                timings[..baselines].iter().map(|row| time(&row[column])).fold(f64::MAX, f64::min)
            };
            let speeds =
                (fastest(|it| it.median_ns) / median_ns, fastest(|it| it.best_ns) / best_ns);
            print!(" | {median_ns:6.2} ({best_ns:6.2}) {:5.2}x ({:5.2})", speeds.0, speeds.1);
        }
        println!();
    }
}

fn renderer(head: &Head, workload: &Workload) -> Result<Renderer> {
    let mut renderer = Renderer::new(head, &Settings::new(SOURCES, workload.block()))?;
    renderer.set_room(workload.has_distance.then(|| Room::preset("chamber")).transpose()?);
    Ok(renderer)
}

pub fn plain_scene() -> Result<()> {
    let all = &BLOCKS.map(|block| Workload::new(SOURCES, block, RATE));
    let (head, raw) = (kemar()?, Head::raw(&Hrtf::built_in("kemar")?, RATE)?);
    let (whole, short) = (Sofa::kemar(), peers::shortened(&head)?);
    let mut rows = vec![
        row("OpenAL Soft, 32 taps", all, |it| OpenAl::new(&it.inputs))?,
        row("hrtf, 512 taps", all, |it| peers::Hrtf::new(&whole, SOURCES, it.block()))?,
        row("sofar, 512 taps", all, |it| peers::Sofar::new(SOURCES, it.block()))?,
        row("hrtf, our 128 taps", all, |it| peers::Hrtf::new(&short, SOURCES, it.block()))?,
        row("sofar, our 128 taps", all, |it| peers::Sofar::unblended(&short, SOURCES, it.block()))?,
    ];
    println!("Blocks of {BLOCKS:?}.");
    rows.push(row("convolution, 128 taps", all, |it| renderer(&head, it))?);
    rows.push(row("convolution, raw, 512 taps", all, |it| renderer(&raw, it))?);
    for form in [Form::Parallel, Form::PartialFractions, Form::Chain] {
        let head = modelled(form)?;
        rows.push(row(&format!("parametric, {form}"), all, |it| renderer(&head, it))?);
    }
    table(all, rows, 3, 20);
    Ok(())
}

/// Sources that move between 0.3 and 10 m in the chamber, beside the same at 1 m and dry.
pub fn real_scene() -> Result<()> {
    let both = &[false, true]
        .map(|has_distance| Workload { has_distance, ..Workload::new(SOURCES, 256, RATE) });
    let (head, model, room) = (kemar()?, modelled(Form::Parallel)?, Room::preset("chamber")?);
    let rows = vec![
        row("OpenAL Soft", both, |it| match it.has_distance {
            true => OpenAl::new(&it.inputs)?.in_a_room(room.decay),
            false => OpenAl::new(&it.inputs),
        })?,
        row("convolution", both, |it| renderer(&head, it))?,
        row("parametric", both, |it| renderer(&model, it))?,
    ];
    println!("The plain scene and the real one, at block 256.");
    table(both, rows, 1, 5);
    Ok(())
}
