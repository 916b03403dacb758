//! How long one frame takes to build, with four dense lanes: `cargo bench -p fermata-editor`.
//!
//! A frame is everything up to the triangles that the graphics card is given.

#[expect(dead_code, reason = "only the tests use a Rack")]
#[path = "../tests/editor/mock_rack.rs"]
mod mock_rack;
#[expect(dead_code, reason = "only the tests use a Rack")]
#[path = "../tests/editor/studio.rs"]
mod studio;

use std::hint::black_box;
use std::time::{Duration, Instant};

use egui::{Context, Event, PlatformOutput, PointerButton, Pos2, RawInput, Rect, pos2};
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

struct Bench {
    ctx: Context,
    editor: Editor,
    studio: Studio,
    seconds: f64,
    output: PlatformOutput,
}

impl Bench {
    fn new(assignments: &str) -> Self {
        let nowhere = std::env::temp_dir().join("fermata-frame-bench");
        let (ctx, mut editor) = (Context::default(), Editor::new(Library::at(&nowhere), &nowhere));
        editor.open(&ctx);
        let studio = Studio::new(patch(assignments));
        Self { ctx, editor, studio, seconds: 0.0, output: PlatformOutput::default() }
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
        self.output = output.platform_output;
        started.elapsed().as_secs_f64() * 1000.0
    }

    /// The middle of the control that has that accessible name.
    fn find(&mut self, name: &str) -> Option<Pos2> {
        self.ctx.enable_accesskit();
        self.frame(Vec::new());
        self.ctx.disable_accesskit();
        let nodes = self.output.accesskit_update.take()?.nodes;
        let (_, node) = nodes.iter().find(|(_, node)| node.label() == Some(name))?;
        node.bounds().map(|at| pos2((at.x0 + at.x1) as f32 / 2.0, (at.y0 + at.y1) as f32 / 2.0))
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        let button = |pos: Pos2, pressed: bool| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Default::default(),
        };
        let moved = Event::PointerMoved;
        for event in [moved(from), button(from, true), moved(to), button(to, false)] {
            self.frame(vec![event]);
        }
    }

    fn open_takes(&mut self) {
        let strip = self.find("Select bars").expect("the graph is shown");
        self.drag(pos2(strip.x - 150.0, strip.y), pos2(strip.x + 300.0, strip.y));
        let button = self.find("Takes").expect("bars are selected");
        self.drag(button, button);
        while self.find("Take 8").is_none() {
            assert!(self.find("Close the takes").is_some(), "the takes did not open");
            std::thread::sleep(Duration::from_millis(20));
        }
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
    println!("| Patch | Bars shown | Playing | Turning Seed | Takes open |\n|---|---|---|---|---|");
    let chained = format!("{DENSE} {CHAINED}");
    for (name, assignments, all_bars) in [
        ("Default", "", &[4.0][..]),
        ("Four dense lanes", DENSE, &[4.0, 256.0, 32_768.0]),
        ("The same, chained, with rules", &chained, &[4.0, 32_768.0]),
    ] {
        for bars in all_bars {
            let mut bench = Bench::new(assignments);
            bench.zoom_out(bars / 4.0);
            let [playing, turning] = [false, true].map(|turns| bench.median_ms(turns));
            bench.open_takes();
            let takes = bench.median_ms(false);
            println!("| {name} | {bars} | {playing:.2} ms | {turning:.2} ms | {takes:.2} ms |");
        }
    }
}
