//! ZamEQ2 as the guest, with its real window.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use fermata_tests::clap::Layout;

use super::on_screen::{BESIDE, OnScreen};
use crate::support::desktop::{Desktop, click, on_a_display, press_enter, type_words, xdotool};
use crate::support::editor::BYPASS;
use crate::support::leaks::Resources;
use crate::support::rack::{Daw, Rack, rack_state, racked};
use crate::support::{BAR, assert_close, saws};

const LANE_1: (i16, i16) = (58, 99);
const SLOT_1: (i16, i16) = (269, 571);
const SLOT_1_NAME: (i16, i16) = (269, 548);
/// In the menu of slot 1, and clear of the text.
const CLEAR: (i16, i16) = (400, 517);
const GUEST_MENU: (i16, i16) = (139, 552);
/// In that menu, and clear of the text.
const SAVE_STATE: (i16, i16) = (200, 473);
/// The Master slider in ZamEQ2's window, at 0 dB.
const MASTER: (i16, i16) = (BESIDE.0 + 256, 210);

/// The gain in dB of each 512 frames that are played next. ZamEQ2 is mono, so it hears the average
/// of the two channels.
fn gains(rack: &mut OnScreen, frames: usize) -> Vec<f32> {
    let dry = (rack.frames..).map(|frame| 0.5 * (saws(0, frame) + saws(1, frame)));
    let dry = Vec::from_iter(dry.take(frames));
    let power = |block: &[f32]| block.iter().map(|sample| sample * sample).sum::<f32>();
    let gain = |(wet, dry)| 10.0 * (power(wet) / power(dry)).log10();
    rack.record(frames).channels[0].chunks(512).zip(dry.chunks(512)).map(gain).collect()
}

fn spread(gains: &[f32]) -> f32 {
    let [low, high] = [f32::min, f32::max].map(|pick| gains.iter().copied().reduce(pick).unwrap());
    high - low
}

/// Where slot 1 rests, in the dB of Master Gain.
fn resting_db(rack: &mut OnScreen) -> f32 {
    let travel = rack.rack().save().0["params"]["slot1.value"]["f32"].as_f64().unwrap();
    24.0 * travel as f32 - 12.0
}

/// Waits until a whole bar plays at `db`.
fn await_steady(rack: &mut OnScreen, db: f32) {
    rack.until("a steady gain", |rack| gains(rack, BAR).iter().all(|one| (one - db).abs() < 0.05));
}

fn move_pointer((x, y): (i16, i16)) {
    xdotool(&format!("mousemove {x} {y}"));
}

fn turn_a_knob_and_drop_a_lane_on_it(desktop: &Desktop, daw: Daw, format: &str) {
    let mut rack = OnScreen::new(desktop, daw);
    rack.list_files();
    rack.search(&format!("zameq2 {format}"));
    press_enter();
    rack.await_guest();
    await_steady(&mut rack, 0.0);

    rack.open_window("ZamEQ2");
    rack.until("the blue handle of Master", |_| {
        let [red, _, blue] = desktop.colour(MASTER);
        blue > red.saturating_add(60)
    });
    move_pointer(MASTER);
    xdotool("mousedown 1 mousemove_relative 10 0 mouseup 1");
    rack.until("Master Gain to rest above 2 dB", |rack| resting_db(rack) > 2.0);
    let db = resting_db(&mut rack);
    await_steady(&mut rack, db);

    rack.until("the slot's knob", |_| (250..290).any(|x| desktop.colour((x, 578))[2] > 150));
    // A slot lights up while a lane is carried, and more brightly once the lane is over it.
    let corner = (SLOT_1.0 - 40, SLOT_1.1);
    let unlit = desktop.colour(corner);
    move_pointer(LANE_1);
    xdotool("mousedown 1");
    let mut nudges = (0..8).cycle();
    rack.until("the lane to be carried", |_| {
        move_pointer((LANE_1.0 + 10 + nudges.next().unwrap(), LANE_1.1));
        desktop.colour(corner) != unlit
    });
    let offered = desktop.colour(corner);
    move_pointer(SLOT_1);
    rack.until("the lane to be over the slot", |_| desktop.colour(corner) != offered);
    xdotool("mouseup 1");
    rack.until("the lane's depth", |rack| rack.rack().shown("lane1.to.slot1") == "50 %");

    let state = rack.rack().save();
    assert_eq!(state.field("guest")["file"], format!("ZamEQ2.{format}"));
    assert_eq!(state.field("slot1.param")["name"], "Master Gain");
    assert_eq!(resting_db(&mut rack), db);
    // Half of the travel is 12 dB.
    let heard = gains(&mut rack, 8 * BAR);
    assert!(spread(&heard) > 6.0 && heard.iter().all(|one| (one - db).abs() < 6.1), "{heard:?}");

    desktop.picture(&format!("rack-{daw:?}"));

    let mut reopened = Rack::open(daw, Layout::Rack, &state);
    reopened.record(rack.frames);
    assert_close(&rack.record(BAR).channels, &reopened.record(BAR).channels, 1e-4, "reopened");
}

#[test]
fn a_lane_is_dropped_on_a_vst3s_knob_in_the_clap_rack() {
    on_a_display(|desktop| turn_a_knob_and_drop_a_lane_on_it(desktop, Daw::Clap, "vst3"));
}

