//! Names for the formats that Fermata does not read, so that an error can say what the file is.

/// Each entry is a signature, its offset in the file, and the format that it identifies.
#[rustfmt::skip]
const MARKS: [(&[u8], usize, &str); 25] = [
    (b"OpusHead", 28, "Opus"), (b"Speex   ", 28, "Speex"), (b"\x80theora", 28, "Ogg video"),
    (b"\x1A\x45\xDF\xA3", 0, "WebM or Matroska"), (b"\x30\x26\xB2\x75", 0, "WMA"), (b"wvpk", 0, "WavPack"),
    (b"MAC ", 0, "Monkey's Audio"), (b"TTA1", 0, "True Audio"), (b"MPCK", 0, "Musepack"), (b"MP+", 0, "Musepack"),
    (b".snd", 0, "Sun AU"), (b"dns.", 0, "Sun AU"), (b"#!AMR", 0, "AMR"), (b"\x0B\x77", 0, "AC-3"),
    (b"\x7F\xFE\x80\x01", 0, "DTS"), (b"DSD ", 0, "DSD"), (b"FRM8", 0, "DSD"), (b"Creative Voice", 0, "Creative VOC"),
    (b"NIST_1A", 0, "NIST SPHERE"), (b"8SVX", 8, "Amiga IFF"), (b"16SV", 8, "Amiga IFF"), (b"AVI ", 8, "AVI video"),
    (b"CAT ", 0, "a REX loop"), (b"sfbk", 8, "a SoundFont"), (b"MThd", 0, "a MIDI file"),
];

pub(super) fn of_file(head: &[u8]) -> Option<&'static str> {
    let is_at =
        |mark: &[u8], place: usize| head.get(place..).is_some_and(|rest| rest.starts_with(mark));
    match head {
        [0xFF, second, ..] if second & 0xF6 == 0xF0 => Some("raw AAC (ADTS)"),
        [0xFF, second, ..] if second & 0xE4 == 0xE4 && *second < 0xFE => Some("MPEG Layer I or II"),
        _ => MARKS.iter().find(|(mark, place, _)| is_at(mark, *place)).map(|(.., name)| *name),
    }
}

pub(super) fn of_wav_coding(tag: u64) -> String {
    let name = match tag {
        0x45 | 0x64 => "G.726 ADPCM",
        0x50 => "MPEG Layer I or II",
        0xFF | 0x1610 => "AAC",
        0x160..=0x163 => "WMA",
        0x2000 => "AC-3",
        0x674F..=0x6771 => "Vorbis",
        _ => return format!("a WAV with the unknown format tag {tag:#06x}"),
    };
    format!("{name} in a WAV")
}

/// Names a coding from its four-letter code, as in "Opus in a CAF".
pub(super) fn of_coding(code: &[u8], container: &str) -> String {
    let name = match &code.to_ascii_lowercase()[..] {
        b"opus" => "Opus".to_owned(),
        b"gsm " | b"agsm" => "GSM 6.10".to_owned(),
        b"samr" | b"sawb" => "AMR".to_owned(),
        b"aach" | b"aacp" => "HE-AAC".to_owned(),
        b"drms" | b"enca" => "copy-protected audio".to_owned(),
        _ => code.escape_ascii().to_string().trim().to_uppercase(),
    };
    format!("{name} in {container}")
}
