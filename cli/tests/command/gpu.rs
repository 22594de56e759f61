//! The GPU engines from the command line, with and without OpenCL.

use std::process::Command;

use earfield_measure::noise;

use crate::rig::{Folder, Outcome, RATE, outcome};

/// Earfield loads OpenCL by name, which passes by the library that oclgrind preloads.
const OCLGRIND: &str = "/usr/lib/oclgrind/liboclgrind-rt.so";

fn with_scene() -> Folder {
    let folder = Folder::new();
    folder.write_wav("noise.wav", RATE, &[noise(1, 500)]);
    let source = "[[source]]\nfile = 'noise.wav'\ngain_db = -9\npath = [{ time = 0 }, { time = 1, azimuth = 300 }]\n";
    folder.write("scene.toml", source.repeat(3));
    folder
}

#[test]
fn a_gpu_render_is_its_twins_with_the_latency_removed() {
    let folder = with_scene();
    for (twin, devices) in [("convolution", "0,1"), ("parametric", "1")] {
        let ears = folder
            .render(&format!("scene.toml --block 101 --engine {twin}-gpu --device {devices}"));
        assert!(
            ears.difference_db(
                &folder.render(&format!("scene.toml --block 101 --engine {twin} --threads 2"))
            ) < -100.0
        );
    }
    folder.assert_fails(
        "render scene.toml -o out.wav --engine convolution-gpu --device 9",
        &["no OpenCL device 9"],
    );
}

#[test]
fn devices_are_listed_with_what_auto_would_choose() {
    let report: serde_json::Value =
        serde_json::from_str(&Folder::new().run("devices --sources 1 --json").stdout).unwrap();
    assert_eq!(
        (&report["devices"][1]["index"], &report["auto"]["engine"]),
        (&1.into(), &"convolution".into())
    );
    assert!(report["auto"]["reason"].as_str().unwrap().contains("of the block time"));
}

#[test]
fn without_opencl_auto_plays_and_a_named_gpu_engine_says_what_to_install() {
    let folder = with_scene();
    // No driver; and then no loader either, since a file that is no library stands in its way.
    folder.write("broken/libOpenCL.so", "");
    folder.write("broken/libOpenCL.so.1", "");
    for libraries in ["", "broken"] {
        let run = |arguments: &str| {
            let mut command = folder.command(arguments);
            command
                .env("OCL_ICD_VENDORS", folder.path(""))
                .env("LD_LIBRARY_PATH", folder.path(libraries));
            outcome(command)
        };
        assert_eq!(run("render scene.toml -o out.wav").code, Some(0));
        let Outcome { code, stderr, .. } =
            run("render scene.toml -o out.wav --engine parametric-gpu");
        assert!(
            code == Some(1) && stderr.contains("install") && stderr.contains("ocl-icd-libopencl1"),
            "{stderr}"
        );
        let Outcome { code, stdout, .. } = run("devices");
        assert!(code == Some(0) && stdout.contains("no OpenCL device"), "{stdout}");
    }
}

/// Renders the scene with Mesa's drivers beside PoCL, all on the processor.
fn with_drivers(folder: &Folder, drivers: &[&str], arguments: &str) -> Outcome {
    let vendors = format!("{} drivers", drivers.len());
    for (place, driver) in drivers.iter().enumerate() {
        let file = std::fs::read(format!("/etc/OpenCL/vendors/{driver}.icd")).unwrap();
        folder.write(&format!("{vendors}/{place}.icd"), file);
    }
    let mut command = folder.command(arguments);
    command.env("OCL_ICD_VENDORS", folder.path(&vendors)).envs([
        ("LP_CL", "1"),
        ("RUSTICL_ENABLE", "llvmpipe"),
        ("OCL_ICD_PLATFORM_SORT", "none"),
    ]);
    outcome(command)
}

fn assert_like(folder: &Folder, twin: &str) {
    let heard = folder.read_wav("gpu.wav").0;
    assert!(heard.difference_db(&folder.render(&format!("scene.toml --engine {twin}"))) < -100.0);
}

