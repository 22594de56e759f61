//! Prepared heads, shared by all instances in the process.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use earfield_dsp::{Error, Head, Hrtf};

/// The heads that some instance holds. Never locked on the audio thread.
static IN_USE: Mutex<Vec<Weak<Head>>> = Mutex::new(Vec::new());

/// The built-in head at `sample_rate`, prepared now unless an instance has it already.
pub fn shared(sample_rate: f64) -> Result<Arc<Head>, Error> {
    let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
    in_use.retain(|head| head.strong_count() > 0);
    if let Some(head) =
        in_use.iter().filter_map(Weak::upgrade).find(|head| head.sample_rate() == sample_rate)
    {
        return Ok(head);
    }
    let head = Arc::new(Head::new(&Hrtf::built_in("kemar")?, sample_rate)?);
    in_use.push(Arc::downgrade(&head));
    Ok(head)
}