#[test]
fn a_lane_is_dropped_on_a_claps_knob_in_the_vst3_rack() {
    on_a_display(|desktop| {
        turn_a_knob_and_drop_a_lane_on_it(desktop, Daw::Vst3WithRunLoop, "clap");
    });
}

/// Opens a song in which lane 1 moves Master Gain about a rest of 3 dB.
fn swept<'a>(desktop: &'a Desktop, daw: Daw, file: &str) -> OnScreen<'a> {
    let words = "slot1.param=Master+Gain slot1.value=0.625 lane1.to.slot1=0.5";
    let mut rack =
        OnScreen::open(desktop, daw, &rack_state(&racked(Path::new(file), "ZamEQ2", words)));
    rack.await_guest();
    rack
}

#[test]
fn clearing_a_slot_puts_its_parameter_back_where_it_rested() {
    on_a_display(|desktop| {
        for (daw, file) in [(Daw::Clap, "ZamEQ2.clap"), (Daw::Vst3, "ZamEQ2.vst3")] {
            let mut rack = swept(desktop, daw, file);
            assert!(spread(&gains(&mut rack, 4 * BAR)) > 6.0);
            let covered = desktop.colour(CLEAR);
            click(SLOT_1_NAME);
            rack.until("the slot's menu", |_| desktop.colour(CLEAR) != covered);
            click(CLEAR);
            await_steady(&mut rack, 3.0);

            // The guest's own state must have the resting value too, since no slot sets it now.
            let state = rack.rack().save();
            drop(rack);
            await_steady(&mut OnScreen::open(desktop, daw, &state), 3.0);
        }
    });
}

#[test]
fn a_state_file_holds_where_a_parameter_rests_and_not_where_a_lane_had_it() {
    on_a_display(|desktop| {
        for (daw, file) in [(Daw::Clap, "ZamEQ2.vst3"), (Daw::Vst3, "ZamEQ2.clap")] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("eq.state");
            let mut rack = swept(desktop, daw, file);
            let [covered, undimmed] = [SAVE_STATE, BYPASS].map(|place| desktop.colour(place));
            click(GUEST_MENU);
            rack.until("the guest's menu", |_| desktop.colour(SAVE_STATE) != covered);
            click(SAVE_STATE);
            rack.until("the dialog", |_| desktop.colour(BYPASS) != undimmed);
            // The suggested path is selected once the field has the focus, and only then is the
            // field's edge lit.
            rack.until("the field", |_| (60..260).any(|y| desktop.colour((730, y))[2] > 150));
            type_words(path.to_str().unwrap());
            press_enter();
            rack.until("the file", |_| path.exists());
            rack.until("the lane to be heard again", |rack| spread(&gains(rack, BAR)) > 4.0);
            drop(rack);

            let mut full = racked(Path::new(file), "ZamEQ2", "");
            Arc::make_mut(full.guest.as_mut().unwrap()).state = fs::read(&path).unwrap();
            await_steady(&mut OnScreen::open(desktop, daw, &rack_state(&full)), 3.0);
        }
    });
}

#[derive(Clone, Copy, Debug)]
enum Part {
    Window,
    Editor,
    Rack,
}

#[test]
fn closing_the_window_the_editor_and_the_rack_in_any_order_leaves_nothing_behind() {
    use Part::{Editor, Rack, Window};
    // Removing the Rack takes its guest's window with it, so the window is never closed after that.
    const ORDERS: [&[Part]; 5] = [
        &[Window, Editor, Rack],
        &[Editor, Window, Rack],
        &[Editor, Rack],
        &[Window, Rack, Editor],
        &[Rack, Editor],
    ];
    on_a_display(|desktop| {
        let close = |daw: Daw, file: &str, order: &[Part]| {
            println!("{daw:?} with {file}: {order:?}");
            let mut rack = swept(desktop, daw, file);
            let window = rack.open_window("ZamEQ2");
            let is_closed = || desktop.window_titled("ZamEQ2").is_none();
            for part in order {
                match part {
                    Window => {
                        desktop.press_close(window);
                        rack.until("the window to be closed", |_| is_closed());
                    }
                    Editor => rack.close_editor(),
                    Rack => {
                        assert!(spread(&gains(&mut rack, 4 * BAR)) > 3.0, "the lane is not heard");
                        rack.remove();
                        rack.until("the window to go with the Rack", |_| is_closed());
                    }
                }
            }
            drop(rack);
            assert_eq!(desktop.top_level().len(), 0);
        };
        // The graphics driver keeps some threads and descriptors from its first use, and each format's
        // copy of the library keeps a thread for screen readers.
        Daw::ALL.into_iter().for_each(|daw| close(daw, "ZamEQ2.clap", ORDERS[0]));
        let before = Resources::now();
        // There is an odd number of orders, so each meets both formats of guest.
        let mut files = ["ZamEQ2.clap", "ZamEQ2.vst3"].into_iter().cycle();
        for daw in Daw::ALL {
            for order in ORDERS {
                close(daw, files.next().unwrap(), order);
                before.assert_no_more();
            }
        }
    });
}
