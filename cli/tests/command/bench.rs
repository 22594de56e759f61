//! What `earfield bench` reports. How fast it is, no test asks.

use crate::rig::{Folder, outcome};

#[test]
fn json_has_the_documented_fields() {
    let outcome = Folder::new().run("bench --engine convolution --sources 3 --block 20 --json");
    let row: serde_json::Value =
        serde_json::from_str(outcome.stdout.lines().next().unwrap()).unwrap();
    assert_eq!(
        (&row["engine"], &row["sources"], &row["block"]),
        (&"convolution".into(), &3.into(), &20.into())
    );
    let number = |field: &str| row[field].as_f64().unwrap();
    assert!(
        0.0 < number("ns_per_source_sample")
            && number("ns_per_source_sample") <= number("ns_median")
    );
    assert!(row["realtime_sources"].is_u64());
}

#[test]
fn a_gpu_engine_reports_its_traffic() {
    let outcome = Folder::new().run("bench --engine parametric-gpu --sources 2 --block 32 --json");
    let row: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert!(
        row["launches_per_block"].as_f64() > Some(0.0)
            && row["bytes_per_block"].as_f64() > Some(0.0),
        "{row}"
    );
}

#[test]
fn a_study_has_the_published_counts_a_plot_and_advice_and_makes_up_no_energy() {
    let folder = Folder::new();
    let mut command = folder.command(
        "bench --preset parallel --engine parametric --threads 1,2 --sources 1 --plot time.svg",
    );
    command.env("EARFIELD_SYSFS", folder.path(""));
    let report = outcome(command).stdout;
    for part in [
        "--threads 2 --block 256",
        "energy: not measured",
        "other hardware",
        ": 32",
        "For the most sources",
        "For the least energy with 1",
    ] {
        assert!(report.contains(part), "{report}");
    }
    assert!(std::fs::read_to_string(folder.path("time.svg")).unwrap().contains("deadline"));
}

#[test]
fn a_power_sensor_gives_sources_a_watt_and_battery_hours() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("class/hwmon/hwmon0")).unwrap();
    folder.write("class/hwmon/hwmon0/power1_input", "4000000");
    let mut command =
        folder.command("bench --engine convolution --sources 2 --block 16 --battery 50");
    command.env("EARFIELD_SYSFS", folder.path(""));
    let report = outcome(command).stdout;
    assert!(
        report.contains("0.00 mJ a block above idle, 0.5 sources a watt, 12.5 hours"),
        "{report}"
    );
}
