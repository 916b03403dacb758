//! Describes the song's position to a VST3.

use fermata_dsp::{Bars, Transport};
use vst3::Steinberg::Vst::ProcessContext;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;

/// MIDI's clock ticks this many times in a quarter note.
const CLOCKS_PER_BEAT: f64 = 24.0;

/// The process context of a song that is stopped at its start.
pub fn at_rest(sample_rate: f64) -> ProcessContext {
    // SAFETY: the context is plain data, for which all zeros is valid.
    let mut context = ProcessContext { sampleRate: sample_rate, ..unsafe { std::mem::zeroed() } };
    update(&mut context, &Transport::default(), &Bars::default());
    context
}

/// Updates `context` from the transport. The sample rate and the running count of samples are left
/// alone, because the caller maintains them.
pub fn update(context: &mut ProcessContext, transport: &Transport, bars: &Bars) {
    let (beats, tempo) = (transport.beats.unwrap_or(0.0), transport.tempo.unwrap_or(120.0));
    let mut state = kContTimeValid
        | kProjectTimeMusicValid
        | kTempoValid
        | kBarPositionValid
        | kTimeSigValid
        | kClockValid;
    if transport.playing {
        state |= kPlaying;
    }
    if let Some(cycle) = transport.cycle {
        state |= kCycleActive | kCycleValid;
        (context.cycleStartMusic, context.cycleEndMusic) = (cycle.start_beats, cycle.end_beats);
    }
    context.state = state as u32;
    context.tempo = tempo;
    context.projectTimeMusic = beats;
    context.projectTimeSamples =
        (transport.seconds.unwrap_or(0.0) * context.sampleRate).round() as i64;
    context.barPositionMusic = bars.start_beats(bars.bar_at(beats).floor());
    // The time signature's numbers are kept at 1 or more, because plugins divide by them.
    context.timeSigNumerator = (bars.meter().count().round() as i32).max(1);
    context.timeSigDenominator = (bars.meter().unit().round() as i32).max(1);
    // VST3 wants the distance to the nearest MIDI clock tick, which is negative if that tick has
    // passed.
    let to_clock = (beats * CLOCKS_PER_BEAT).round() / CLOCKS_PER_BEAT - beats;
    context.samplesToNextClock = (to_clock * 60.0 / tempo * context.sampleRate) as i32;
}
