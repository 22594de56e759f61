//! The parameters. Hosts save ids, list them in order and automate fractions of ranges, so none of
//! those ever changes.

mod buses;
mod choices;
mod kinds;
mod listener;
mod overrides;
mod place;
mod ports;
mod track;

pub use self::buses::{ANY_DEVICE, Parameters, SOURCES};
pub use self::choices::{Bed, BedOrder, Engine, FieldOrder, InputMode, OtherBed};
pub use self::listener::{ListenerParameters, TrackerParameters};
pub use self::overrides::Control;
pub use self::place::{PlaceParameters, Placement};
pub use self::ports::Ports;
pub use self::track::TrackParameters;

/// The state's version. It is raised when an old state needs more than its defaults to open whole.
pub const FORMAT: u32 = 1;
