//! Which scene a track is in. These functions use no clock, lock or global.
//!
//! 1. Where the host says which project an instance is in, that settles it.
//! 2. A preset, or any state loaded into a track that is already at work in a scene, sets that track's own
//!    values. The track stays where it is, and the listener changes only with the host's undo or redo.
//!    Only the states of a whole project, each in another track, are no presets.
//! 3. A state that names an open scene joins it, and the newer listener holds. Only a whole second set of
//!    its tracks is a second copy of the project.
//! 4. Any other state starts a scene. A track with no state joins the scene last used.

use serde::{Deserialize, Serialize};

/// Tells the projects apart that are open in one process.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Project(pub usize);

/// Why a host loads a state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Unknown,
    /// The host does not say, but it has no undo for a plugin's state.
    NotUndo,
    Project,
    Duplicate,
    Preset,
    /// Or redo.
    Undo,
}

/// How a scene stands to the others of its project.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    /// It is for all of the project's tracks.
    Main,
    /// The user has chosen to have it apart.
    ChosenApart,
    /// A release that did not record the user's choice has saved it apart.
    FoundApart,
}

/// How far an instance has got, besides loading states.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Activity {
    New,
    /// It has played silence. A host may do that before it gives the instance its project's state.
    Running,
    /// It has played sound, or the user has clicked in its editor.
    Used,
}

/// The track that a state is loaded into.
#[derive(Clone, Copy, Debug)]
pub struct TrackFacts {
    /// Its scene's index in the list.
    pub scene: usize,
    pub id: u64,
    pub project: Option<Project>,
    pub activity: Activity,
    /// Whether a state has given it its place in its scene.
    pub has_loaded: bool,
    /// The listener's revision before the first change that the host has saved with this track. Only so far
    /// back can the host undo.
    pub undoes_to: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub struct StateFacts {
    pub purpose: Purpose,
    /// The ids of the scene and of the track that saved it.
    pub scene: u64,
    pub track: u64,
    /// Counts the changes to its listener.
    pub revision: u64,
    /// `None` from a release that did not record it.
    pub standing: Option<Standing>,
    /// Whether the track has the state's parameters and name already.
    pub has_same_values: bool,
}

/// Where the track that saved a state is, in one scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Whereabouts {
    Unknown,
    Present,
    Deleted,
}

/// An open scene. Lists of them start with the one last used.
#[derive(Clone, Copy, Debug)]
pub struct SceneFacts {
    pub id: u64,
    /// The id in the states that it was loaded from, if another open scene had that.
    pub origin: Option<u64>,
    pub project: Option<Project>,
    pub standing: Standing,
    pub revision: u64,
    /// Whether any of its tracks has loaded a state, and whether any is [`Activity::Used`].
    pub has_loaded: bool,
    pub is_used: bool,
    pub saved_track: Whereabouts,
    /// Whether the state is the last of a whole set that has come into it: a second set of its own tracks, or
    /// all those of another project.
    pub is_set_complete: bool,
}

impl SceneFacts {
    fn is_named_by(&self, state: &StateFacts) -> bool {
        self.id == state.scene || self.origin == Some(state.scene)
    }

    /// A scene of only new instances is waiting for a project, or is what is left of a closed one.
    fn is_at_work(&self) -> bool {
        self.has_loaded || self.is_used
    }
}

/// Scenes go by their indices in the list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decision {
    /// The track and the listener stay as they are.
    Stay,
    /// The track stays, and the listener becomes the state's: the host undoes or redoes a change to it.
    StayAndTakeListener,
    Join {
        scene: usize,
        takes_listener: bool,
    },
    /// A new scene with the state's listener. It also takes in the tracks of any scene that it `replaces`.
    Start {
        standing: Standing,
        replaces: Option<usize>,
    },
    /// The whole set that has come into this scene becomes a scene of its own.
    SplitOff {
        scene: usize,
    },
}

