//! Plugins for testing a host. One library holds them all, both as CLAP and as VST3.
//!
//! `fermata_tools::guests::{clap, vst3}` build it and give the paths. A guest is stereo unless the
//! table says otherwise. Each parameter is given as *name* (ID: range, default). A stepped one
//! counts its choices from 0, and a switch has the choices `Off` and `On`.
//!
//! | Guest | Parameters | What it does |
//! |---|---|---|
//! | Test Gain | *Gain* (100: 0 to 2, 1), *Frequency* (101: 20 to 20000 Hz, 440), *Mode* (102: `Clean` `Warm` `Bright` `Dark`), *Meter* (103: 0 to 1, read-only), *Sidechain* (104: 0 to 1, 0), *Extra 1* to *Extra 16* (201 to 216: 0 to 1, 0.5) | Input × *Gain* + sidechain × *Sidechain*. Applies every value at the start of the block, unsmoothed. Reports each block's peak as *Meter* |
//! | Test Probe | *Left* (110: 0 to 1, 0), *Right* (111: `Frequency` `Position` `Tempo` `Offline` `Playing` `Beats per bar`), *Frequency* | Plays the value of *Left* on the left, and what *Right* chooses on the right. A beat is a quarter note, yes is 1, no is 0, and what the host did not say is −1 |
//! | Test Mono | *Gain* | Mono only. Input × 0.5 × *Gain* |
//! | Test Synth | *Level* (120: 0 to 1, 1), *Latency* (default `0`) | No audio input. Plays the sum over held keys of key / 128 × velocity × *Level* × the last CC 7 / 127, delayed as by Test Delay. A second stereo output is full of 1. As a CLAP it ignores notes sent as MIDI. As a VST3 it maps CC 7 to a hidden *CC 7* (121) |
//! | Test MIDI Synth | The same | The same, but as a CLAP it takes only MIDI |
//! | Test Delay | *Latency* (130: `0` `64` `480` `5000`, default `480`) | Delays by that many samples, and reports it. A change asks for a restart, and takes effect at the next activation |
//! | Test Transposer | None | Passes audio, and sends each note out again 12 keys higher, if there is such a key |
//! | Test Shifter | *Gain*, *More* (140: switch). While *More* is on: *Added* (141: 0 to 1, 1), *More* | Input × *Gain*, or × *Added*. A CLAP asks for a restart and rescans all as it is deactivated. A VST3 sends `kParamTitlesChanged` with `kReloadComponent`, or without it after loading a state |
//! | Test Turner | *Knob* (150: 0 to 1, 0.25), *Frequency*, *Turn* (151: `Off` `Knob` `Frequency`), *Dirty* (152: switch) | Passes audio. When *Turn* changes to `Knob` or key 1 is struck, it turns *Knob* to 0.75 in a gesture. `Frequency` or key 2 turns *Frequency* to 1000. *Dirty* or key 3 changes its state and marks it dirty |
//! | Test NaN | *Broken* (160: switch, on) | Passes audio, but while broken, samples 3, 7 and 11 of every 16 since activation are NaN, +∞ and −∞ |
//! | Test No Layout | *Gain* | Refuses to be activated |
//! | Test Surround | None | Six channels only, which it passes |
//! | Test Stubborn | *Gain* | Input × *Gain*. Saves a state, but refuses to load any |
//! | Test Names… | 170 to 175 have awkward names, and 175 awkward choices. *Twin* (176 and 177), *Fixed* (178: 1 to 1), *Unbounded* (179: NaN to NaN) | Passes audio. Its own name only begins with `Test Names`. That and its vendor are awkward too: see `catalogue.rs` |
//! | Test Pair | *First* (180: 0 to 1, 0), *Second* (181: the same) | Plays the value of *First* on the left, and of *Second* on the right. Key 4 loads a preset, which sets both to 1. Key 5 swaps their names. Key 6 shows a dialog (see `dialog.rs`), and then does what key 3 does in Test Turner |
//!
//! - A CLAP's ID is `test.` and the rest of its name in lower case with hyphens: `test.midi-synth`,
//!   `test.names`. The vendor is `Fermata Tests`.
//! - Every range is linear. A value's text has two decimals, and in CLAP the unit: `440.00 Hz`.
//! - Except in Test Gain, a value takes effect at its event's sample. VST3 points are steps.
//! - Every guest has a state, and refuses one that is damaged or is another guest's.
//! - Only the synths, Test Transposer, Test Turner and Test Pair take notes.
//! - A VST3 has a separate controller, which needs the host's `IMessage`. It does not hear an input
//!   bus, of audio or events, that the host has not activated.
//! - Test Turner and Test Pair act on the main thread, once the processor has had the value or the
//!   note. They use the host's timer if there is one. Otherwise a CLAP asks for a callback, and a
//!   VST3 changes a hidden, read-only *Wake* (153), which the host must pass on to the controller.
//!
//! **Every guest checks its host.** If the host breaks a rule of the format, about threads, the
//! order of calls, buffers, events or values, the guest says which on stderr and aborts.
//!
//! If `FERMATA_TEST_GUEST_MARK` names a file, the library appends a line to it when it is loaded,
//! and another at each entry point. It also notes `created` and `destroyed` for each plugin object,
//! and `activated at 48000 Hz` with the sample rate.

mod block;
mod catalogue;
mod clap;
mod dialog;
mod instance;
mod mark;
mod parameter;
mod rules;
mod sound;
mod text;
mod values;
mod vst3;
