-- What a user does to a project, with or without Ardour's window. Tracks and parameters go by their
-- names, and a parameter's value goes from 0 to 1.

LAST = ARDOUR.PresentationInfo.max_order

function track_named(name)
  local track = Session:route_by_name(name)
  assert(not track:isnil(), "there is no track " .. name)
  return track
end

function append(track, processor)
  assert(not processor:isnil(), "Ardour has not found the plugin")
  track:add_processor_by_index(processor, -1, nil, true)
  return processor
end

function add_earfield(track, plugin)
  local processor = ARDOUR.LuaAPI.new_plugin(Session, plugin, ARDOUR.PluginType.VST3, "")
  return append(track_named(track), processor)
end

-- Earfield is the last plugin of its track.
local function earfield_on(track)
  local index = 0
  while not track_named(track):nth_plugin(index + 1):isnil() do index = index + 1 end
  return track_named(track):nth_plugin(index):to_insert()
end

local function control_of(track, parameter)
  local earfield = earfield_on(track)
  local plugin = earfield:plugin(0)
  for index = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(index) == parameter then
      local id = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index)
      return earfield:to_automatable():automation_control(id, false)
    end
  end
  error("there is no parameter " .. parameter)
end

function get_value(track, parameter) return control_of(track, parameter):get_value() end

function set_value(track, parameter, value)
  control_of(track, parameter):set_value(value, PBD.GroupControlDisposition.NoGroup)
end

function is_touched(track, parameter) return control_of(track, parameter):alist():touching() end

-- The mode is "Play", "Touch" or another of Ardour's.
function set_automation_mode(track, parameter, mode)
  control_of(track, parameter):set_automation_state(ARDOUR.AutoState[mode])
end

-- Each point is { sample, value }.
function draw_lane(track, parameter, points)
  local lane = control_of(track, parameter):alist()
  for _, point in ipairs(points) do
    lane:add(Temporal.timepos_t(point[1]), point[2], false, false)
  end
  set_automation_mode(track, parameter, "Play")
end

-- Returns the points as JSON.
function read_lane(track, parameter)
  local points = {}
  for point in control_of(track, parameter):alist():events():iter() do
    table.insert(points, string.format("[%d, %.9f]", point.when:samples(), point.value))
  end
  return "[" .. table.concat(points, ", ") .. "]"
end

function set_strict_io(track, is_on) track_named(track):set_strict_io(is_on) end

function save_preset(track, name) earfield_on(track):plugin(0):save_preset(name) end

function load_preset(track, name)
  local earfield = earfield_on(track)
  local preset = assert(earfield:plugin(0):preset_by_label(name), "there is no preset " .. name)
  assert(earfield:plugin(0):load_preset(preset), "the preset was refused")
end

function add_track_from_template(name, file)
  local added = Session:new_route_from_template(1, LAST, file, name, ARDOUR.PlaylistDisposition.NewPlaylist)
  assert(added:size() == 1, "the template was refused")
end

function play() Session:request_roll(ARDOUR.TransportRequestSource.TRS_UI) end

function stop() Session:request_stop(false, false, ARDOUR.TransportRequestSource.TRS_UI) end

function rewind() Session:goto_start(false) end

function is_playing() return Session:transport_rolling() end

function playhead() return Session:transport_sample() end

function save() assert(Session:save_state("", false, false, false, false, false) == 0) end

-- The rest need Ardour's window.

function menu_action(group, name) Editor:access_action(group, name) end

-- Onto a new track that is named after the file, or else onto `track`.
function import_audio(file, track)
  local files = C.StringVector()
  files:push_back(file)
  if track then select_track(track) end
  Editor:do_import(
    files, Editing.ImportDistinctFiles, track and Editing.ImportToTrack or Editing.ImportAsTrack,
    ARDOUR.SrcQuality.SrcBest, ARDOUR.MidiTrackNameSource.SMFTrackName,
    ARDOUR.MidiTempoMapDisposition.SMFTempoIgnore, Temporal.timepos_t(0), ARDOUR.PluginInfo(),
    ARDOUR.Track(), false
  )
end

function select_track(name)
  menu_action("Editor", "select-topmost")
  for _ in Session:get_routes():iter() do
    menu_action("Editor", "select-next-route")
    if Editor:get_selection().tracks:routelist():front():name() == name then return end
  end
  error("cannot select " .. name)
end
