//! The codings of telephones and samplers, IMA4, and AAC in a CAF.

use crate::audio_in::{FFMPEG, render, with_clean};
use crate::containers::{read, read_by_libsndfile, refuses};
use crate::scratch::Scratch;

const FORMS: [&str; 9] = [
    "WAV-GSM610-FILE",
    "W64-GSM610-FILE",
    "AIFF-GSM610-FILE",
    "WAV-G721_32-FILE",
    "WAV-NMS_ADPCM_16-FILE",
    "WAV-NMS_ADPCM_24-FILE",
    "WAV-NMS_ADPCM_32-FILE",
    "AIFF-DWVW_16-FILE",
    "AIFF-DWVW_24-FILE",
];

/// A folder with some seconds of `sound` in every form.
fn with_forms(sound: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&format!("sox -V1 -R -r 8000 -c 1 -n -b 32 clean.wav synth 3 {sound}"));
    scratch.python("write-every-form", "clean.wav");
    scratch
}

fn with_bytes(mut file: Vec<u8>, place: usize, bytes: &[u8]) -> Vec<u8> {
    file[place..place + bytes.len()].copy_from_slice(bytes);
    file
}

#[test]
fn noise_edges_and_silence_are_decoded_to_libsndfile_s_very_samples() {
    let mut faults = Vec::new();
    for sound in [
        "whitenoise gain -6 fade l 0 3 2.5 pad 0.1 0.1",
        "square 5-3000 gain -9 pad 0.1 0.1",
        "sine 3900-20 gain -3 tremolo 3 100 pad 0.1 0.1",
    ] {
        let scratch = with_forms(sound);
        for name in FORMS {
            let ours = read(&scratch, name);
            assert!(ours.len() >= 24_000 && ours.iter().any(|sample| sample.abs() > 0.1));
            if ours != read_by_libsndfile(&scratch, name) {
                faults.push((name, sound));
            }
        }
    }
    assert_eq!(faults, []);
}

#[test]
fn gsm_from_sox_and_ffmpeg_is_read_as_ffmpeg_decodes_it() {
    let scratch = with_clean(8000, 1);
    scratch.run(&format!(
        "sox clean.wav -e gsm-full-rate sox.wav && {FFMPEG} -c:a libgsm_ms ffmpeg.wav"
    ));
    scratch.run(&format!("{FFMPEG} -c:a libgsm_ms -f wav - | cat > piped.wav"));
    scratch.run(&format!("{FFMPEG} -c:a libgsm ffmpeg.caf"));
    for name in ["sox.wav", "ffmpeg.wav", "piped.wav"] {
        scratch.run(&format!("ffmpeg -nostdin -loglevel error -y -i {name} decoded.wav"));
        assert!(read(&scratch, name) == read(&scratch, "decoded.wav"), "{name}");
    }
    refuses(&scratch, "ffmpeg.caf", "it is GSM 6.10 in a CAF");
}

#[test]
fn ima4_in_an_aiff_or_a_caf_is_read_as_ffmpeg_decodes_it() {
    for channels in [1, 2] {
        let scratch = with_clean(44_100, channels);
        for name in ["ima4.aiff", "ima4.caf"] {
            scratch.run(&format!("{FFMPEG} -c:a adpcm_ima_qt {name}"));
            scratch.run(&format!("ffmpeg -nostdin -loglevel error -y -i {name} decoded.wav"));
            assert!(read(&scratch, name) == read(&scratch, "decoded.wav"), "{name}, {channels}");
        }
    }
}

#[test]
fn dwvw_wraps_its_widths_and_its_levels_and_tells_half_of_full_scale_from_one_less() {
    // The change of width, its sign, the size without its first bit, its sign, and any further bit.
    let steps = [
        ("1", 0),
        ("01 1 1111111111 0 0", 2047),
        ("001 0 0", -2048),
        ("001 1 1111111111 1 1", 0),
        ("000000 0 0001 1", -17),
        ("000001 1", -17),
    ];
    let bits =
        Vec::from_iter(steps.iter().flat_map(|(bits, _)| bits.bytes()).filter(|&bit| bit != b' '));
    let bytes = bits
        .chunks(8)
        .map(|byte| byte.iter().zip((0..8).rev()).map(|(bit, place)| (bit - b'0') << place).sum());
    let bytes = Vec::<u8>::from_iter(bytes);
    let head = b"FORM\0\0\0\0AIFCCOMM\0\0\0\x18\0\x01\0\0\0\x06\0\x0C\x40\x0B\xFA\0\0\0\0\0\0\0DWVW\0\0SSND\0\0\0";
    let scratch = Scratch::new();
    scratch.write("12.aif", [&head[..], &[8 + bytes.len() as u8], &[0; 8], &bytes].concat());
    assert_eq!(read(&scratch, "12.aif"), steps.map(|(_, level)| level as f32 / 2048.0));
}

