-- Makes wrk number its calls and check each answer. The arguments are the body and the text that must come back.
-- In both, @N@ stands for the call's number.
local threads, waiting, count = {}, {}, 0
local body, text
right, wrong, first_wrong = 0, 0, ""

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  body, text = args[1], '"text":"' .. args[2] .. '"'
end

function request()
  count = count + 1
  waiting[count] = true
  return wrk.format("POST", nil, nil, (body:gsub("@N@", count)))
end

function response(status, _, answer)
  local id = tonumber(answer:match('"id":(%d+)'))
  if status == 200 and waiting[id] and answer:find((text:gsub("@N@", id)), 1, true) and not answer:find('"isError":true', 1, true) then
    waiting[id] = nil
    right = right + 1
  else
    if wrong == 0 then first_wrong = status .. " " .. answer:sub(1, 300) end
    wrong = wrong + 1
  end
end

function done(summary)
  local thread, errors = threads[1], summary.errors
  local failed = thread:get("wrong") + errors.connect + errors.read + errors.write + errors.timeout
  print(("right %d failed %d microseconds %d %s"):format(thread:get("right"), failed, summary.duration, thread:get("first_wrong")))
end
