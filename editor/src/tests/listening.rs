//! Headphones, head tone, measured rooms, and choosing a head by ear.

use earfield_measure::{Ears, Sofa};
use earfield_project::head::{Defaults, HeadSlot};
use earfield_project::playing::AuditionPlayer;

use super::*;

pub fn with_folder() -> (User, tempfile::TempDir) {
    let (mut user, folder) = (User::new(&[0.0]), tempfile::TempDir::new().unwrap());
    user.0.state_mut().editor.tabs.defaults = Defaults(folder.path().join("new/defaults.json"));
    (user, folder)
}

fn new_project(user: &User) -> HeadSlot {
    let slot = HeadSlot::default();
    user.0.state().editor.tabs.defaults.apply(&slot).unwrap();
    slot
}

#[test]
fn tone_headphones_and_a_room_are_opened_explained_and_removed() {
    let (mut user, folder) = with_folder();
    let (mix, host) = (user.0.state().mix.clone(), user.0.state().mix.host.clone());
    let open = |user: &mut User, field: &str, name: &str, bytes: &[u8]| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        user.type_into(field, folder.path().join(name).to_str().unwrap());
    };
    user.type_into("Head Tone", "25");
    assert!(mix.listener.head.sound().tone_percent == 25.0 && host.take_dirty());

    user.click("Headphones");
    open(&mut user, "Correction file path", "bad.txt", b"Filter: ON PK Fc 100 Hz");
    user.wait_to_read("bad.txt did not open: line 1");
    open(&mut user, "Correction file path", "mine.txt", b"Preamp: -3 dB\nDelay: 1 ms");
    user.wait_to_read("mine.txt: line 2");
    user.wait_to_read("offline bounces leave it out");
    user.wait_until(|user| {
        user.0
            .state()
            .mix
            .listener
            .status
            .get()
            .plotted
            .is_some_and(|head| head.headphones_db(&[1e3]).is_some())
    });
    user.click("In bounces too");
    let corrects = |slot: &HeadSlot| [slot.corrects_live(), slot.corrects_bounces()];
    assert_eq!(corrects(&mix.listener.head), [true, true]);
    user.click("Default headphones");
    user.click("Remove correction");
    assert_eq!(
        [corrects(&mix.listener.head), corrects(&new_project(&user))],
        [[false; 2], [true, false]]
    );

    user.click("Room");
    open(&mut user, "Room file path", "hall.sofa", &Sofa::room(&[30.0, -30.0], 4410).to_bytes());
    user.wait_to_read("hall.sofa plays, 0.10 s long");
    assert!(mix.listener.tail_seconds() > 0.1 && mix.listener.head.sound().tone_percent == 25.0);
    user.click("Remove measured room");
    assert!(!mix.listener.head.sound().has_room());
}

#[test]
fn a_room_with_only_frontal_speakers_says_so_while_an_audible_source_is_behind_the_head() {
    let (mut user, folder) = (User::new(&[0.0, 150.0, -120.0]), tempfile::TempDir::new().unwrap());
    let mix = user.0.state().mix.clone();
    let open = |user: &mut User, name: &str, speakers: &[f64]| {
        std::fs::write(folder.path().join(name), Sofa::room(speakers, 2000).to_bytes()).unwrap();
        user.type_into("Room file path", folder.path().join(name).to_str().unwrap());
        user.wait_to_read(&format!("{name} plays"));
    };
    let count = |user: &mut User, words| {
        user.0.run_steps(2);
        user.0.query_all_by_label_contains(words).count()
    };
    user.click("Room");
    open(&mut user, "round.sofa", &[30.0, -30.0, 110.0]);
    assert_eq!(count(&mut user, "only in front"), 0);
    open(&mut user, "front.sofa", &[30.0, -30.0]);
    let both = "Bus 2 and 1 more are behind. front.sofa: it has loudspeakers only in front";
    user.wait_until(|user| user.0.query_all_by_label_contains(both).count() == 2);
    mix.sources[1][SourceControl::Mute].set(1.0);
    assert_eq!(count(&mut user, "Bus 3 is behind"), 2, "in the tab and in the status bar");
    mix.params[Control::Yaw].set(-60.0);
    assert_eq!(count(&mut user, "only in front"), 0);
}

