//! Audio as libsndfile writes it, and as other programs bend it, made here byte by byte.

use crate::audio_in::{FFMPEG, render, with_clean};
use crate::scratch::Scratch;

const ID3V2: &[u8] = b"ID3\x03\0\0\0\0\0\x0b\0\0\0\0\0\0\0\0\0\0\0";

fn id3v1() -> Vec<u8> {
    [&b"TAG"[..], &[b'x'; 125]].concat()
}

/// The samples that a file is read as, interleaved.
pub fn read(scratch: &Scratch, name: &str) -> Vec<f32> {
    scratch.run(&format!("fermata render --set bypass=on -i {name} -o out.wav"));
    let audio = scratch.wav("out.wav");
    (0..audio.frames())
        .flat_map(|frame| audio.channels.iter().map(move |side| side[frame]))
        .collect()
}

/// The same for a file from `write-every-form`, as libsndfile reads it.
pub fn read_by_libsndfile(scratch: &Scratch, name: &str) -> Vec<f32> {
    let bytes = scratch.read(&format!("{name}.raw"));
    bytes.as_chunks().0.iter().map(|sample| f32::from_le_bytes(*sample)).collect()
}

pub fn refuses(scratch: &Scratch, name: &str, cause: &str) {
    scratch.refuses(&format!("fermata render -i {name} --length 0.01s -o out.wav"), cause);
}

