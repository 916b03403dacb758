//! Plays a built-in sound or a looped file in place of the audio input, on the audio thread.
//!
//! A sound is a function of song position, so it would click wherever the song starts, stops, jumps
//! or changes tempo, and when another sound is chosen. All of those are handled alike: what was
//! playing goes on for a few milliseconds as if nothing had happened, and crossfades to what should
//! play now.

use std::sync::Arc;

use fermata_dsp::Transport;
use fermata_offline::cli::{LiveSound, Moment};
use rtrb::Consumer;

use super::wishes::Number;

const FADE_SECONDS: f64 = 0.005;
/// A position that is this many samples from where it was expected is not a jump.
const TOLERANCE_SAMPLES: f64 = 0.01;

/// A sound to play, or `None` for the audio input.
pub type Choice = Option<Arc<LiveSound>>;

pub struct SoundPlayer {
    from_loader: Consumer<Choice>,
    chosen: Choice,
    voice: Voice,
    /// The voice that is fading out, and its level, which falls from 1 to 0.
    fading: Option<(Voice, f32)>,
    tempo: Arc<Number>,
}

enum Voice {
    Input,
    Silence,
    /// A sound, and the moment of its next frame.
    Playing(Arc<LiveSound>, Moment),
}

impl SoundPlayer {
    /// The player reports the song's tempo in `tempo`.
    pub fn new(chosen: Choice, from_loader: Consumer<Choice>, tempo: Arc<Number>) -> Self {
        let voice = if chosen.is_some() { Voice::Silence } else { Voice::Input };
        Self { from_loader, chosen, voice, fading: None, tempo }
    }

    /// Replaces the input in the two `channels` with the chosen sound, if there is one.
    pub fn play(&mut self, transport: &Transport, sample_rate: f64, channels: &mut [&mut [f32]]) {
        while let Ok(choice) = self.from_loader.pop() {
            self.chosen = choice;
        }
        transport.tempo.inspect(|&tempo| self.tempo.set(tempo));
        let wanted = match (&self.chosen, *transport) {
            (None, _) => Voice::Input,
            (
                Some(sound),
                Transport {
                    playing: true,
                    seconds: Some(seconds),
                    beats: Some(beats),
                    tempo: Some(tempo),
                    ..
                },
            ) => Voice::Playing(sound.clone(), Moment { seconds, beats, tempo }),
            _ => Voice::Silence,
        };
        // A change that comes during a fade waits for the first block after that fade.
        if self.voice.leads_into(&wanted, sample_rate) {
            self.voice = wanted;
        } else if self.fading.is_none() {
            self.fading = Some((std::mem::replace(&mut self.voice, wanted), 1.0));
        }

        let [left, right] = channels else { return };
        if matches!(self.voice, Voice::Input) && self.fading.is_none() {
            return;
        }
        let step = (1.0 / (FADE_SECONDS * sample_rate)) as f32;
        for (left, right) in left.iter_mut().zip(right.iter_mut()) {
            let input = [*left, *right];
            let mut frame = self.voice.next(input, sample_rate);
            if let Some((voice, level)) = &mut self.fading {
                let (old, share) = (voice.next(input, sample_rate), smooth(*level));
                frame = [0, 1].map(|side| frame[side] + (old[side] - frame[side]) * share);
                *level -= step;
            }
            self.fading.take_if(|(_, level)| *level <= 0.0);
            [*left, *right] = frame;
        }
    }
}

/// Rounds off both ends of a fade from 0 to 1.
fn smooth(level: f32) -> f32 {
    level * level * (3.0 - 2.0 * level)
}

impl Voice {
    /// Whether `next` carries on from this voice without a break.
    fn leads_into(&self, next: &Self, sample_rate: f64) -> bool {
        match (self, next) {
            (Self::Input, Self::Input) | (Self::Silence, Self::Silence) => true,
            (Self::Playing(sound, at), Self::Playing(next_sound, next)) => {
                let is_near = |seconds: f64| seconds.abs() * sample_rate < TOLERANCE_SAMPLES;
                Arc::ptr_eq(sound, next_sound)
                    && at.tempo == next.tempo
                    && is_near(at.seconds - next.seconds)
                    && is_near((at.beats - next.beats) * 60.0 / at.tempo)
            }
            _ => false,
        }
    }

