//! FLAC, mono and stereo, and tails.

use crate::audio_in::with_clean;
use crate::scratch::Scratch;

#[test]
fn a_flac_holds_the_samples_of_the_wav_of_its_depth() {
    let scratch = with_clean(44_100, 1);
    for (input, flac, wav, depth) in
        [("", "", "--bits 24", "PCM_24"), ("-i clean.wav", "--bits 16", "--bits 16", "PCM_16")]
    {
        let render = format!("fermata render {input} --length 30001smp");
        scratch.run(&format!("{render} {flac} -o out.FLAC && {render} {wav} -o out.wav"));
        let ((flac, subtype), (wav, _)) =
            (scratch.soundfile("out.FLAC"), scratch.soundfile("out.wav"));
        assert!(
            flac.distance(&wav) == 0.0
                && subtype == depth
                && scratch.read("out.FLAC").starts_with(b"fLaC")
        );
        scratch.run("fermata render -i out.FLAC -o again.wav");
    }
    scratch.refuses(
        "trap '' XFSZ; ulimit -f 8; fermata render --length 0.1s -o full.flac",
        "cannot write full.flac",
    );
}

#[test]
fn a_mono_input_is_labelled_mono_and_warns_of_a_pan_that_stereo_lets_be_heard() {
    let scratch = with_clean(44_100, 1);
    let (layout, quiet) = scratch.run(
        "fermata render -i clean.wav --bits 24 -o out.wav >/dev/null && \
        ffprobe -loglevel error -show_entries stream=channel_layout -of csv=p=0 out.wav",
    );
    assert_eq!((layout.trim(), quiet.as_str(), scratch.read("out.wav").len() % 2), ("mono", "", 0));
    for keys in ["lane1.to.pan=1", "fx.width=2", "fx.echo=0.3 --set echo.pingpong=on"] {
        let (_, warning) =
            scratch.run(&format!("fermata render -i clean.wav --set {keys} -o out.wav"));
        assert!(warning.contains("add --stereo"), "{keys}: {warning}");
    }
    let render = "fermata render --set lane1.to.pan=1 --set fx.gain_db=-6";
    let (_, quiet) = scratch.run(&format!("{render} -i clean.wav --stereo -o out.wav"));
    scratch.run(&format!("sox clean.wav -c 2 both.wav && {render} -i both.wav -o twin.wav"));
    assert!(quiet.is_empty() && scratch.wav("out.wav").distance(&scratch.wav("twin.wav")) == 0.0);
}

#[test]
fn a_tail_adds_the_echoes_and_no_more_input() {
    let scratch = Scratch::new();
    let render = "fermata render --length 1bar --set fx.filter=off";
    scratch.run(&format!(
        "{render} --tail 2beats -o dry.wav && {render} --set fx.echo=0.5 -o short.wav"
    ));
    scratch.run(&format!("{render} --set fx.echo=0.5 --tail 1.5s -o long.wav"));
    let [dry, short, long] =
        ["dry.wav", "short.wav", "long.wav"].map(|name| scratch.wav(name).channels.remove(0));
    assert_eq!([dry.len(), short.len(), long.len()], [144_000, 96_000, 168_000]);
    assert!(long[..96_000] == short && long[120_000..].iter().any(|sample| sample.abs() > 0.01));
    assert!(dry[96_241..].iter().all(|&sample| sample == 0.0));
}
