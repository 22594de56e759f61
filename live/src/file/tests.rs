//! The transport, with a real reader and a cursor that is never hurried.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use assert_no_alloc::{AllocDisabler, assert_no_alloc, violation_count};
use earfield_measure::{click_db, noise, sine, wav};
use earfield_media::{Inputs, SceneDescription};
use tempfile::TempDir;

use super::{Cursor, Reader, Transport};
use crate::deck::{Deck, Slot};
use crate::standalone::Standalone;

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

const RATE: f64 = 48_000.0;

fn open(channels: &[Vec<f32>], is_looping: bool) -> (Cursor, Arc<Transport>, (Reader, TempDir)) {
    let (folder, transport) =
        (tempfile::tempdir().unwrap(), Arc::new(Transport::playing(is_looping)));
    let path = folder.path().join("sound.wav");
    std::fs::write(&path, wav(RATE, channels)).unwrap();
    let scene = Arc::new(SceneDescription::open(&path).unwrap());
    let inputs = Inputs::open(&scene, None, 0.0, &mut Vec::new()).unwrap();
    let (reader, cursor) =
        Reader::start((scene, inputs), 256, transport.clone(), |problem| panic!("{problem:?}"))
            .unwrap();
    (cursor, transport, (reader, folder))
}

/// The first channel of so many blocks.
fn play(cursor: &mut Cursor, blocks: usize) -> Vec<f32> {
    let mut heard = Vec::new();
    for _ in 0..blocks {
        while !cursor.is_fed() {
            std::thread::sleep(Duration::from_millis(1));
        }
        cursor.next(|channels, _, len, _| {
            heard.extend((0..len).map(|it| channels[0].get(it).unwrap_or(&0.0)))
        });
    }
    heard
}

#[test]
fn a_loop_has_no_gap_and_without_it_the_file_stops_at_its_end() {
    let sound = noise(1, 10_000);
    let (mut cursor, transport, _kept) = open(std::slice::from_ref(&sound), true);
    assert_eq!(play(&mut cursor, 80), [&sound[..], &sound].concat());
    play(&mut cursor, 1);
    transport.is_looping.store(false, SeqCst);
    assert_eq!(play(&mut cursor, 41), [&sound[256..], &[0.0; 512]].concat());
    assert_eq!((transport.is_playing.load(SeqCst), transport.seconds()), (false, 0.0));
    transport.is_playing.store(true, SeqCst);
    assert_eq!(play(&mut cursor, 1), sound[..256]);
}

#[test]
fn a_pause_and_a_seek_do_not_click_and_the_seek_lands_on_its_sample() {
    let sound = sine(440.0, RATE, 200_000);
    let (mut cursor, transport, _kept) = open(std::slice::from_ref(&sound), false);
    let mut heard = play(&mut cursor, 50);
    transport.is_playing.store(false, SeqCst);
    heard.extend(play(&mut cursor, 20));
    assert_eq!(heard[heard.len() - 3000..], [0.0; 3000]);
    transport.is_playing.store(true, SeqCst);
    heard.extend(play(&mut cursor, 20));
    transport.seek(2.5001);
    assert_eq!(transport.seconds(), 2.5001);
    while transport.seconds() == 2.5001 || transport.seconds() < 2.6 {
        heard.extend(play(&mut cursor, 1));
    }
    let start = (transport.seconds() * RATE).round() as usize;
    assert_eq!((start % 256, &heard[heard.len() - 256..]), (120_005 % 256, &sound[start..][..256]));
    let click = click_db(&heard[2000..], RATE);
    assert!(click < -60.0, "{click} dB");
}

#[test]
fn the_audio_thread_neither_allocates_nor_frees() {
    let standalone = Standalone::default();
    let (cursor, transport, _kept) = open(&vec![noise(1, 3000); 6], true);
    let [of_ports, of_file] = [8, 6].map(|channels| standalone.processor(channels, RATE, 256));
    let ((mut slot, mut changer), input) = (Slot::new(RATE as u32, &Arc::default()), noise(2, 441));
    let session = std::thread::spawn(move || {
        for deck in [
            Some(Deck::new(of_ports, None, 256)),
            Some(Deck::new(of_file, Some(cursor), 256)),
            None,
        ] {
            assert!(changer.change(deck));
            std::thread::sleep(Duration::from_millis(200));
            transport.seek(0.01);
            std::thread::sleep(Duration::from_millis(100));
        }
    });
    let ([mut left, mut right], mut peak) = ([[0.0; 441]; 2], 0.0);
    while !session.is_finished() {
        assert_no_alloc(|| slot.process(&[&input, &input], [&mut left, &mut right]));
        peak = left.into_iter().fold(peak, f32::max);
        std::thread::sleep(Duration::from_millis(2));
    }
    session.join().unwrap();
    assert!(peak > 0.1 && violation_count() == 0);
}
