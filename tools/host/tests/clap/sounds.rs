//! The controls of the sound, and Natural: both plugins against the library.

use earfield_dsp::{
    Direction, Head, Hrtf, Place, Player, Room, Scene, Settings, Sound, Source, SourceKind,
};
use earfield_host::{Call, Format, Plugin, Product, Profile, START_WITH_NATURAL};
use earfield_measure::{Ears, noise};

use crate::editor::{find_puck, xdotool};
use crate::probe::*;
use crate::rig::*;

const SAMPLES: usize = 64 * BLOCK;

/// A parameter's name, a value for it, and the same change to the library's scene.
type Change = (&'static str, &'static str, fn(&mut Scene));

/// Two channels that share half their power.
fn stereo() -> [Vec<f32>; 2] {
    [1, 2].map(|seed| {
        noise(seed, SAMPLES)
            .iter()
            .zip(noise(3, SAMPLES))
            .map(|(own, shared)| own + shared)
            .collect()
    })
}

fn started(product: Product, format: Format) -> Plugin {
    let mut plugin = Plugin::create(product, Profile::plain(format));
    plugin.start(RATE, BLOCK);
    plugin
}

/// A pair, 60° wide.
fn scene_of_a_pair(place: Place, centre: f32, room: Option<Room>) -> Scene {
    let (mut scene, mut source) = (Scene::default(), Source::new(0, SourceKind::Pair(60.0), place));
    source.centre = centre;
    (scene.sources, scene.room) = (vec![source], room);
    scene
}

fn played_by_the_library(head: &Head, scene: &Scene) -> Ears {
    let (mut player, _handle) = Player::new(head, &Settings::new(2, BLOCK)).unwrap();
    let mut ears = Ears::silence(SAMPLES);
    player.set_scene(scene);
    player.process(&stereo(), &mut ears.left, &mut ears.right);
    ears
}

fn kemar() -> Head {
    Head::new(&Hrtf::built_in("kemar").unwrap(), RATE).unwrap()
}

/// Sets a value by a track's name for it. A track has the room's values only in its scene.
fn set_in_either(plugin: &mut Plugin, name: &str, text: &str) {
    match (plugin.product, name) {
        (Product::Track, _) if name.starts_with("Room") => {
            let id = name.to_lowercase().replace([' ', '-'], "_");
            plugin.change_listener(|listener| listener["settings"][id] = text.parse().unwrap());
        }
        (_, "Azimuth" | "Distance" | "Width" | "Tone") => plugin.set(&plugin.source(name), text),
        _ => plugin.set(name, text),
    }
}

#[test]
fn each_control_of_the_sound_is_heard_in_both_plugins_as_in_the_library() {
    let changes: [Change; 6] = [
        ("Centre", "80", |scene| scene.sources[0].centre = 0.8),
        ("Tone", "30", |scene| scene.sources[0].tone = 0.3),
        ("Direct Bass", "200 Hz", |scene| scene.sources[0].direct_bass_hz = Some(200.0)),
        ("Roll-off", "9", |scene| scene.sources[0].roll_off_db = 9.0),
        ("Room Damping", "90", |scene| scene.room.as_mut().unwrap().damping = 0.9),
        ("Room Pre-delay", "30", |scene| scene.room.as_mut().unwrap().pre_delay_ms = 30.0),
    ];
    let settings = [
        ("Azimuth", "20"),
        ("Distance", "2"),
        ("Width", "60"),
        ("Centre", "0"),
        ("Room Level", "-6"),
    ];
    alone_with_each(with_both_plugins(Format::ALL.map(Profile::plain)), |(profile, product)| {
        let (head, place) = (kemar(), Place::Angles(Direction::new(20.0, 0.0), 2.0));
        let plain = scene_of_a_pair(place, 0.0, Some(Room::new(-6.0, 7.0, 0.4)));
        let unchanged = played_by_the_library(&head, &plain);
        for (name, text, change) in changes {
            let (mut plugin, mut scene) = (started(product, profile.format), plain.clone());
            settings
                .into_iter()
                .chain([(name, text)])
                .for_each(|(name, text)| set_in_either(&mut plugin, name, text));
            change(&mut scene);
            let heard = plugin.hear_block(stereo());
            println!("{name} changes the sound by {:.1} dB", heard.difference_db(&unchanged));
            assert!(heard.difference_db(&unchanged) > -30.0);
            assert_same(&heard, &played_by_the_library(&head, &scene));
        }
    });
}

#[test]
fn what_the_channels_of_a_new_track_share_has_the_tone_of_one_source_in_every_third_of_an_octave() {
    alone_with_each(Format::ALL, |format| {
        let hear = |settings: &[(&str, &str)]| {
            let mut track = started(Product::Track, format);
            settings.iter().for_each(|(name, text)| track.set(name, text));
            track.hear(&noise(1, 400 * BLOCK)).part(100 * BLOCK..400 * BLOCK)
        };
        let one_source = hear(&[("Width", "0")]);
        let [new, without] = [hear(&[]), hear(&[("Centre", "0")])]
            .map(|ears| ears.worst_third_db(&one_source, RATE));
        println!("the worst third is off by {new:.2} dB, and with no centre by {without:.1} dB");
        assert!(new < 1.5 && without > 6.0);
    });
}

#[test]
fn a_click_on_natural_in_a_real_window_gives_the_librarys_natural() {
    if !is_alone_on_a_screen() {
        return;
    }
    let Sound { head_tone, centre, room, .. } = Sound::NATURAL;
    let scene = scene_of_a_pair(Place::default(), centre, room);
    let natural = played_by_the_library(&kemar().with_tone(head_tone).unwrap(), &scene);
    for (profile, product) in with_both_plugins(Format::ALL.map(Profile::plain)) {
        println!("{product:?} in {profile:?}");
        let mut plugin = started(product, profile.format);
        plugin.set(&plugin.source("Width"), 60);
        plugin.set("Centre", 30);
        plugin.hear(&[0.0; BLOCK]);
        plugin.open_editor();
        wait_until(|| {
            plugin.idle();
            find_puck(plugin.window()).is_some()
        });
        // A click before the editor's layout has settled misses, and is tried again.
        let ([x, y], id) = (START_WITH_NATURAL, plugin.id("Centre"));
        wait_until(|| {
            xdotool(&format!("mousemove {x} {y} sleep 0.3 click 1 sleep 0.3"));
            plugin.idle();
            plugin.hear(&[0.0; BLOCK]);
            plugin.count(Call::End(id)) == 1
        });
        plugin.close_editor();
        assert_eq!(plugin.host_value("Centre"), Some(centre.into()));
        // A restart ends the glides from the dry sound.
        plugin.start(RATE, BLOCK);
        assert_same(&plugin.hear_block(stereo()), &natural);
    }
}
