-- Puts Fermata and then an instrument on a MIDI track, or reopens the song that did, and records
-- the MIDI that leaves Fermata and the instrument's sound.
--
-- Usage: ardour7-lua midi_in_ardour.lua create|reopen FOLDER
-- A new song loads the preset "start". Both modes load it again while they record, and then save.
-- FOLDER/<mode>.txt gets the number of messages other than notes that reached the instrument.

local mode, folder = arg[1], arg[2]
local RATE = 48000
local ALONE = PBD.GroupControlDisposition.NoGroup
local ORDER, NORMAL = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
local MIDI = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1)

local function wait_for(what, is_done)
  for _ = 1, 12000 do
    if is_done() then return end
    ARDOUR.LuaAPI.usleep(10000)
  end
  error("gave up waiting for " .. what)
end

local function add_midi_track(name)
  local no_instrument = ARDOUR.PluginInfo()
  return Session:new_midi_track(MIDI, MIDI, false, no_instrument, nil, nil, 1, name, ORDER, NORMAL, false):front()
end

local function add_plugin(track, name, format)
  local plugin = ARDOUR.LuaAPI.new_plugin(Session, name, format, "")
  assert(not plugin:isnil(), "Ardour did not find " .. name)
  assert(track:add_processor_by_index(plugin, -1, nil, true) == 0)
end

local function load_preset()
  local plugin = Session:route_by_name("lane"):nth_plugin(1):to_insert():plugin(0)
  assert(plugin:load_preset(assert(plugin:preset_by_label("start"), "Ardour found no preset")))
end

local function create()
  assert(create_session(folder .. "/song", "song", RATE))
  local track = add_midi_track("lane")
  add_plugin(track, "Play volume", ARDOUR.PluginType.Lua)
  add_plugin(track, "Fermata", ARDOUR.PluginType.VST3)
  add_plugin(track, "Count controllers", ARDOUR.PluginType.Lua)
  add_plugin(track, "https://community.ardour.org/node/7596", ARDOUR.PluginType.LV2)
  load_preset()
end

local function record()
  local output = Session:route_by_name("lane"):output()
  local notes = add_midi_track(mode .. "-notes")
  local sound = Session:new_audio_track(1, 1, nil, 1, mode .. "-sound", ORDER, NORMAL, false):front()
  assert(notes:input():midi(0):connect(output:midi(0):name()) == 0)
  assert(sound:input():audio(0):connect(output:audio(0):name()) == 0)
  for _, tape in ipairs({ notes, sound }) do
    tape:rec_enable_control():set_value(1, ALONE)
    wait_for("a track to arm", function() return tape:rec_enable_control():get_value() == 1 end)
  end

  Session:goto_start()
  wait_for("the start", function() return Session:transport_sample() == 0 end)
  Session:maybe_enable_record(false)
  Session:request_roll(ARDOUR.TransportRequestSource.TRS_UI)
  -- Ardour skips a plugin's blocks while it loads a preset. To the plugin that is a seek, after which
  -- it rightly plays a sounding note again. So the preset is loaded in the rest after the third note.
  wait_for("a rest", function() return Session:transport_sample() > 1.08 * RATE end)
  load_preset()
  local finish = Session:transport_sample() + 2 * RATE
  wait_for("the recording", function() return Session:transport_sample() > finish end)
  Session:request_stop(false, false, ARDOUR.TransportRequestSource.TRS_UI)

  for _, tape in ipairs({ notes, sound }) do
    wait_for("a region", function() return tape:playlist():n_regions() > 0 end)
    tape:rec_enable_control():set_value(0, ALONE)
  end
  wait_for("a stop", function() return Session:transport_stopped() end)
end

-- Ardour would connect new tracks to the hardware in its own time, on top of our connections.
ARDOUR.config():set_input_auto_connect(ARDOUR.AutoConnectOption.ManualConnect)
AudioEngine:set_backend("None (Dummy)", "", "")

if mode == "create" then create() else assert(load_session(folder .. "/song", "song")) end
record()
local file = assert(io.open(folder .. "/" .. mode .. ".txt", "w"))
local counter = Session:route_by_name("lane"):nth_plugin(2)
file:write(string.format("%.0f", (ARDOUR.LuaAPI.get_processor_param(counter, 0))))
file:close()
Session:save_state("", false, false, false, false, false)
close_session()
