-- Opens an empty song at 100 beats a minute on the running JACK server. Ardour is then JACK's
-- timebase master, as it is by default.
--
-- Usage: ardour7-lua ardour_leads_jack.lua synced|idle FOLDER
-- A synced song follows JACK's transport. An idle one stays at its start while JACK's rolls.
-- The script makes FOLDER/ready once the song is open, and ends when its standard input closes.

local mode, folder = arg[1], arg[2]

assert(AudioEngine:set_backend("JACK", "ardour", ""))
assert(create_session(folder .. "/song", "song", 44100))

local map = Temporal.TempoMap.write_copy()
map:set_tempo(Temporal.Tempo(100, 100, 4), Temporal.timepos_t(0))
Temporal.TempoMap.update(map)
Session:cfg():set_external_sync(mode == "synced")

assert(io.open(folder .. "/ready", "w")):close()
io.read("a")
close_session()
