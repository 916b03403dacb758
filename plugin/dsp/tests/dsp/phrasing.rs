//! Lead, figures, evolving and reversed loops, and clocked links.

use fermata_dsp::settings::{Edit, HoldShape};
use fermata_dsp::{MidiEvent, Pattern, Settings};

use crate::lanes::held;
use crate::rig::{Rig, STEP, edited, jumps, largest_gap, patch, steepest};

/// For each hold that begins in the first `steps` steps: its first sample, the next hold's first
/// sample, and its value.
fn holds(settings: &Settings, steps: i64) -> Vec<(usize, usize, f32)> {
    let pattern = Pattern::new(settings, 0);
    let holds = (0..steps).filter(|&step| pattern.changed(step)).map(|step| pattern.hold(step));
    holds
        .map(|hold| (hold.start as usize * STEP, hold.end as usize * STEP, hold.value as f32))
        .collect()
}

fn values(settings: &Settings, steps: usize) -> Vec<f32> {
    Rig::new(settings).play(steps * STEP).cut().values[0].clone()
}

#[test]
fn at_full_lead_every_move_ends_on_its_jump_s_sample() {
    let settings = patch("lane1.move=0.5 lane1.lead=1 lane1.ease=linear");
    let played = values(&settings, 80);
    for (start, end, value) in holds(&settings, 64) {
        let leaves = (start + end) / 2;
        assert!(played[start..=leaves].iter().all(|&sample| sample == value), "{start}");
        assert!(played[leaves + 1] != value && played[end - 1] != played[end], "{start}");
    }
    assert!(steepest(&played) < 1.0 / 2999.0);
}

#[test]
fn each_side_of_a_move_takes_its_share_of_the_way_and_its_time_from_its_own_hold() {
    let settings = patch("lane1.move=0.8 lane1.lead=0.25 lane1.ease=linear");
    let (played, holds) = (values(&settings, 80), holds(&settings, 64));
    for ((start, jump, from), (_, end, to)) in holds.iter().copied().zip(holds[1..].iter().copied())
    {
        let (leaves, arrives) = (jump - (jump - start) / 5, jump + (end - jump) * 3 / 5);
        let heard = [leaves, jump, arrives].map(|sample| played[sample]);
        assert!(largest_gap(&heard, &[from, from + 0.25 * (to - from), to]) < 1e-6, "{jump}");
        assert!(played[leaves + 9] != from && played[arrives - 9] != to);
    }
}

#[test]
fn a_lead_into_the_end_of_a_very_long_hold_takes_its_last_256_steps() {
    let keys = "lane1.source=wave lane1.wave.shape=square lane1.wave.steps=2000 lane1.sample=on lane1.clock=free \
        lane1.rate_hz=4800 lane1.move=1 lane1.lead=1 lane1.ease=linear";
    let played = values(&patch(keys), 2);
    assert_eq!([7440, 8720, 10_000].map(|sample| played[sample]), [1.0, 0.5, 0.0]);
}

#[test]
fn decay_swell_and_ring_are_fitted_to_each_hold() {
    let figure = |shape: &str| {
        values(
            &patch(&format!("lane1.hold.shape={shape} lane1.hold.amount=1 lane1.spread=-0.6")),
            80,
        )
    };
    let (decay, swell, ring) = (figure("decay"), figure("swell"), figure("ring"));
    for (start, end, value) in holds(&patch("lane1.spread=-0.6"), 64) {
        assert_eq!([decay[start], swell[start], ring[start]], [value; 3]);
        assert!(decay[start..end].is_sorted_by(|a, b| a >= b) && decay[end - 1] < 1e-6);
        assert!((decay[(start + end) / 2] - value / 8.0).abs() < 1e-6);
        let crossings = ring[start + 99..end - (end - start) / 12]
            .chunk_by(|a, b| (*a > value) == (*b > value))
            .count();
        assert!(crossings == 6 && (ring[end - 1] - value).abs() < 1e-6, "{crossings}");
    }
    assert!(steepest(&swell) < 1e-3, "it arrives at each next value");
}

