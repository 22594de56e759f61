//! A model of the engines' speed on ARM cores that are not at hand.
//!
//! qemu traces the aarch64 instructions of one block, and `llvm-mca` runs the trace through its model of a
//! core's pipelines. The bound is the time that the vector arithmetic alone needs of them. The model knows no
//! caches and no wrong predictions, and the trace leaves out the C library.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{arm, setup};

/// With their clocks in a Raspberry Pi 4 and 5, in Hz. LLVM takes an A76 for an A57, but has a model of the N1,
/// which has the same pipelines.
const CORES: [(&str, f64); 2] = [("cortex-a72", 1.5e9), ("neoverse-n1", 2.4e9)];
/// Parts of the names of the functions that play. Tracing those that prepare a head would take minutes.
const TRACED: [&str; 7] = [
    "mark_trace",
    "dsp::renderer",
    "dsp::engine",
    "dsp::space",
    "dsp::geometry",
    "dsp::simd",
    "fearless_simd",
];
/// The share of a trace's instructions from which a loop is listed.
const HOT_SHARE: f64 = 0.04;

/// The traced functions' instructions, by address.
struct Code {
    instructions: BTreeMap<u64, String>,
    /// As qemu takes them.
    ranges: Vec<String>,
    mark: u64,
}

impl Code {
    fn of(program: &Path) -> Result<Self> {
        let listing = output(
            Command::new("llvm-objdump-19").args(["-dC", "--no-show-raw-insn"]).arg(program),
        )?;
        let mut code = Self { instructions: BTreeMap::new(), ranges: Vec::new(), mark: 0 };
        for (name, body) in listing.split("\n\n").filter_map(|function| function.split_once('\n')) {
            let own: BTreeMap<u64, String> = body.lines().filter_map(instruction).collect();
            if let Some((first, last)) = own.keys().next().zip(own.keys().next_back())
                && TRACED.iter().any(|part| name.contains(part))
            {
                code.mark = if name.contains(TRACED[0]) { *first } else { code.mark };
                code.ranges.push(format!("{first:#x}..{last:#x}"));
                code.instructions.extend(own);
            }
        }
        Ok(code)
    }

    /// What runs from `start`: up to a branch, unless qemu went on at `next` before that.
    fn run(&self, start: u64, next: u64) -> Vec<&str> {
        let mut run = Vec::new();
        for (&address, text) in self.instructions.range(start..) {
            if (address == next && address != start) || run.last().copied().is_some_and(is_branch) {
                break;
            }
            run.push(&text[..]);
        }
        run
    }
}

/// A line of the listing as `llvm-mca` takes it, which would charge a call 100 cycles.
fn instruction(line: &str) -> Option<(u64, String)> {
    let (address, text) = line.split_once(':')?;
    let text = text.split("//").next()?.trim().replace('\t', " ");
    let text = match text.split_once(" <") {
        _ if text.starts_with("bl ") || text.starts_with("blr ") => "b 0".into(),
        Some((with_target, _)) => format!("{} 0", with_target.rsplit_once(' ')?.0),
        None => text,
    };
    Some((u64::from_str_radix(address.trim(), 16).ok()?, text))
}

fn is_branch(text: &str) -> bool {
    ["b ", "b.", "br ", "ret", "cbz", "cbnz", "tbz", "tbnz"]
        .iter()
        .any(|start| text.starts_with(start))
}

fn is_arithmetic(text: &&str) -> bool {
    ["fadd v", "fsub v", "fmul v", "fmla v", "fmls v"].iter().any(|start| text.starts_with(start))
}

fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("{command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

/// The number after `label` in the report on `repeats` of `instructions`.
fn modelled(core: &str, instructions: &[&str], repeats: usize, label: &str) -> Result<f64> {
    let file = arm::folder().join("trace.s");
    fs::write(&file, instructions.join("\n") + "\n")?;
    let options = format!(
        "-mtriple=aarch64 -mcpu={core} -iterations={repeats} -all-views=false -summary-view"
    );
    let report = output(Command::new("llvm-mca-19").args(options.split(' ')).arg(file))?;
    Ok(report
        .lines()
        .find_map(|line| line.strip_prefix(label))
        .context("llvm-mca said nothing")?
        .trim()
        .parse()?)
}

/// The cycles for one of `repeats` of `instructions`, and their ratio to the bound.
fn cycles(core: &str, instructions: &[&str], repeats: usize) -> Result<(f64, f64)> {
    let cycles = modelled(core, instructions, repeats, "Total Cycles:")? / repeats as f64;
    let arithmetic: Vec<&str> = instructions.iter().copied().filter(is_arithmetic).collect();
    Ok((cycles, cycles / modelled(core, &arithmetic, 1, "Block RThroughput:")?))
}

pub fn model() -> Result<()> {
    setup::debian_packages(&["llvm-19", "qemu-user"], "to trace and model aarch64 code")?;
    let (program, log) = (arm::traced_program()?, arm::folder().join("trace.log"));
    let code = Code::of(&program)?;
    let options = ["-d", "exec,nochain", "-dfilter", &code.ranges.join(","), "-D"];
    let engines = output(arm::emulator().args(options).arg(&log).arg(&program))?;
    let address = |line: &str| u64::from_str_radix(line.split('/').nth(1)?, 16).ok();
    let starts: Vec<u64> = fs::read_to_string(&log)?.lines().filter_map(address).collect();
    fs::remove_file(log)?;
    for (line, starts) in
        engines.lines().zip(starts.split(|&start| start == code.mark).skip(1).step_by(2))
    {
        let [engine, samples, rate] = line.split(' ').collect::<Vec<_>>()[..] else { continue };
        let runs: Vec<_> =
            starts.windows(2).map(|pair| (pair[0], code.run(pair[0], pair[1]))).collect();
        let trace: Vec<&str> = runs.iter().flat_map(|run| run.1.clone()).collect();
        for (core, hz) in CORES {
            let (cycles, ratio) = cycles(core, &trace, 1)?;
            let each = cycles / samples.parse::<f64>()?;
            let sources = hz / rate.parse::<f64>()? / each;
            println!(
                "{engine}, {core}: {each:.1} cycles a sample, {ratio:.2} times the bound, {sources:.0} sources"
            );
        }
        print_hot_loops(&runs, trace.len())?;
    }
    Ok(())
}

fn print_hot_loops(runs: &[(u64, Vec<&str>)], all: usize) -> Result<()> {
    let mut counts = HashMap::new();
    runs.iter().for_each(|run| *counts.entry(run).or_insert(0) += run.1.len());
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| usize::MAX - count);
    for ((start, run), count) in counts {
        let share = count as f64 / all as f64;
        if share >= HOT_SHARE && run.iter().any(is_arithmetic) {
            let spills = run.iter().filter(|text| text.contains("[sp")).count();
            let [a72, a76] = [cycles(CORES[0].0, run, 50)?.1, cycles(CORES[1].0, run, 50)?.1];
            println!(
                "  {start:#x}: {:2.0} % of the instructions; {spills} of its {} use the stack; {a72:.2} and {a76:.2} times the bound",
                100.0 * share,
                run.len()
            );
        }
    }
    Ok(())
}
