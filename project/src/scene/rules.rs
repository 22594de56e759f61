//! The rules that decide which scene a track is in. These are pure functions: no clock, lock or global.
//!
//! 1. If the host says which project an instance is in, that decides.
//! 2. A preset, or any state loaded into an *established* track (one that has loaded a state or been used), sets
//!    only that track's own values. The track stays in its scene, and the listener changes only on the host's undo
//!    or redo. The exception is a whole project's states, each loaded into a different track.
//! 3. A state that names an open scene joins that scene, and the newer listener wins. Only a complete second set of
//!    the scene's tracks counts as a second copy of the project.
//! 4. Any other state starts a scene. A track with no state joins the scene last used.

use serde::{Deserialize, Serialize};

/// Identifies one of the host's open projects.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Project(pub usize);

/// Why a host loads a state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Unknown,
    /// The host gives no reason, but is known to have no undo for a plugin's state.
    NotUndo,
    Project,
    Duplicate,
    Preset,
    /// Undo or redo.
    Undo,
}

/// How a scene relates to the other scenes of its project.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    /// The project's main scene, which its tracks join by default.
    Main,
    /// The user has chosen to keep this scene separate.
    ChosenApart,
    /// Saved as a separate scene by an older release, which did not record the user's choice.
    FoundApart,
}

/// What an instance has done so far, apart from loading states.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Activity {
    New,
    /// The instance has processed only silence. A host may do that before it loads the project's state.
    Running,
    /// The instance has processed sound, or the user has clicked in its editor.
    Used,
}

/// The track that a state is loaded into.
#[derive(Clone, Copy, Debug)]
pub struct TrackFacts {
    /// The index of the track's scene in the list of open scenes.
    pub scene: usize,
    pub id: u64,
    pub project: Option<Project>,
    pub activity: Activity,
    /// Whether the track got its seat by loading a state.
    pub has_loaded: bool,
    /// The oldest revision of the listener that the host's undo can reach through this track: the revision before
    /// the first change that was saved with the track.
    pub undoes_to: Option<u64>,
}

/// The state that is being loaded.
#[derive(Clone, Copy, Debug)]
pub struct StateFacts {
    pub purpose: Purpose,
    /// The ids of the scene and of the track that saved the state.
    pub scene: u64,
    pub track: u64,
    /// The revision of the state's listener.
    pub revision: u64,
    /// `None` from a release that did not record it.
    pub standing: Option<Standing>,
    /// Whether the track has the state's parameters and name already.
    pub has_same_values: bool,
}

/// Whether a scene has the track that saved a state, or once had it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Whereabouts {
    Unknown,
    Present,
    Deleted,
}

/// An open scene. In a list of scenes, the scene last used comes first.
#[derive(Clone, Copy, Debug)]
pub struct SceneFacts {
    pub id: u64,
    /// The saved id, if another open scene already had it and so this scene got a new `id`.
    pub origin: Option<u64>,
    pub project: Option<Project>,
    pub standing: Standing,
    pub revision: u64,
    /// Whether any of the scene's tracks has loaded a state, and whether any is [`Activity::Used`].
    pub has_loaded: bool,
    pub is_used: bool,
    pub saved_track: Whereabouts,
    /// Whether the state completes a batch of latecomers: a second set of the scene's own tracks, or all the tracks
    /// of another project.
    pub is_set_complete: bool,
}

impl SceneFacts {
    fn is_named_by(&self, state: &StateFacts) -> bool {
        self.id == state.scene || self.origin == Some(state.scene)
    }

    /// False for a scene of only new instances, which is waiting for a project or is left over from a closed
    /// project.
    fn is_established(&self) -> bool {
        self.has_loaded || self.is_used
    }
}

/// What a track does on loading a state. Scenes are given by their indices in the list of open scenes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decision {
    /// The track and the listener stay as they are.
    Stay,
    /// The track stays, and the state's listener is loaded: the host is undoing or redoing a change to the
    /// listener.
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
    /// This scene's latecomers move to a new scene.
    SplitOff {
        scene: usize,
    },
}

/// Where a `track` goes when it loads a `state`.
pub fn decide(track: &TrackFacts, state: &StateFacts, scenes: &[SceneFacts]) -> Decision {
    let own = &scenes[track.scene];
    let in_project = || scenes.iter().enumerate().filter(|(_, scene)| is_in(scene, track.project));
    // Among a scene and its copies, prefer the scene that this track was deleted from.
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
    let is_established = match track.activity {
        _ if track.has_loaded => true,
        Activity::New => false,
        Activity::Running => !is_restored && named.is_none() && own.is_established(),
        // Live input can reach a track before its project does, but nobody has set a listener up by then.
        Activity::Used => !is_restored || own.revision > 0,
    };
    let may_open_project = !matches!(state.purpose, Purpose::Duplicate | Purpose::Undo);
    let is_a_project =
        |scene: &SceneFacts| scene.is_set_complete && may_open_project && track.project.is_none();
    if is_established {
        let opens_project = !own.is_named_by(state) && is_a_project(own);
        return if opens_project {
            Decision::SplitOff { scene: track.scene }
        } else {
            Decision::Stay
        };
    }

    let standing = state.standing.unwrap_or(Standing::Main);
    if let Some((index, scene)) = named {
        return if !scene.is_established() && scene.saved_track != Whereabouts::Present {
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
        Some((index, scene)) if !scene.is_established() => {
            Decision::Start { standing, replaces: Some(index) }
        }
        // An old project that was saved with two scenes opens with two.
        Some((_, scene)) if state.standing.is_none() && may_open_project && !scene.is_used => {
            Decision::Start { standing: Standing::FoundApart, replaces: None }
        }
        Some((index, _)) => Decision::Join { scene: index, takes_listener: false },
    }
}

/// The index of the scene for a track with no state, given each scene's project. `None` means a new scene.
pub fn scene_for_new_track(
    project: Option<Project>,
    mut projects_of_scenes: impl Iterator<Item = Option<Project>>,
) -> Option<usize> {
    projects_of_scenes.position(|of_scene| project.is_none() || of_scene == project)
}

fn is_in(scene: &SceneFacts, project: Option<Project>) -> bool {
    project.is_none() || scene.project == project
}

/// Whether the host is undoing a change to the listener. Every state holds the listener, so a fader's undo, a
/// factory reset and this track's own preset also bring an older revision. But a listener's undo changes no other
/// value.
fn is_undo(track: &TrackFacts, state: &StateFacts, scene: &SceneFacts) -> bool {
    let is_in_reach =
        track.undoes_to.is_some_and(|oldest| (oldest..scene.revision).contains(&state.revision));
    // Revision 0 means a factory reset, unless the host says that this is an undo.
    let is_plausible = match state.purpose {
        Purpose::Undo => true,
        Purpose::NotUndo => false,
        _ => state.revision > 0,
    };
    is_in_reach && state.has_same_values && is_plausible
}
