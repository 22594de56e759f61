//! What tracks sound like, alone and together.

use earfield_host::Vst3;
use earfield_measure::noise;
use rosc::OscType::{Float, String as Text};

use super::*;
use crate::real_time::heap_calls;
use crate::remote::{Sender, bound_address, bytes, message};

/// Lets another thread play a track while this one waits, as a host does.
struct Lent<'a>(&'a mut Plugin, [Vec<f32>; 2]);

#[expect(unsafe_code, reason = "the hosts' types do not tell their threads apart")]
// SAFETY: the other thread only processes, and the main thread does nothing with the track meanwhile.
unsafe impl Send for Lent<'_> {}

fn play_all(share: Vec<Lent>) -> Vec<Ears> {
    share.into_iter().map(|Lent(track, channels)| track.hear_block(channels)).collect()
}

#[test]
fn eight_tracks_in_any_order_on_two_threads_add_up_to_one_instance_with_the_room() {
    const BLOCKS: usize = 500;
    // Each starts at a time of its own, and some stop for long enough to come to rest.
    let part = |channel: usize| {
        let (track, mut samples) = (channel / 2, noise(channel as u64, BLOCKS * BLOCK));
        samples[..3000 * track].fill(0.0);
        samples[30_000..30_000 + 30_000 * (track % 3)].fill(0.0);
        samples
    };
    let settings = |track: usize, sample: usize| {
        let (track, seconds) = (track as f64, sample as f64 / RATE);
        [
            ("Azimuth", 45.0 * track + 20.0 * (track - 3.0) * seconds),
            ("Elevation", 10.0 * track - 30.0),
            ("Distance", 0.4 + track),
            ("Width", 15.0 * track),
            ("Gain", -track),
        ]
    };
    in_both_formats(|format| {
        let channels: Vec<_> = (0..16).map(part).collect();
        let mut whole = start(&[
            ("Engine", "Convolution"),
            ("Room Level", "-6"),
            ("Room Decay", "0.3"),
            ("Yaw", "25"),
            ("Head Size", "110"),
            ("Centre", "100"),
        ]);
        // The engine is chosen before activation, so that no other engine plays the first blocks.
        whole.flush().unwrap();
        let mut whole = whole.stop().start(RATE, BLOCK).unwrap();
        let expected = automate(&mut whole, &channels, |plugin, sample| {
            for track in 0..8 {
                for (name, value) in settings(track, sample) {
                    plugin.set(&format!("Source {} {name}", track + 1), value).unwrap();
                }
            }
        });

        let mut tracks: Vec<_> = (0..8).map(|_| new_track(format, &[])).collect();
        tracks[3].change_listener(|listener| {
            for (key, value) in
                [("room_level", -6.0), ("room_decay", 0.3), ("yaw", 25.0), ("head_size", 110.0)]
            {
                listener["settings"][key] = value.into();
            }
        });
        let (mut sum, mut random) = (Ears::silence(BLOCKS * BLOCK), fastrand::Rng::with_seed(1));
        for start in (0..BLOCKS * BLOCK).step_by(BLOCK) {
            let mut lent = Vec::new();
            for (index, track) in tracks.iter_mut().enumerate() {
                settings(index, start).into_iter().for_each(|(name, value)| track.set(name, value));
                lent.push(Lent(
                    track,
                    [0, 1].map(|side| channels[2 * index + side][start..][..BLOCK].to_vec()),
                ));
            }
            random.shuffle(&mut lent);
            let heard = std::thread::scope(|scope| {
                let threads =
                    [lent.split_off(4), lent].map(|share| scope.spawn(|| play_all(share)));
                // Meanwhile another track comes and goes.
                drop((start % (50 * BLOCK) == 0).then(|| new_track(format, &[])));
                threads.map(|thread| thread.join().unwrap())
            });
            for Ears { left, right } in heard.concat() {
                for (sum, ear) in [(&mut sum.left, left), (&mut sum.right, right)] {
                    sum[start..].iter_mut().zip(ear).for_each(|(sum, sample)| *sum += sample);
                }
            }
        }
        println!("eight tracks against one instance: {:.1} dB", sum.difference_db(&expected));
        assert_same(&sum, &expected);
    });
}

