//! Edits and bars at the command line.

use crate::scratch::{STEPS, Scratch};

const BEAT: usize = 24_000;
const EDITS: &str = "--set 'lane1.edits=[{from=1,to=1.5,value=0.75},{from=2,to=2.25,rest=true}]'";

#[test]
fn trace_shows_an_edits_values_and_on_request_where_it_is() {
    let (text, _) =
        Scratch::new().run(&format!("fermata trace {STEPS} {EDITS} --from 3 --to 10 --edits"));
    let rows: Vec<Vec<&str>> = text.lines().map(|row| row.split(',').collect()).collect();
    let column = |place: usize| Vec::from_iter(rows.iter().map(|row| row[place])).join(" ");
    assert_eq!([column(9), column(10)], ["edited 0 1 1 0 0 1 0", "rest 0 0 0 0 0 1 0"]);
    assert_eq!(rows[3][2..6], ["0.75", "0", "4", "6"]);
}

#[test]
fn a_render_plays_edits_and_its_plot_names_them() {
    let scratch = Scratch::new();
    scratch
        .run(&format!("fermata render {STEPS} {EDITS} --length 1bar --cv cv.wav --plot plot.svg"));
    let cv = scratch.wav("cv.wav");
    assert!(cv.channels[0][BEAT..][..BEAT / 2].iter().all(|&value| value == 0.75));
    assert_eq!([2 * BEAT, 9 * BEAT / 4].map(|frame| cv.channels[1][frame]), [0.0, 1.0]);
    assert!([">Pinned<", ">Rest<"].iter().all(|name| scratch.text("plot.svg").contains(name)));
}

#[test]
fn trace_a_render_and_its_plot_show_kept_holds_and_a_repeat_whatever_the_source() {
    const KEPT: &str = "--set lane1.source=noise --set 'lane1.repeat={from=0,to=2}' \
        --set 'lane1.edits=[{from=0,to=2,holds=[[0,0.75],[0.5,0.75],[1,0.25]]}]'";
    let scratch = Scratch::new();
    let (text, _) = scratch.run(&format!("fermata trace {KEPT} --from 9 --to 13"));
    let rows = text.lines().skip(1).map(|row| Vec::from_iter(row.split(','))[2..6].join(" "));
    assert_eq!(
        Vec::from_iter(rows),
        ["0.75 0 8 10", "0.75 1 10 12", "0.75 0 10 12", "0.25 1 12 16"]
    );

    scratch.run(&format!("fermata render {KEPT} --length 1bar --cv cv.wav --plot plot.svg"));
    let expected = [[0.75; BEAT], [0.25; BEAT]].concat().repeat(2);
    assert!(scratch.wav("cv.wav").channels[0] == expected);
    assert!(scratch.text("plot.svg").contains(">Kept<"));
}

#[test]
fn quarter_pump_ducks_on_the_beats_after_a_bar_of_seven_eight() {
    let scratch = Scratch::new();
    // 4/4, then 7/8 on beat 4, then 4/4 on beat 7.5, at two ticks a beat.
    let meter = |ticks: u8, count: u8, power: u8| [ticks, 0xff, 0x58, 4, count, power, 24, 8];
    let track =
        [&meter(0, 4, 2)[..], &meter(8, 7, 3), &meter(7, 4, 2), &[0, 0xff, 0x2f, 0]].concat();
    let header = b"MThd\0\0\0\x06\0\0\0\x01\0\x02MTrk\0\0\0";
    scratch.write("song.mid", [&header[..], &[track.len() as u8], &track].concat());
    let ducks = |more: &str| -> Vec<f64> {
        scratch.run(&format!(
            "fermata render -p quarter-pump --midi-in song.mid --length 3bars --cv cv.wav {more}"
        ));
        let value = &scratch.wav("cv.wav").channels[0];
        let halves = (0..value.len()).step_by(BEAT / 2).filter(|&frame| value[frame] == 1.0);
        halves.map(|frame| frame as f64 / BEAT as f64).skip(7).collect()
    };
    assert_eq!(ducks(""), [7.0, 7.5, 8.5, 9.5, 10.5]);
    assert_eq!(ducks("--set lane1.follow_bars=off"), [7.0, 8.0, 9.0, 10.0, 11.0]);
}

#[test]
fn falling_leaves_starts_afresh_with_each_bar_of_three_four() {
    let scratch = Scratch::new();
    let render = "fermata render -p falling-leaves --set lane2.move=0 --length 8bars --cv cv.wav";
    scratch.run(&format!("{render} --meter 3/4 --midi out.mid"));
    let cv = scratch.wav("cv.wav");
    let value = &cv.channels[2];
    let rises = Vec::from_iter(cv.jumps(2).into_iter().filter(|&at| value[at] > value[at - 1]));
    assert_eq!(cv.frames(), 24 * BEAT);
    assert!(rises.len() > 4 && rises.iter().all(|frame| frame % (3 * BEAT) == 0), "{rises:?}");
    let (_, meter) = &scratch.mido("out.mid", "time_signature")[0];
    assert!(meter.contains("numerator=3") && meter.contains("denominator=4"), "{meter}");
}

#[test]
fn a_meter_that_no_song_has_is_refused_with_the_form() {
    for meter in ["7", "0/4", "7/0", "7/6", "-3/4", "300/4", "3.5/4"] {
        Scratch::new()
            .refuses(&format!("fermata render --meter {meter} --cv cv.wav"), "such as 7/8");
    }
}

#[test]
fn trace_shows_each_hold_s_time_action_and_an_edit_pins_it() {
    let keys = "--set time.lane=1 --set time.chance=1 --set fx.slope=24 --set lane1.source=wave";
    let edits = "--set 'lane1.edits=[{from=0.25,to=0.5,action=\"half\"}]'";
    let (trace, _) =
        Scratch::new().run(&format!("fermata trace {keys} {edits} --from 0 --to 3 --actions"));
    let actions: Vec<_> = trace.lines().filter_map(|line| line.rsplit(',').next()).collect();
    assert_eq!(actions, ["action", "repeat", "half", "repeat"]);
}
