//! Plots say what they show, and show what was played.

use crate::scratch::{STEPS, Scratch};

pub fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let elements = document.descendants().filter(|node| node.has_tag_name("text"));
    elements.filter_map(|node| node.text().map(str::to_owned)).collect()
}

#[test]
fn an_svg_has_titled_axes_numbered_bars_and_a_legend_of_the_lanes_that_are_on() {
    let scratch = Scratch::new();
    scratch.run("fermata render --set lane3.on=true --set lane3.source=qs --start 16bars --length 4bars --rate 8000 --plot out.svg");
    let texts = texts(&scratch.text("out.svg"));
    for expected in ["Bar", "Time (s)", "Value", "Level", "Lane 1", "Lane 3", "17", "20"] {
        assert!(texts.iter().any(|text| text == expected), "{expected} is not in {texts:?}");
    }
    assert!(
        texts.iter().any(|text| text.starts_with("QS at "))
            && !texts.contains(&"Lane 2".to_owned())
    );
}

#[test]
fn a_presets_name_stays_text_in_an_svg() {
    let scratch = Scratch::new();
    scratch.write(
        "odd.toml",
        r#"format = 1
        name = "</text><b> R&B &amp; ]]> \"é\"\u0001\nend""#,
    );
    scratch.run("fermata render -p odd.toml --length 1beat --plot out.svg");
    assert_eq!(texts(&scratch.text("out.svg"))[0], r#"</text><b> R&B &amp; ]]> "é" end"#);
}

#[test]
fn the_line_in_a_png_stands_at_the_height_of_each_value() {
    let scratch = Scratch::new();
    scratch.run(&format!("fermata render {STEPS} --length 1bar --plot out.png --cv cv.wav"));
    scratch.run("ffmpeg -nostdin -i out.png -f rawvideo -pix_fmt rgb24 out.rgb");
    let width = u32::from_be_bytes(scratch.read("out.png")[16..20].try_into().unwrap()) as usize;
    let pixels = scratch.read("out.rgb");
    let is_lane_colour = |pixel: &[u8; 3]| pixel[0] > 240 && pixel[2] < 140;
    let lit = pixels.as_chunks().0.iter().enumerate().filter(|(_, pixel)| is_lane_colour(pixel));
    let lit: Vec<_> = lit.map(|(index, _)| (index % width, index / width)).collect();
    let columns = || lit.iter().map(|&(x, _)| x);
    let (left, right) = (columns().min().unwrap(), columns().max().unwrap());

    let values = &scratch.wav("cv.wav").channels[0];
    let mut steps: Vec<_> = (0..16)
        .map(|step| {
            let middle = left + (right - left) * (2 * step + 1) / 32;
            (values[step * 6000], lit.iter().rfind(|&&(x, _)| x == middle).unwrap().1 as f32)
        })
        .collect();
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (lowest, highest) = (steps[0], steps[15]);
    let slope = (highest.1 - lowest.1) / (highest.0 - lowest.0);
    assert!(slope < -300.0, "a higher value is drawn higher");
    for (value, y) in steps {
        assert!((lowest.1 + slope * (value - lowest.0) - y).abs() < 2.0, "{value} is drawn at {y}");
    }
}

#[test]
fn one_sample_or_no_lane_at_all_still_makes_a_plot() {
    let scratch = Scratch::new();
    scratch.run("fermata render --length 1smp --plot one.PNG && fermata render --set lane1.on=off --length 1s --plot none.svg");
    assert!(scratch.read("one.PNG").starts_with(b"\x89PNG"));
    assert!(texts(&scratch.text("none.svg")).contains(&"Output".to_owned()));
}
