//! Audio as SoX and FFmpeg write it renders as its clean twin does, or is refused with the cause.

use crate::scratch::{Audio, Scratch};

pub const FFMPEG: &str = "ffmpeg -nostdin -loglevel error -i clean.wav";

/// A folder with `clean.wav`: 16-bit, an odd number of frames, a different sweep on each side.
pub fn with_clean(rate: u32, channels: u32) -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&format!("sox -D -r {rate} -c {channels} -n -b 16 clean.wav synth 44101s sine 110-880 sine 660-220 gain -6 fade 0.05 -0 0.05"));
    scratch
}

pub fn render(scratch: &Scratch, input: &str) -> Audio {
    scratch.run(&format!("fermata render -i {input} -o out.wav"));
    scratch.wav("out.wav")
}

/// Each command makes the file that it ends with.
fn assert_twins(scratch: &Scratch, tolerance: f32, commands: &[&str]) {
    let clean = render(scratch, "clean.wav");
    assert!(clean.channels[0].iter().any(|sample| sample.abs() > 0.2));
    for command in commands {
        scratch.run(&command.replace("FFMPEG", FFMPEG));
        let distance = render(scratch, command.rsplit(' ').next().unwrap()).distance(&clean);
        assert!(distance <= tolerance, "`{command}` is {distance} away");
    }
}

#[test]
fn every_lossless_form_renders_bit_for_bit_as_its_twin() {
    for channels in [1, 2] {
        assert_twins(
            &with_clean(44_100, channels),
            0.0,
            &[
                "sox clean.wav -b 24 extensible-24.wav",
                "sox clean.wav -b 24 -t wavpcm plain-24.wav",
                "sox clean.wav -b 32 integer-32.wav",
                "sox clean.wav -e float -b 32 float-32.wav",
                "sox clean.wav -e float -b 64 float-64.wav",
                "FFMPEG -c:a pcm_f32le extensible-float-32.wav",
                "FFMPEG -c:a pcm_f64le extensible-float-64.wav",
                "FFMPEG -write_bext 1 -metadata description=Take -write_peak on broadcast.wav",
                "FFMPEG -rf64 always -c:a pcm_s24le rf64.wav",
                "sox clean.wav sox.aiff",
                "FFMPEG -c:a pcm_s24be -metadata title=Odd ffmpeg-24.aiff",
                "FFMPEG -c:a pcm_s16le little-endian.aiff",
                "FFMPEG -c:a pcm_f32be float.aiff",
                "sox clean.wav -B -b 24 big-endian.wav",
                "sox clean.wav sox.w64",
                "sox clean.wav -b 24 sox.caf",
                "FFMPEG -c:a pcm_f32le little-endian.caf",
                "FFMPEG -c:a alac alac.caf",
                "FFMPEG -c:a alac alac.m4a",
                "FFMPEG -c:a alac -sample_fmt s32p -movflags faststart alac-24.m4a",
                "FFMPEG -c:a flac flac.oga",
                "sox clean.wav sox.flac",
                "FFMPEG -sample_fmt s32 ffmpeg-24.flac",
                "sox clean.wav -t flac misnamed.WAV",
            ],
        );
    }
}

#[test]
fn a_length_left_unset_by_a_pipe_is_found_from_the_file() {
    for channels in [1, 2] {
        let raw = format!("sox clean.wav -t raw - | sox -V1 -t s16 -r 44100 -c {channels} -");
        assert_twins(
            &with_clean(44_100, channels),
            0.0,
            &[
                &format!("{raw} -t wav - | cat > sox-16.wav"),
                &format!("{raw} -b 24 -t wav - | cat > sox-24.wav"),
                "FFMPEG -f wav - | cat > ffmpeg.wav",
                "FFMPEG -f wav -rf64 always - | cat > rf64.wav",
                "FFMPEG -f aiff - | cat > ffmpeg.aiff",
                &format!("{raw} -t aiff - | cat > sox.aiff"),
                "FFMPEG -f caf - | cat > ffmpeg.caf",
                "FFMPEG -f flac - | cat > ffmpeg.flac",
            ],
        );
    }
}

