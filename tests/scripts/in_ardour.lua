-- Puts Fermata on a mono and a stereo track, or reopens the song that did, and records both.
--
-- Usage: ardour7-lua in_ardour.lua create|reopen FOLDER
-- FOLDER/knobs.lua returns the parameters to set, by name; without it the preset "start" is loaded.
-- FOLDER/meter.lua may return the song's meter. Each run writes every parameter's value to
-- FOLDER/<mode>.txt and saves the song.

local mode, folder = arg[1], arg[2]
local TRACKS = { { name = "mono", channels = 1 }, { name = "stereo", channels = 2 } }
local RATE, RECORDED = 48000, 3 * 48000
local ALONE = PBD.GroupControlDisposition.NoGroup

local function wait_for(what, is_done)
  for _ = 1, 12000 do
    if is_done() then return end
    ARDOUR.LuaAPI.usleep(10000)
  end
  error("gave up waiting for " .. what)
end

local function add_track(name, channels)
  local order, normal = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
  return Session:new_audio_track(channels, channels, nil, 1, name, order, normal, true):front()
end

local function connect(track, source_of_channel)
  local input = track:input()
  input:disconnect_all(nil)
  for channel = 0, input:n_ports():n_audio() - 1 do
    assert(input:audio(channel):connect(source_of_channel(channel)) == 0)
  end
end

-- Calls `visit` with the name and the control index of each of Fermata's own parameters.
local function each_parameter(fermata, visit)
  local plugin = fermata:to_insert():plugin(0)
  local index = 0
  for port = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_is_control(port) then
      if plugin:parameter_is_input(port) then visit(plugin:parameter_label(port), index) end
      index = index + 1
    end
  end
end

local function create()
  assert(create_session(folder .. "/song", "song", RATE))
  local knobs, meter = loadfile(folder .. "/knobs.lua"), loadfile(folder .. "/meter.lua")
  knobs = knobs and knobs()
  if meter then
    local map = Temporal.TempoMap.write_copy()
    map:set_meter(Temporal.Meter(meter()), Temporal.timepos_t(0))
    Temporal.TempoMap.update(map)
  end
  for _, spec in ipairs(TRACKS) do
    local track = add_track(spec.name, spec.channels)
    connect(track, function() return "system:capture_1" end)
    track:monitoring_control():set_value(ARDOUR.MonitorChoice.MonitorInput, ALONE)

    local fermata = ARDOUR.LuaAPI.new_plugin(Session, "Fermata", ARDOUR.PluginType.VST3, "")
    assert(not fermata:isnil(), "Ardour did not find Fermata")
    assert(track:add_processor_by_index(fermata, 0, nil, true) == 0)
    if knobs then
      each_parameter(fermata, function(name, index)
        if knobs[name] then assert(ARDOUR.LuaAPI.set_processor_param(fermata, index, knobs[name])) end
      end)
    else
      local plugin = fermata:to_insert():plugin(0)
      assert(plugin:load_preset(assert(plugin:preset_by_label("start"), "Ardour found no preset")))
    end
  end
end

local function record()
  for _, spec in ipairs(TRACKS) do
    local output = Session:route_by_name(spec.name):output()
    local tape = add_track(mode .. "-" .. spec.name, spec.channels)
    connect(tape, function(channel) return output:audio(channel):name() end)
    tape:rec_enable_control():set_value(1, ALONE)
    wait_for("a track to arm", function() return tape:rec_enable_control():get_value() == 1 end)
  end
  Session:goto_start()
  wait_for("the start", function() return Session:transport_sample() == 0 end)
  Session:maybe_enable_record(false)
  Session:request_roll(ARDOUR.TransportRequestSource.TRS_UI)
  wait_for("the recording", function() return Session:transport_sample() > RECORDED end)
  Session:request_stop(false, false, ARDOUR.TransportRequestSource.TRS_UI)

  for _, spec in ipairs(TRACKS) do
    local tape = Session:route_by_name(mode .. "-" .. spec.name):to_track()
    wait_for("a region", function() return tape:playlist():n_regions() > 0 end)
    tape:rec_enable_control():set_value(0, ALONE)
  end
  wait_for("a stop", function() return Session:transport_stopped() end)
end

local function report()
  local file = assert(io.open(folder .. "/" .. mode .. ".txt", "w"))
  for _, spec in ipairs(TRACKS) do
    local fermata = Session:route_by_name(spec.name):nth_plugin(0)
    each_parameter(fermata, function(name, index)
      local value = ARDOUR.LuaAPI.get_processor_param(fermata, index)
      file:write(string.format("%s\t%s\t%.6g\n", spec.name, name, value))
    end)
  end
  file:close()
end

-- Ardour would connect new tracks to the hardware in its own time, on top of our connections.
ARDOUR.config():set_input_auto_connect(ARDOUR.AutoConnectOption.ManualConnect)

-- A steady input makes the output a picture of the gain.
local backend = AudioEngine:set_backend("None (Dummy)", "", "")
assert(backend:set_device_name("DC -6dBFS (+.5)") == 0)

if mode == "create" then create() else assert(load_session(folder .. "/song", "song")) end
record()
report()
Session:save_state("", false, false, false, false, false)
close_session()
