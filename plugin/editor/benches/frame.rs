//! How long one frame takes to build, with four dense lanes: `cargo bench -p fermata-editor`.
//!
//! A frame is everything up to the triangles that the graphics card is given.

#[path = "../tests/editor/studio.rs"]
mod studio;

use std::hint::black_box;
use std::time::Instant;

use egui::{Context, Event, Pos2, RawInput, Rect, pos2};
use fermata_editor::{DEFAULT_SIZE, Editor};
use fermata_patch::library::Library;

use self::studio::{SAMPLE_RATE, Studio, patch};

const FRAMES: usize = 300;
const FRAME_RATE: f64 = 60.0;

const DENSE: &str = "lane1.source=sm lane1.division=1/128 lane1.move=0.5 \
    lane2.on=on lane2.source=qs lane2.division=1/128 lane2.to.pan=0.5 \
    lane3.on=on lane3.source=bd lane3.clock=free lane3.rate_hz=1000 lane3.to.gain=0.2 \
    lane4.on=on lane4.source=noise lane4.clock=free lane4.rate_hz=200 lane4.midi.send=cc";
const CHAINED: &str = "lane1.rule=rise lane2.rule=fall lane2.move=0.5 lane3.rule=rise \
    lane2.link.lane=1 lane3.link.lane=2 lane4.link.lane=3 lane4.link.mode=multiply";

struct Window {
    ctx: Context,
    editor: Editor,
    studio: Studio,
    seconds: f64,
}

impl Window {
    fn new(assignments: &str) -> Self {
        let nowhere = std::env::temp_dir().join("fermata-frame-bench");
        let (ctx, mut editor) = (Context::default(), Editor::new(Library::at(&nowhere), &nowhere));
        editor.open(&ctx);
        let studio = Studio::new(patch(assignments));
        Self { ctx, editor, studio, seconds: 0.0 }
    }

    /// Plays on for a frame, and returns the milliseconds that drawing it took.
    fn frame(&mut self, events: Vec<Event>) -> f64 {
        self.studio.play((SAMPLE_RATE / FRAME_RATE) as usize);
        self.seconds += 1.0 / FRAME_RATE;
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, DEFAULT_SIZE)),
            time: Some(self.seconds),
            events,
            ..RawInput::default()
        };
        let started = Instant::now();
        let mut output = self.ctx.run_ui(input, |ui| {
            self.editor.show(ui, &mut self.studio);
        });
        output.textures_delta.clear();
        black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point));
        started.elapsed().as_secs_f64() * 1000.0
    }

    fn zoom_out(&mut self, factor: f32) {
        self.frame(Vec::new());
        self.frame(vec![Event::PointerMoved(pos2(600.0, 150.0))]);
        self.frame(vec![Event::Zoom(1.0 / factor)]);
        self.frame(vec![Event::PointerGone]);
    }

    fn median_ms(&mut self, turns_a_knob: bool) -> f64 {
        let mut times: Vec<f64> = (0..FRAMES)
            .map(|frame| {
                if turns_a_knob {
                    // The one knob that redraws all four lanes.
                    self.studio.patch.settings.seed = frame as u16;
                }
                self.frame(Vec::new())
            })
            .collect();
        times.sort_by(f64::total_cmp);
        times[FRAMES / 2]
    }
}

fn main() {
    println!("| Patch | Bars shown | Playing | Turning Seed |\n|---|---|---|---|");
    let chained = format!("{DENSE} {CHAINED}");
    for (name, assignments, all_bars) in [
        ("Default", "", &[4.0][..]),
        ("Four dense lanes", DENSE, &[4.0, 256.0, 32_768.0]),
        ("The same, chained, with rules", &chained, &[4.0, 32_768.0]),
    ] {
        for bars in all_bars {
            let mut window = Window::new(assignments);
            window.zoom_out(bars / 4.0);
            let [playing, turning] = [false, true].map(|turns| window.median_ms(turns));
            println!("| {name} | {bars} | {playing:.2} ms | {turning:.2} ms |");
        }
    }
}