#[test]
fn audio_can_come_straight_from_a_pipe() {
    let scratch = with_clean(44_100, 2);
    scratch.run(&format!("{FFMPEG} -f wav - | fermata render -i /dev/stdin -o piped.wav"));
    assert_eq!(scratch.wav("piped.wav").distance(&render(&scratch, "clean.wav")), 0.0);
}

#[test]
fn coarse_and_lossy_forms_agree_within_their_precision_and_keep_their_length() {
    let scratch = with_clean(44_100, 2);
    assert_twins(
        &scratch,
        1.0 / 128.0,
        &["sox -D clean.wav -b 8 unsigned-8.wav", "sox -D clean.wav -b 8 signed-8.aiff"],
    );
    assert_twins(
        &scratch,
        0.03,
        &[
            "sox -D clean.wav -e u-law u-law.wav",
            "sox clean.wav -C 8 sox.ogg",
            "FFMPEG -c:a libvorbis -q:a 8 ffmpeg.ogg",
            "FFMPEG -b:a 256k -metadata title=Tagged constant.mp3",
            "FFMPEG -q:a 0 variable.mp3",
        ],
    );
}

#[test]
fn an_mp3_that_states_no_length_is_read_to_its_end() {
    let scratch = with_clean(44_100, 2);
    scratch.run(&format!("{FFMPEG} -q:a 4 -write_xing 0 bare.mp3 && ffmpeg -nostdin -i bare.mp3 -c:a pcm_f32le decoded.wav"));
    assert!(render(&scratch, "bare.mp3").distance(&render(&scratch, "decoded.wav")) < 1e-4);
}

#[test]
fn odd_extra_and_unfinished_chunks_change_nothing() {
    let scratch = with_clean(44_100, 2);
    let wav = scratch.read("clean.wav");
    let (format, data) = wav[12..].split_at(24);
    let riff = |chunks: &[&[u8]]| {
        let body = chunks.concat();
        [b"RIFF", &(body.len() as u32 + 4).to_le_bytes()[..], b"WAVE", &body].concat()
    };
    let clean = render(&scratch, "clean.wav");
    for (name, bytes) in [
        ("padded", riff(&[b"JUNK\x03\0\0\0abc\0", format, b"iXML\x01\0\0\0x\0", data])),
        ("unpadded", riff(&[format, b"iXML\x03\0\0\0abc", data])),
        ("trailing", riff(&[format, data, b"cue \x04\0\0\0\x7f\x7f\x7f\x7f"])),
        ("tagged-after", [&wav[..], b"ID3\x03", &[7; 2000]].concat()),
        ("zeros-after", [&wav[..], &[0; 2000]].concat()),
        ("format-last", riff(&[data, format])),
        ("power-cut", [b"RIFF\0\0\0\0WAVE", format, b"data\0\0\0\0", &data[8..]].concat()),
    ] {
        scratch.write(name, bytes);
        assert_eq!(render(&scratch, name).distance(&clean), 0.0, "{name}");
    }
}

#[test]
fn a_render_has_the_rate_channels_and_length_of_its_input() {
    for (rate, channels) in [(8000, 1), (96_000, 2), (384_000, 1)] {
        let out = render(&with_clean(rate, channels), "clean.wav");
        assert_eq!((out.rate, out.channels.len() as u32, out.frames()), (rate, channels, 44_101));
    }
}

#[test]
fn with_no_effect_the_input_comes_back_exactly_then_silence() {
    let scratch = with_clean(44_100, 2);
    scratch.write("dry.toml", "format = 1");
    scratch.run("fermata render -p dry.toml -i clean.wav --length 2s -o out.wav");
    scratch.run("sox clean.wav -e float -b 32 padded.wav pad 0 44099s");
    assert_eq!(scratch.wav("out.wav").distance(&scratch.wav("padded.wav")), 0.0);
}

