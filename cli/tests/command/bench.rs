//! What `earfield bench` reports. How fast it is, no test asks.

use crate::rig::Folder;

#[test]
fn json_has_the_documented_fields() {
    let outcome = Folder::new().run("bench --engine convolution --sources 3 --block 100 --json");
    let row: serde_json::Value =
        serde_json::from_str(outcome.stdout.lines().next().unwrap()).unwrap();
    assert_eq!(
        (&row["engine"], &row["sources"], &row["block"]),
        (&"convolution".into(), &3.into(), &100.into())
    );
    let number = |field: &str| row[field].as_f64().unwrap();
    assert!(
        0.0 < number("ns_per_source_sample")
            && number("ns_per_source_sample") <= number("ns_median")
    );
    assert!(row["realtime_sources"].is_u64());
}
