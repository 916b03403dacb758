//! Typed handles for the settings that the editor refers to by name.
//!
//! ```text
//! session.roll(global::SEED.setting());
//! session.set(lane::LOOP_STEPS.of(lane), 0.0);
//! ```
//!
//! A misspelt handle does not compile, and neither does a lane's handle without a lane. Each key is
//! written once, in `global.rs` or `lane.rs`, and the tests below check every key against the table
//! of settings. To add a handle, add a line to one of those two files. An effect's knobs and a
//! source's own settings need no line, because their descriptions supply the keys.
//!
//! The slots' and the scenes' settings are found by number, in `slot.rs` and `scene.rs`.
//!
//! Another numbered family of settings needs a file like `lane.rs`, and a type like [`PerLane`]
//! that passes its own prefix and count to `Family::new`.

pub mod global;
mod kinds;
pub mod lane;
pub mod scene;
pub mod slot;

pub use self::kinds::{Global, PerLane, in_lane};

#[cfg(test)]
mod tests {
    use fermata_dsp::LANES;
    use fermata_dsp::table::{KNOBS, SOURCES};

    use super::*;

    #[test]
    fn every_global_handle_finds_a_setting_that_is_in_no_lane() {
        let of_knobs = KNOBS.iter().filter_map(|knob| Global::of_knob(knob));
        for handle in global::ALL.iter().copied().chain(of_knobs) {
            assert_eq!(handle.setting().lane, None, "{handle:?}");
            assert!(handle.is(handle.setting()), "{handle:?}");
        }
    }

    #[test]
    fn every_lane_handle_finds_its_setting_in_every_lane() {
        let depths = KNOBS.iter().map(|knob| PerLane::depth(knob));
        let pages = SOURCES.iter().flat_map(|source| PerLane::pages_of(source));
        let of_sources = pages.flat_map(|(_, handles)| handles);
        for handle in lane::ALL.iter().chain(of_sources).copied().chain(depths) {
            for lane in 0..LANES {
                assert_eq!(handle.of(lane).lane, Some(lane), "{handle:?}");
                assert!(handle.is(handle.of(lane)), "{handle:?}");
            }
        }
    }

    #[test]
    fn the_source_handle_has_the_whole_list_of_sources() {
        assert_eq!(lane::SOURCE.of(0).range(), (0.0, (SOURCES.len() - 1) as f64));
    }
}
