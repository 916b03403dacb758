//! Keys that the editor does not use reach the host, although the editor's window has the focus.

use fermata_tests::clap::{Layout, State};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{VK_RETURN, VK_SPACE, VK_UP};
use windows_sys::Win32::UI::WindowsAndMessaging::{WM_KEYDOWN, WM_KEYUP};

use crate::support::desktop::{click, keys_seen_by_the_host, on_a_display, press};
use crate::support::editor::*;

#[test]
fn the_space_bar_stays_with_the_host_unless_the_user_is_typing() {
    on_a_display(|desktop| {
        let mut hosted = Hosted::new(desktop, Layout::Stereo);
        // A second window must work as the first did.
        for bypass in ["on", "off"] {
            hosted.open();
            click(BYPASS);
            hosted.until("bypass to switch", |hosted| hosted.plugin.shown("bypass") == bypass);
            // The button has the focus, so Up is its own.
            press(VK_UP);
            press(VK_SPACE);
            assert_eq!(keys_seen_by_the_host(), [(WM_KEYDOWN, VK_SPACE), (WM_KEYUP, VK_SPACE)]);
            hosted.close();
        }

        hosted.open();
        let before = desktop.colour(BYPASS);
        click(SAVE);
        hosted.until("the dialog", |_| desktop.colour(BYPASS) != before);
        let opened = std::time::Instant::now();
        hosted.until("its field to take the focus", |_| opened.elapsed().as_secs() >= 1);
        [b'A'.into(), VK_SPACE, b'B'.into(), VK_RETURN].into_iter().for_each(press);
        hosted.until("the name", |hosted| {
            State::parse(&hosted.plugin.save()).field("preset")["name"] == "a b"
        });
        // Enter closes the dialog, so its release may reach the host.
        let mut seen = keys_seen_by_the_host();
        seen.retain(|key| *key != (WM_KEYUP, VK_RETURN));
        assert_eq!(seen, []);
        hosted.close();
    });
}
