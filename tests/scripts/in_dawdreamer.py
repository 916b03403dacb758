"""Plays FOLDER/in.wav through the VST3 in DawDreamer, once for each entry of knobs.json.

Usage: in_dawdreamer.py BUNDLE FOLDER
"""

import json
import sys
from pathlib import Path

import dawdreamer
import soundfile


def play(bundle: str, source: Path, knobs: dict[str, float], destination: Path) -> None:
    audio, rate = soundfile.read(source, dtype="float32")
    engine = dawdreamer.RenderEngine(rate, 512)
    engine.set_bpm(120.0)
    track = engine.make_playback_processor("track", audio.T)
    plugin = engine.make_plugin_processor("fermata", bundle)

    count = plugin.get_plugin_parameter_size()
    indices = {plugin.get_parameter_name(index): index for index in range(count)}
    for name, value in knobs.items():
        plugin.set_parameter(indices[name], value)

    engine.load_graph([(track, []), (plugin, ["track"])])
    engine.render(len(audio) / rate)
    soundfile.write(destination, engine.get_audio().T, rate, subtype="FLOAT")


def main() -> None:
    bundle, folder = sys.argv[1], Path(sys.argv[2])
    for index, knobs in enumerate(json.loads((folder / "knobs.json").read_text())):
        play(bundle, folder / "in.wav", knobs, folder / f"out{index}.wav")


if __name__ == "__main__":
    main()
