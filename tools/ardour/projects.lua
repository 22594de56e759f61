-- Makes the project that SCENARIO names, in the folder PROJECT. It runs after `steps.lua`.

local AUDIO = ARDOUR.DataType("Audio")

local function add_bus(name)
  local kind = ARDOUR.PresentationInfo.Flag.AudioBus
  return Session:new_audio_route(2, 2, nil, 1, name, kind, LAST):front()
end

local function add_tone(route, hz)
  local tone = append(route, ARDOUR.LuaAPI.new_luaproc(Session, "SinGen"))
  ARDOUR.LuaAPI.set_processor_param(tone, 0, hz)
  ARDOUR.LuaAPI.set_processor_param(tone, 1, -30)
end

-- Automates an azimuth over two seconds.
local function sweep(track, parameter, from_degrees, to_degrees)
  draw_lane(track, parameter, { { 0, 0.5 + from_degrees / 360 }, { 96000, 0.5 + to_degrees / 360 } })
end

local function add_mono_track(has_strict_io, hz)
  local mode = ARDOUR.TrackMode.Normal
  local track = Session:new_audio_track(1, 2, nil, 1, "voice", LAST, mode, true):front()
  track:set_strict_io(has_strict_io)
  add_tone(track, hz)
end

local function mono_track(has_strict_io)
  add_mono_track(has_strict_io, 3000)
  add_earfield("voice", "Earfield")
  sweep("voice", "Source 1 Azimuth", 70, -70)
end

local scenarios = {}

-- Only the third bus of the 31 sidechains is connected.
function scenarios.sidechain()
  local mix, sent = add_bus("mix"), add_bus("sent")
  add_tone(mix, 3000)
  add_tone(sent, 4000)
  local earfield = add_earfield("mix", "Earfield")
  local insert, pins = earfield:to_insert(), ARDOUR.ChanMapping()
  if insert:sidechain_input():isnil() then mix:add_sidechain(earfield) end
  local sidechain = insert:sidechain_input()
  while sidechain:n_ports():n_audio() < 2 do sidechain:add_port("", nil, AUDIO) end
  sent:output():disconnect_all(nil)
  for channel = 0, 1 do
    sent:output():audio(channel):connect(sidechain:audio(channel):name())
    pins:set(AUDIO, channel, channel)
    pins:set(AUDIO, 4 + channel, 2 + channel)
  end
  insert:set_input_map(0, pins)
  sweep("mix", "Source 1 Azimuth", 70, -70)
  sweep("mix", "Source 3 Azimuth", -70, 70)
end

function scenarios.stereo()
  add_tone(add_bus("mix"), 3000)
  add_earfield("mix", "Earfield")
  sweep("mix", "Source 1 Azimuth", 70, -70)
end

function scenarios.mono_strict() mono_track(true) end

function scenarios.mono_flexible() mono_track(false) end

-- A stereo bus and a mono track, each with Earfield Track.
function scenarios.tracks()
  add_tone(add_bus("mix"), 3000)
  add_mono_track(false, 4000)
  for track, degrees in pairs({ mix = 70, voice = -70 }) do
    add_earfield(track, "Earfield Track")
    set_value(track, "Width", 0)
    sweep(track, "Azimuth", degrees, -degrees)
  end
end

-- The same two, both ahead, while the Monitor's lane turns the head. Compare Stereo is left on.
function scenarios.monitor()
  add_tone(add_bus("mix"), 3000)
  add_mono_track(false, 4000)
  for _, track in ipairs({ "mix", "voice" }) do
    add_earfield(track, "Earfield Track")
    set_value(track, "Width", 0)
  end
  add_earfield("Master", "Earfield Monitor")
  set_value("Master", "Compare Stereo", 1)
  sweep("Master", "Yaw", -70, 70)
end

-- One Monitor turns the room up and is removed. Ardour must learn that the next one has that room.
function scenarios.second_monitor()
  add_tone(add_bus("mix"), 3000)
  add_earfield("mix", "Earfield Track")
  local first = add_earfield("Master", "Earfield Monitor")
  set_value("Master", "Room Level", 1)
  ARDOUR.LuaAPI.usleep(500000)
  track_named("Master"):remove_processor(first, nil, true)
  first = nil
  collectgarbage()
  add_earfield("Master", "Earfield Monitor")
  ARDOUR.LuaAPI.usleep(500000)
  assert(get_value("Master", "Room Level") == 1, "Ardour has not been told the room")
end

-- In 3/4, a tone with Doppler passes 10 m ahead, from 50 m left to 50 m right in four bars.
function scenarios.fly_by()
  local map = Temporal.TempoMap.write_copy()
  map:set_meter(Temporal.Meter(3, 4), Temporal.timepos_t(0))
  Temporal.TempoMap.update(map)
  add_tone(add_bus("mix"), 1000)
  add_earfield("mix", "Earfield Track")
  local values = { Width = 0, Doppler = 1, Path = 4 / 7, ["Path Size"] = 1, ["Offset X"] = 0.59 }
  for parameter, value in pairs(values) do set_value("mix", parameter, value) end
end

function scenarios.plain_tracks()
  for _, name in ipairs({ "mix", "voice" }) do
    add_bus(name)
    add_earfield(name, "Earfield Track")
  end
end

function scenarios.plain()
  add_bus("mix")
  add_earfield("mix", "Earfield")
end

function scenarios.empty() end

AudioEngine:set_backend("None (Dummy)", "", "")
assert(create_session(os.getenv("PROJECT"), "song", 48000))
scenarios[os.getenv("SCENARIO")]()
save()
close_session()
