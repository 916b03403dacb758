"""Reads and writes files with mido and soundfile, which share no code with Fermata."""

import sys
from pathlib import Path

import mido
import soundfile


def read_wav(path: str) -> None:
    """Prints a line of facts, then the interleaved samples as little-endian floats."""
    info = soundfile.info(path)
    samples, _ = soundfile.read(path, dtype="float32")
    facts = f"{info.samplerate} {info.channels} {info.frames} {info.subtype}\n"
    sys.stdout.buffer.write(facts.encode() + samples.astype("<f4").tobytes())


def write_every_form(path: str) -> None:
    """Writes the file in every form that libsndfile can, and beside each its own reading."""
    samples, rate = soundfile.read(path)
    for form in ["WAV", "WAVEX", "RF64", "W64", "AIFF", "CAF", "FLAC"]:
        for subtype in soundfile.available_subtypes(form):
            for endian in ["FILE", "LITTLE", "BIG"]:
                name = Path(path).with_name(f"{form}-{subtype}-{endian}")
                try:
                    soundfile.write(name, samples, rate, subtype, endian, form)
                except (ValueError, AssertionError, soundfile.LibsndfileError):
                    continue
                with soundfile.SoundFile(name) as file:
                    # It would seek after the read, and libsndfile cannot seek in DWVW.
                    file.seekable = lambda: False
                    read = file.read(file.frames, dtype="float32")
                name.with_suffix(".raw").write_bytes(read.astype("<f4").tobytes())
                print(name.name)


def read_midi(path: str) -> None:
    """Prints each message as its time in seconds, a tab, and mido's words for it."""
    seconds = 0.0
    for message in mido.MidiFile(path, charset="utf-8"):
        seconds += message.time
        fields = message.dict()
        words = [
            f"{key}={fields[key]}" for key in sorted(fields.keys() - {"type", "time"})
        ]
        print(f"{seconds}\t{message.type} {' '.join(words)}")


def write_song(path: str) -> None:
    """Writes a bar of 4/4 at 120 BPM, then 3/4 at 60, with a note in each."""
    conductor = [
        mido.MetaMessage("set_tempo", tempo=500_000),
        mido.MetaMessage("set_tempo", tempo=1_000_000, time=4 * 96),
        mido.MetaMessage("time_signature", numerator=3, denominator=4),
    ]
    notes = [
        mido.Message("note_on", channel=5, note=60, velocity=90, time=108),
        mido.Message("note_on", channel=5, note=60, velocity=0, time=84),
        mido.Message("note_on", channel=5, note=67, velocity=80, time=3 * 96),
        mido.Message("note_off", channel=5, note=67, velocity=0, time=32 * 96),
    ]
    tracks = [mido.MidiTrack(conductor), mido.MidiTrack(notes)]
    mido.MidiFile(ticks_per_beat=96, tracks=tracks).save(path)


if __name__ == "__main__":
    actions = {
        "read-wav": read_wav,
        "read-midi": read_midi,
        "write-song": write_song,
        "write-every-form": write_every_form,
    }
    actions[sys.argv[1]](sys.argv[2])