#[test]
fn a_move_sets_out_from_where_a_figure_ended() {
    for keys in
        ["decay", "decay lane1.lead=0.4", "swell lane1.hold.chance=0.5", "ring lane1.lead=1"]
    {
        assert!(
            steepest(&values(&patch(&format!("lane1.move=0.5 lane1.hold.shape={keys}")), 64))
                < 3e-3,
            "{keys}"
        );
    }
}

#[test]
fn a_ratchet_repeats_the_note_and_the_gate_and_ends_with_its_hold() {
    let settings = patch(
        "lane1.midi.send=note lane1.cv=pitch lane1.hold.shape=ratchet lane1.hold.amount=0.4 lane1.midi.gate=1",
    );
    let (take, holds) = (Rig::new(&settings).play(80 * STEP).stop(1).cut(), holds(&settings, 64));
    let (ons, offs) = (take.messages(0x90), take.times(0x80));
    for (place, &(start, end, value)) in holds.iter().enumerate() {
        let note = |stroke: usize| MidiEvent {
            timing: start + stroke * (end - start) / 4,
            bytes: [0x90, settings.lanes[0].midi.note(value.into()), 100],
        };
        assert_eq!(ons[4 * place..][..4], [0, 1, 2, 3].map(note));
        assert_eq!(offs[4 * place + 3], end);
        assert!(jumps(&take.values[0][start..end]).is_empty(), "the pitch is level");
        assert_eq!(jumps(&take.gates[0][start..end]).len(), 7);
    }
    assert_eq!(take.hanging_notes(), 0);
}

#[test]
fn a_bounce_hurries_and_fades_and_the_pattern_foretells_every_note() {
    let settings = patch(
        "lane1.midi.send=note lane1.hold.shape=bounce lane1.hold.chance=0.5 lane1.midi.accent=0.5 lane1.midi.chance=0.8",
    );
    let (take, pattern) = (Rig::new(&settings).play(200 * STEP).cut(), Pattern::new(&settings, 0));
    let (mut played, mut counts) = (take.messages(0x90).into_iter(), [0; 6]);
    for (start, end, _) in holds(&settings, 190) {
        let notes = pattern.notes(&pattern.hold((start / STEP) as i64));
        for note in &notes {
            let (sent, due) =
                (played.next().unwrap(), start as f64 + note.at * (end - start) as f64);
            assert!(
                sent.timing == due.ceil() as usize && sent.bytes[2] == note.velocity,
                "{sent:?} {note:?}"
            );
        }
        let gaps: Vec<_> = notes.windows(2).map(|pair| pair[1].at - pair[0].at).collect();
        assert!(
            gaps.is_sorted_by(|a, b| a > b) && notes.is_sorted_by(|a, b| a.velocity > b.velocity)
        );
        counts[notes.len()] += 1;
    }
    assert!([0, 1, 5].iter().all(|&notes| counts[notes] > 5), "{counts:?}");
}

#[test]
fn an_edit_gives_one_hold_a_figure() {
    let mut settings = patch("");
    let (start, end, value) = holds(&settings, 16)[2];
    let mut edit = Edit::new((start / STEP) as f64 / 4.0, (end / STEP) as f64 / 4.0);
    edit.shape = Some(HoldShape::Ratchet);
    let plain = values(&settings, 24);
    settings.edits.insert(0, edit).unwrap();
    let played = values(&settings, 24);
    assert!(played[..start] == plain[..start] && played[end..] == plain[end..]);
    assert_eq!(played[start..end].iter().filter(|&&sample| sample == value).count(), 5);
}

