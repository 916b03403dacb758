-- A plugin for Ardour that passes MIDI on, and counts every message that is not a note.
-- Unlike a recording, it also sees what is sent while a song opens.

ardour { ["type"] = "dsp", name = "Count controllers", license = "MIT", author = "Fermata" }

function dsp_ioconfig()
  return { { midi_in = 1, midi_out = 1, audio_in = -1, audio_out = -1 } }
end

function dsp_params()
  return { { ["type"] = "output", name = "Count", min = 0, max = 1e6 } }
end

local count = 0

function dsp_run(_, _, _)
  for place, event in ipairs(midiin) do
    if event.data[1] >= 0xa0 then count = count + 1 end
    midiout[place] = { time = event.time, data = event.data }
  end
  CtrlPorts:array()[1] = count
end
