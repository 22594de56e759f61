//! Dragging a puck in a real window, as fast as the host hears of it.

use earfield_host::{Call, Project};

use crate::editor::{find_puck, xdotool};
use crate::rig::wait_until;

/// From the middle of the head to a puck at 1 m, in pixels.
const RING: f32 = 124.0;
/// Far enough to begin a drag, and still on the puck: a press that shares a frame with a long move would miss it.
const NUDGE: f32 = 7.0;

/// Where a puck at 1 m is: pixels to the right of the head, and below it.
pub fn on_ring(azimuth: f32) -> (f32, f32) {
    let (left, ahead) = azimuth.to_radians().sin_cos();
    (-RING * left, -RING * ahead)
}

/// In the first plugin's editor, whose first puck must be ahead, drags the puck of the plugin at index `dragged`
/// along `path`. Gives what that plugin has told its host. No sound plays meanwhile.
pub fn drag(project: &mut Project, dragged: usize, path: &[(f32, f32)]) -> Vec<Call> {
    let move_to = |ahead: (usize, usize), (x, y): (f32, f32)| {
        xdotool(&format!("mousemove {:.0} {:.0}", ahead.0 as f32 + x, ahead.1 as f32 + RING + y));
    };
    project.idle();
    let earlier = project.plugins[dragged].records().len();
    let calls = |project: &mut Project| {
        project.idle();
        let records = project.plugins[dragged].records();
        records[earlier..].iter().map(|record| record.call).collect::<Vec<_>>()
    };
    let values =
        |calls: Vec<Call>| calls.iter().filter(|call| matches!(call, Call::Value(..))).count();

    // A press before the editor's layout has settled misses the puck, and is tried again.
    let mut ahead = (0, 0);
    wait_until(|| {
        let Some(found) = find_puck(project.plugins[0].window()) else { return false };
        ahead = found;
        move_to(ahead, path[0]);
        xdotool("mousedown 1");
        let has_begun = [NUDGE, -NUDGE].into_iter().cycle().take(100).any(|nudge| {
            move_to(ahead, (path[0].0 + nudge, path[0].1 + nudge / 2.0));
            xdotool("sleep 0.05");
            values(calls(project)) > 0
        });
        if !has_begun {
            xdotool("mouseup 1");
        }
        has_begun
    });
    for &point in &path[1..] {
        let before = values(calls(project));
        move_to(ahead, point);
        wait_until(|| values(calls(project)) > before);
    }
    xdotool("mouseup 1");
    wait_until(|| calls(project).iter().any(|call| matches!(call, Call::End(_))));
    calls(project)
}