#[test]
fn one_hold_in_n_changes_a_pass_and_none_returns() {
    for (source, every) in [("sm", 4), ("bd", 7), ("rline", 8), ("tm", 1)] {
        let plain =
            patch(&format!("lane1.source={source} lane1.loop.steps=300 lane1.loop.start=11"));
        let settings = edited(plain, &format!("lane1.loop.evolve={every}"));
        let pass = |pass: i64| held(&settings, 0, 11 + 300 * pass..311 + 300 * pass);
        let first = pass(0);
        let starts: Vec<_> =
            (0..300).filter(|&step| step == 0 || first[step] != first[step - 1]).collect();
        assert_eq!(first, held(&plain, 0, 11..311));
        for from in [-5, 200] {
            let passes: Vec<_> = (from..from + 3 * every + 1).map(pass).collect();
            for pair in passes.windows(2) {
                let changed = starts.iter().filter(|&&step| pair[0][step] != pair[1][step]).count();
                assert!(
                    changed.abs_diff(starts.len() / every as usize) <= 1,
                    "{source}: {changed}"
                );
                assert!(
                    (1..300)
                        .all(|step| (pair[1][step] != pair[1][step - 1]) == starts.contains(&step))
                );
            }
            for &step in &starts {
                let mut taken: Vec<_> = passes.iter().map(|pass| pass[step].to_bits()).collect();
                taken.dedup();
                assert!(
                    taken.len() == 4 && std::collections::BTreeSet::from_iter(taken).len() == 4
                );
            }
        }
    }
}

#[test]
fn a_loop_runs_backward_or_each_way_in_turn() {
    let keys = "lane1.loop.steps=23 lane1.loop.start=5 lane1.rule=rise lane1.phrase=7";
    let forward = held(&patch(keys), 0, 5..28);
    let backward: Vec<_> = forward.iter().rev().copied().collect();
    let run = |way: &str| held(&patch(&format!("{keys} lane1.loop.direction={way}")), 0, -18..74);
    assert_eq!(run("backward"), backward.repeat(4));
    assert_eq!(run("pingpong"), [backward, forward].concat().repeat(2));

    let line =
        values(&patch("lane1.source=noise lane1.loop.steps=4 lane1.loop.direction=pingpong"), 12);
    let mirrored: Vec<_> = line[1..=4 * STEP].iter().rev().copied().collect();
    assert!(largest_gap(&line[4 * STEP..8 * STEP], &mirrored) < 1e-6 && steepest(&line) < 1e-3);
}

#[test]
fn a_clocked_lane_jumps_where_its_linked_lane_does_and_nowhere_else() {
    let follower = |lane: usize| {
        format!(
            "lane{lane}.on=on lane{lane}.source=rline lane{lane}.link.lane={} lane{lane}.link.amount=0 lane{lane}.link.clocked=on",
            lane - 1
        )
    };
    for leader in [
        "lane1.division=1/8t lane1.swing=0.3 lane1.offset=1.5 lane1.loop.steps=29 lane1.levels=5",
        "lane1.clock=free lane1.rate_hz=900 lane1.sm.min_hold=100 lane1.sm.max_hold=600 lane1.sm.reseed=700",
        "lane1.restart=note",
    ] {
        let mut settings = patch(&format!("{leader} {} {}", follower(2), follower(3)));
        let mut tie = Edit::new(2.0, 3.5);
        tie.value = Some(0.3);
        settings.edits.insert(0, tie).unwrap();
        let mut rig = Rig::new(&settings);
        rig.incoming = vec![MidiEvent { timing: 77_777, bytes: [0x90, 60, 99] }];
        let take = rig.play(128 * STEP).cut();
        let when = jumps(&take.values[0]);
        assert!(
            when.len() > 10 && when == jumps(&take.values[1]) && when == jumps(&take.values[2]),
            "{leader}"
        );
    }
    let settings = patch(&follower(2));
    let (leader, own) =
        (Pattern::new(&settings, 0), held(&edited(settings, "lane2.link.lane=0"), 1, 0..99));
    let expected: Vec<_> = (0..99).map(|step| own[leader.hold(step).start as usize]).collect();
    assert_eq!(held(&settings, 1, 0..99), expected);
}
