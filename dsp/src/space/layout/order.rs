//! Which channel of a bed is which.

use super::Layout;
use crate::Error;
use crate::names::named_choices;

/// A convention for the order of a bed's channels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChannelOrder {
    /// L R C LFE, and the rear surrounds before the side ones.
    #[default]
    Wav,
    /// L C R, the side surrounds before the rear ones, and then the LFE, as in Pro Tools.
    Film,
    /// L R C LFE, and the side surrounds before the rear ones, as in SMPTE's and Dolby's files.
    Bs2051,
}

named_choices!(ChannelOrder, "channel order", Wav = "wav", Film = "film", Bs2051 = "bs2051");

impl ChannelOrder {
    fn labels(self) -> &'static str {
        match self {
            Self::Wav => "L R C LFE Lrs Rrs Lc Rc Cs Ls Rs Lss Rss Lw Rw Ltf Rtf Ltm Rtm Ltr Rtr",
            Self::Film => "L Lc C Rc R Lw Rw Ls Lss Rss Cs Rs Lrs Rrs LFE Ltf Rtf Ltm Rtm Ltr Rtr",
            Self::Bs2051 => {
                "L R C LFE Ls Rs Lss Rss Lrs Rrs Cs Lc Rc Lw Rw Ltf Rtf Ltm Rtm Ltr Rtr"
            }
        }
    }
}

impl Layout {
    /// The same loudspeakers, with their channels in `order`.
    ///
    /// # Errors
    ///
    /// If that has no place for one of them. 22.2 has one order, which is not film's.
    pub fn in_order(&self, order: ChannelOrder) -> Result<Self, Error> {
        let place = |label: &str| order.labels().split(' ').position(|known| known == label);
        let mut speakers = self.0.clone();
        if speakers.iter().all(|speaker| place(speaker.label).is_some()) {
            speakers.sort_by_key(|speaker| place(speaker.label));
        } else if order == ChannelOrder::Film || *self != Self::named("22.2")? {
            return Err(Error::InvalidLayout(format!("these loudspeakers have no {order} order")));
        }
        Ok(Self::numbered(speakers))
    }
}
