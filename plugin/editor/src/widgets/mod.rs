//! The editor's own controls. A control that edits a setting takes its name, range and help from
//! the table of settings.

mod behaviour;
mod button;
mod choice;
mod cut;
mod entry;
mod hints;
mod icons;
mod knob;
mod name;
mod notation;
mod range_meter;
pub mod scene_marks;
mod slider;
mod switch;
mod tabs;
mod text;
mod tick;

pub use self::behaviour::{has_keyboard, notches};
pub use self::button::Button;
pub use self::choice::{dropdown, menu, menu_item, plain_menu, segments};
pub use self::cut::Cut;
pub use self::entry::{select_all, text_field};
pub use self::hints::{focus_ring, help, help_line};
pub use self::icons::{Icon, arc};
pub use self::knob::{ModulationRing, knob, ringed_knob, slot_knob, volume_knob};
pub use self::notation::choice_text;
pub use self::range_meter::range_meter;
pub use self::slider::slider;
pub use self::switch::{switch, toggle};
pub use self::tabs::{Tab, tabs};
pub use self::text::Text;
pub use self::tick::TickBox;
