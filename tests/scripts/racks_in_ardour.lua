-- Makes a song of Racks, or reopens the song that did, and then bounces it and saves it.
--
-- Usage: ardour7-lua racks_in_ardour.lua FOLDER NAME [TRACK...]
-- With tracks the song is new. Each track loads the preset of its own name: into Fermata Rack
-- Instrument if the name begins with "synth", and otherwise into Fermata Rack. A track called "dry"
-- has no Rack, and one that begins with "limiter" must have a latency of 480 samples. Every audio
-- track plays FOLDER/in.wav. The bounce is FOLDER/NAME.wav, which has two channels for each track.

local folder, name, tracks = arg[1], arg[2], { table.unpack(arg, 3) }
local RATE, FRAMES = 48000, 2 * 48000
local LOOKAHEAD = 480
local ORDER, NORMAL = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
local AUDIO, MIDI = ARDOUR.DataType("audio"), ARDOUR.DataType("midi")
-- The ID in float_wav.preset.
local FLOAT_WAV = "0f5e1c52-7a0b-4d43-9c57-3b1f6a2d8e01"

local RECORDING = [[
<Sources>
  <Source name="in.wav" type="audio" id="9001" channel="0" flags="" origin="@FOLDER@/in.wav"/>
  <Source name="in.wav" type="audio" id="9002" channel="1" flags="" origin="@FOLDER@/in.wav"/>
</Sources>
<Regions>
  <Region name="in" type="audio" id="9003" whole-file="1" start="0" length="@FRAMES@" position="0"
    channels="2" source-0="9001" source-1="9002" master-source-0="9001" master-source-1="9002"
    fade-in-active="0" fade-out-active="0"/>
</Regions>]]

-- Opens a new song that knows the recording. A script cannot import one, so it is written into the
-- song's file.
local function open_new_song()
  assert(create_session(folder .. "/song", "song", RATE))
  Session:save_state("", false, false, false, false, false)
  close_session()
  local path = folder .. "/song/song.ardour"
  local recording = RECORDING:gsub("@(%u+)@", { FOLDER = folder, FRAMES = FRAMES })
  local empty = ARDOUR.LuaAPI.file_get_contents(path):gsub("<Regions/>", "")
  local text = empty:gsub("<Sources/>", function() return recording end)
  assert(assert(io.open(path, "w")):write(text)):close()
  assert(load_session(folder .. "/song", "song"))
end

local function add_rack(track, rack_name)
  local plugin = ARDOUR.LuaAPI.new_plugin(Session, rack_name, ARDOUR.PluginType.VST3, "")
  assert(not plugin:isnil(), "Ardour did not find " .. rack_name)
  assert(track:add_processor_by_index(plugin, 0, nil, true) == 0)
  local rack = plugin:to_insert():plugin(0)
  assert(rack:load_preset(assert(rack:preset_by_label(track:name()), "Ardour found no preset")))
end

local function add_track(track_name)
  if track_name:find("^synth") then
    local input, output = ARDOUR.ChanCount(MIDI, 1), ARDOUR.ChanCount(AUDIO, 2)
    local no_instrument = ARDOUR.PluginInfo()
    local track =
      Session:new_midi_track(input, output, false, no_instrument, nil, nil, 1, track_name, ORDER, NORMAL, false):front()
    add_rack(track, "Fermata Rack Instrument")
    return track
  end
  local track = Session:new_audio_track(2, 2, nil, 1, track_name, ORDER, NORMAL, true):front()
  local region = ARDOUR.RegionFactory.clone_region(ARDOUR.RegionFactory.region_by_id(PBD.ID("9003")), false, false)
  track:playlist():add_region(region, Temporal.timepos_t(0), 1, false)
  if track_name ~= "dry" then add_rack(track, "Fermata Rack") end
  return track
end

-- A script can bounce only the master bus, so that gets a pair of channels for each track.
local function create()
  open_new_song()
  local master = Session:master_out()
  for _, side in ipairs({ master:input(), master:output() }) do
    while side:n_ports():n_audio() < 2 * #tracks do
      assert(side:add_port("", nil, AUDIO) == 0)
    end
  end
  master:panner_shell():set_bypassed(true)
  for index, track_name in ipairs(tracks) do
    local output = add_track(track_name):output()
    output:disconnect_all(nil)
    for channel = 0, 1 do
      assert(output:audio(channel):connect(master:input():audio(2 * (index - 1) + channel):name()) == 0)
    end
  end
end

-- Ardour takes up a new latency on threads of its own.
local function wait_for_the_limiters()
  for track in Session:get_tracks():iter() do
    local tries = 0
    while track:name():find("^limiter") and track:signal_latency() ~= LOOKAHEAD do
      tries = tries + 1
      assert(tries < 6000, track:name() .. " has a latency of " .. track:signal_latency())
      ARDOUR.LuaAPI.usleep(10000)
    end
  end
end

local function bounce()
  local export = Session:simple_export()
  export:set_folder(folder)
  export:set_name(name)
  export:set_range(0, FRAMES)
  assert(export:set_preset(FLOAT_WAV), "Ardour found no preset for the bounce")
  assert(export:run_export())
end

-- Ardour would connect new tracks in its own time, on top of our connections.
ARDOUR.config():set_input_auto_connect(ARDOUR.AutoConnectOption.ManualConnect)
ARDOUR.config():set_output_auto_connect(ARDOUR.AutoConnectOption.ManualConnect)
AudioEngine:set_backend("None (Dummy)", "", "")

if #tracks > 0 then create() else assert(load_session(folder .. "/song", "song")) end
wait_for_the_limiters()
bounce()
Session:save_state("", false, false, false, false, false)
close_session()
