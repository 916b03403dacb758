//! The colours, text styles and spacing that the whole editor shares.

use std::sync::{Arc, LazyLock};

use egui::epaint::text::{FallbackRequest, FontProvider, VariationCoords};
use egui::style::ScrollStyle;
use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Painter,
    Rect, Shadow, Stroke, StrokeKind, Style, TextStyle, Theme, vec2,
};
use egui_system_font_provider::SystemFontProvider;
use fermata_dsp::LANES;

/// The window's background.
pub const BACKDROP: Color32 = Color32::from_rgb(0x0d, 0x0f, 0x13);
/// The background of a card, which is a panel that holds controls.
pub const CARD: Color32 = Color32::from_rgb(0x19, 0x1c, 0x23);
/// The darker background of an area within a card that holds a curve or text.
pub const WELL: Color32 = Color32::from_rgb(0x10, 0x12, 0x17);
/// The background of a button, a dropdown or a knob.
pub const RAISED: Color32 = Color32::from_rgb(0x28, 0x2d, 0x38);
/// The background of a button or a knob that is under the pointer, and the unlit part of a knob's
/// arc.
pub const HOVERED: Color32 = Color32::from_rgb(0x36, 0x3c, 0x4a);
/// Borders and dividers.
pub const LINE: Color32 = Color32::from_rgb(0x25, 0x29, 0x33);

/// The brightest text, for values and names.
pub const TEXT: Color32 = Color32::from_rgb(0xe9, 0xec, 0xf2);
/// Dimmer text, for labels.
pub const MUTED: Color32 = Color32::from_rgb(0xa2, 0xaa, 0xba);
/// The faintest text, for captions. Its contrast against a card is at least 4.5 to 1.
pub const FAINT: Color32 = Color32::from_rgb(0x7f, 0x87, 0x98);
/// The accent of controls that belong to no lane.
pub const NEUTRAL: Color32 = Color32::from_rgb(0xc5, 0xce, 0xe0);
/// The colour of warnings and errors.
pub const WARNING: Color32 = Color32::from_rgb(0xff, 0x8f, 0x73);
/// The colour of everything to do with scenes.
pub const SCENE: Color32 = Color32::from_rgb(0xb6, 0xe3, 0x5c);
/// The translucent black that dims the window behind a dialog.
pub const VEIL: Color32 = Color32::from_black_alpha(120);

/// Each lane's colour. A lane also has a number and a row of its own, so colour is never the only
/// cue.
pub const LANE: [Color32; LANES] = [lane_colour(0), lane_colour(1), lane_colour(2), lane_colour(3)];

const fn lane_colour(lane: usize) -> Color32 {
    let [red, green, blue] = fermata_patch::caption::colour(lane);
    Color32::from_rgb(red, green, blue)
}

/// The gap between cards, and from a card to the window's edge.
pub const GAP: f32 = 8.0;
/// The gap between a card's edge and its contents.
pub const PADDING: f32 = 8.0;
/// The height of a field, a row of tabs or a small button.
pub const FIELD_HEIGHT: f32 = 22.0;
/// The height of one line of text: a control's label or its value.
pub const LINE_HEIGHT: f32 = 14.0;
/// The radius of a card's corners.
pub const CARD_RADIUS: f32 = 8.0;
/// The radius of the corners of a field or a button.
pub const FIELD_RADIUS: f32 = 5.0;

static STRONG: LazyLock<FontFamily> = LazyLock::new(|| FontFamily::Name("strong".into()));

/// The text styles, each with its own font size and weight.
#[derive(Clone, Copy)]
pub enum Type {
    /// The smallest text, for axes and remarks inside a graph or a picture.
    Caption,
    /// A control's name and value.
    Label,
    /// Small bold text, for a section's heading or the chosen one of a row of choices.
    Heading,
    /// Sentences, lists and buttons.
    Body,
    /// The title of a card or a dialog, and the name of a preset or of a lane's source.
    Title,
    /// The product's name.
    Wordmark,
}

impl Type {
    pub fn font(self) -> FontId {
        match self {
            Self::Caption => FontId::proportional(10.0),
            Self::Label => FontId::proportional(11.0),
            Self::Heading => FontId::new(11.0, STRONG.clone()),
            Self::Body => FontId::proportional(12.5),
            Self::Title => FontId::new(13.0, STRONG.clone()),
            Self::Wordmark => FontId::new(17.0, STRONG.clone()),
        }
    }
}

/// The accent colour of a lane's controls. For `None`, the accent colour of the controls that
/// belong to no lane.
pub fn accent(lane: Option<usize>) -> Color32 {
    lane.map_or(NEUTRAL, |lane| LANE[lane])
}

