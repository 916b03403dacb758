//! Converts the song's position, tempo and loop to CLAP's transport event.

use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::{EventFlags, EventHeader};
use clack_host::utils::FixedPoint;
use fermata_dsp::{Bars, Transport};

pub(super) fn event(transport: &Transport, bars: &Bars) -> TransportEvent {
    let mut flags = TransportFlags::HAS_TIME_SIGNATURE;
    flags.set(TransportFlags::HAS_TEMPO, transport.tempo.is_some());
    flags.set(TransportFlags::HAS_BEATS_TIMELINE, transport.beats.is_some());
    flags.set(TransportFlags::HAS_SECONDS_TIMELINE, transport.seconds.is_some());
    flags.set(TransportFlags::IS_PLAYING, transport.playing);
    flags.set(TransportFlags::IS_LOOP_ACTIVE, transport.cycle.is_some());

    let tempo = transport.tempo.unwrap_or(120.0);
    let (beats, seconds) = (transport.beats.unwrap_or(0.0), transport.seconds.unwrap_or(0.0));
    // CLAP wants the loop in seconds as well as beats. Times that the DAW did not give are
    // calculated as if the tempo were constant.
    let (loop_beats, loop_seconds) = transport.cycle.map_or(([0.0; 2], [0.0; 2]), |cycle| {
        let (start, end) = (cycle.start_beats, cycle.end_beats);
        let start_seconds = cycle.start_seconds.unwrap_or(seconds + (start - beats) * 60.0 / tempo);
        ([start, end], [start_seconds, start_seconds + (end - start) * 60.0 / tempo])
    });
    let (bar, meter) = (bars.bar_at(beats).floor(), bars.meter());
    let whole = |number: f64| (number.round() as u16).max(1);
    TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags,
        song_pos_beats: FixedPoint::from_float(beats),
        song_pos_seconds: FixedPoint::from_float(seconds),
        tempo,
        tempo_inc: 0.0,
        loop_start_beats: FixedPoint::from_float(loop_beats[0]),
        loop_end_beats: FixedPoint::from_float(loop_beats[1]),
        loop_start_seconds: FixedPoint::from_float(loop_seconds[0]),
        loop_end_seconds: FixedPoint::from_float(loop_seconds[1]),
        bar_start: FixedPoint::from_float(bars.start_beats(bar)),
        bar_number: bar as i32,
        time_signature_numerator: whole(meter.count()),
        time_signature_denominator: whole(meter.unit()),
    }
}

#[cfg(test)]
mod tests {
    use fermata_dsp::{Cycle, Meter};

    use super::*;

    #[test]
    fn the_bar_and_the_loop_are_passed_on() {
        let bars = Bars::default().changed_at(8.0, Meter::new(7.0, 8.0).unwrap());
        let transport = Transport {
            playing: true,
            tempo: Some(60.0),
            beats: Some(12.0),
            seconds: Some(20.0),
            cycle: Some(Cycle { start_beats: 8.0, end_beats: 15.0, start_seconds: None }),
        };
        let event = event(&transport, &bars);
        assert_eq!((event.bar_number, event.bar_start.to_float()), (3, 11.5));
        assert_eq!((event.time_signature_numerator, event.time_signature_denominator), (7, 8));
        let loop_seconds = (event.loop_start_seconds.to_float(), event.loop_end_seconds.to_float());
        assert_eq!(loop_seconds, (16.0, 23.0));
        assert!(event.flags.contains(TransportFlags::IS_PLAYING | TransportFlags::IS_LOOP_ACTIVE));
    }
}