#[test]
fn every_form_that_libsndfile_writes_is_read_as_it_reads_it() {
    let mut faults = Vec::new();
    for channels in [1, 2] {
        let scratch = Scratch::new();
        scratch.run(&format!("sox -r 8000 -c {channels} -n -b 32 clean.wav synth 5001s sine 110-880 sine 660-220 gain -6"));
        let names = String::from_utf8(scratch.python("write-every-form", "clean.wav")).unwrap();
        assert!(names.lines().count() > 100);
        scratch.run("ffmpeg -loglevel error -i WAV-MS_ADPCM-FILE decoded.wav");
        assert_eq!(read(&scratch, "WAV-MS_ADPCM-FILE"), read(&scratch, "decoded.wav"));
        for name in names.lines() {
            let (theirs, ours) = (read_by_libsndfile(&scratch, name), read(&scratch, name));
            let gaps = ours.iter().zip(&theirs).map(|(ours, theirs)| (ours - theirs).abs());
            // These two have decoders that round in two ways, and libsndfile's is not FFmpeg's.
            let is_adpcm = name.contains("-IMA_ADPCM") || name.contains("-MS_ADPCM");
            let (gap, allowed) = (gaps.fold(0.0, f32::max), if is_adpcm { 0.01 } else { 1e-7 });
            if gap > allowed || ours.len() != theirs.len() {
                faults.push(format!(
                    "{name}, {channels}: {gap} away, {} of {}",
                    ours.len(),
                    theirs.len()
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

fn chunk(id: &[u8], contents: &[u8], is_big_endian: bool) -> Vec<u8> {
    let size = contents.len() as u32;
    [id, &if is_big_endian { size.to_be_bytes() } else { size.to_le_bytes() }, contents].concat()
}

/// 499 samples of 12 bits, in the highest bits of a word.
fn tone() -> impl Iterator<Item = i32> + Clone {
    (0..499).map(|n| (((f64::from(n) / 7.0).sin() * 2000.0) as i32) << 20)
}

fn wav(
    bits: u16,
    block_bytes: u16,
    format_bytes: usize,
    sample: impl Fn(i32) -> Vec<u8>,
) -> Vec<u8> {
    let mut format = [1, 1, 8000, 0, 0, 0, block_bytes, bits].map(u16::to_le_bytes).concat();
    format.resize(format_bytes, 0);
    let data = Vec::from_iter(tone().flat_map(sample));
    chunk(
        b"RIFF",
        &[&b"WAVE"[..], &chunk(b"fmt ", &format, false), &chunk(b"data", &data, false)].concat(),
        false,
    )
}

fn aiff(
    code: &[u8],
    bits: u8,
    before: &[u8],
    offset: u8,
    sample: impl Fn(i32) -> Vec<u8>,
) -> Vec<u8> {
    let common =
        [&[0, 1, 0, 0, 1, 243, 0, bits, 0x40, 0x0B, 0xFA, 0, 0, 0, 0, 0, 0, 0], code, &[0, 0]]
            .concat();
    let mut sound = [vec![0, 0, 0, offset, 0, 0, 0, 0], vec![9; offset.into()]].concat();
    sound.extend(tone().flat_map(sample));
    chunk(
        b"FORM",
        &[b"AIFC", before, &chunk(b"COMM", &common, true), &chunk(b"SSND", &sound, true)].concat(),
        true,
    )
}

#[test]
fn odd_depths_loose_block_sizes_and_loose_padding_all_give_the_tone() {
    let little = |count: usize| move |word: i32| word.to_le_bytes()[4 - count..].to_vec();
    let big = |count: usize| move |word: i32| word.to_be_bytes()[..count].to_vec();
    let (scratch, tone) =
        (Scratch::new(), Vec::from_iter(tone().map(|word| word as f32 / 2f32.powi(31))));
    for (name, bytes) in [
        ("12-bit", wav(12, 2, 16, little(2))),
        ("20-bit", wav(20, 3, 18, little(3))),
        ("64-bit", wav(64, 8, 16, |word| (i64::from(word) << 32).to_le_bytes().into())),
        ("24-high-in-4", wav(24, 4, 16, little(4))),
        ("24-low-in-4", wav(24, 4, 16, |word| (word >> 8 | 1).to_le_bytes().into())),
        (
            "24-low-in-4-unextended",
            wav(24, 4, 16, |word| (word as u32 >> 8 | 1).to_le_bytes().into()),
        ),
        ("no-block-size", wav(16, 0, 16, little(2))),
        ("wrong-block-size", wav(16, 4, 16, little(2))),
        ("no-depth", wav(0, 2, 14, little(2))),
        ("long-format", wav(16, 2, 2001, little(2))),
        ("tagged-before", [ID3V2, &wav(16, 2, 16, little(2)), &id3v1()].concat()),
        ("sowt-24", aiff(b"sowt", 24, b"", 0, little(3))),
        ("aiff-12-bit", aiff(b"NONE", 12, b"", 0, big(2))),
        ("unpadded", aiff(b"NONE", 24, b"NAME\0\0\0\x03odd", 0, big(3))),
        ("padded-with-a-space", aiff(b"twos", 16, b"(c) \0\0\0\x03odd ", 0, big(2))),
        ("offset", aiff(b"NONE", 16, b"", 5, big(2))),
    ] {
        scratch.write(name, bytes);
        let lowest_bit = if name.contains("low") { 2f32.powi(-23) } else { 0.0 };
        assert!(
            read(&scratch, name).into_iter().eq(tone.iter().map(|sample| sample + lowest_bit)),
            "{name}"
        );
    }
    scratch.write("floats", wav(24, 4, 16, |word| (word as f32 / 3e9).to_le_bytes().into()));
    scratch.write("either", wav(24, 4, 16, |word| (word >> 8).to_le_bytes().into()));
    ["floats", "either"]
        .into_iter()
        .for_each(|name| refuses(&scratch, name, "its sample size is ambiguous"));
}

#[test]
fn tags_and_cue_sheets_are_no_damage_to_a_flac() {
    let scratch = with_clean(44_100, 2);
    scratch.run(&format!("sox clean.wav a.flac && {FFMPEG} -f flac - | cat > piped.flac"));
    let (flac, piped, clean) =
        (scratch.read("a.flac"), scratch.read("piped.flac"), render(&scratch, "clean.wav"));
    let ape = [&b"APETAGEX\xd0\x07\0\0\x20\0\0\0"[..], &[0; 16]].concat();
    let with_block = |block: &[u8]| [&flac[..42], block, &flac[42..]].concat();
    for (name, bytes) in [
        ("after", [&flac[..], &id3v1()].concat()),
        ("before", [ID3V2, &flac].concat()),
        ("piped", [&piped[..], &ape, &id3v1()].concat()),
        ("cue-sheet", with_block(&[&[5, 0, 1, 140][..], &[0xFF; 396]].concat())),
        ("unknown-block", with_block(b"\x63\0\0\x02hi")),
    ] {
        scratch.write(name, bytes);
        assert_eq!(render(&scratch, name).distance(&clean), 0.0, "{name}");
    }
}

#[test]
fn a_flac_whose_checksum_is_wrong_and_a_stream_that_changes_midway_are_refused_before_any_work() {
    let scratch = with_clean(44_100, 2);
    scratch.run(&format!("sox clean.wav a.flac && cat a.flac a.flac > two.flac && {FFMPEG} -f flac - | cat > piped.flac"));
    let mut flac = scratch.read("a.flac");
    flac[30] ^= 1;
    scratch.write("wrong.flac", flac);
    refuses(&scratch, "wrong.flac", "MD5");
    refuses(&scratch, "two.flac", "several recordings joined");

    let bare = "-write_xing 0 -id3v2_version 0 -f mp3 -";
    for change in ["-ar 48000", "-ac 1"] {
        scratch.run(&format!("{FFMPEG} {change} -f flac - | cat > other.flac"));
        let other = scratch.read("other.flac");
        let frames = other.windows(2).position(|mark| mark == [0xFF, 0xF8]).unwrap();
        scratch.write("changes.flac", [&scratch.read("piped.flac")[..], &other[frames..]].concat());
        scratch.run(&format!("({FFMPEG} {bare}; {FFMPEG} {change} {bare}) > changes.mp3"));
        ["changes.flac", "changes.mp3"].into_iter().for_each(|name| {
            refuses(&scratch, name, "its sample rate or number of channels changes")
        });
    }
}

#[test]
fn a_32_bit_flac_whose_sides_are_opposite_is_read_exactly() {
    fn checksum(bytes: &[u8], width: u32, polynomial: u32) -> u32 {
        let bits =
            bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| u32::from(byte >> bit & 1)));
        bits.fold(0, |sum, bit| {
            (sum << 1 ^ ((sum >> (width - 1) ^ bit) * polynomial)) & ((1 << width) - 1)
        })
    }
    // One frame of left and difference, each stored plainly: the difference takes 33 bits.
    let left: Vec<i64> = (0..64).map(|n| (n - 32) * 53_000_000).collect();
    let mut frame = vec![0xFF, 0xF8, 0x64, 0x8E, 0, 63];
    frame.push(checksum(&frame, 8, 0x07) as u8);
    let mut bits = Vec::new();
    for (width, factor) in [(32, 1), (33, 2)] {
        for (word, width) in
            [(2, 8)].into_iter().chain(left.iter().map(|sample| (sample * factor, width)))
        {
            bits.extend((0..width).rev().map(|bit| (word >> bit & 1) as u8));
        }
    }
    frame.extend(bits.chunks(8).map(|byte| byte.iter().fold(0, |byte, bit| byte << 1 | bit)));
    frame.extend((checksum(&frame, 16, 0x8005) as u16).to_be_bytes());
    let info = (8000_u64 << 44 | 1 << 41 | 31 << 36 | 64).to_be_bytes();
    let scratch = Scratch::new();
    scratch.write(
        "wide.flac",
        [&b"fLaC\x80\0\0\x22\0\x40\0\x40\0\0\0\0\0\0"[..], &info, &[0; 16], &frame].concat(),
    );
    let expected = left
        .iter()
        .flat_map(|&left| [left, -left])
        .map(|word| (word as f64 / 2f64.powi(31)) as f32);
    assert_eq!(read(&scratch, "wide.flac"), Vec::from_iter(expected));
}

#[test]
fn an_aac_is_read_as_ffmpeg_decodes_it_less_the_delay_that_an_edit_list_or_apple_s_tag_states() {
    let scratch = with_clean(44_100, 2);
    let (aac, video) = ("-c:a aac -aac_pns 0", "-f lavfi -i color=s=16x16:d=1 -c:v mpeg4");
    scratch.run(&format!("{FFMPEG} {aac} listed.m4a && {FFMPEG} {video} {aac} video.mp4"));
    scratch.run(&format!("{FFMPEG} {aac} -use_editlist 0 plain.m4a"));
    scratch
        .run("ffmpeg -nostdin -i listed.m4a -af atrim=end_sample=44101 -c:a pcm_f32le decoded.wav");
    let atom = |id: &[u8], contents: &[u8]| {
        [&(contents.len() as u32 + 8).to_be_bytes(), id, contents].concat()
    };
    let text = format!("\0\0\0\x01\0\0\0\0 00000000 {:08X} 00000000 {:016X}", 1024, 44_101);
    let tag = atom(
        b"----",
        &[
            atom(b"mean", b"\0\0\0\0com.apple.iTunes"),
            atom(b"name", b"\0\0\0\0iTunSMPB"),
            atom(b"data", text.as_bytes()),
        ]
        .concat(),
    );
    // The index comes last, and its tags last in it.
    let plain = scratch.read("plain.m4a");
    let [index, tags] =
        [b"moov", b"udta"].map(|id| plain.windows(4).rposition(|found| found == id).unwrap() - 4);
    let tags = [
        &plain[index + 8..tags],
        &atom(b"udta", &atom(b"meta", &[&[0; 4], &atom(b"ilst", &tag)[..]].concat())),
    ]
    .concat();
    scratch.write("tagged.m4a", [&plain[..index], &atom(b"moov", &tags)].concat());
    for name in ["listed.m4a", "video.mp4", "tagged.m4a"] {
        assert!(render(&scratch, name).distance(&render(&scratch, "decoded.wav")) < 1e-4, "{name}");
    }
    assert!(
        render(&scratch, "plain.m4a").frames() >= 44_101 + 1024,
        "a delay that is not stated stays"
    );
}

#[test]
fn an_mp3_in_a_wav_is_read_and_any_other_format_is_refused_by_its_name() {
    let scratch = with_clean(48_000, 2);
    scratch.run(&format!(
        "{FFMPEG} -c:a libmp3lame mp3.wav && ffmpeg -nostdin -i mp3.wav -c:a pcm_f32le decoded.wav"
    ));
    assert!(render(&scratch, "mp3.wav").distance(&render(&scratch, "decoded.wav")) < 1e-4);
    for (made, name) in [
        ("a.opus", "Opus"),
        ("-c:a libopus a.mp4", "Opus in an MP4"),
        ("-c:a libopus a.caf", "Opus in a CAF"),
        ("a.webm", "WebM"),
        ("a.wv", "WavPack"),
        ("a.wma", "WMA"),
        ("a.au", "Sun AU"),
        ("a.ac3", "AC-3"),
        ("a.aac", "raw AAC"),
        ("a.mp2", "MPEG Layer I or II"),
    ] {
        scratch.run(&format!("{FFMPEG} {made}"));
        refuses(&scratch, made.rsplit(' ').next().unwrap(), &format!("it is {name}"));
    }
}