/// `surface` with a share of `colour` mixed in. The result is opaque, so strokes in this colour do
/// not look brighter where they overlap.
pub fn tint(surface: Color32, colour: Color32, share: f32) -> Color32 {
    surface.lerp_to_gamma(colour, share)
}

/// Paints a card's background and border.
pub fn paint_card(painter: &Painter, rect: Rect) {
    painter.rect(rect, CARD_RADIUS, CARD, (1.0, LINE), StrokeKind::Inside);
}

/// Fills `outer`, except for most of a `hole` that something opaque will cover. Without a graphics
/// card, every pixel that is painted twice takes time.
pub fn fill_around(painter: &Painter, outer: Rect, hole: Rect, colour: Color32) {
    let hole = hole.shrink(CARD_RADIUS);
    let beside = Rect::from_x_y_ranges(outer.x_range(), hole.y_range().expand(1.0));
    let above_and_below = [outer.with_max_y(hole.top()), outer.with_min_y(hole.bottom())];
    let left_and_right = [beside.with_max_x(hole.left()), beside.with_min_x(hole.right())];
    for part in above_and_below.into_iter().chain(left_and_right) {
        painter.rect_filled(part, 0.0, colour);
    }
}

/// Gives a new egui context the editor's fonts and style. Call it before the first frame.
pub fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    // Listing the system's fonts is slow, so it is put off until some text has a letter that the
    // built-in font lacks.
    let system = LazyLock::new(SystemFontProvider::new);
    ctx.set_font_providers(vec![Arc::new(move |request: &FallbackRequest| {
        system.font_for(request)
    })]);
    ctx.set_theme(Theme::Dark);
    ctx.all_styles_mut(restyle);
    ctx.options_mut(|options| {
        // Switch off egui's own shortcuts for zooming and quitting, because those keys belong to
        // the host.
        options.zoom_with_keyboard = false;
        options.quit_shortcuts.clear();
    });
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    for (name, weight, family) in
        [("regular", 460.0, FontFamily::Proportional), ("strong", 620.0, STRONG.clone())]
    {
        let mut face = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE);
        face.tweak.coords = VariationCoords::new([(b"wght", weight)]);
        fonts.font_data.insert(name.into(), Arc::new(face));
        fonts.families.insert(family, vec![name.into()]);
    }
    let regular = vec!["regular".into()];
    fonts.families.insert(FontFamily::Monospace, regular);
    fonts
}

/// Styles the egui widgets that the editor does not draw itself: tooltips, popups, text fields and
/// scroll bars.
fn restyle(style: &mut Style) {
    style.text_styles = [
        (TextStyle::Small, Type::Label.font()),
        (TextStyle::Body, Type::Body.font()),
        (TextStyle::Button, Type::Body.font()),
        (TextStyle::Monospace, Type::Body.font()),
        (TextStyle::Heading, Type::Title.font()),
    ]
    .into();
    style.interaction.selectable_labels = false;
    style.spacing.item_spacing = vec2(GAP, 4.0);
    style.spacing.menu_margin = Margin::same(PADDING as i8);
    style.spacing.scroll = ScrollStyle { bar_width: 4.0, ..ScrollStyle::solid() };
    style.spacing.tooltip_width = 280.0;

    let visuals = &mut style.visuals;
    visuals.panel_fill = BACKDROP;
    visuals.window_fill = tint(CARD, RAISED, 0.35);
    visuals.window_stroke = Stroke::new(1.0, HOVERED);
    visuals.menu_corner_radius = CornerRadius::from(CARD_RADIUS);
    visuals.popup_shadow = Shadow { offset: [0, 6], blur: 20, spread: 0, color: VEIL };
    visuals.extreme_bg_color = WELL;
    visuals.weak_text_color = Some(FAINT);
    visuals.selection.bg_fill = tint(WELL, NEUTRAL, 0.35);
    visuals.selection.stroke = Stroke::new(1.0, NEUTRAL);
    visuals.text_cursor.stroke = Stroke::new(1.5, TEXT);
    // The text cursor does not blink, because blinking would repaint a window in which nothing else
    // moves.
    visuals.text_cursor.blink = false;
    let widgets = &mut visuals.widgets;
    for state in [
        &mut widgets.noninteractive,
        &mut widgets.inactive,
        &mut widgets.hovered,
        &mut widgets.active,
    ] {
        state.fg_stroke.color = TEXT;
        state.bg_stroke = Stroke::new(1.0, HOVERED);
        state.corner_radius = CornerRadius::from(FIELD_RADIUS);
        state.bg_fill = HOVERED;
        state.expansion = 0.0;
    }
}
