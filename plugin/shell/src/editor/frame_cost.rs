//! Estimates how much processor time a frame takes.
//!
//! A frame is first built by egui, and then drawn by OpenGL. A graphics card draws it at almost no
//! cost to the processor. Without one, a software renderer draws it on several cores, and that is
//! by far the larger cost.

use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use egui::{Context, LayerId, PaintCallback};
use egui_glow::CallbackFn;
use egui_glow::glow::{self, HasContext};

use crate::sync::lock;

/// Words in the names of software renderers: Mesa's two, Windows's and Apple's.
const SOFTWARE_RENDERERS: [&str; 4] = ["llvmpipe", "softpipe", "Basic Render", "Software"];
/// A software renderer is assumed to keep at most this many cores busy. It starts a thread on every
/// core, but a window is too small a job to divide much further.
const MOST_CORES: usize = 4;

#[derive(Default)]
pub struct FrameCost(Arc<Measured>);

#[derive(Default)]
struct Measured {
    /// How many cores draw a frame, which is 0 with a graphics card.
    drawing_cores: OnceLock<u32>,
    latest: Mutex<Option<Duration>>,
}

impl FrameCost {
    /// Measures the frame that `began` at that time and has just been built. The measurement ends
    /// when everything else in the frame has been drawn.
    pub fn measure(&self, ctx: &Context, began: Instant) {
        let (measured, built) = (Arc::clone(&self.0), Instant::now());
        let callback = CallbackFn::new(move |_, painter| {
            let cores = *measured.drawing_cores.get_or_init(|| drawing_cores(painter.gl()));
            if cores > 0 {
                // SAFETY: egui calls this with the OpenGL context current.
                unsafe { painter.gl().finish() };
            }
            *lock(&measured.latest) = Some(built - began + cores * built.elapsed());
        });
        let callback = PaintCallback { rect: ctx.content_rect(), callback: Arc::new(callback) };
        ctx.layer_painter(LayerId::debug()).add(callback);
    }

    /// The cost of the frame that has been drawn since the last call, if there is one.
    pub fn take(&self) -> Option<Duration> {
        lock(&self.0.latest).take()
    }
}

fn drawing_cores(gl: &glow::Context) -> u32 {
    // SAFETY: this is called only from egui's callback, in which the OpenGL context is current.
    let renderer = unsafe { gl.get_parameter_string(glow::RENDERER) };
    let is_software = SOFTWARE_RENDERERS.iter().any(|name| renderer.contains(name));
    let cores = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_CORES);
    if is_software { cores as u32 } else { 0 }
}
