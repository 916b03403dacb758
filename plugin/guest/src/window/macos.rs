//! A top-level window on macOS.
//!
//! The window has no delegate, and its state is polled instead. A delegate would need an
//! Objective-C class. macOS cannot remove a class when a plugin is unloaded, nor register a second
//! class with the same name when the plugin is loaded again.

use std::ffi::c_void;
use std::sync::atomic::{AtomicBool, Ordering};

use objc2::rc::{Retained, autoreleasepool};
use objc2::{MainThreadMarker, MainThreadOnly};
use objc2_app_kit::{
    NSApplication, NSApplicationActivationPolicy, NSBackingStoreType, NSEventMask,
    NSFloatingWindowLevel, NSNormalWindowLevel, NSView, NSWindow, NSWindowStyleMask,
};
use objc2_foundation::{NSDefaultRunLoopMode, NSPoint, NSRect, NSSize, NSString};

use crate::backend::Size;

const STYLE: NSWindowStyleMask = NSWindowStyleMask::Titled.union(NSWindowStyleMask::Closable);
/// The most events that one call of `pump_messages` delivers, so that a busy view cannot hold up
/// the thread for ever.
const MAX_EVENTS: usize = 256;

/// Whether a window has ever been opened. Until then `NSApplication` is not touched, so that a
/// command-line program does not become a graphical application.
static HAS_OPENED: AtomicBool = AtomicBool::new(false);

pub(super) fn pump_messages() {
    let Some(main) = MainThreadMarker::new().filter(|_| HAS_OPENED.load(Ordering::Relaxed)) else {
        return;
    };
    autoreleasepool(|_| {
        let app = NSApplication::sharedApplication(main);
        // SAFETY: Foundation sets this constant as it is loaded.
        let mode = unsafe { NSDefaultRunLoopMode };
        let next = || {
            app.nextEventMatchingMask_untilDate_inMode_dequeue(NSEventMask::Any, None, mode, true)
        };
        std::iter::from_fn(next).take(MAX_EVENTS).for_each(|event| app.sendEvent(&event));
        app.updateWindows();
    });
}

pub(super) struct Frame {
    app: Retained<NSApplication>,
    window: Retained<NSWindow>,
    content: Retained<NSView>,
    has_been_shown: bool,
}

impl Frame {
    /// Creates a window that is not shown yet.
    pub fn new(title: &str) -> Result<Self, String> {
        let main = MainThreadMarker::new().ok_or("macOS allows windows only on the main thread")?;
        let app = NSApplication::sharedApplication(main);
        // A program that was started from a terminal cannot show windows until it changes its
        // activation policy.
        if app.activationPolicy() == NSApplicationActivationPolicy::Prohibited {
            app.setActivationPolicy(NSApplicationActivationPolicy::Regular);
            app.finishLaunching();
        }
        HAS_OPENED.store(true, Ordering::Relaxed);

        let area = NSRect::new(NSPoint::ZERO, NSSize::new(1.0, 1.0));
        // SAFETY: the window is told not to release itself on closing, so `Retained` alone owns it.
        let window = unsafe {
            let window = NSWindow::initWithContentRect_styleMask_backing_defer(
                NSWindow::alloc(main),
                area,
                STYLE,
                NSBackingStoreType::Buffered,
                false,
            );
            window.setReleasedWhenClosed(false);
            window
        };
        window.setTitle(&NSString::from_str(title));
        let content = window.contentView().ok_or("macOS gave it no content")?;
        // macOS must not resize the view with the window. Fermata asks the plugin to do that, and
        // the plugin may choose another size.
        content.setAutoresizesSubviews(false);
        Ok(Self { app, window, content, has_been_shown: false })
    }

    /// The screen's scale factor, in pixels per point.
    pub fn scale(&self) -> f64 {
        self.window.backingScaleFactor()
    }

    pub fn handle(&self) -> *mut c_void {
        Retained::as_ptr(&self.content).cast_mut().cast()
    }

    /// Sets the size of the window's content area. `is_resizable` says whether the user may change
    /// that size, and is ignored once the window has been shown.
    pub fn resize(&mut self, (width, height): Size, is_resizable: bool) {
        let style = if is_resizable { STYLE | NSWindowStyleMask::Resizable } else { STYLE };
        if !self.has_been_shown {
            self.window.setStyleMask(style);
        }
        // macOS resizes a window from its bottom left corner, which would move the title bar. So
        // the top left corner is put back afterwards.
        let before = self.window.frame();
        self.window.setContentSize(NSSize::new(width.into(), height.into()));
        let top_left = NSPoint::new(before.origin.x, before.origin.y + before.size.height);
        self.window.setFrameTopLeftPoint(top_left);
    }

    /// Shows the window in front of the others.
    pub fn show(&mut self) {
        if !std::mem::replace(&mut self.has_been_shown, true) {
            self.window.center();
        }
        self.window.makeKeyAndOrderFront(None);
    }

    /// The size of the window's content area, or `None` if the user has closed the window.
    pub fn poll(&mut self) -> Option<Size> {
        // The window floats above the DAW, but not above other programs.
        let level = if self.app.isActive() { NSFloatingWindowLevel } else { NSNormalWindowLevel };
        if self.window.level() != level {
            self.window.setLevel(level);
        }
        let is_open =
            self.window.isVisible() || self.window.isMiniaturized() || self.app.isHidden();
        let size = self.content.frame().size;
        is_open.then(|| (size.width.round() as u32, size.height.round() as u32))
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        self.window.close();
    }
}
