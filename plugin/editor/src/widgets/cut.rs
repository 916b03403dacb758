//! Layout by slicing rectangles. The controls have fixed places, so one pass is enough to lay them
//! out.

use egui::Rect;

/// Each `cut_` method returns a slice from one side of the rectangle, and shrinks the rectangle to
/// what is left.
pub trait Cut {
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    /// A band of this height across the middle. The rectangle does not change.
    fn middle(&self, height: f32) -> Rect;
}

impl Cut for Rect {
    fn cut_left(&mut self, width: f32) -> Rect {
        let slice;
        (slice, *self) = self.split_left_right_at_x(self.left() + width);
        slice
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let slice;
        (*self, slice) = self.split_left_right_at_x(self.right() - width);
        slice
    }

    fn cut_top(&mut self, height: f32) -> Rect {
        let slice;
        (slice, *self) = self.split_top_bottom_at_y(self.top() + height);
        slice
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let slice;
        (*self, slice) = self.split_top_bottom_at_y(self.bottom() - height);
        slice
    }

    fn middle(&self, height: f32) -> Rect {
        let top = (self.center().y - height / 2.0).round();
        Rect::from_x_y_ranges(self.x_range(), top..=top + height)
    }
}
