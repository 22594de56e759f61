-- Makes the project that SCENARIO names, in the folder PROJECT.

local AUDIO, ENDS = ARDOUR.DataType("Audio"), { 0, 96000 }
local LAST = ARDOUR.PresentationInfo.max_order

local function add_bus(name)
  local kind = ARDOUR.PresentationInfo.Flag.AudioBus
  return Session:new_audio_route(2, 2, nil, 1, name, kind, LAST):front()
end

local function append(route, processor)
  assert(not processor:isnil(), "Ardour has not found the plugin")
  route:add_processor_by_index(processor, -1, nil, true)
  return processor
end

local function add_tone(route, hz)
  local tone = append(route, ARDOUR.LuaAPI.new_luaproc(Session, "SinGen"))
  ARDOUR.LuaAPI.set_processor_param(tone, 0, hz)
  ARDOUR.LuaAPI.set_processor_param(tone, 1, -30)
end

local function add_earfield(route, name)
  local kind = ARDOUR.PluginType.VST3
  return append(route, ARDOUR.LuaAPI.new_plugin(Session, name or "Earfield", kind, ""))
end

local function index_of(processor, name)
  local plugin = processor:to_insert():plugin(0)
  for index = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(index) == name then return index end
  end
  error("there is no parameter " .. name)
end

-- Automates a source's azimuth over two seconds. That of a track has no number.
local function sweep(earfield, source, degrees)
  local index = index_of(earfield, source and "Source " .. source .. " Azimuth" or "Azimuth")
  local _, lane = ARDOUR.LuaAPI.plugin_automation(earfield, index)
  for point, sample in ipairs(ENDS) do
    lane:add(Temporal.timepos_t(sample), 0.5 + degrees[point] / 360, false, false)
  end
  local id = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index)
  earfield:to_automatable():automation_control(id, false):set_automation_state(ARDOUR.AutoState.Play)
end

local function add_mono_track(has_strict_io, hz)
  local mode = ARDOUR.TrackMode.Normal
  local track = Session:new_audio_track(1, 2, nil, 1, "voice", LAST, mode, true):front()
  track:set_strict_io(has_strict_io)
  add_tone(track, hz)
  return track
end

local function mono_track(has_strict_io)
  sweep(add_earfield(add_mono_track(has_strict_io, 3000)), 1, { 70, -70 })
end

local scenarios = {}

-- Only the third bus of the 31 sidechains is connected.
function scenarios.sidechain()
  local mix, sent = add_bus("mix"), add_bus("sent")
  add_tone(mix, 3000)
  add_tone(sent, 4000)
  local earfield = add_earfield(mix)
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
  sweep(earfield, 1, { 70, -70 })
  sweep(earfield, 3, { -70, 70 })
end

function scenarios.stereo()
  local bus = add_bus("mix")
  add_tone(bus, 3000)
  sweep(add_earfield(bus), 1, { 70, -70 })
end

function scenarios.mono_strict() mono_track(true) end

function scenarios.mono_flexible() mono_track(false) end

-- A stereo bus and a mono track, each with Earfield Track.
function scenarios.tracks()
  local bus = add_bus("mix")
  add_tone(bus, 3000)
  for route, degrees in pairs({ [bus] = { 70, -70 }, [add_mono_track(false, 4000)] = { -70, 70 } }) do
    local earfield = add_earfield(route, "Earfield Track")
    ARDOUR.LuaAPI.set_processor_param(earfield, index_of(earfield, "Width"), 0)
    sweep(earfield, nil, degrees)
  end
end

function scenarios.plain_tracks()
  for _, name in ipairs({ "mix", "voice" }) do add_earfield(add_bus(name), "Earfield Track") end
end

function scenarios.plain() add_earfield(add_bus("mix")) end

AudioEngine:set_backend("None (Dummy)", "", "")
assert(create_session(os.getenv("PROJECT"), "song", 48000))
scenarios[os.getenv("SCENARIO")]()
Session:save_state("", false, false, false, false, false)
close_session()
