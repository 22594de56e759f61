//! A scene of many tracks: solo, clip lights, the list's order, and the panner's labels.

use SourceControl::{Azimuth, Distance, Elevation, Gain, Solo, Width};
use earfield_project::mix::MixProcessor;
use earfield_project::parameters::Edit;
use earfield_project::playing::{Processor, Transport};
use earfield_project::scene::TrackInstance;
use egui::{Color32, Rect, Shape};

use super::*;
use crate::{Editor, Subject, theme};

pub fn scene(count: usize) -> Vec<TrackInstance> {
    let registry = Default::default();
    (0..count).map(|_| TrackInstance::new(&registry)).collect()
}

pub fn open(instance: &TrackInstance, size: [f32; 2]) -> User<Editor> {
    let (editor, mut is_open) = (Editor::new(Subject::Track(instance.track.clone())), false);
    let show = move |ui: &mut egui::Ui, editor: &mut Editor| {
        if !std::mem::replace(&mut is_open, true) {
            editor.open(ui.ctx());
        }
        editor.show(ui);
    };
    let builder = Harness::builder().with_size(size).with_step_dt(1.0 / 60.0).with_max_steps(400);
    let mut user = User(builder.build_ui_state(show, editor));
    user.0.run_steps(4);
    user
}

/// What the track's host is told: each gesture's parameter and last value.
pub fn gestures(instance: &TrackInstance) -> Vec<String> {
    let (parameters, mut ended) = (&instance.track.host.parameters, Vec::new());
    parameters.send_edits(|index, edit| {
        let parameter = &parameters.all()[index];
        if let Edit::End = edit {
            ended.push(format!("{} {}", parameter.name(), parameter.row.text(parameter.value())));
        }
    });
    ended
}

impl User<Editor> {
    /// The texts that were painted left of the list, with the bounds of their ink and their colours.
    fn panner_texts(&self) -> Vec<(String, Rect, Color32)> {
        let list_left = self.0.ctx.content_rect().right() - crate::SIDE_WIDTH;
        let texts = self.0.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
            Shape::Text(text) if clipped.clip_rect.right() <= list_left + 1.0 => {
                let colour = text.galley.job.sections.first()?.format.color;
                Some((text.galley.text().to_owned(), text.visual_bounding_rect(), colour))
            }
            _ => None,
        });
        let mut texts = Vec::from_iter(texts);
        // A puck's number is drawn twice, to look bold.
        texts.dedup_by(|a, b| a.0 == b.0 && a.1.min.distance(b.1.min) < 0.5);
        texts
    }

    /// The numbers of the rows that are wholly in sight, from the top.
    fn rows(&self) -> Vec<usize> {
        let (top, bottom) = (self.at("Undo").y + 35.0, self.at("More controls").y - 22.0);
        let mut rows = Vec::from_iter((1..=32).filter_map(|number| {
            let y = self
                .0
                .query_all_by_label(&format!("Select source {number}"))
                .next()?
                .rect()
                .center()
                .y;
            (top..bottom).contains(&y).then_some((y as usize, number))
        }));
        rows.sort_unstable();
        rows.into_iter().map(|(_, number)| number).collect()
    }
}

#[test]
fn a_solo_dims_the_other_tracks_in_every_editor_and_one_click_clears_solos_that_are_out_of_sight() {
    let tracks = scene(32);
    for (index, name, azimuth) in [(1, "Bass", 90.0), (30, "Choir", -90.0)] {
        tracks[index].track.host.change_track_info(|info| info.name = name.into());
        tracks[index].track.source[Azimuth].set(azimuth);
    }
    let [mut first, mut last] = [0, 31].map(|index| open(&tracks[index], Editor::USUAL_SIZE));
    let bright = |user: &mut User<Editor>| {
        user.0.run_steps(2);
        let texts = user.panner_texts();
        ["Bass", "Choir"].map(|name| texts.iter().any(|it| it.0 == name && it.2 == theme::TEXT))
    };
    assert!(bright(&mut first) == [true; 2] && !first.finds("Clear solo"));

    last.0.get_all_by_label("Solo").nth_back(1).unwrap().click();
    assert_eq!([bright(&mut last), bright(&mut first)], [[false, true]; 2]);
    assert_eq!(gestures(&tracks[30]), ["Solo On"]);
    tracks[20].track.source[Solo].set(1.0);
    assert!(!first.finds("Select source 21") && !first.finds("Select source 31"));
    first.click("Clear solo");
    assert!([20, 30].iter().all(|&index| gestures(&tracks[index]) == ["Solo Off"]));
    assert!(bright(&mut last) == [true; 2] && !last.finds("Clear solo"));
}

