//! Names in the system's fonts. `cargo xtask test` installs a font that has these letters.

use egui::{FontId, MissingGlyphPolicy};

use super::crowds::{open, scene};
use super::*;
use crate::Editor;

/// Simplified and traditional Chinese, Japanese with its long vowel mark, and Korean.
const NAMES: [&str; 4] = ["主唱 钢琴", "鋼琴", "ギター、うた", "드럼"];

#[test]
fn chinese_japanese_and_korean_names_get_their_letters_from_one_copy_of_a_font() {
    let tracks = scene(NAMES.len() + 1);
    let mut windows = [0, 1].map(|index| open(&tracks[index], Editor::USUAL_SIZE));
    // No font has the last, a noncharacter. It stays a box, and must not hold up the others.
    for (track, name) in tracks.iter().zip(NAMES.into_iter().chain(["\u{10ffff}"])) {
        track.track.host.change_track_info(|info| info.name = name.into());
    }
    let fonts = windows.each_mut().map(|user| {
        let (context, font) = (user.0.ctx.clone(), FontId::proportional(13.5));
        context.set_missing_glyph_policy(MissingGlyphPolicy::Tofu);
        let deadline = Instant::now() + Duration::from_secs(60);
        user.0.step();
        while !context.fonts_mut(|fonts| fonts.has_glyphs(&font, &NAMES.concat())) {
            assert!(Instant::now() < deadline, "is fonts-wqy-microhei installed?");
            std::thread::sleep(Duration::from_millis(10));
            user.0.step();
        }
        context.fonts(|fonts| fonts.definitions().font_data.clone())
    });
    let built_in = egui::FontDefinitions::default().font_data;
    let (name, font) = fonts[0].iter().find(|(name, _)| !built_in.contains_key(*name)).unwrap();
    assert!(std::ptr::eq(font.bytes(), fonts[1][name].bytes()));
}
