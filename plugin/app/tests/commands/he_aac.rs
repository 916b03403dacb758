//! HE-AAC is refused by name even if its header says AAC-LC, and AAC-LC is never mistaken for it.

use crate::audio_in::{FFMPEG, render, with_clean};
use crate::containers::refuses;
use crate::scratch::Scratch;

const COPY: &str = "ffmpeg -nostdin -y -loglevel quiet -i in.aac -c copy in.m4a";

/// A fill element of one byte, whose contents are marked as SBR data.
const SBR: &str = "110 0001 1101 0000";

#[test]
fn he_aac_that_was_copied_from_a_bare_stream_into_an_m4a_is_refused() {
    for stream in [
        &include_bytes!("data/he-aac-mono.aac")[..],
        include_bytes!("data/he-aac-stereo.aac"),
        include_bytes!("data/he-aac-v2.aac"),
    ] {
        let scratch = Scratch::new();
        scratch.write("in.aac", stream);
        scratch.run(COPY);
        refuses(&scratch, "in.m4a", "it is HE-AAC, which");
    }
}

/// Makes `in.m4a` from `plain.aac`. Each packet but the first three gets `elements`, which are
/// written in binary, before its end mark.
fn add_elements(scratch: &Scratch, elements: &str) {
    const HEADER_BYTES: usize = 7;
    let (plain, mut stream, mut count) = (scratch.read("plain.aac"), Vec::new(), 0);
    let mut rest = &plain[..];
    while let [_, _, _, high, middle, low, ..] = *rest {
        let sizes = u32::from_be_bytes([0, high, middle, low]);
        let frame = rest.split_off(..(sizes >> 5 & 0x1FFF) as usize).unwrap();
        let bits: String = frame[HEADER_BYTES..].iter().map(|byte| format!("{byte:08b}")).collect();
        let audio = bits.trim_end_matches('0').strip_suffix("111").unwrap();
        let bits = format!("{audio}{}111", if count < 3 { "" } else { elements }).replace(' ', "");
        let byte = |bits| u8::from_str_radix(&format!("{:0<8}", str::from_utf8(bits).unwrap()), 2);
        let packet = Vec::from_iter(bits.as_bytes().chunks(8).map(|bits| byte(bits).unwrap()));
        let sizes = sizes & !(0x1FFF << 5) | ((HEADER_BYTES + packet.len()) as u32) << 5;
        stream.extend([&frame[..3], &sizes.to_be_bytes()[1..], &frame[6..7], &packet].concat());
        count += 1;
    }
    scratch.write("in.aac", stream);
    scratch.run(COPY);
}

#[test]
fn sbr_data_is_found_among_other_elements_but_bits_that_only_look_like_it_are_played() {
    for channels in [1, 2] {
        let scratch = with_clean(22_050, channels);
        scratch.run(&format!("{FFMPEG} -aac_pns 0 plain.aac"));
        add_elements(&scratch, "");
        let plain = render(&scratch, "in.m4a");

        let (padding, data) = ("110 0001 0000 0000", "100 0000 0 00000001 10101010");
        let long_with_checksum = format!("110 1111 00000010 1110 {}", "0".repeat(16 * 8 - 4));
        for elements in [SBR, &long_with_checksum, &format!("{padding} {SBR} {data} {padding}")] {
            add_elements(&scratch, elements);
            refuses(&scratch, "in.m4a", "it is HE-AAC, which");
        }
        // The second is a data element of three bytes, whose contents end like SBR data.
        for elements in [padding, &format!("100 0000 0 00000011 000000000 {SBR}")] {
            add_elements(&scratch, elements);
            assert_eq!(render(&scratch, "in.m4a").distance(&plain), 0.0);
        }
    }
}