#[test]
fn an_edit_is_a_gesture_for_each_selected_tracks_host_but_the_top_bars_bypass_is_the_tracks_own() {
    let tracks = scene(5);
    for (instance, place) in tracks.iter().zip([0, 4, 1, 2, 3]) {
        instance.track.host.change_track_info(|info| info.index = Some(place));
    }
    let mut user = open(&tracks[0], Editor::USUAL_SIZE);
    user.hold(Modifiers::SHIFT);
    user.click("Select source 4");
    user.hold(Modifiers::NONE);
    let assert_told = |told: &[&str], numbers: &[usize]| {
        for (instance, number) in tracks.iter().zip(1..) {
            assert_eq!(gestures(instance), if numbers.contains(&number) { told } else { &[] });
        }
    };
    user.type_into("Room Send", "-6");
    assert_told(&["Room Send -6.0 dB"], &[1, 3, 4]);
    user.click("Undo");
    assert_told(&["Room Send 0.0 dB"], &[1, 3, 4]);
    user.click("Bypass");
    assert_told(&["Bypass On"], &[1]);
    assert!(user.finds("Source 1 has Bypass on") && !user.finds("Source 3 has Bypass on"));

    ["Bypass", "More controls"].into_iter().for_each(|label| user.click(label));
    assert_told(&["Bypass Off"], &[1]);
    user.0.get_all_by_label("Bypass").next_back().unwrap().click();
    user.0.run_steps(3);
    assert_told(&["Bypass On"], &[1, 3, 4]);
    assert_eq!(tracks[2].track.source[Gain].value(), 0.0);
}

#[test]
fn a_clip_light_stays_on_until_it_is_clicked_and_one_out_of_sight_is_counted() {
    let tracks = scene(32);
    let play = |index: usize, peak: f32| {
        let no_sources = std::iter::empty::<(usize, &[&[f32]], f32)>();
        tracks[index].track.meters.latch_clips(no_sources, [&[0.0], &[-peak]]);
    };
    [(1, 1.01), (1, 0.0), (2, 1.0), (30, 2.0)]
        .into_iter()
        .for_each(|(index, peak)| play(index, peak));
    let mut user = open(&tracks[0], Editor::USUAL_SIZE);
    assert!(user.finds("Source 2 clipped") && user.finds("Source 3 clip light"));
    user.click("Source 2 clipped");
    assert!(user.finds("Source 2 clip light"));
    user.click("Clear clip lights");
    assert!(!tracks[30].track.meters.has_clipped.load(Relaxed) && !user.finds("Clear clip lights"));
}

#[test]
fn a_mixs_source_lights_its_clip_light_after_its_gain_with_no_editor_open() {
    let mut user = User::new(&[0.0; 4]);
    let mix = user.0.state().mix.clone();
    assert!(!mix.host.is_editor_open());
    for (number, control, plain) in [(2, Gain, 6.0), (3, Gain, -6.0), (4, SourceControl::Mute, 1.0)]
    {
        user.0.state().automate(&user.source(number)[control], plain);
    }
    let stream =
        Stream { channels: 8, sample_rate: 48_000.0, longest_block: 64, is_offline: false };
    let inputs = [1.0, -1.0, 0.0, -0.6, 1.9, 0.0, 5.0, 5.0]
        .map(|peak| Vec::from_iter((0..64).map(|index| if index == 63 { peak } else { 0.0 })));
    let (inputs, [mut left, mut right]) = (inputs.each_ref().map(Vec::as_slice), [[0.0; 64]; 2]);
    MixProcessor::new(&mix, stream).process(&inputs, [&mut left, &mut right], Transport::default());
    user.0.run_steps(2);
    let has_clipped = [1, 2, 3, 4].map(|number| user.finds(&format!("Source {number} clipped")));
    assert_eq!(has_clipped, [false, true, false, false]);
}

