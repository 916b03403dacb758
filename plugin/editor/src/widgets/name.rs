//! A parameter's name in a cell that may be too narrow for it.
//!
//! A guest's names often differ only at the end, as "Frequency 1" and "Frequency 2" do. So if a
//! name does not fit and its last word is short, the text before that word is cut and the word is
//! kept.

use egui::{Color32, Painter, Rect};

use super::cut::Cut;
use super::text::Text;
use crate::theme::Type;

/// When a name is shortened, its last word is kept if it has at most this many characters.
const KEPT_CHARS: usize = 3;

/// Paints `name` on one line, in the middle of `rect`.
pub fn one_line(painter: &Painter, name: &str, style: Type, ink: Color32, mut rect: Rect) {
    let text = |words| Text::new(words, style, ink);
    let ending = name.rsplit_once(' ').filter(|(_, last)| last.chars().count() <= KEPT_CHARS);
    match ending.filter(|_| text(name).width(painter) > rect.width()) {
        Some((start, last)) => {
            let end = rect.cut_right(text(last).width(painter).ceil() + 1.0);
            let used = text(start).centred(painter, rect);
            text(last).left(painter, end.translate(egui::vec2(used.right() - end.left(), 0.0)));
        }
        None => _ = text(name).centred(painter, rect),
    }
}

/// Paints `name` on two lines if it needs them, broken between the words nearest to its middle.
pub fn two_lines(painter: &Painter, name: &str, style: Type, ink: Color32, mut rect: Rect) {
    let is_wide = Text::new(name, style, ink).width(painter) > rect.width();
    let breaks = name.match_indices([' ', '/', '_']).map(|(place, _)| place + 1);
    let nearest = breaks.filter(|&at| at < name.len()).min_by_key(|at| at.abs_diff(name.len() / 2));
    let Some((first, second)) = nearest.filter(|_| is_wide).map(|at| name.split_at(at)) else {
        return one_line(painter, name, style, ink, rect);
    };
    one_line(painter, first.trim_end(), style, ink, rect.cut_top(rect.height() / 2.0));
    one_line(painter, second, style, ink, rect);
}