#[test]
fn one_datagram_turns_every_track_that_is_not_locked_and_adm_osc_finds_a_track_by_its_number() {
    in_both_formats(|format| {
        let (sender, mut tracks) =
            (Sender::new(), [10.0, 20.0, 30.0].map(|azimuth| track_at(format, azimuth)));
        tracks[0].change_listener(|listener| listener["ports"] = sender.ports());
        tracks[1].name_track("Bässe");
        tracks[1].set("Head Locked", "On");
        tracks[2].set("Remote Control", "On");
        tracks[2].click();
        wait_until(|| bound_address(sender.port).is_some());

        sender.deliver(&bytes(message("/adm/lis/ypr", &[50.0, 0.0, 0.0].map(Float))));
        sender.deliver(&bytes(message("/adm/obj/3/elev", &[Float(40.0)])));
        for (track, (azimuth, elevation)) in
            tracks.iter_mut().zip([(-40.0, 0.0), (20.0, 0.0), (-20.0, 40.0)])
        {
            assert_same(&track.click(), &expected(&[(azimuth, elevation, 1.0)]));
        }
        assert_eq!(sender.ask("/adm/obj/2/name")[0].args, [Text("Bässe".into())]);

        sender.deliver(&bytes(message("/adm/obj/2/mute", &[Float(1.0)])));
        assert_eq!(tracks[1].click().energy(), 0.0);
        tracks[1].set("Gain", -6.0206);
        assert_same(&tracks[1].click(), &expected(&[(20.0, 0.0, 0.5)]));

        // The scene stops listening with the last track that has it on.
        let [mut first, _second, third] = tracks;
        drop(third);
        wait_until(|| bound_address(sender.port).is_none());
        wait_until(|| first.click().difference_db(&expected(&[(10.0, 0.0, 1.0)])) < -80.0);
    });
}

#[test]
fn spin_follows_the_songs_position_wherever_playing_starts() {
    in_both_formats(|format| {
        // A sixth of the way through the 14th bar of 6/8.
        for (spin, azimuth) in [("1/4", 10.0 + 105.0), ("-2", 10.0 - 120.0), ("0", 10.0)] {
            let mut track = new_track(format, &[("Azimuth", "10"), ("Width", "0"), ("Spin", spin)]);
            track.song = Some(Song { quarters: 39.5, tempo: 1e-6, signature: (6, 8) });
            assert_same(&track.first_click(), &expected(&[(azimuth, 0.0, 1.0)]));
        }

        // It is the same as a lane that has the angle for the end of each block.
        let [mut spun, mut automated] = ["1", "0"].map(|spin| new_track(format, &[("Spin", spin)]));
        let quarters = |block: u64| 2.0 * block as f64 * BLOCK as f64 / RATE;
        for block in 0..400 {
            spun.song = Some(Song { quarters: quarters(block), tempo: 120.0, signature: (4, 4) });
            automated.set("Azimuth", 90.0 * quarters(block + 1));
            let input = [noise(block, BLOCK), noise(1000 + block, BLOCK)];
            assert_same(&spun.hear_block(input.clone()), &automated.hear_block(input));
        }
    });
}

#[test]
fn a_source_of_earfield_spins_locks_to_the_head_and_sends_to_the_room_as_a_track_does() {
    in_both_formats(|format| {
        let source_with = |settings: &[(&str, &str)]| {
            let mut mix = Plugin::create(Product::Earfield, Profile::plain(format));
            mix.start(RATE, BLOCK);
            mix.song = Some(Song { quarters: 39.5, tempo: 1e-6, signature: (6, 8) });
            mix.set("Source 1 Azimuth", 10);
            settings.iter().for_each(|(name, text)| mix.set(name, text));
            mix.first_click()
        };
        let (ahead, spun) = (expected(&[(10.0, 0.0, 1.0)]), expected(&[(115.0, 0.0, 1.0)]));
        assert_same(&source_with(&[("Source 1 Spin", "1/4")]), &spun);
        assert_same(&source_with(&[("Yaw", "50"), ("Source 1 Head Locked", "On")]), &ahead);
        assert_same(&source_with(&[("Room Level", "0"), ("Source 1 Room Send", "Off")]), &ahead);
        assert!(source_with(&[("Room Level", "0")]).difference_db(&ahead) > -20.0);
    });
}

