//! Makes sure that a drag reaches the place where the button was let go.
//!
//! egui gives a control no movement in the frame in which its drag ends. When frames are slow, the
//! last movement and the release often fall in the same frame, and a knob would then stop short. So
//! such a release is held back for one frame.

use egui::{Context, Event, Plugin, RawInput, Ui};

#[derive(Default)]
pub struct DragEnds {
    /// The release that was held back, and every event after it.
    held_back: Vec<Event>,
}

impl Plugin for DragEnds {
    fn debug_name(&self) -> &'static str {
        "Ends of drags"
    }

    fn input_hook(&mut self, ctx: &Context, input: &mut RawInput) {
        input.events.splice(0..0, self.held_back.drain(..));
        let is_release =
            |event: &Event| matches!(event, Event::PointerButton { pressed: false, .. });
        let Some(release) = input.events.iter().position(is_release) else { return };
        let is_move = |event: &Event| matches!(event, Event::PointerMoved(_));
        if ctx.input(|before| before.pointer.any_down())
            && input.events[..release].iter().any(is_move)
        {
            self.held_back = input.events.split_off(release);
        }
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if !self.held_back.is_empty() {
            ui.request_repaint();
        }
    }
}

#[cfg(test)]
mod tests {
    use egui::{Id, Modifiers, PointerButton, Rect, Sense, pos2};

    use super::*;

    fn moved(x: f32) -> Event {
        Event::PointerMoved(pos2(x, 10.0))
    }

    fn button(x: f32, pressed: bool) -> Event {
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        Event::PointerButton { pos: pos2(x, 10.0), button, pressed, modifiers }
    }

    /// How far a control is dragged by a movement of 100 points that ends in a single frame, and
    /// whether the button is still down after one more frame.
    fn dragged(ctx: &Context) -> (f32, bool) {
        let last = vec![moved(110.0), button(110.0, false), moved(300.0)];
        let frames = [vec![moved(10.0)], vec![button(10.0, true)], vec![moved(30.0)], last, vec![]];
        let mut distance = 0.0;
        for events in frames {
            let mut output = ctx.run_ui(RawInput { events, ..RawInput::default() }, |ui| {
                let rect = Rect::from_min_max(pos2(0.0, 0.0), pos2(20.0, 20.0));
                distance +=
                    ui.interact(rect, Id::unique("knob"), Sense::click_and_drag()).drag_delta().x;
            });
            output.textures_delta.clear();
        }
        (distance, ctx.input(|input| input.pointer.any_down()))
    }

    #[test]
    fn a_drag_keeps_the_movement_that_comes_in_the_same_frame_as_its_release() {
        assert_eq!(dragged(&Context::default()), (20.0, false), "egui alone loses it");
        let ctx = Context::default();
        ctx.add_plugin(DragEnds::default());
        assert_eq!(dragged(&ctx), (100.0, false));
    }
}
