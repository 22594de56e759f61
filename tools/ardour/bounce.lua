-- Reopens the project in the folder PROJECT at a buffer of BUFFER_SIZE, saves it, and exports its
-- first SAMPLES to `bounce.wav` in the home folder. It runs after `steps.lua`.

local buffer_size = tonumber(os.getenv("BUFFER_SIZE"))
AudioEngine:set_backend("None (Dummy)", "", "")
AudioEngine:set_buffer_size(buffer_size)
assert(load_session(os.getenv("PROJECT"), "song"))
assert(Session:get_block_size() == buffer_size, "Ardour has chosen another buffer size")
save()

local export = Session:simple_export()
export:set_name("bounce")
export:set_folder(os.getenv("HOME"))
export:set_range(0, tonumber(os.getenv("SAMPLES")))
assert(export:set_preset(os.getenv("EXPORT_PRESET")))
assert(export:check_outputs())
assert(export:run_export())
print("bounced")
io.stdout:flush()
close_session()
