//! What the live program's input ports are called.

use earfield_dsp::Layout;
use earfield_project::controls::Control;
use earfield_project::mix::Routing;
use earfield_project::playing::MOST_CHANNELS;

use super::Standalone;

impl Standalone {
    /// Makes the first inputs a bed by its name, a field such as `ambix3` or `fuma1`, or `none`.
    pub fn set_layout(&self, name: &str) -> Result<(), String> {
        let find = |list: Control| {
            list.row().entries().iter().position(|entry| entry.0.eq_ignore_ascii_case(name))
        };
        let order = |format: &str, most: usize| {
            name.strip_prefix(format)?.parse().ok().filter(|order| (1..=most).contains(order))
        };
        let found = [
            find(Control::Layout),
            find(Control::OtherLayout),
            order("ambix", 7),
            order("fuma", 3),
        ];
        if found == [None; 4] {
            let beds = Layout::names().collect::<Vec<_>>().join(", ");
            return Err(format!(
                "there is no layout '{name}' (choose from none, {beds}, ambix1 to ambix7, fuma1 to fuma3)"
            ));
        }
        let [bed, other, ambix, fuma] = found.map(|index| index.unwrap_or(0) as f32);
        let params = &self.mix.params;
        params[Control::Layout].set(bed);
        params[Control::OtherLayout].set(other);
        params[Control::Ambisonics].set(ambix + fuma);
        params[Control::Fuma].set(fuma.min(1.0));
        Ok(())
    }

    /// Those of the bed or the field, and then those of so many `loose` sources. There is at least one.
    pub fn input_names(&self, loose: usize) -> Vec<String> {
        let params = &self.mix.params;
        let routing = Routing::new(&self.mix, MOST_CHANNELS);
        let mut names: Vec<String> = match routing.field {
            None => routing.speakers.iter().map(|speaker| speaker.label.into()).collect(),
            Some(_) => {
                let count = (params[Control::Ambisonics].index() + 1).pow(2);
                let letters = if params[Control::Fuma].is_on() { "WXYZRSTUVKLMNOPQ" } else { "" };
                let name = |n: usize| letters.get(n..=n).map_or(format!("ACN{n}"), str::to_owned);
                (0..count).map(name).collect()
            }
        };
        let sides = if routing.channels_a_source == 2 { &["_L", "_R"][..] } else { &[""] };
        let numbers = (names.len() + 1..).take(loose.max(names.is_empty().into()));
        names.extend(
            numbers.flat_map(|n| sides.iter().map(move |side| format!("source_{n}{side}"))),
        );
        names.truncate(MOST_CHANNELS);
        names
    }
}