#[test]
fn the_list_is_in_the_hosts_order_and_opens_on_the_editors_own_track() {
    let tracks = scene(32);
    for size in [Editor::USUAL_SIZE, Editor::SMALLEST_SIZE] {
        for own in [1, 7, 12, 32] {
            assert!(open(&tracks[own - 1], size).rows().contains(&own), "{own} at {size:?}");
        }
    }
    // The host tells the order only after the window has opened, and never that of the second track.
    let mut user = open(&tracks[0], Editor::USUAL_SIZE);
    for (index, instance) in tracks.iter().enumerate().filter(|(index, _)| *index != 1) {
        instance.track.host.change_track_info(|info| info.index = Some(100 - 3 * index));
    }
    user.0.run_steps(3);
    assert!(user.rows().ends_with(&[4, 3, 1, 2]), "{:?}", user.rows());
    assert!(user.0.run() < 3, "the list is at rest");

    user.send(Event::PointerMoved(user.at("Select source 3")));
    user.send(Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta: vec2(0.0, 2000.0),
        phase: TouchPhase::Move,
        source: egui::MouseWheelSource::Wheel,
        modifiers: Modifiers::NONE,
    });
    user.0.run_steps(60);
    assert!(user.rows().starts_with(&[32, 31]), "{:?}", user.rows());
    tracks[11].track.source[Azimuth].set(90.0);
    user.0.run_steps(2);
    user.click("From above: source 12");
    user.0.run_steps(2);
    assert!(user.rows().contains(&12));
}

#[test]
fn more_takes_no_rows_from_the_list_and_a_tab_folds_it() {
    let tracks = scene(32);
    let mut user = open(&tracks[0], Editor::SMALLEST_SIZE);
    let before = (user.rows(), user.at("More controls"));
    user.click("More controls");
    user.0.run_steps(3);
    assert_eq!((user.rows(), user.at("More controls")), before);
    tracks[0].track.source[SourceControl::Path].set(7.0);
    user.0.run_steps(3);
    for label in ["Roll-off", "Offset Z", "Reset the path", "Path Phase"] {
        let place = user.at(label);
        assert!(
            place.x < 870.0 && place.y < user.at("Start with Dry").y - 50.0,
            "{label} is cut off"
        );
    }
    user.click("Room");
    user.0.run_steps(3);
    assert!(user.finds("hall") && user.0.query_all_by_label("Roll-off").next().is_none());
}

#[test]
fn no_words_in_the_panner_cover_each_other_wherever_the_tracks_are() {
    let (tracks, mut random) = (scene(32), fastrand::Rng::with_seed(24));
    for size in [Editor::SMALLEST_SIZE, Editor::USUAL_SIZE] {
        let mut user = open(&tracks[0], size);
        for case in 0..30 {
            // From all at one place, through clusters, to all over the sphere.
            let scatter = [0.0, 0.03, 0.1, 0.3, 1.0][case % 5];
            let middle = [(); 3].map(|()| random.f32());
            for instance in &tracks {
                let name =
                    "Wide backing vocals, doubled, take 12"[..random.usize(1..38)].to_owned();
                instance.track.host.change_track_info(|info| info.name = name);
                let source = &instance.track.source;
                for (control, middle) in [Azimuth, Elevation, Distance].into_iter().zip(middle) {
                    let share = middle + scatter * (random.f32() - middle);
                    source[control].set(control.row().to_plain(share));
                }
                source[Width].set(180.0 * random.f32());
                source[Solo].set(f32::from(case % 2 == 1 && random.bool()));
            }
            user.0.state_mut().session.selected =
                (0..=case % 4).map(|_| random.usize(..32)).collect();
            user.0.run_steps(2);
            let texts = user.panner_texts();
            assert!(texts.iter().any(|text| text.0.starts_with('W')), "case {case}: {texts:?}");
            for (index, (text, ink, _)) in texts.iter().enumerate() {
                let covered = texts[..index]
                    .iter()
                    .find(|other| other.1.shrink(0.5).intersects(ink.shrink(0.5)));
                assert!(
                    covered.is_none(),
                    "case {case} at {size:?}: {text} at {ink} is on {covered:?}"
                );
            }
        }
    }
}