#[test]
fn a_coded_file_that_is_cut_short_or_damaged_or_claims_to_be_stereo_is_refused() {
    let scratch = with_forms("sine 440 gain -6");
    let whole = |name: &str, cause: &str| {
        scratch.refuses(&format!("fermata render -i {name} -o out.wav"), cause);
    };
    // It has an odd number of blocks, and libsndfile reads the byte of padding as another.
    assert_eq!(read(&scratch, FORMS[0]).len(), 24_000);
    for name in FORMS {
        let file = scratch.read(name);
        scratch.write("cut", &file[..file.len() * 7 / 10]);
        refuses(&scratch, "cut", "it is truncated");
    }
    let [gsm, nms, dwvw] = [FORMS[2], FORMS[4], FORMS[7]].map(|name| scratch.read(name));
    for (bytes, cause) in [
        (with_bytes(gsm.clone(), 35, &[1]), "it is truncated"),
        (with_bytes(gsm, 72 + 33, &[0]), "it is damaged"),
        (with_bytes(dwvw.clone(), 35, &[1]), "it is truncated"),
        (with_bytes(dwvw.clone(), 39, &[32]), "its format chunk is damaged"),
        (with_bytes(dwvw, 33, &[2]), "it is DWVW in stereo"),
        (with_bytes(nms.clone(), 34, &[5]), "its format chunk is damaged"),
        (with_bytes(nms, 22, &[2]), "it is NMS ADPCM in stereo"),
    ] {
        scratch.write("changed", bytes);
        whole("changed", cause);
    }
}

/// FFmpeg cannot write one, so its packets are taken from a bare stream, and laid out as Apple does.
#[test]
fn aac_in_a_caf_is_read_as_the_same_packets_in_an_m4a_less_the_delay() {
    for channels in [1, 2] {
        let scratch = with_clean(44_100, channels);
        scratch.run(&format!("{FFMPEG} -aac_pns 0 a.aac && {FFMPEG} -aac_pns 0 a.m4a"));
        let (stream, m4a) = (scratch.read("a.aac"), scratch.read("a.m4a"));
        let (mut rest, mut sizes, mut data) = (&stream[..], Vec::new(), vec![0; 4]);
        while let [_, _, _, high, middle, low, ..] = *rest {
            let size = (u32::from_be_bytes([0, high & 3, middle, low]) >> 5) as usize;
            sizes.push([0x80 | ((size - 7) >> 7) as u8, (size - 7) as u8 & 0x7F]);
            data.extend(&rest[7..size]);
            rest = &rest[size..];
        }
        let at = m4a.windows(4).position(|id| id == b"esds").unwrap();
        let cookie = &m4a[at + 8..at - 4 + usize::from(m4a[at - 1])];
        let fields = [2, 0, 1024, channels, 0].map(u32::to_be_bytes).concat();
        let description = [&44_100_f64.to_be_bytes()[..], b"aac ", &fields].concat();
        let (packets, frames) = (sizes.len() as u64, 44_101);
        let counts = [packets, frames, 1024 << 32 | (1024 * packets - 1024 - frames)];
        let table = [counts.map(u64::to_be_bytes).concat(), sizes.concat()].concat();
        let mut caf = b"caff\0\x01\0\0".to_vec();
        for (id, contents) in [
            (b"desc", &description[..]),
            (b"kuki", cookie),
            (b"pakt", &table),
            (b"free", &[0; 99]),
            (b"data", &data),
        ] {
            caf.extend([id, &(contents.len() as u64).to_be_bytes()[..], contents].concat());
        }
        scratch.write("a.caf", &caf);
        let read = render(&scratch, "a.caf");
        assert_eq!((read.frames(), read.distance(&render(&scratch, "a.m4a"))), (44_101, 0.0));
        assert!(read.distance(&render(&scratch, "clean.wav")) < 0.1);
        scratch.write("cut.caf", &caf[..caf.len() - 5]);
        refuses(&scratch, "cut.caf", "it is truncated");
    }
}