#[test]
fn keeping_the_better_of_two_ends_with_one_head_and_no_bounce_has_the_test_sound() {
    let (mut user, folder) = with_folder();
    let mix = user.0.state().mix.clone();
    std::fs::write(folder.path().join("junk.sofa"), "junk").unwrap();
    std::fs::write(
        folder.path().join("mine.sofa"),
        Sofa::kemar().filtered(|_, elevation| elevation == 0.0).to_bytes(),
    )
    .unwrap();
    let _player = mix.builder.open(Stream {
        channels: 2,
        sample_rate: 16_000.0,
        longest_block: 64,
        is_offline: false,
    });
    let mut player = mix.audition.player(16_000.0);
    let mut hear = |is_playing| {
        let mut ears = Ears::silence(16_000);
        for block in ears.left.chunks_mut(64).zip(ears.right.chunks_mut(64)) {
            player.add(&mix.audition, (&mix.host, is_playing), block.into());
        }
        ears
    };
    user.click("Compare");
    user.type_into("Folder file path", folder.path().to_str().unwrap());
    user.click("Compare 6 heads");
    user.wait_to_read("4 more to come");
    assert_eq!(hear(false).peak(), 0.0, "no window is open");
    mix.host.open_editor();
    assert!(hear(false).ild_db() > 3.0 && hear(true).peak() == 0.0);
    user.wait_to_read("Stop the host's transport");
    assert!(hear(false).peak() > 0.05);
    user.0.step();
    assert_near(user.0.state().editor.session.test_marker.unwrap().azimuth(), -144.0);

    for (keep, then) in [
        ("Keep A", "3 more to come"),
        ("Keep B", "2 more to come"),
        ("Keep A", "0 more to come"),
        ("Keep B", "mine.sofa is now"),
    ] {
        assert_eq!(mix.listener.head.get().name, "kemar");
        user.click(keep);
        user.wait_to_read(then);
    }
    assert_eq!(hear(false).part(1000..16_000).peak(), 0.0);
    mix.host.close_editor();
    user.click("Default head");
    assert_eq!(new_project(&user).get().name, "mine.sofa");
}

#[test]
fn compare_says_why_it_is_silent_and_sounds_again_at_a_new_sample_rate() {
    let mut user = User::new(&[0.0]);
    let mix = user.0.state().mix.clone();
    let activate = |sample_rate| {
        let stream = Stream { channels: 2, sample_rate, longest_block: 64, is_offline: false };
        (mix.builder.open(stream), mix.audition.player(sample_rate))
    };
    let peak = |player: &mut AuditionPlayer, is_playing| {
        let mut ears = Ears::silence(16_000);
        for block in ears.left.chunks_mut(64).zip(ears.right.chunks_mut(64)) {
            player.add(&mix.audition, (&mix.host, is_playing), block.into());
        }
        ears.peak()
    };
    let says = |user: &User, words| user.0.query_all_by_label_contains(words).next().is_some();
    mix.host.open_editor();
    user.click("Compare");
    assert!(says(&user, "The host has deactivated Earfield"));

    // The host's last block came while the transport was playing.
    let (_renderer, mut player) = activate(16_000.0);
    peak(&mut player, true);
    user.0.step();
    user.click("Compare 4 heads");
    user.wait_to_read("2 more to come");
    user.wait_to_read("The host is not processing Earfield");
    assert!(!says(&user, "transport") && user.0.state().editor.session.test_marker.is_none());
    assert!(peak(&mut player, false) > 0.05);
    user.0.run_steps(2);
    assert!(!says(&user, "test sound") && user.0.state().editor.session.test_marker.is_some());

    user.0.state().automate(&mix.params[Control::Bypass], true);
    user.0.step();
    assert!(says(&user, "Turn Bypass off"));
    mix.builder.close();
    user.wait_to_read("The host has deactivated Earfield");

    let (_renderer, mut player) = activate(22_050.0);
    assert_eq!(peak(&mut player, false), 0.0);
    user.0.run_steps(2);
    user.wait_to_read("2 more to come");
    assert!(peak(&mut player, false) > 0.05);
    mix.host.close_editor();
}
