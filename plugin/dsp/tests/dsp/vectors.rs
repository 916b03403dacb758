//! The generators against their expected values, bit for bit.

use std::collections::HashMap;
use std::str::FromStr;

use fermata_dsp::generators::{Bd, Fpsr, Generator, Qs, RLine, RLineStream, Sine, Sm, Tm};
use fermata_dsp::{Choice, Pattern, Settings};

struct Row<'a>(HashMap<&'a str, &'a str>);

fn rows(csv: &str, count: usize) -> Vec<Row<'_>> {
    let header = csv.lines().next().unwrap();
    let rows: Vec<_> = csv
        .lines()
        .skip(1)
        .map(|line| Row(header.split(',').zip(line.split(',')).collect()))
        .collect();
    assert_eq!(rows.len(), count);
    rows
}

impl Row<'_> {
    fn get<T: FromStr<Err: std::fmt::Debug>>(&self, column: &str) -> T {
        self.0[column].parse().unwrap()
    }

    fn choice<C: Choice>(&self, column: &str) -> C {
        C::from_name(self.0[column]).unwrap()
    }

    fn fpsr<A>(&self, algorithm: A) -> Fpsr<A> {
        Fpsr { edition: self.choice("edition"), hashed: self.get("hashed"), ..Fpsr::new(algorithm) }
    }

    fn expect(&self, value: impl Into<f64>) {
        assert_eq!(value.into().to_bits(), self.get::<f64>("result").to_bits(), "{:?}", self.0);
    }

    /// Checks the generator by both of its paths, and a lane set up through the table.
    fn check(&self, source: &str, generator: impl Generator) {
        let step: i64 = self.get("t");
        let mut run = [0.0; 100];
        generator.fill(step - 70, &mut run);
        self.expect(generator.value(step));
        self.expect(run[70]);

        let mut settings = Settings::blank();
        for (&column, &text) in self
            .0
            .iter()
            .chain([(&"source", &source)])
            .filter(|(column, _)| !["t", "result"].contains(column))
        {
            let keys = [format!("lane1.{source}.{column}"), format!("lane1.{column}")];
            let setting = keys.iter().find_map(|key| fermata_dsp::table::find(key)).unwrap();
            setting.set(&mut settings, setting.parse(text).unwrap());
        }
        self.expect(Pattern::new(&settings, 0).source(step));
    }
}

#[test]
fn sm_matches_every_row() {
    for row in rows(include_str!("../vectors/sm.csv"), 400) {
        let [min_hold, max_hold, reseed, inner, outer] =
            ["min_hold", "max_hold", "reseed", "inner", "outer"].map(|column| row.get(column));
        row.check(
            "sm",
            row.fpsr(Sm {
                min_hold,
                max_hold,
                reseed,
                inner,
                outer,
                one_line: row.get("one_line"),
            }),
        );
    }
}

#[test]
fn tm_matches_every_row() {
    for row in rows(include_str!("../vectors/tm.csv"), 400) {
        let [period_a, period_b, switch, inner, outer] =
            ["period_a", "period_b", "switch", "inner", "outer"].map(|column| row.get(column));
        row.check("tm", row.fpsr(Tm { period_a, period_b, switch, inner, outer }));
    }
}

#[test]
fn qs_matches_every_row() {
    for row in rows(include_str!("../vectors/qs.csv"), 420) {
        let qs = Qs {
            freq: row.get("freq"),
            ratio: row.get("ratio"),
            min_levels: row.get("min_levels"),
            max_levels: row.get("max_levels"),
            offset_1: row.get("offset_1"),
            offset_2: row.get("offset_2"),
            level_offset_1: row.get("level_offset_1"),
            level_offset_2: row.get("level_offset_2"),
            switch: row.get("switch"),
            level_hold_1: row.get("level_hold_1"),
            level_hold_2: row.get("level_hold_2"),
            wave: Sine,
            quantise: true,
        };
        row.check("qs", row.fpsr(qs));
    }
}

#[test]
fn bd_matches_every_row() {
    for row in rows(include_str!("../vectors/bd.csv"), 400) {
        let bd = Bd {
            block: row.get("block"),
            streams: row.get("streams"),
            stream_offset: row.get("stream_offset"),
            op: row.choice("op"),
            shift: row.get("shift"),
            shift_bits: row.get("shift_bits"),
            combine: row.choice("combine"),
            value_offset: row.get("value_offset"),
        };
        row.check("bd", Fpsr::new(bd));
    }
}

#[test]
fn rline_points_match_every_row() {
    for row in rows(include_str!("../vectors/rline_points.csv"), 40) {
        let seed = row.get::<i32>("seed") as u32;
        row.expect(RLine { seed }.point(row.get("k")));

        let mut settings = crate::rig::patch("lane1.source=rline");
        settings.lanes[0].rline.seed = seed;
        row.expect(Pattern::new(&settings, 0).source(row.get("k")));
    }
}

#[test]
fn the_rline_stream_matches_every_row() {
    for row in rows(include_str!("../vectors/rline_stream.csv"), 44) {
        let mut stream = RLineStream::new(row.get("sample_rate"), row.get::<i32>("seed") as u32);
        let [min, max, rate] = ["min", "max", "rate"].map(|column| row.get(column));
        row.expect(
            std::iter::repeat_with(|| stream.tick(min, max, rate)).nth(row.get("sample")).unwrap(),
        );
    }
}
