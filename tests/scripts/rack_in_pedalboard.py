"""Plays FOLDER/in.wav through Fermata Rack in pedalboard, once for each preset in FOLDER.

Each output is named after its preset. The script prints the names of the bundle's plugins.

Usage: rack_in_pedalboard.py BUNDLE FOLDER
"""

import sys
from pathlib import Path

import soundfile
from pedalboard import VST3Plugin


def main() -> None:
    bundle, folder = sys.argv[1], Path(sys.argv[2])
    print(*VST3Plugin.get_plugin_names_for_file(bundle), sep="\n")
    audio, rate = soundfile.read(folder / "in.wav", dtype="float32")
    rack = VST3Plugin(bundle, plugin_name="Fermata Rack")
    for preset in sorted(folder.glob("*.vstpreset")):
        rack.load_preset(str(preset))
        played = rack.process(audio.T, rate)
        soundfile.write(preset.with_suffix(".wav"), played.T, rate, subtype="FLOAT")


if __name__ == "__main__":
    main()
