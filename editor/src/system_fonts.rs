//! The system's fonts, for names with letters that the built-in fonts lack, such as Chinese, Japanese and Korean.
//!
//! Nothing is read until egui misses a letter. A thread then looks through the installed fonts, so no frame waits, and
//! the letter is a box until the thread has found a font. All windows of the process share one copy of each font.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use earfield_project::sync::locked;
use egui::{
    Context, FallbackRequest, FontData, FontFamily, FontInsert, FontPriority, InsertFontFamily,
};
use fontdb::{Database, FaceInfo, Style, Weight};
use skrifa::{FontRef, MetadataProvider};

/// How often a window looks whether the search has ended.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// The usual sans-serif families of Linux and Windows, after the starts of the locales that they are for. The languages
/// share most ideographs but draw them differently, so the user's own language comes first.
const USUAL_FAMILIES: [(&[&str], [&str; 2]); 4] = [
    (&["zh-CN", "zh-SG", "zh-Hans"], ["Noto Sans CJK SC", "Microsoft YaHei"]),
    (&["zh-TW", "zh-HK", "zh-MO", "zh-Hant"], ["Noto Sans CJK TC", "Microsoft JhengHei"]),
    (&["ja"], ["Noto Sans CJK JP", "Yu Gothic UI"]),
    (&["ko"], ["Noto Sans CJK KR", "Malgun Gothic"]),
];

static SEARCH: Mutex<Search> = Mutex::new(Search {
    missed: BTreeSet::new(),
    waiting: Vec::new(),
    is_running: false,
    found: Vec::new(),
});

/// What the windows and the searching thread share.
struct Search {
    /// Every letter that has been missed, so that one which no font has is searched for only once.
    missed: BTreeSet<char>,
    /// The letters that the thread has yet to take.
    waiting: Vec<char>,
    is_running: bool,
    found: Vec<FontInsert>,
}

/// Call once for each window.
pub fn watch(context: &Context) {
    context.add_font_provider(Arc::new(|request: &FallbackRequest| {
        request.cluster.chars().take(1).for_each(search_for);
        None
    }));
}

/// Call at the end of each frame. Gives the window the fonts found so far.
pub fn install(context: &Context) {
    let (found, is_running) = {
        let search = locked(&SEARCH);
        (search.found.clone(), search.is_running)
    };
    for font in found {
        if !context.fonts(|fonts| fonts.definitions().font_data.contains_key(&font.name)) {
            context.add_font(font);
            context.request_repaint();
        }
    }
    if is_running {
        context.request_repaint_after(POLL_INTERVAL);
    }
}

fn search_for(letter: char) {
    let mut search = locked(&SEARCH);
    if search.missed.insert(letter) {
        search.waiting.push(letter);
        let thread = std::thread::Builder::new().name("earfield fonts".into());
        search.is_running = search.is_running || thread.spawn(search_for_waiting_letters).is_ok();
    }
}

/// The thread's job. The list of installed fonts is dropped with the thread.
fn search_for_waiting_letters() {
    let mut installed = None;
    while let Some(letter) = next_letter() {
        let installed = installed.get_or_insert_with(|| {
            let mut installed = Database::new();
            installed.load_system_fonts();
            installed
        });
        let font = find(installed, letter, &sys_locale::get_locale().unwrap_or_default());
        locked(&SEARCH).found.extend(font);
    }
}

/// A waiting letter that no font found so far has. With none left, the search ends.
fn next_letter() -> Option<char> {
    let Search { waiting, is_running, found, .. } = &mut *locked(&SEARCH);
    let is_found =
        |letter| found.iter().any(|font| draws(font.data.bytes(), font.data.index, letter));
    waiting.retain(|&letter| !is_found(letter));
    *is_running = !waiting.is_empty();
    waiting.pop()
}

fn find(installed: &Database, letter: char, locale: &str) -> Option<FontInsert> {
    let mut faces: Vec<_> = installed.faces().collect();
    faces.sort_by_cached_key(|face| rank(face, locale));
    faces.into_iter().find_map(|face| {
        let copy = |bytes: &[u8], index| draws(bytes, index, letter).then(|| bytes.to_vec());
        let data =
            FontData::from_blob(Arc::new(installed.with_face_data(face.id, copy)??), face.index);
        let families = [FontFamily::Proportional, FontFamily::Monospace]
            .map(|family| InsertFontFamily { family, priority: FontPriority::Lowest });
        Some(FontInsert::new(
            &format!("{} for {letter}", face.post_script_name),
            data,
            families.into(),
        ))
    })
}

/// Lower is better: a usual family, and then the plainest style.
fn rank(face: &FaceInfo, locale: &str) -> impl Ord + use<> {
    let is_of =
        |families: &[&str]| face.families.iter().any(|(name, _)| families.contains(&&**name));
    let usual = USUAL_FAMILIES.iter().enumerate().find(|(_, (_, families))| is_of(families));
    let order = usual.map_or(usize::MAX, |(order, (locales, _))| {
        if locales.iter().any(|start| locale.starts_with(start)) { 0 } else { 1 + order }
    });
    let weight = face.weight.0.abs_diff(Weight::NORMAL.0);
    (order, face.style != Style::Normal, weight, face.monospaced, face.post_script_name.clone())
}

/// Whether the face at `index` in a font file has an outline for `letter`. egui draws no bitmap fonts.
fn draws(file: &[u8], index: u32, letter: char) -> bool {
    FontRef::from_index(file, index).is_ok_and(|font| {
        let glyph = font.charmap().map(letter).filter(|&glyph| glyph != skrifa::GlyphId::NOTDEF);
        glyph.is_some_and(|glyph| font.outline_glyphs().get(glyph).is_some())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_users_language_chooses_among_the_usual_families_and_a_plain_style_comes_first() {
        let face = |family: &str, weight| FaceInfo {
            id: fontdb::ID::dummy(),
            source: fontdb::Source::File(family.into()),
            index: 0,
            families: vec![(family.into(), fontdb::Language::English_UnitedStates)],
            post_script_name: family.into(),
            style: Style::Normal,
            weight,
            stretch: Default::default(),
            monospaced: false,
        };
        let faces = [
            face("Brush", Weight::NORMAL),
            face("Yu Gothic UI", Weight::BOLD),
            face("Yu Gothic UI", Weight::NORMAL),
            face("Microsoft JhengHei", Weight::NORMAL),
            face("Microsoft YaHei", Weight::NORMAL),
        ];
        let best = |locale| (0..faces.len()).min_by_key(|&index| rank(&faces[index], locale));
        assert_eq!(["ja-JP", "zh-TW", "zh-CN", "de-DE"].map(best), [2, 3, 4, 4].map(Some));
    }
}
