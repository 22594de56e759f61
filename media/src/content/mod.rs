//! Decides how a file's channels are played: as the user says, else as the file's metadata says, else by a guess,
//! which gives a warning.
//!
//! The result is a list of [`Part`]s, each one source or ADM object to render. A *bed* is a loudspeaker layout such as
//! 5.1, and gives one part per loudspeaker. A *field* is Ambisonics.

mod decorrelator;
mod field;
mod layout;
mod mix;
mod names;
mod object;
mod part;
mod programme;
mod speakers;
mod spread;

use anyhow::{Result, bail, ensure};
use earfield_dsp::{ChannelOrder, Layout, SourceKind, Speaker};

pub use self::layout::LayoutChoice;
use self::layout::{LayoutKind, choices};
use self::mix::{Mix, Tap};
pub use self::names::OptionNames;
pub use self::part::Part;
use crate::adm;
use crate::audio::{Format, Role, Roles};

/// The user's choices for how one file's channels are played.
#[derive(Clone, Default)]
pub struct ChannelOptions {
    /// The only channel to play, counted from 1. `None` plays them all.
    pub channel: Option<usize>,
    pub layout: Option<LayoutChoice>,
    pub order: Option<ChannelOrder>,
    /// The ID or the name of an ADM programme.
    pub programme: Option<String>,
    /// Whether the user gave a position. Unless `layout` is set or the file is played as ADM, a mono or stereo file is
    /// then one source at that position, whichever loudspeakers the file's metadata names.
    pub is_placed: bool,
    pub names: OptionNames,
}

#[derive(Default)]
pub struct Content {
    pub parts: Vec<Part>,
    /// A few words for the user about each group of parts, such as a whole bed. Not one entry per part.
    pub summary: Vec<String>,
    /// The IDs and names of the file's ADM programmes.
    pub programmes: Vec<(String, String)>,
    pub warnings: Vec<String>,
    names: OptionNames,
}

impl Content {
    pub fn of(format: &Format, options: &ChannelOptions) -> Result<Self> {
        let (count, mut content) =
            (format.channels, Self { names: options.names, ..Self::default() });
        if let Some(chunks) =
            format.adm.as_ref().filter(|_| options.channel.is_none() && options.layout.is_none())
            && let Some(programme) = adm::read(chunks, count, options.programme.as_deref())?
        {
            ensure!(
                options.order.is_none(),
                "its ADM metadata says which channel is which; {} needs {} to overrule that",
                options.names.order,
                options.names.layout
            );
            let is_unchosen = options.programme.is_none() && programme.choices.len() > 1;
            let note = is_unchosen.then(|| {
                let (first, option) = (&programme.choices[0].0, options.names.programme);
                format!(
                    "programme {first} plays; {option} chooses from {}",
                    programme.listed_choices
                )
            });
            content.add_programme(programme);
            content.warnings.extend(note);
            return Ok(content);
        }
        ensure!(options.programme.is_none(), "it is not played as ADM, and so has no programmes");
        match (options.channel, &options.layout, count) {
            (Some(channel), ..) => {
                ensure!(channel <= count, "it has no channel {channel}, only {count}");
                content.add("mono", SourceKind::Point, [channel - 1]);
            }
            (_, Some(LayoutChoice { name, kind }), _) => {
                match kind {
                    LayoutKind::Ambix => content.add_stated(&Roles::ambix(count), count, None)?,
                    LayoutKind::Fuma => content.add_stated(&Roles::fuma(count), count, None)?,
                    LayoutKind::Bed(layout) => {
                        let (name, needed) = (name.display(), layout.channels());
                        ensure!(
                            needed <= count,
                            "it has {count} channels, and the layout {name} needs {needed}"
                        );
                        content.add_bed(layout, options.order)?;
                        let is_unused = |channel: &usize| {
                            layout.speakers().iter().all(|speaker| speaker.channel != *channel)
                        };
                        let unused = (0..count).filter(is_unused).count();
                        if unused > 0 {
                            content.warnings.push(format!("{unused} of its {count} channels have no speaker in the layout {name}"));
                        }
                    }
                }
            }
            (.., 1) if options.is_placed || !is_a_stem(&format.roles) => {
                content.add("mono", SourceKind::Point, [0])
            }
            (.., 2) if options.is_placed => content.add("stereo", SourceKind::Pair(0.0), [0, 1]),
            _ => content.add_stated(&format.roles, count, options.order)?,
        }
        Ok(content)
    }

    fn add(&mut self, summary: &str, kind: SourceKind, channels: impl IntoIterator<Item = usize>) {
        self.summary.push(summary.into());
        self.parts.push(Part::source(kind, channels.into_iter().map(Mix::plain).collect()));
    }

