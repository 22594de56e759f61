//! Random user actions within one project must leave one scene, with the room and the track numbers that were set.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;

#[derive(Clone, Debug)]
enum Step {
    Insert,
    Duplicate(Index),
    /// Keeps a track's state, as a preset, a template or on the clipboard.
    Copy(Index),
    Paste(Index),
    Preset(Index, Index),
    Delete(Index),
    Move(Index, i8),
    Room(u8),
    Undo,
    Save,
    /// Reopens the project from the host's last states, starting with this track. If true, all instances are made
    /// first.
    Reopen(Index, bool),
}

fn step() -> impl Strategy<Value = Step> {
    let index = any::<Index>;
    prop_oneof![
        Just(Step::Insert),
        index().prop_map(Step::Duplicate),
        index().prop_map(Step::Copy),
        index().prop_map(Step::Paste),
        (index(), index()).prop_map(|(track, state)| Step::Preset(track, state)),
        index().prop_map(Step::Delete),
        (index(), any::<i8>()).prop_map(|(track, degrees)| Step::Move(track, degrees)),
        (3..30_u8).prop_map(Step::Room),
        Just(Step::Undo),
        Just(Step::Undo),
        Just(Step::Save),
        (index(), any::<bool>()).prop_map(|(first, makes_all)| Step::Reopen(first, makes_all)),
    ]
}

/// What is needed to undo the last step.
enum Undo {
    Deletion(State),
    /// The old room size, and the tracks that were marked dirty, with their old states.
    Room(f32, Vec<(usize, State)>),
    Move(usize, State),
}

struct Session {
    studio: Studio,
    tracks: Vec<TrackInstance>,
    /// The host's last state of each track. The host saves a track again only when it is marked dirty.
    states: Vec<State>,
    clipboard: Vec<State>,
    undo: Option<Undo>,
    room_size: f32,
}

impl Session {
    fn add(&mut self, state: Option<State>, purpose: Purpose) {
        let track = self.studio.insert();
        state.as_ref().inspect(|state| self.studio.load(&track, state, purpose));
        self.states.push(state.unwrap_or_else(|| track.save()));
        self.tracks.push(track);
    }

    fn load(&mut self, index: usize, state: State, purpose: Purpose) {
        self.studio.load(&self.tracks[index], &state, purpose);
        self.states[index] = state;
    }

    /// Saves the tracks that are marked dirty, and returns their old states.
    fn save_changes(&mut self) -> Vec<(usize, State)> {
        let changed =
            self.tracks.iter().enumerate().filter(|(_, each)| each.track.host.take_dirty());
        changed
            .map(|(index, each)| (index, std::mem::replace(&mut self.states[index], each.save())))
            .collect()
    }

    fn take(&mut self, step: Step) {
        let (count, undo) = (self.tracks.len(), self.undo.take());
        match step {
            Step::Insert => self.add(None, Purpose::Unknown),
            Step::Duplicate(track) => {
                self.add(Some(track.get(&self.tracks).save()), Purpose::Duplicate)
            }
            Step::Copy(track) => self.clipboard.push(track.get(&self.tracks).save()),
            Step::Paste(state) => {
                self.add(Some(state.get(&self.clipboard).clone()), Purpose::Unknown)
            }
            Step::Preset(track, state) => {
                // A preset that changes none of its own track's values cannot be told from an undo.
                set_azimuth(track.get(&self.tracks), 179.0);
                self.load(track.index(count), state.get(&self.clipboard).clone(), Purpose::Preset);
            }
            Step::Delete(track) if count > 1 => {
                self.tracks.remove(track.index(count));
                self.undo = Some(Undo::Deletion(self.states.remove(track.index(count))));
            }
            Step::Delete(_) => {}
            Step::Move(track, degrees) => {
                let (index, track) = (track.index(count), track.get(&self.tracks));
                set_azimuth(track, f32::from(degrees) + 0.5);
                let before = std::mem::replace(&mut self.states[index], track.save());
                let has_moved =
                    format!("{:?}", before.params) != format!("{:?}", self.states[index].params);
                self.undo = has_moved.then_some(Undo::Move(index, before));
            }
            Step::Room(size) => {
                self.states = save(&self.tracks);
                set_room(&self.tracks[count - 1], size.into());
                let before = std::mem::replace(&mut self.room_size, size.into());
                self.undo = Some(Undo::Room(before, self.save_changes()));
            }
            Step::Undo => self.undo(undo),
            Step::Save => self.states = save(&self.tracks),
            Step::Reopen(first, makes_all_first) => {
                self.reopen(first.index(count), makes_all_first)
            }
        }
        self.save_changes();
        play(&self.tracks);
    }

    fn undo(&mut self, undo: Option<Undo>) {
        match undo {
            Some(Undo::Deletion(state)) => self.add(Some(state), Purpose::Undo),
            Some(Undo::Move(index, state)) => self.load(index, state, Purpose::Undo),
            Some(Undo::Room(size, states)) if self.studio.host != Host::Ardour => {
                states
                    .into_iter()
                    .for_each(|(index, state)| self.load(index, state, Purpose::Undo));
                self.room_size = size;
            }
            _ => {}
        }
    }

    fn reopen(&mut self, first: usize, makes_all_first: bool) {
        let mut saved_numbers = numbers(&std::mem::take(&mut self.tracks));
        saved_numbers.rotate_left(first);
        self.states.rotate_left(first);
        if makes_all_first {
            self.tracks = self.states.iter().map(|_| self.studio.insert()).collect();
            save(&self.tracks);
            let pairs = self.tracks.iter().zip(&self.states);
            pairs.for_each(|(track, state)| self.studio.load(track, state, Purpose::Project));
        } else {
            self.tracks = self.studio.open(&self.states);
        }
        assert_eq!(numbers(&self.tracks), saved_numbers);
    }
}

proptest! {
    #![proptest_config(crate::seeded_cases(400))]

    #[test]
    fn one_project_stays_one_scene(host in select(&HOSTS[..]), steps in prop::collection::vec(step(), 1..40)) {
        let studio = Studio::new(host);
        let tracks = studio.song(2, 21.0);
        let (states, clipboard) = (save(&tracks), save(&tracks));
        let mut session = Session { studio, tracks, states, clipboard, undo: None, room_size: 21.0 };
        for step in steps {
            session.take(step);
            prop_assert_eq!(room(&session.tracks), Some(session.room_size));
        }
    }
}
