//! Converts CLAP's transport and parameter events, to and from the host. A stepped parameter's value is in steps, and
//! any other is from 0 to 1.

use std::ptr::{from_ref, null_mut};
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::events::*;
use clap_sys::fixedpoint::CLAP_BEATTIME_FACTOR;
use earfield_project::parameters::{Edit, Parameter};
use earfield_project::playing::{Song, Transport};

use crate::automation::{Point, PointKind};
use crate::instance::Instance;

pub fn transport(instance: &Instance, event: &clap_event_transport) -> Transport {
    let has = |flag| event.flags & flag != 0;
    let quarters = |fixed| fixed as f64 / CLAP_BEATTIME_FACTOR as f64;
    Transport::from(Song {
        is_playing: has(CLAP_TRANSPORT_IS_PLAYING),
        quarters: has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE).then(|| quarters(event.song_pos_beats)),
        bar_start: quarters(event.bar_start),
        bar_number: event.bar_number,
        quarters_a_minute: has(CLAP_TRANSPORT_HAS_TEMPO).then_some(event.tempo),
        tempo_slope: event.tempo_inc * instance.sample_rate.load(Relaxed),
        signature: has(CLAP_TRANSPORT_HAS_TIME_SIGNATURE)
            .then(|| (event.tsig_num.into(), event.tsig_denom.into())),
    })
}

/// The host's changes to the transport inside a block, with their samples.
///
/// # Safety
///
/// As for [`points`].
pub unsafe fn later_transports(
    instance: &Instance,
    list: Option<&clap_input_events>,
) -> impl Iterator<Item = (usize, Transport)> {
    events_of(list).filter_map(move |event| {
        // SAFETY: the list's events are valid for as long as the list.
        let header = unsafe { event.as_ref() }?;
        let is_transport =
            (header.space_id, header.type_) == (CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT);
        // SAFETY: the header names the type.
        let event = is_transport.then(|| unsafe { &*event.cast::<clap_event_transport>() })?;
        Some((header.time as usize, transport(instance, event)))
    })
}

fn events_of(list: Option<&clap_input_events>) -> impl Iterator<Item = *const clap_event_header> {
    let count = list.and_then(|list| call!(list.size(list))).unwrap_or(0);
    (0..count).filter_map(move |index| list.and_then(|list| call!(list.get(list, index))))
}

/// The host's changes to parameters.
///
/// # Safety
///
/// `list` is the host's, and the iterator is used only during the call that brought the list.
pub unsafe fn points(
    instance: &Instance,
    list: Option<&clap_input_events>,
) -> impl Iterator<Item = Point> {
    // SAFETY: the list's events are valid for as long as the list.
    events_of(list).filter_map(move |event| unsafe { point(instance, event) })
}

/// Sends the host the user's changes.
///
/// # Safety
///
/// `output` is the list that the host passed to the current call.
pub unsafe fn send_edits(instance: &Instance, output: Option<&clap_output_events>) {
    if let Some(output) = output {
        // SAFETY: the caller guarantees the list.
        instance
            .link
            .parameters
            .send_edits(|index, edit| unsafe { send(instance, output, index, edit) });
    }
}

pub fn scale(parameter: &Parameter) -> f64 {
    parameter.row.steps().unwrap_or(1) as f64
}

/// # Safety
///
/// `event` is null, or the header of a whole event.
unsafe fn point(instance: &Instance, event: *const clap_event_header) -> Option<Point> {
    // SAFETY: the caller guarantees the pointer.
    let header = unsafe { event.as_ref() }?;
    let (id, kind, value) = match (header.space_id, header.type_) {
        (CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_VALUE) => {
            // SAFETY: the header names the type.
            let event = unsafe { &*event.cast::<clap_event_param_value>() };
            (event.param_id, PointKind::Step, event.value)
        }
        (CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_MOD) => {
            // SAFETY: as above.
            let event = unsafe { &*event.cast::<clap_event_param_mod>() };
            (event.param_id, PointKind::Modulation, event.amount)
        }
        _ => return None,
    };
    let point = instance.point(id, kind, header.time as usize, value)?;
    let scale = scale(&instance.link.parameters.all()[point.parameter]);
    Some(Point { value: (value / scale) as f32, ..point })
}

/// # Safety
///
/// As for [`send_edits`].
unsafe fn send(instance: &Instance, output: &clap_output_events, index: usize, edit: Edit) {
    let param_id = instance.ids[index];
    let header = |type_, size: usize| clap_event_header {
        size: size as u32,
        time: 0,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_,
        flags: CLAP_EVENT_IS_LIVE,
    };
    let gesture = |type_| {
        let header = header(type_, size_of::<clap_event_param_gesture>());
        let event = clap_event_param_gesture { header, param_id };
        call!(output.try_push(output, from_ref(&event).cast()))
    };
    match edit {
        Edit::Begin => gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN),
        Edit::End => gesture(CLAP_EVENT_PARAM_GESTURE_END),
        Edit::Value(value) => {
            let event = clap_event_param_value {
                header: header(CLAP_EVENT_PARAM_VALUE, size_of::<clap_event_param_value>()),
                param_id,
                cookie: null_mut(),
                note_id: -1,
                port_index: -1,
                channel: -1,
                key: -1,
                value: f64::from(value) * scale(&instance.link.parameters.all()[index]),
            };
            call!(output.try_push(output, from_ref(&event).cast()))
        }
    };
}