    fn add_bed(&mut self, layout: &Layout, order: Option<ChannelOrder>) -> Result<()> {
        let layout = order.map_or(Ok(layout.clone()), |order| layout.in_order(order))?;
        self.add_speakers(layout.speakers());
        Ok(())
    }

    fn add_speakers(&mut self, speakers: &[Speaker]) {
        self.summary.push(speakers::describe(speakers));
        let part = |speaker: &Speaker| {
            Part::source(SourceKind::Speaker(*speaker), vec![Mix::plain(speaker.channel)])
        };
        self.parts.extend(speakers.iter().map(part));
    }

    fn add_stated(
        &mut self,
        roles: &Roles,
        count: usize,
        order: Option<ChannelOrder>,
    ) -> Result<()> {
        let is_square = count.isqrt().pow(2) == count;
        let OptionNames { layout: layout_option, order: order_option, .. } = self.names;
        match roles {
            Roles::Unplayable(cause) => {
                bail!("{cause}; name a layout with {layout_option}: {}", choices())
            }
            Roles::Adaptor(rows) => {
                let taps = rows.iter().enumerate().flat_map(|(acn, row)| {
                    row.iter()
                        .enumerate()
                        .filter(|tap| *tap.1 != 0.0)
                        .map(move |(channel, &gain)| (acn, Tap::new(channel, gain)))
                });
                self.add_field(taps.collect(), false);
                self.leave_out(rows[0].len()..count, "are not part of its sound field");
            }
            Roles::Stated(roles) | Roles::Assumed(roles) => self.add_roles(roles, order)?,
            Roles::Unstated if is_square => self.add_stated(&Roles::ambix(count), count, None)?,
            Roles::Unstated => {
                let name = match count {
                    2 => "stereo",
                    5 => "5.0",
                    6 => "5.1",
                    8 => "7.1",
                    12 => "7.1.4",
                    24 => "22.2",
                    _ => bail!(
                        "it has {count} channels and no channel mask; name a layout with {layout_option}: {}",
                        choices()
                    ),
                };
                self.add_bed(&Layout::named(name)?, order)?;
            }
        }
        let is_field =
            matches!(self.parts.first(), Some(Part::Source { kind: SourceKind::Field(_), .. }));
        let (cause, remedy) = match roles {
            Roles::Unstated | Roles::Assumed(_) if is_field => (
                "does not say what its channels are",
                format!("{layout_option} (fuma, or a bed such as quad)"),
            ),
            Roles::Unstated if count > 2 && order.is_none() => {
                ("has no channel mask", format!("{layout_option} or {order_option}"))
            }
            Roles::Assumed(_) if is_square && count > 1 => (
                "has only the default layout, which Ambisonics files have too",
                format!("{layout_option} (ambix or fuma)"),
            ),
            _ => return Ok(()),
        };
        let taken = self.summary.join(" and ");
        self.warnings.push(format!(
            "it {cause}, and its {count} channels are taken as {taken}; {remedy} changes that"
        ));
        Ok(())
    }

    fn add_roles(&mut self, roles: &[Role], order: Option<ChannelOrder>) -> Result<()> {
        match (speakers::of(roles), order) {
            (speakers, _) if speakers.is_empty() => {}
            (speakers, None) => self.add_speakers(&speakers),
            (_, Some(_)) => {
                let Some(layout) = speakers::layout(roles) else {
                    bail!(
                        "its loudspeakers have no other order; name a layout with {}",
                        self.names.layout
                    )
                };
                self.add_bed(&layout, order)?;
            }
        }
        let mut field = Vec::new();
        for (channel, role) in roles.iter().enumerate() {
            match *role {
                Role::Ambix(acn, gain) => field.push((acn, Tap::new(channel, gain))),
                Role::Ear(ear) => self.parts.push(Part::ear(ear, Mix::plain(channel))),
                _ => {}
            }
        }
        self.add_field(field, false);
        if roles.contains(&Role::Ear(0)) {
            self.summary.push("a pair for headphones".into());
        }
        self.leave_out(
            (0..roles.len()).filter(|&channel| roles[channel] == Role::Unknown),
            "have no known place",
        );
        Ok(())
    }

    fn leave_out(&mut self, channels: impl Iterator<Item = usize>, cause: &str) {
        let numbers: Vec<String> = channels.map(|channel| (channel + 1).to_string()).collect();
        if !numbers.is_empty() {
            self.warnings.push(format!(
                "these channels {cause}, and are not played: {}",
                numbers.join(", ")
            ));
        }
    }
}

/// Whether a mono file's metadata names one loudspeaker of a bed. Front left and centre (channel mask bits 0 and 2) do
/// not count, since plain mono files often have those labels.
fn is_a_stem(roles: &Roles) -> bool {
    matches!(roles, Roles::Stated(roles) if matches!(roles[..], [Role::Speaker(1 | 3..) | Role::At(_)]))
}
