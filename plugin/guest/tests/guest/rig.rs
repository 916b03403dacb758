//! Opens guests and plays them, as the renderer or a Rack would.

use std::path::Path;
use std::time::{Duration, Instant};

use fermata_dsp::{Bars, MidiEvent, Transport};
use fermata_guest::{Call, Guest, News, PluginFile, Processor, Setup, Value, find_parameter};
use fermata_tools::guests;

/// A plugin format.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Clap,
    Vst3,
}

/// Runs a test for each format. The output of a test that fails shows which it had reached.
pub fn in_each_format(mut test: impl FnMut(Format)) {
    for format in [Format::Clap, Format::Vst3] {
        println!("As {format:?}");
        test(format);
    }
}

pub const FRAMES: usize = 256;
pub const STEREO: Setup = Setup { sample_rate: 48_000.0, max_frames: FRAMES, channels: 2 };

/// The plugin of this name in a file, or else the first.
pub fn open(path: &Path, name: Option<&str>) -> Guest {
    let file = PluginFile::open(path).unwrap();
    file.create(&file.plugin(name).unwrap()).unwrap()
}

/// The plugin of `tests/guests` whose name begins with `name`.
pub fn test_guest(format: Format, name: &str) -> Guest {
    let path = match format {
        Format::Clap => guests::clap(),
        Format::Vst3 => guests::vst3(),
    };
    let file = PluginFile::open(&path).unwrap();
    let plugin = file.plugins().into_iter().find(|plugin| plugin.name.starts_with(name));
    file.create(&plugin.expect(name)).unwrap()
}

/// One call to a processor, which can be played again and again.
#[derive(Clone)]
pub struct Block {
    pub inputs: [Vec<f32>; 2],
    pub sidechain: [Vec<f32>; 2],
    pub values: Vec<Value>,
    pub midi: Vec<MidiEvent>,
    pub transport: Transport,
    pub bars: Bars,
}

/// What came of a call.
pub struct Played {
    pub outputs: [Vec<f32>; 2],
    pub midi: Vec<MidiEvent>,
}

impl Block {
    /// A block with the same samples on both sides of its input, at the start of a song.
    pub fn of(samples: Vec<f32>) -> Self {
        Self {
            sidechain: [(); 2].map(|()| vec![0.0; samples.len()]),
            inputs: [samples.clone(), samples],
            values: Vec::new(),
            midi: Vec::new(),
            transport: Transport {
                playing: true,
                tempo: Some(120.0),
                beats: Some(0.0),
                seconds: Some(0.0),
                cycle: None,
            },
            bars: Bars::default(),
        }
    }

    /// A block whose input stays at one level.
    pub fn level(level: f32) -> Self {
        Self::of(vec![level; FRAMES])
    }

    /// A block of 750 Hz, which is a whole number of cycles.
    pub fn tone(level: f32) -> Self {
        let sample = |frame| level * (frame as f32 * std::f32::consts::TAU / 64.0).sin();
        Self::of((0..FRAMES).map(sample).collect())
    }

    pub fn with_value(mut self, id: u32, normalized: f64) -> Self {
        self.values.push(Value { id, normalized });
        self
    }

    pub fn with_midi(mut self, timing: usize, bytes: [u8; 3]) -> Self {
        self.midi.push(MidiEvent { timing, bytes });
        self
    }

    /// Plays the block, and aborts if Fermata's own code allocates meanwhile.
    pub fn try_play(&self, processor: &mut dyn Processor) -> Option<Played> {
        let (mut inputs, mut sidechain) = (self.inputs.clone(), self.sidechain.clone());
        let mut outputs = [(); 2].map(|()| vec![0.0; inputs[0].len()]);
        let mut midi = Vec::with_capacity(Call::MAX_MIDI);
        let call = Call {
            inputs: inputs.each_mut().map(Vec::as_mut_slice),
            sidechain: sidechain.each_mut().map(Vec::as_mut_slice),
            outputs: outputs.each_mut().map(Vec::as_mut_slice),
            values: &self.values,
            midi: &self.midi,
            transport: self.transport,
            bars: self.bars,
            midi_out: &mut |event| {
                midi.push(event);
                true
            },
        };
        let has_played = nice_assert_no_alloc::assert_no_alloc(|| processor.process(call));
        has_played.then_some(Played { outputs, midi })
    }

    pub fn play(&self, processor: &mut dyn Processor) -> Played {
        self.try_play(processor).expect("the guest plays")
    }
}

impl Played {
    /// The loudest sample on the left.
    pub fn peak(&self) -> f32 {
        self.outputs[0].iter().fold(0.0, |peak, sample| sample.abs().max(peak))
    }
}

/// The ID of the parameter that has this name.
pub fn id_of(guest: &Guest, name: &str) -> u32 {
    find_parameter(guest.parameters(), name, None).unwrap().id
}

/// Gives a guest its turns until `is_enough` accepts all that it has reported, and returns that.
pub fn idle_until(guest: &mut Guest, mut is_enough: impl FnMut(&[News]) -> bool) -> Vec<News> {
    let (mut news, deadline) = (Vec::new(), Instant::now() + Duration::from_secs(60));
    loop {
        news.extend(guest.idle());
        if is_enough(&news) {
            return news;
        }
        assert!(Instant::now() < deadline, "the guest reported only {news:?}");
        std::thread::sleep(Duration::from_millis(5));
    }
}
