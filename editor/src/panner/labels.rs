//! The panner's words. They are collected while the panner is drawn, and written last, each where it covers no
//! puck, button or other word. A word with no such place is left out.

use earfield_project::controls::SourceControl::Solo;
use egui::{Align2, Color32, Painter, Pos2, Rect, Shape, Vec2, vec2};

use super::super::session::Session;
use super::super::theme;
use super::puck::Puck;

/// A name is cut to the first of these numbers of characters that there is room for.
const NAME_LENGTHS: [usize; 2] = [20, 8];
/// Where a caption may be, seen from its puck, with the best first.
const SIDES: [Vec2; 4] = [Vec2::DOWN, Vec2::UP, Vec2::RIGHT, Vec2::LEFT];
/// Points between a puck and its caption. A soloed or singled-out puck may take the wider gaps, with a line.
const GAPS: [f32; 5] = [3.0, 16.0, 30.0, 46.0, 64.0];

#[derive(Default)]
pub struct Labels {
    taken: Vec<Rect>,
    /// The part of `taken` that a line must not cross.
    words: Vec<Rect>,
    marks: Vec<(Pos2, Align2, &'static str)>,
    captions: Vec<Caption>,
}

/// The name of a stack's top puck, and how many pucks lie under that one.
struct Caption {
    name: String,
    hidden: usize,
    colour: Color32,
    is_singled_out: bool,
    puck: Rect,
    /// The view that the caption must stay in.
    area: Rect,
}

impl Labels {
    /// Keeps all words off these `areas`.
    pub fn avoid(&mut self, areas: impl IntoIterator<Item = Rect>) {
        self.taken.extend(areas);
    }

    /// Adds a word of the backdrop, which has only one place.
    pub fn mark(&mut self, point: Pos2, anchor: Align2, text: &'static str) {
        self.marks.push((point, anchor, text));
    }

    /// Adds the captions of the view in `area`. The `pucks` that are drawn last choose their places first.
    pub fn add_pucks(&mut self, pucks: &[Puck], session: &Session, area: Rect) {
        self.avoid(pucks.iter().map(|puck| puck.area().shrink(1.0)));
        self.captions.extend(pucks.iter().rev().filter(|puck| puck.is_numbered).map(|puck| {
            Caption {
                name: puck.source.caption.clone(),
                hidden: puck.stack.len() - 1,
                colour: if puck.source.is_audible {
                    theme::TEXT
                } else {
                    theme::DIM.gamma_multiply(0.7)
                },
                is_singled_out: session.is_singled_out(puck.source.index)
                    || puck.source.controls[Solo].is_on(),
                puck: puck.area(),
                area,
            }
        }));
    }

    /// A name matters more than a word of the backdrop.
    pub fn write(mut self, painter: &Painter) {
        self.captions.sort_by_key(|caption| !caption.is_singled_out);
        for caption in std::mem::take(&mut self.captions) {
            self.write_caption(painter, &caption);
        }
        for (point, anchor, text) in std::mem::take(&mut self.marks) {
            self.place(painter, text.into(), theme::DIM, |size| [anchor.anchor_size(point, size)]);
        }
    }

    fn write_caption(&mut self, painter: &Painter, caption: &Caption) {
        let gaps = if caption.is_singled_out { &GAPS[..] } else { &GAPS[..1] };
        let (words, plate) = (self.words.clone(), painter.add(Shape::Noop));
        let has_free_line = |spot: &Rect| {
            let line = Rect::from_points(&caption.line_to(*spot));
            words.iter().all(|word| !word.intersects(line))
        };
        let mut tries = gaps.iter().flat_map(|&gap| NAME_LENGTHS.map(|length| (gap, length)));
        let found = tries.find_map(|(gap, length)| {
            let text = Some(caption.text(length)).filter(|text| !text.is_empty())?;
            let spots = |size| caption.spots(size, gap).into_iter().filter(has_free_line);
            Some((gap, self.place(painter, text, caption.colour, spots)?))
        });
        let Some((gap, spot)) = found else { return };
        // A dark plate keeps the name legible over arcs and trails.
        painter.set(plate, Shape::rect_filled(spot, 3.0, theme::STAGE.gamma_multiply(0.8)));
        if gap > GAPS[0] {
            let line = caption.line_to(spot);
            painter.line_segment(line, (1.0, theme::DIM));
            self.taken.push(Rect::from_points(&line));
        }
    }

    /// Writes `text` in the first free one of the `spots` for its size, and returns that spot.
    fn place<I: IntoIterator<Item = Rect>>(
        &mut self,
        painter: &Painter,
        text: String,
        colour: Color32,
        spots: impl FnOnce(Vec2) -> I,
    ) -> Option<Rect> {
        let text = painter.layout_no_wrap(text, theme::small(), colour);
        let is_free = |spot: &Rect| self.taken.iter().all(|other| !other.intersects(*spot));
        let spot = spots(text.size()).into_iter().find(is_free)?;
        painter.galley(spot.min, text, colour);
        self.words.push(spot);
        // Two names side by side must not read as one.
        self.taken.push(spot.expand2(vec2(4.0, 0.0)));
        Some(spot)
    }
}

impl Caption {
    fn text(&self, length: usize) -> String {
        let mut name = self.name.replace(char::is_control, " ");
        if name.chars().count() > length {
            name = format!("{}…", String::from_iter(name.chars().take(length - 1)).trim_end());
        }
        if self.hidden == 0 { name } else { format!("{name} +{}", self.hidden).trim().into() }
    }

    fn line_to(&self, spot: Rect) -> [Pos2; 2] {
        let end = spot.expand(1.0).clamp(self.puck.center());
        [self.puck.clamp(end), end]
    }

    fn spots(&self, size: Vec2, gap: f32) -> [Rect; 4] {
        let reach = (self.puck.size() + size) / 2.0 + Vec2::splat(gap);
        // At the view's edge, a caption slides along its puck.
        let middles = self.area.shrink2(size / 2.0);
        SIDES.map(|side| {
            Rect::from_center_size(middles.clamp(self.puck.center() + side * reach), size)
        })
    }
}
