//! The editor's own undo and redo. The host records an undo or a redo like any other edit.

use std::sync::{Arc, Weak};

use earfield_project::hidden_snapshot::HiddenSnapshot;
use earfield_project::link::HostLink;
use earfield_project::listener::Listener;
use earfield_project::parameters::{Parameter, SourceParameters};
use earfield_project::path::DrawnPoints;

use super::subject::{Subject, WeakSubject};

const MAX_STEPS: usize = 200;

/// One edit, with the values before and after. Undoing it does nothing once its plugin instance is gone.
pub enum Change {
    Parameter(Weak<HostLink>, Arc<Parameter>, [f32; 2]),
    /// The name of the source with this number.
    Name(WeakSubject, usize, [String; 2]),
    /// What an instance keeps of the snapshot that is not playing.
    HiddenSnapshot(Weak<HostLink>, [Option<HiddenSnapshot>; 2]),
    /// A listener's head tone in percent, with the host link that saves it.
    HeadTone(Weak<HostLink>, Weak<Listener>, [f32; 2]),
    /// A source's drawn path, with the host link that saves it.
    Drawn(Weak<HostLink>, Arc<SourceParameters>, [DrawnPoints; 2]),
}

#[derive(Default)]
pub struct History {
    /// The changes of the gesture or typing in progress.
    open: Vec<Change>,
    done: Vec<Vec<Change>>,
    undone: Vec<Vec<Change>>,
}

impl History {
    pub fn record(&mut self, change: Change) {
        self.undone.clear();
        for known in &mut self.open {
            match (known, &change) {
                (Change::Parameter(_, a, values), Change::Parameter(_, b, [_, new]))
                    if Arc::ptr_eq(a, b) =>
                {
                    return values[1] = *new;
                }
                (Change::Name(_, a, names), Change::Name(_, b, [_, new])) if a == b => {
                    return names[1].clone_from(new);
                }
                (Change::HeadTone(_, a, values), Change::HeadTone(_, b, [_, new]))
                    if a.ptr_eq(b) =>
                {
                    return values[1] = *new;
                }
                (Change::Drawn(_, a, points), Change::Drawn(_, b, [_, new]))
                    if Arc::ptr_eq(a, b) =>
                {
                    return points[1].clone_from(new);
                }
                _ => {}
            }
        }
        self.open.push(change);
    }

    /// Groups the changes since the last call into one undo step.
    pub fn close_step(&mut self) {
        if !self.open.is_empty() {
            self.done.push(std::mem::take(&mut self.open));
            self.done.drain(..self.done.len().saturating_sub(MAX_STEPS));
        }
    }

    pub fn has_step(&self, is_redo: bool) -> bool {
        if is_redo {
            !self.undone.is_empty()
        } else {
            !self.done.is_empty() || !self.open.is_empty()
        }
    }

    /// Undoes or redoes a step, as an edit from the editor whose host link is `own`. Returns whether there was a step.
    pub fn undo_or_redo(&mut self, is_redo: bool, own: &Arc<HostLink>) -> bool {
        self.close_step();
        let (from, to) = if is_redo {
            (&mut self.undone, &mut self.done)
        } else {
            (&mut self.done, &mut self.undone)
        };
        let Some(mut step) = from.pop() else { return false };
        for change in &mut step {
            match change {
                Change::Parameter(owner, param, values) => owner
                    .upgrade()
                    .map(|owner| own.edit(&owner, param, values[usize::from(is_redo)])),
                Change::Name(owner, number, names) => Subject::upgrade(owner)
                    .map(|owner| _ = owner.rename(*number, &names[usize::from(is_redo)])),
                Change::Drawn(owner, source, points) => owner.upgrade().map(|owner| {
                    source.drawn.set(points[usize::from(is_redo)].clone());
                    owner.mark_dirty();
                }),
                Change::HiddenSnapshot(owner, values) => owner.upgrade().map(|owner| {
                    // Another editor may have hidden newer values since, which the opposite step must bring back.
                    values[usize::from(!is_redo)] =
                        owner.replace_hidden_snapshot(values[usize::from(is_redo)].clone());
                    owner.mark_dirty();
                }),
                Change::HeadTone(owner, listener, values) => {
                    owner.upgrade().zip(listener.upgrade()).map(|(owner, listener)| {
                        listener.change_sound(|sound| {
                            sound.tone_percent = values[usize::from(is_redo)]
                        });
                        owner.mark_dirty();
                    })
                }
            };
        }
        to.push(step);
        true
    }
}
