//! A plot names the time action of each hold that played one.

use crate::scratch::Scratch;

#[test]
fn each_action_is_named_under_the_middle_of_its_hold() {
    let scratch = Scratch::new();
    scratch.write(
        "pins.toml",
        r#"format = 1
        time = { lane = 1, chance = 0 }
        lane1.edits = [
            { from = 0.5, to = 1.5, value = 0.9, action = "reverse" },
            { from = 2, to = 3, value = 0.25, action = "reverse" },
            { from = 4, to = 4.25, value = 0.5, action = "shuffle" },
            { from = 6, to = 10, value = 0.75, action = "stop" },
        ]"#,
    );
    let texts = |flags: &str| {
        scratch.run(&format!("fermata render -p pins.toml --length 2bars --rate 8000 {flags}"));
        let svg = scratch.text(flags.rsplit(' ').next().unwrap());
        let document = roxmltree::Document::parse(&svg).unwrap();
        let texts = document.descendants().filter(|node| node.has_tag_name("text"));
        Vec::from_iter(texts.filter_map(|node| {
            Some((node.text()?.to_owned(), node.attribute("x")?.parse::<f32>().unwrap()))
        }))
    };
    let marked = texts("--plot marked.svg");
    let strip = marked.iter().skip_while(|(text, _)| text != "Action").skip(1);
    let (names, places): (Vec<_>, Vec<_>) =
        strip.take_while(|(text, _)| text != "Output").cloned().unzip();
    // The first reverse would need audio from before the render, so it is dry and has no mark.
    assert_eq!(names, ["reverse", "sh", "stop"]);
    // The last hold is cut off by the end of the render, so its middle is at beat 7.
    let ruler = marked.iter().skip_while(|(text, _)| text != "Bar");
    let [first, second] =
        ["1", "2"].map(|bar| ruler.clone().find(|(text, _)| text == bar).unwrap().1);
    for (x, beat) in places.into_iter().zip([2.5, 4.125, 7.0]) {
        let wanted = first + (second - first) * beat / 4.0;
        assert!((x - wanted).abs() < 0.5, "beat {beat} is at {x}, and not at {wanted}");
    }
    let unmarked = texts("--set time.lane=0 --plot unmarked.svg");
    assert!(unmarked.iter().all(|(text, _)| text != "Action"));
}
