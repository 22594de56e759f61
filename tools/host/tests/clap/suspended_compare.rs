//! The Compare tab in hosts that have stopped processing the plugin.

use earfield_host::{Call, EditorWindow, Format, Plugin, Product, Profile, Suspension};

use crate::closed_editor::{COMPARE_BUTTON, COMPARE_TAB, click};
use crate::editor::find_puck;
use crate::rig::*;

/// Whether the tabs, at the bottom right, have text in the colour of a warning.
fn shows_a_warning(window: &EditorWindow) -> bool {
    let pixels = window.pixels().unwrap();
    let rows = pixels.chunks(window.size.0.into()).take(730).skip(460);
    rows.flat_map(|row| &row[690..])
        .any(|&[red, green, blue]| red > 200 && green > 150 && blue < 110)
}

#[test]
fn compare_asks_a_clap_host_to_process_and_warns_until_blocks_come() {
    if !is_alone_on_a_screen() {
        return;
    }
    for (format, product, suspension) in [
        (Format::Clap, Product::Earfield, Suspension::StopsProcessing),
        (Format::Clap, Product::Track, Suspension::Deactivates),
        (Format::Vst3, Product::Track, Suspension::SkipsBlocks),
        (Format::Vst3, Product::Earfield, Suspension::Deactivates),
    ] {
        let mut plugin = Plugin::create(product, Profile { suspension, ..Profile::plain(format) });
        plugin.start(RATE, 256);
        plugin.suspend();
        plugin.open_editor();
        wait_until(|| find_puck(plugin.window()).is_some());
        click(COMPARE_TAB);
        plugin.idle();
        assert_eq!(plugin.count(Call::RequestProcess), 0);

        click(COMPARE_BUTTON);
        wait_until(|| shows_a_warning(plugin.window()));
        if format == Format::Clap {
            wait_until(|| plugin.idle().contains(&Call::RequestProcess));
        }
        wait_until(|| {
            let [left, _] = plugin.play(&[0.0; 4096]);
            left.iter().any(|sample| sample.abs() > 0.01) && !shows_a_warning(plugin.window())
        });
    }
}