/// Where a `track` goes when it loads a `state`.
pub fn decide(track: &TrackFacts, state: &StateFacts, scenes: &[SceneFacts]) -> Decision {
    let own = &scenes[track.scene];
    let in_project = || scenes.iter().enumerate().filter(|(_, scene)| is_in(scene, track.project));
    // Of a scene and its copies, the one that has lost this track gets it back.
    let named =
        in_project().filter(|(_, scene)| scene.is_named_by(state)).min_by_key(|(_, scene)| {
            (scene.saved_track != Whereabouts::Deleted, scene.id != state.scene)
        });

    if state.purpose == Purpose::Preset {
        return Decision::Stay;
    }
    if own.is_named_by(state) && track.id == state.track {
        let is_new_listener = state.revision > own.revision || is_undo(track, state, own);
        return if is_new_listener { Decision::StayAndTakeListener } else { Decision::Stay };
    }
    let is_restored = matches!(state.purpose, Purpose::Project | Purpose::Duplicate);
    let is_at_work = match track.activity {
        _ if track.has_loaded => true,
        Activity::New => false,
        Activity::Running => !is_restored && named.is_none() && own.is_at_work(),
        // Live input can reach a track before its project does, but nobody has set a listener up by then.
        Activity::Used => !is_restored || own.revision > 0,
    };
    let may_open_project = !matches!(state.purpose, Purpose::Duplicate | Purpose::Undo);
    let is_a_project =
        |scene: &SceneFacts| scene.is_set_complete && may_open_project && track.project.is_none();
    if is_at_work {
        let opens_project = !own.is_named_by(state) && is_a_project(own);
        return if opens_project {
            Decision::SplitOff { scene: track.scene }
        } else {
            Decision::Stay
        };
    }

    let standing = state.standing.unwrap_or(Standing::Main);
    if let Some((index, scene)) = named {
        return if !scene.is_at_work() && scene.saved_track != Whereabouts::Present {
            Decision::Start { standing, replaces: Some(index) }
        } else if is_a_project(scene) {
            Decision::SplitOff { scene: index }
        } else {
            Decision::Join { scene: index, takes_listener: state.revision > scene.revision }
        };
    }
    let main = in_project().find(|(_, scene)| scene.standing == Standing::Main);
    match main.filter(|_| track.project.is_some() && standing == Standing::Main) {
        None => Decision::Start { standing, replaces: None },
        Some((index, scene)) if !scene.is_at_work() => {
            Decision::Start { standing, replaces: Some(index) }
        }
        // An old project that was saved with two scenes opens with two.
        Some((_, scene)) if state.standing.is_none() && may_open_project && !scene.is_used => {
            Decision::Start { standing: Standing::FoundApart, replaces: None }
        }
        Some((index, _)) => Decision::Join { scene: index, takes_listener: false },
    }
}

/// The scene for a track with no state, from each scene's project. `None` if it starts one.
pub fn scene_for_new_track(
    project: Option<Project>,
    mut projects_of_scenes: impl Iterator<Item = Option<Project>>,
) -> Option<usize> {
    projects_of_scenes.position(|of_scene| project.is_none() || of_scene == project)
}

fn is_in(scene: &SceneFacts, project: Option<Project>) -> bool {
    project.is_none() || scene.project == project
}

/// Every state of a track holds the listener, so the undo of a fader, a factory reset and a preset from this
/// very track bring an older one too. The undo of a change to the listener changes nothing else.
fn is_undo(track: &TrackFacts, state: &StateFacts, scene: &SceneFacts) -> bool {
    let is_in_reach =
        track.undoes_to.is_some_and(|oldest| (oldest..scene.revision).contains(&state.revision));
    // A listener that nobody has set is that of a factory reset, unless the host says otherwise.
    let is_plausible = match state.purpose {
        Purpose::Undo => true,
        Purpose::NotUndo => false,
        _ => state.revision > 0,
    };
    is_in_reach && state.has_same_values && is_plausible
}
