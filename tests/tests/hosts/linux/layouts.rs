//! Shortcuts and typed text follow the X server's keyboard layout, even one chosen while the window
//! is open. Keys are pressed by their codes, which stand for places on the keyboard.

use std::process::Command;

use fermata_tests::built;
use fermata_tests::clap::{Layout, State};

use super::live::Live;
use crate::support::desktop::{Desktop, click, on_a_display, xdotool};
use crate::support::editor::*;
use crate::support::{run, wait_for};

fn choose_layout(words: &str) {
    // The first key of a new X server's test keyboard would bring back the default layout.
    xdotool("key Shift_L");
    run(Command::new("setxkbmap").args(words.split(' ')));
}

/// The pixels of the preset's name in the top bar.
fn preset_name(desktop: &Desktop) -> Vec<u8> {
    desktop.strip(14..30).chunks(4000).flat_map(|row| row[4 * 250..4 * 500].to_vec()).collect()
}

#[test]
fn undo_and_redo_are_on_the_keys_that_bear_z_and_y() {
    on_a_display(|desktop| {
        let _standalone = Live::start(Command::new(built::binary()).args(["--backend", "dummy"]));
        wait_for("the window to be drawn", || is_drawn(desktop).then_some(()));
        let mut names = vec![preset_name(desktop)];
        for _ in 0..2 {
            click(NEXT_PRESET);
            names.push(wait_for("the next preset", || {
                Some(preset_name(desktop)).filter(|name| !names.contains(name))
            }));
        }
        let press = |keys: &str, place: usize, layout: &str| {
            xdotool(&format!("key {keys}"));
            wait_for(&format!("{keys} to lead to preset {place} in the layout {layout}"), || {
                (preset_name(desktop) == names[place]).then_some(())
            });
        };

        // A layout with no Latin letters has its shortcuts where a US keyboard has them.
        for (layout, z, y) in
            [("fr", 25, 29), ("de", 29, 52), ("us dvorak", 61, 28), ("ru", 52, 29)]
        {
            choose_layout(layout);
            press(&format!("ctrl+{z}"), 1, layout);
            press(&format!("ctrl+{z}"), 0, layout);
            press(&format!("ctrl+{y}"), 1, layout);
            press(&format!("ctrl+shift+{z}"), 2, layout);
        }
        // Ctrl+W is where a US keyboard has Ctrl+Z. If it undid a step, one redo would not reach 2.
        choose_layout("fr");
        press("ctrl+25", 1, "fr");
        press("ctrl+52 ctrl+29", 2, "fr");
    });
}

#[test]
fn text_is_typed_cut_and_pasted_in_the_layout_of_the_moment() {
    on_a_display(|desktop| {
        choose_layout("us");
        let mut hosted = Hosted::new(desktop, Layout::Stereo);
        hosted.open();
        let before = desktop.colour(BYPASS);
        click(SAVE);
        hosted.until("the dialog", |_| desktop.colour(BYPASS) != before);
        std::thread::sleep(std::time::Duration::from_millis(500));

        for (layout, keys) in [
            ("us", "24 52"),
            ("fr", "24 52 11 shift+11"),
            // AltGr+Q, and a letter under Caps Lock.
            ("de", "52 ISO_Level3_Shift+24 Caps_Lock 47 Caps_Lock"),
            // The third of three layouts, and a letter that is taken back.
            ("us,de,ru", "Cyrillic_shorti Cyrillic_tse BackSpace"),
            // Select all, cut, and paste twice.
            ("us -variant dvorak", "ctrl+38 ctrl+56 ctrl+60 ctrl+60"),
        ] {
            choose_layout(layout);
            for key in keys.split(' ') {
                // The editor reads the layout as it takes a key, so each gets time to be drawn.
                let before = desktop.strip(100..400);
                xdotool(&format!("key {key}"));
                if key != "Caps_Lock" {
                    hosted.until(key, |_| desktop.strip(100..400) != before);
                }
            }
        }
        xdotool("key Return");
        let name = |hosted: &mut Hosted| {
            State::parse(&hosted.plugin.save()).field("preset")["name"].clone()
        };
        hosted.until("the name", |hosted| name(hosted) != "Default");
        assert_eq!(name(&mut hosted), "qzawé2y@Öй".repeat(2));
        hosted.close();
    });
}
