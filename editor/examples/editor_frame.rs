//! Times the editor. `cargo xtask bench editor` runs it.

fn main() {
    let frames = earfield_editor::frame_milliseconds();
    println!("\n== editor");
    for (stage, name) in ["to lay out", "to turn into triangles"].into_iter().enumerate() {
        let mut times: Vec<f64> = frames.iter().map(|frame| frame[stage]).collect();
        let [median, slow] =
            [50.0, 99.0].map(|percent| earfield_dsp::percentile(&mut times, percent));
        println!(
            "a frame with 64 moving sources takes {median:.2} ms {name} (99th percentile {slow:.2} ms)"
        );
    }
}
