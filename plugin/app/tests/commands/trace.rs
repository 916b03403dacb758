//! `trace` prints a lane's steps and the holds that they belong to.

use crate::scratch::Scratch;

fn rows(scratch: &Scratch, arguments: &str) -> Vec<[f64; 9]> {
    let (text, _) = scratch.run(&format!("fermata trace {arguments}"));
    let (header, rows) = text.split_once('\n').unwrap();
    assert_eq!(header, "step,source,value,changed,hold_start,hold_end,progress,previous,next");
    let numbers =
        |row: &str| row.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>();
    rows.lines().map(|row| numbers(row).try_into().unwrap()).collect()
}

#[test]
fn each_row_describes_its_hold_as_a_scan_of_the_values_finds_it() {
    let scratch = Scratch::new();
    let lane = "--lane 2 --set lane2.source=tm --set lane2.levels=3 --set lane2.min=0.8 --set lane2.max=0.2";
    let wide = rows(&scratch, &format!("{lane} --from -500 --to 500"));
    let value_at = |step: f64| wide[(step + 500.0) as usize][2];
    let narrow = rows(&scratch, &format!("{lane} --from -101 --to 99"));
    assert_eq!(narrow, wide[399..599], "a row does not depend on the range asked for");
    assert!(narrow.iter().filter(|row| row[3] == 1.0).count() > 5);
    for [step, _, value, changed, start, end, progress, previous, next] in narrow {
        assert!([0.2, 0.5, 0.8].iter().any(|level| (value - level).abs() < 1e-6), "{value}");
        assert!((start as i64..end as i64).all(|step| value_at(step as f64) == value));
        assert_eq!((previous, next), (value_at(start - 1.0), value_at(end)));
        assert!(previous != value && next != value);
        assert_eq!((changed == 1.0, progress), (step == start, (step - start) / (end - start)));
    }
}

#[test]
fn the_values_are_the_ones_that_a_render_plays() {
    let scratch = Scratch::new();
    let lane = "--set lane1.source=qs --set lane1.division=1/16 --set lane1.move=0";
    scratch.run(&format!("fermata render {lane} --length 4bars --rate 8000 --cv cv.wav"));
    let played =
        scratch.wav("cv.wav").channels[0].iter().step_by(1000).copied().collect::<Vec<_>>();
    let traced = rows(&scratch, &format!("{lane} --from 0 --to 64"));
    assert_eq!(traced.iter().map(|row| row[2] as f32).collect::<Vec<_>>(), played);
}

#[test]
fn an_endless_hold_has_no_made_up_ends() {
    let (text, _) = Scratch::new().run("fermata trace --set lane1.bank=0.5 --from 7 --to 8");
    assert!(text.ends_with(",0.5,0,,,,,\n"), "{text}");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let (out, errors) = Scratch::new().run("fermata trace --from 0 --to 1000000000000 | head -n 3");
    assert_eq!((out.lines().count(), errors.as_str()), (3, ""));
}

#[test]
fn a_range_or_a_lane_that_cannot_be_is_refused() {
    let scratch = Scratch::new();
    assert!(rows(&scratch, "--from 5 --to 5").is_empty());
    scratch.refuses("fermata trace --from 5 --to 4", "--to 4 is before --from 5");
    scratch.refuses("fermata trace --lane 5 --from 0 --to 4", "1..=4");
}