    fn next(&mut self, input: [f32; 2], sample_rate: f64) -> [f32; 2] {
        match self {
            Self::Input => input,
            Self::Silence => [0.0; 2],
            Self::Playing(sound, at) => {
                let frame = sound.frame(*at, sample_rate);
                at.seconds += 1.0 / sample_rate;
                at.beats += at.tempo / 60.0 / sample_rate;
                frame
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use nice_assert_no_alloc::assert_no_alloc;
    use rtrb::RingBuffer;

    use super::*;

    const RATE: f64 = 48_000.0;

    /// A looped second of a cosine at half of full scale.
    fn tone(hz: f64) -> Arc<LiveSound> {
        let file = tempfile::NamedTempFile::new().unwrap();
        let (bits_per_sample, sample_format) = (32, hound::SampleFormat::Float);
        let spec =
            hound::WavSpec { channels: 1, sample_rate: 48_000, bits_per_sample, sample_format };
        let mut writer = hound::WavWriter::create(&file, spec).unwrap();
        for frame in 0..48_000 {
            writer.write_sample(0.5 * (TAU * hz * f64::from(frame) / RATE).cos() as f32).unwrap();
        }
        writer.finalize().unwrap();
        Arc::new(LiveSound::file(file.path()).unwrap())
    }

    #[test]
    fn no_change_clicks_or_allocates_however_soon_it_follows_another() {
        const INPUT: f32 = -0.5;
        let sounds = [Some(tone(50.0)), Some(tone(73.0)), None];
        for frames in [16, 100, 1024] {
            let (mut to_audio, from_loader) = RingBuffer::new(4);
            let mut player = SoundPlayer::new(sounds[0].clone(), from_loader, Arc::default());
            let (mut sample, mut tempo, mut playing, mut heard) = (0, 120.0, true, vec![0.0]);
            for block in 1..400 {
                match block * 7 % 31 {
                    0 | 5 => playing = !playing,
                    7 | 12 => sample += 12_345,
                    14 => tempo = 250.0 - tempo,
                    3 | 21 => to_audio.push(sounds[block % 3].clone()).unwrap(),
                    _ => {}
                }
                let transport = Transport { playing, ..Transport::rolling(sample, RATE, tempo) };
                let [mut left, mut right] = [(); 2].map(|()| vec![INPUT; frames]);
                assert_no_alloc(|| player.play(&transport, RATE, &mut [&mut left, &mut right]));
                sample += if playing { frames as i64 } else { 0 };
                heard.extend(left);
            }
            assert!(heard.iter().any(|sample| *sample > 0.4) && heard.contains(&INPUT));
            // The higher tone moves by up to 0.005 a sample, and a fade of full scale by 0.006.
            let steps = heard.windows(2).map(|pair| (pair[1] - pair[0]).abs());
            let largest = steps.fold(0.0, f32::max);
            assert!(largest < 0.012, "{largest} in blocks of {frames}");
        }
    }

    #[test]
    fn a_sound_that_has_faded_out_is_let_go_for_the_loader_to_free() {
        let (first, (mut to_audio, from_loader)) = (tone(50.0), RingBuffer::new(4));
        let mut player = SoundPlayer::new(Some(first.clone()), from_loader, Arc::default());
        let mut play = |sample| {
            let [mut left, mut right] = [[0.25; 512]; 2];
            player.play(
                &Transport::rolling(sample, RATE, 120.0),
                RATE,
                &mut [&mut left, &mut right],
            );
            left[511]
        };
        play(0);
        to_audio.push(None).unwrap();
        assert_eq!((play(512), Arc::strong_count(&first)), (0.25, 1));
    }
}
