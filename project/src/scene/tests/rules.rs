//! Table tests of the rules alone, with no real tracks.

use crate::scene::rules::Decision::{Join, SplitOff, Start, Stay, StayAndTakeListener};
use crate::scene::rules::Standing::{ChosenApart, FoundApart, Main};
use crate::scene::rules::*;

const SONG: u64 = 10;
const OTHER_SONG: u64 = 20;
const TAB: Option<Project> = Some(Project(1));
const OTHER_TAB: Option<Project> = Some(Project(2));

const NEW: TrackFacts = TrackFacts {
    scene: 0,
    id: 1,
    project: None,
    activity: Activity::New,
    has_loaded: false,
    undoes_to: None,
};
const RUNNING: TrackFacts = TrackFacts { activity: Activity::Running, ..NEW };
const PLAYED: TrackFacts = TrackFacts { activity: Activity::Used, ..NEW };
const LOADED: TrackFacts = TrackFacts { has_loaded: true, ..NEW };
const KEEPER: TrackFacts = TrackFacts { undoes_to: Some(3), ..LOADED };
const IN_TAB: TrackFacts = TrackFacts { project: TAB, ..NEW };

const SIBLING: StateFacts = StateFacts {
    purpose: Purpose::Unknown,
    scene: SONG,
    track: 2,
    revision: 5,
    standing: Some(Main),
    has_same_values: false,
};
const NEWER: StateFacts = StateFacts { revision: 9, ..SIBLING };
const FOREIGN: StateFacts = StateFacts { scene: OTHER_SONG, ..NEWER };
const OWN_OLDER: StateFacts =
    StateFacts { track: 1, revision: 4, has_same_values: true, ..SIBLING };

const OPEN: SceneFacts = SceneFacts {
    id: SONG,
    origin: None,
    project: TAB,
    standing: Main,
    revision: 5,
    has_loaded: true,
    is_used: true,
    saved_track: Whereabouts::Present,
    is_set_complete: false,
};
const LOADING: SceneFacts =
    SceneFacts { is_used: false, saved_track: Whereabouts::Unknown, ..OPEN };
const LEFT_OVER: SceneFacts = SceneFacts { has_loaded: false, ..LOADING };
const BLANK: SceneFacts = SceneFacts { id: 99, revision: 0, ..LEFT_OVER };
const DOUBLED: SceneFacts = SceneFacts { is_set_complete: true, ..OPEN };
const COPY: SceneFacts = SceneFacts { id: 11, origin: Some(SONG), ..OPEN };

const JOIN: Decision = Join { scene: 0, takes_listener: false };
const START: Decision = Start { standing: Main, replaces: None };
const REPLACE: Decision = Start { standing: Main, replaces: Some(0) };

const fn told(state: StateFacts, purpose: Purpose) -> StateFacts {
    StateFacts { purpose, ..state }
}