#[test]
fn a_device_that_cannot_build_the_kernels_is_skipped_with_its_reason() {
    let folder = with_scene();
    for twin in ["convolution", "parametric"] {
        // Mesa's Clover has only OpenCL 1.1.
        let render = format!("render scene.toml -o gpu.wav --engine {twin}-gpu");
        let Outcome { code, stderr, .. } = with_drivers(&folder, &["mesa"], &render);
        assert!(code == Some(1) && stderr.contains("failed to build"), "{stderr}");
        // In one of the two orders, the loader lists Clover first.
        let skips = [["mesa", "pocl"], ["pocl", "mesa"]].map(|drivers| {
            let Outcome { code, stderr, .. } = with_drivers(&folder, &drivers, &render);
            assert_eq!(code, Some(0), "{stderr}");
            assert_like(&folder, twin);
            stderr.contains("skipped (OpenCL on llvmpipe")
        });
        assert!(skips[0] != skips[1], "{twin}");
        if twin == "convolution" {
            let Outcome { code, stderr, .. } =
                with_drivers(&folder, &["mesa", "pocl"], &(render + " --device 0,1,2"));
            assert!(code == Some(0) && stderr.contains("skipped (OpenCL on llvmpipe"), "{stderr}");
            assert_like(&folder, twin);
        }
    }
}

#[test]
fn both_engines_play_on_rusticl() {
    let folder = with_scene();
    for twin in ["convolution", "parametric"] {
        let render = format!("render scene.toml -o gpu.wav --engine {twin}-gpu");
        let Outcome { code, stderr, .. } = with_drivers(&folder, &["rusticl"], &render);
        assert!(code == Some(0) && !stderr.contains("processor"), "{stderr}");
        assert_like(&folder, twin);
    }
}

#[test]
fn small_work_groups_play_or_are_named() {
    let folder = with_scene();
    for (twin, items, plays) in
        [("convolution", "6", true), ("parametric", "32", true), ("parametric", "16", false)]
    {
        let mut command =
            folder.command(&format!("render scene.toml -o gpu.wav --engine {twin}-gpu"));
        command.env("POCL_MAX_WORK_GROUP_SIZE", items);
        let Outcome { code, stderr, .. } = outcome(command);
        assert_eq!(
            (code == Some(0), stderr.contains("hold 16 items, and need 32")),
            (plays, !plays),
            "{stderr}"
        );
        assert_like(&folder, twin);
    }
}

#[test]
fn too_little_local_memory_is_named() {
    let (folder, mut command) = (with_scene(), Command::new("oclgrind"));
    command.args(["--local-mem-size", "1024", env!("CARGO_BIN_EXE_earfield")]);
    command.args("render scene.toml -o gpu.wav --engine convolution-gpu".split(' '));
    command.current_dir(folder.path("")).env("OPENCL_DYLIB_PATH", OCLGRIND);
    let Outcome { code, stderr, .. } = outcome(command);
    assert!(code == Some(1) && stderr.contains("1024 bytes of local memory"), "{stderr}");
}

#[test]
fn a_large_scene_on_every_core_is_the_same_as_on_one() {
    let folder = with_scene();
    let source = |number| {
        format!(
            "[[source]]\nfile = 'noise.wav'\nazimuth = {number}\ndistance = {}\n",
            0.3 + number as f32 / 50.0
        )
    };
    folder.write("scene.toml", (0..170).map(source).collect::<String>());
    let [all, one] =
        ["", " --threads 1"].map(|flag| folder.render(&format!("scene.toml --room studio{flag}")));
    assert!(all.difference_db(&one) < -120.0);
    // Another order of sums shows that there was another thread.
    assert_eq!(all != one, std::thread::available_parallelism().unwrap().get() > 1);
}

#[test]
fn the_kernels_are_clean_under_oclgrind() {
    let folder = with_scene();
    for flags in [
        "convolution-gpu",
        "convolution-gpu --raw",
        "parametric-gpu",
        "parametric-gpu --form chain",
    ] {
        let mut command = Command::new("oclgrind");
        command.args([
            "--data-races",
            "--check-api",
            "--inst-counts",
            env!("CARGO_BIN_EXE_earfield"),
        ]);
        command.args(
            format!("render scene.toml -o checked.wav --block 250 --engine {flags}").split(' '),
        );
        command.current_dir(folder.path("")).env("OPENCL_DYLIB_PATH", OCLGRIND);
        let Outcome { code, stdout, stderr } = outcome(command);
        assert!(
            stdout.contains("Instructions executed for kernel"),
            "oclgrind must be what ran them"
        );
        let findings: Vec<_> =
            stderr.lines().filter(|line| !line.contains("the peak is")).collect();
        assert_eq!((code, findings), (Some(0), vec![]), "{flags}");
        let twin = folder
            .render(&format!("scene.toml --block 250 --engine {}", flags.replace("-gpu", "")));
        let checked = folder.read_wav("checked.wav").0;
        // In motion a chain and its expansion differ a little.
        assert!(
            checked.difference_db(&twin) < if flags.contains("chain") { -30.0 } else { -80.0 },
            "{flags}"
        );
    }
}
