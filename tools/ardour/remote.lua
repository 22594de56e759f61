-- A hook for the timer of Ardour's window. It runs the Lua that a test leaves in the file
-- `request`, and writes the result or the error to the file `reply`.

local home = os.getenv("HOME")

return function()
  local request = Session and io.open(home .. "/request")
  if not request then return end
  local code = request:read("a")
  request:close()
  os.remove(home .. "/request")

  local has_run, result = pcall(function() return assert(load(code))() end)
  local reply = assert(io.open(home .. "/reply.part", "w"))
  reply:write(has_run and "ok\n" or "error\n", tostring(result))
  reply:close()
  os.rename(home .. "/reply.part", home .. "/reply")
end
