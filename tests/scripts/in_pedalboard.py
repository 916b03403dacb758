"""Plays FOLDER/in1.wav (mono) and in2.wav (stereo) through the VST3 in pedalboard.

Usage: in_pedalboard.py BUNDLE FOLDER
"""

import sys
from pathlib import Path

import soundfile
from pedalboard._pedalboard import load_plugin


def main() -> None:
    bundle, folder = sys.argv[1], Path(sys.argv[2])
    plugin = load_plugin(bundle, plugin_name="Fermata")
    for channels in (1, 2):
        source = folder / f"in{channels}.wav"
        audio, rate = soundfile.read(source, dtype="float32", always_2d=True)
        played = plugin.process(audio.T, rate)
        soundfile.write(folder / f"out{channels}.wav", played.T, rate, subtype="FLOAT")


if __name__ == "__main__":
    main()