#[test]
fn a_truncated_file_is_reported_in_every_format() {
    let scratch = with_clean(44_100, 2);
    for (name, options) in [
        ("a.wav", ""),
        ("rf64.wav", "-rf64 always"),
        ("a.aiff", ""),
        ("a.flac", ""),
        ("a.w64", ""),
        ("a.caf", ""),
        ("alac.caf", "-c:a alac"),
        ("a.m4a", ""),
        ("streamable.m4a", "-movflags faststart"),
        ("a.ogg", "-c:a libvorbis"),
        ("a.mp3", ""),
        ("bare.mp3", "-write_xing 0"),
    ] {
        scratch.run(&format!("{FFMPEG} {options} {name}"));
        let whole = scratch.read(name);
        for kept in [whole.len() * 7 / 10, whole.len() - 5] {
            scratch.write(name, &whole[..kept]);
            scratch.refuses(
                &format!("fermata render -i {name} -o out.wav"),
                &format!("{name}: it is truncated"),
            );
        }
    }
}

#[test]
fn audio_that_cannot_be_used_is_refused_with_the_cause() {
    let scratch = with_clean(44_100, 2);
    scratch.run(
        "sox clean.wav -c 6 six.wav && sox six.wav six.flac && sox clean.wav -r 48000 other.wav",
    );
    scratch.run(
        "sox clean.wav -r 4000 slow.wav && sox clean.wav none.wav trim 0 0 && touch empty.wav",
    );
    scratch.run(&format!("sox clean.wav a.ogg && sox other.wav b.ogg && cat a.ogg b.ogg > two.ogg && {FFMPEG} a.mp3 && cat a.mp3 a.mp3 > two.mp3"));
    let clean = scratch.read("clean.wav");
    let (riff_bytes, data_bytes) = (40_036_u32.to_le_bytes(), 40_000_u32.to_le_bytes());
    scratch.write(
        "stale.wav",
        [b"RIFF", &riff_bytes[..], &clean[8..40], &data_bytes, &clean[44..]].concat(),
    );
    scratch.write("words.wav", "These are not samples.");
    for (arguments, cause) in [
        ("-i six.wav", "it has 6 channels"),
        ("-i six.flac", "it has 6 channels"),
        ("-i clean.wav --sidechain other.wav", "other.wav is 48000 Hz, but clean.wav is 44100 Hz"),
        ("-i clean.wav --rate 48000", "does not resample"),
        ("-i slow.wav", "limits of 8000 to 768000 Hz"),
        ("-i stale.wav", "it is unfinished"),
        ("-i none.wav", "it holds no samples"),
        ("-i empty.wav", "it is empty"),
        ("-i words.wav", "WAV, Wave64, CAF, M4A, AIFF, FLAC, Ogg Vorbis or MP3"),
        ("-i two.ogg", "several recordings joined"),
        ("-i two.mp3", "several recordings joined"),
        ("-i absent.wav", "cannot read absent.wav"),
        ("-i .", "it is a folder"),
    ] {
        scratch.refuses(&format!("fermata render {arguments} -o out.wav"), cause);
    }
}

#[test]
fn a_lane_hears_the_sidechain_and_silence_after_it_ends() {
    let scratch = Scratch::new();
    scratch.run("sox -r 48000 -c 1 -n side.wav synth 0.5 sine 220 gain -3");
    let lane = "--set lane1.min=1 --set lane1.react.feature=rms --set lane1.react.input=sidechain \
                --set lane1.react.mode=scale --set lane1.react.amount=1 --set lane1.react.release_ms=20";
    scratch.run(&format!("fermata render {lane} --sidechain side.wav --length 2s --cv cv.wav"));
    let value = &scratch.wav("cv.wav").channels[0];
    assert!(
        value[20_000] > 0.5 && value[90_000] < 0.01,
        "{} then {}",
        value[20_000],
        value[90_000]
    );
}