#[test]
fn a_stereo_track_stays_stereo_and_the_room_send_and_bypass_do_what_they_say() {
    in_both_formats(|format| {
        let left_only = [impulse(LEN), vec![0.0; LEN]];
        let heard = new_track(format, &[]).hear_block(left_only.clone());
        assert_same(&heard, &expected(&[(30.0, 0.0, 0.5)]));
        let bypassed = new_track(format, &[("Bypass", "On")]).hear_block(left_only.clone());
        assert_eq!([bypassed.left, bypassed.right], left_only);

        let mut tracks = ["off", "0", "12"]
            .map(|send| new_track(format, &[("Room Send", send), ("Width", "0")]));
        tracks[0].click();
        tracks[0].change_listener(|listener| listener["settings"]["room_level"] = 0.into());
        let [dry, usual, wet] = tracks.each_mut().map(Plugin::click);
        assert_same(&dry, &expected(&[(0.0, 0.0, 1.0)]));
        let more_db = wet.difference_db(&dry) - usual.difference_db(&dry);
        assert!((more_db - 12.0).abs() < 0.1, "{more_db} dB");
    });
}

#[test]
fn a_mono_bus_is_a_point_and_the_knobs_have_a_page() {
    if !is_alone(&[]) {
        return;
    }
    let mut clap = Instance::track().unwrap();
    let knobs =
        ["Azimuth", "Elevation", "Distance", "Width", "Gain", "Spin", "Room Send", "Head Locked"];
    assert_eq!(clap.knobs().unwrap(), knobs);
    assert_eq!(clap.input_buses().unwrap(), [2]);
    assert_eq!(Vst3::track().unwrap().class_id, "7C1D54A93B8E4F629A07D2C561F38E4B");
    for format in Format::ALL {
        let mut track = Plugin::create(Product::Track, Profile::plain(format));
        track.select_mono();
        track.start(RATE, BLOCK);
        assert_same(
            &track.hear_block([impulse(LEN), noise(1, LEN)]),
            &expected(&[(0.0, 0.0, 1.0)]),
        );
    }
}

#[test]
fn a_track_never_uses_the_heap_while_its_scene_changes_round_it() {
    in_both_formats(|format| {
        let (mut track, mut other) = (new_track(format, &[]), new_track(format, &[]));
        track.watch = |process| assert_eq!(heap_calls(process), 0);
        let mut random = fastrand::Rng::with_seed(1);
        for block in 0..600 {
            if block % 40 == 0 {
                other = new_track(format, &[]);
                let head = ["kemar", "listen-1040"][block / 40 % 2];
                other.change_listener(|listener| listener["head"]["name"] = head.into());
            }
            other.change_listener(|listener| {
                listener["settings"]["room_level"] = random.i32(-40..0).into()
            });
            for name in ["Azimuth", "Elevation", "Distance", "Width", "Gain", "Spin", "Room Send"] {
                track.set(name, 20.0 * random.f32() - 10.0);
            }
            for name in ["Head Locked", "Bypass"] {
                track.set(name, if random.bool() { "On" } else { "Off" });
            }
            let signature = (random.u16(..5), random.u16(..5));
            track.song = Some(Song { quarters: random.f64() * 99.0, tempo: 90.0, signature });
            let len = random.usize(1..=BLOCK);
            let Ears { left, right } = track.hear_block([noise(1, len), noise(2, len)]);
            assert!(left.iter().chain(&right).all(|sample| sample.is_finite()));
        }
    });
}