#[rustfmt::skip]
const STORIES: &[(&str, TrackFacts, StateFacts, &[SceneFacts], Decision)] = &[
    ("1: a template from another song", IN_TAB, FOREIGN, &[OPEN], JOIN),
    ("1: a project's first track", IN_TAB, SIBLING, &[BLANK], REPLACE),
    ("1: the same file in a second tab", IN_TAB, SIBLING, &[BLANK, SceneFacts { project: OTHER_TAB, ..OPEN }], REPLACE),
    ("1: all tracks duplicated", IN_TAB, SIBLING, &[DOUBLED], JOIN),
    ("1: a scene that the user has set apart", IN_TAB, StateFacts { standing: Some(ChosenApart), ..FOREIGN }, &[LOADING], Start { standing: ChosenApart, replaces: None }),
    ("1: an old project with two scenes", IN_TAB, StateFacts { standing: None, ..FOREIGN }, &[LOADING], Start { standing: FoundApart, replaces: None }),
    ("1: an old template", IN_TAB, StateFacts { standing: None, ..FOREIGN }, &[OPEN], JOIN),

    ("2: a default preset", NEW, told(FOREIGN, Purpose::Preset), &[OPEN], Stay),
    ("2: an unannounced preset", PLAYED, FOREIGN, &[OPEN], Stay),
    ("2: a state that the host calls a project", PLAYED, told(FOREIGN, Purpose::Project), &[OPEN], Stay),
    ("2: a preset before the song has played", LOADED, FOREIGN, &[LOADING], Stay),
    ("2: a preset on a track just added", RUNNING, FOREIGN, &[OPEN], Stay),
    ("2: a newer state of a neighbour", LOADED, NEWER, &[OPEN], Stay),
    ("2: the last of a whole project's states", LOADED, FOREIGN, &[DOUBLED], SplitOff { scene: 0 }),
    ("2: the undo of the room", KEEPER, OWN_OLDER, &[OPEN], StayAndTakeListener),
    ("2: a factory reset of the first track", TrackFacts { undoes_to: Some(0), ..PLAYED }, StateFacts { revision: 0, ..OWN_OLDER }, &[OPEN], Stay),
    ("2: the redo of the room", LOADED, StateFacts { revision: 6, ..OWN_OLDER }, &[OPEN], StayAndTakeListener),
    ("2: the undo of a fader", KEEPER, StateFacts { has_same_values: false, ..told(OWN_OLDER, Purpose::Undo) }, &[OPEN], Stay),
    ("2: an undo that reloads an unaffected track", LOADED, told(OWN_OLDER, Purpose::Undo), &[OPEN], Stay),
    ("2: last week's preset of this track", KEEPER, StateFacts { revision: 2, ..OWN_OLDER }, &[OPEN], Stay),
    ("2: today's preset, announced", KEEPER, told(OWN_OLDER, Purpose::Preset), &[OPEN], Stay),
    ("2: today's preset, in Ardour", KEEPER, told(OWN_OLDER, Purpose::NotUndo), &[OPEN], Stay),

    ("3: a duplicate", NEW, SIBLING, &[OPEN], JOIN),
    ("3: a paste from before the room changed", NEW, StateFacts { revision: 1, ..SIBLING }, &[OPEN], JOIN),
    ("3: a load after a stale track", NEW, NEWER, &[LOADING], Join { scene: 0, takes_listener: true }),
    ("3: a load after a stale track, in a host that plays first", RUNNING, NEWER, &[LOADING], Join { scene: 0, takes_listener: true }),
    ("3: a paste into the background project", NEW, FOREIGN, &[OPEN, SceneFacts { id: OTHER_SONG, revision: 9, ..OPEN }], Join { scene: 1, takes_listener: false }),
    ("3: a second copy", NEW, SIBLING, &[DOUBLED], SplitOff { scene: 0 }),
    ("3: all tracks duplicated, announced", NEW, told(SIBLING, Purpose::Duplicate), &[DOUBLED], JOIN),
    ("3: a duplicate in the original", NEW, SIBLING, &[COPY, OPEN], Join { scene: 1, takes_listener: false }),
    ("3: an undone deletion in the copy", NEW, SIBLING, &[OPEN, SceneFacts { saved_track: Whereabouts::Deleted, ..COPY }], Join { scene: 1, takes_listener: false }),

    ("4: a project's first track", NEW, SIBLING, &[BLANK], START),
    ("4: a first track, in a host that plays first", RUNNING, SIBLING, &[BLANK], START),
    ("4: a first track with live input, announced", PLAYED, told(SIBLING, Purpose::Project), &[BLANK], START),
    ("4: a second project", NEW, FOREIGN, &[OPEN], START),
    ("4: reverting, where new instances outlive the old", NEW, StateFacts { revision: 1, ..SIBLING }, &[LEFT_OVER], REPLACE),
];

#[test]
fn every_case_is_decided_as_its_rule_says() {
    for (story, track, state, scenes, decision) in STORIES {
        assert_eq!(decide(track, state, scenes), *decision, "rule {story}");
    }
}

#[test]
fn a_track_with_no_state_joins_the_scene_last_used_in_its_project() {
    let scene = |project| scene_for_new_track(project, [OTHER_TAB, TAB, TAB].into_iter());
    assert_eq!([scene(None), scene(TAB), scene(Some(Project(3)))], [Some(0), Some(1), None]);
}
