-- OSRM's stock car, at the size and the speeds of VEHICLE, which graphs.py sets before this file runs.
local car = require('car')
local Measure = require('lib/measure')
api_version = 4

local FOR_ACCESS = Set { 'destination', 'delivery', 'private', 'customers', 'permit' }
local CLOSED, ONLY_FOR_ACCESS = 2, 1
local kind = VEHICLE.is_lorry and 'hgv' or 'goods'
local LIMITS = {
  { 'maxweight', Measure.get_max_weight, VEHICLE.gross_kg },
  { 'maxweightrating', Measure.get_max_weight, VEHICLE.gross_kg },
  { 'maxaxleload', Measure.get_max_weight, VEHICLE.axle_kg },
  { 'maxheight', Measure.get_max_height, VEHICLE.height_m },
  { 'maxheight:physical', Measure.get_max_height, VEHICLE.height_m },
  { 'maxwidth', Measure.get_max_width, VEHICLE.width_m },
  { 'maxwidth:physical', Measure.get_max_width, VEHICLE.width_m },
  { 'maxlength', Measure.get_max_length, VEHICLE.length_m },
}

local function setup()
  local profile = car.setup()
  -- The limits are checked here, with their exceptions, so the stock profile is told of no weight or length.
  profile.vehicle_weight, profile.vehicle_length, profile.vehicle_height = 0, 0, 0
  profile.vehicle_width = math.min(VEHICLE.width_m, 2.25)
  table.insert(profile.access_tags_hierarchy, 1, 'goods')
  if VEHICLE.is_lorry then
    table.insert(profile.access_tags_hierarchy, 1, 'hgv')
    table.insert(profile.restrictions, 1, 'hgv')
  end
  profile.excludable = VEHICLE.finds_ferries and Sequence { Set { 'ferry' } } or Sequence {}
  return profile
end

local function is_lifted_for_access(element, key)
  local exception = element:get_value_by_key(key .. ':conditional') or ''
  for reason in pairs(FOR_ACCESS) do
    if exception:find('^no.*@.*' .. reason) or element:get_value_by_key(key .. ':' .. reason) == 'none' then
      return true
    end
  end
  return false
end

-- A lorry ban may begin at a weight, as in "no @ (weight>7.5)".
local function ban_by_weight(element)
  local access, tonnes = (element:get_value_by_key(kind .. ':conditional') or ''):match('^(%a+) *@[ (]*weight%a* *>=? *([%d.]+)')
  if tonumber(tonnes or '') and VEHICLE.gross_kg > 1000 * tonumber(tonnes) then
    return access == 'no' and CLOSED or FOR_ACCESS[access] and ONLY_FOR_ACCESS or 0
  end
  return 0
end

local function barring(element, direction)
  local worst = ban_by_weight(element)
  for _, limit in ipairs(LIMITS) do
    local name, parse, own = table.unpack(limit)
    for _, key in ipairs { name .. ':' .. kind .. direction, name .. ':' .. kind, name .. direction, name } do
      local value = element:get_value_by_key(key)
      if value then
        local most = parse(value)
        if most and most > 0 and most < own - 1e-6 then
          local is_lifted = is_lifted_for_access(element, key) or is_lifted_for_access(element, name)
          worst = math.max(worst, is_lifted and ONLY_FOR_ACCESS or CLOSED)
        end
        break
      end
    end
  end
  return worst
end

local function top_speed(way)
  local road = way:get_value_by_key('highway') or ''
  local is_dual = way:get_value_by_key('motorroad') == 'yes' or (road == 'trunk' and way:get_value_by_key('oneway') == 'yes')
  local lawful = (road:find('^motorway') or is_dual) and VEHICLE.motorway_kmh or VEHICLE.other_kmh
  return math.min(lawful, Measure.get_max_speed(way:get_value_by_key('maxspeed:' .. kind)) or lawful)
end

local function process_way(profile, way, result, relations)
  local is_ferry = way:get_value_by_key('route') == 'ferry'
  local has_toll = (way:get_value_by_key('toll:' .. kind) or way:get_value_by_key('toll')) == 'yes'
  if (VEHICLE.avoids_ferries and is_ferry) or (VEHICLE.avoids_tolls and has_toll) then
    return
  end
  profile.vehicle_max_speed = top_speed(way)
  car.process_way(profile, way, result, relations)
  for _, direction in ipairs { 'forward', 'backward' } do
    local barred = barring(way, ':' .. direction)
    if barred == CLOSED then
      result[direction .. '_mode'] = mode.inaccessible
    elseif barred == ONLY_FOR_ACCESS then
      result[direction .. '_restricted'] = true
    end
  end
end

local function process_node(profile, node, result, relations)
  car.process_node(profile, node, result, relations)
  if not node:get_value_by_key('traffic_sign') and barring(node, '') == CLOSED then
    obstacle_map:add(node, Obstacle.new(obstacle_type.barrier))
  end
end

return { setup = setup, process_way = process_way, process_node = process_node, process_turn = car.process_turn }
