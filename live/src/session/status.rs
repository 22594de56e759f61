//! Puts into words where the sound goes, or why there is none and what to do.

use std::collections::BTreeSet;

use crate::output::Routes;

pub const FEEDBACK: &str = "Muted: the ears were feeding back into the inputs. Break the loop, and then press \
    Unmute, or undo one of Earfield's connections.";
pub const LIMITED: &str =
    "The sound went over full scale, and was limited. Lower the source or the output gain.";
pub const CHOOSE: &str = "Choose a device in the Device menu, or with --device";

pub fn graph_loop(ports: &[String]) -> String {
    format!("Muted until this feedback loop is disconnected: {}.", ports.join(" > "))
}

pub fn refusal(clients: &BTreeSet<String>) -> String {
    format!("connecting {} would feed the ears back into the inputs", quoted(clients))
}

pub fn unconnected(routes: &Routes) -> String {
    let cause = match routes {
        Routes { refused, .. } if !refused.is_empty() => refusal(refused),
        Routes { absent, .. } if !absent.is_empty() => format!("waiting for {}", quoted(absent)),
        _ => "the ears are not connected".into(),
    };
    match routes.safe_devices.is_empty() {
        true => format!("No sound: {cause}. JACK has no other device to play on."),
        false => format!("No sound: {cause}. {CHOOSE}: {}.", quoted(&routes.safe_devices)),
    }
}

pub fn quoted<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    names.into_iter().map(|name| format!("'{name}'")).collect::<Vec<_>>().join(", ")
}
