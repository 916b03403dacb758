-- A plugin for Ardour that sends one MIDI volume controller, when the song first rolls.

ardour { ["type"] = "dsp", name = "Play volume", license = "MIT", author = "Fermata" }

function dsp_ioconfig()
  return { { midi_in = 1, midi_out = 1, audio_in = 0, audio_out = 0 } }
end

local has_played = false

function dsp_run(_, _, _)
  if Session:transport_rolling() and not has_played then
    midiout[1] = { time = 1, data = { 0xb0, 7, 90 } }
    has_played = true
  end
end
