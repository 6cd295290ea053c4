package dev.understudy.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;

/**
 * The steps that Redis takes atomically. Every script gets all the keys, and returns a list. It
 * runs in a frame that takes the caller's {@link StorePosition} from the end of the arguments, and
 * gives the new one with the list, or no list if Redis has gone back from the caller's.
 */
enum LuaScript {
  /**
   * Renews a member's lease (id, milliseconds) and, if given, notes what it has applied (epoch,
   * version). Gives the epoch.
   */
  RENEW(
      """
      evenIfFull()
      redis.call('ZADD', leases, now() + ARGV[2], ARGV[1])
      if ARGV[3] == position()[1] then redis.call('HSET', applied, ARGV[1], ARGV[4]) end
      return {position()[1]}
      """),

  /** Gives the position, and that of the member whose copy began this epoch. */
  INSPECT(
      """
      local from = redis.call('HMGET', meta, 'fromEpoch', 'fromVersion', 'fromCalls')
      return {position(), {from[1] or '', from[2] or 0, 0, from[3] or 0}}
      """),

  /**
   * Begins an epoch, unless another member was first. Takes the epoch to end and the new one; the
   * caller's epoch, version and calls; the number of calls lost; whether to drop the log; whether
   * to replace the values; and keys with values.
   */
  RESTORE(
      """
      if position()[1] ~= ARGV[1] then return {} end
      redis.call('DEL', changes, applied)
      redis.call('HSET', meta, 'epoch', ARGV[2], 'version', 0,
          'fromEpoch', ARGV[3], 'fromVersion', ARGV[4], 'fromCalls', ARGV[5])
      if ARGV[7] == 'true' then clearLog() end
      redis.call('HINCRBY', meta, 'dropped', ARGV[6])
      if ARGV[8] == 'true' then redis.call('DEL', values) end
      for i = 9, #ARGV, 2 do redis.call('HSET', values, ARGV[i], ARGV[i + 1]) end
      return {}
      """),

  /** Gives the version, and the keys that there are in it. */
  LIST("return {count('version'), redis.call('HKEYS', values)}"),

  /**
   * Sets keys to values, and announces them. Gives the epoch and the new version. A long list of
   * keys is not announced: members read everything instead. A full Redis takes only removals, which
   * are empty values and the {@code {}} that hides a stub.
   */
  WRITE(
      """
      for i = 2, #ARGV, 2 do
        if #ARGV[i] > 2 then
          redis.call('HINCRBY', meta, 'version', 0)
          break
        end
      end
      evenIfFull()
      local announced = {'all', #ARGV > 2000 and 'yes' or 'no'}
      for i = 1, #ARGV, 2 do
        if ARGV[i + 1] == '' then
          redis.call('HDEL', values, ARGV[i])
        else
          redis.call('HSET', values, ARGV[i], ARGV[i + 1])
        end
        if #ARGV <= 2000 then
          table.insert(announced, 'key' .. i)
          table.insert(announced, ARGV[i])
        end
      end
      local version = redis.call('HINCRBY', meta, 'version', 1)
      redis.call('XADD', changes, 'MAXLEN', '~', 1000, version .. '-0', unpack(announced))
      return {position()[1], version}
      """),

  /** Gives the live members that have not applied a version yet. */
  BEHIND(
      """
      local behind = {}
      local leased = redis.call('ZRANGE', leases, 0, -1, 'WITHSCORES')
      for i = 1, #leased, 2 do
        if tonumber(leased[i + 1]) < now() then
          redis.call('ZREM', leases, leased[i])
          redis.call('HDEL', applied, leased[i])
        elseif tonumber(redis.call('HGET', applied, leased[i]) or -1) < tonumber(ARGV[1]) then
          table.insert(behind, leased[i])
        end
      end
      return behind
      """),

  LEAVE(
      """
      redis.call('ZREM', leases, ARGV[1])
      redis.call('HDEL', applied, ARGV[1])
      return {}
      """),

  /**
   * Takes the initial state, the number of states seen, those, and the moves. Gives the true states
   * if they are not as seen.
   */
  STEP(
      """
      local lastSeen, actual, same = 2 + 2 * ARGV[2], {}, true
      for i = 3, lastSeen, 2 do
        local state = redis.call('HGET', states, ARGV[i]) or ARGV[1]
        same = same and state == ARGV[i + 1]
        table.insert(actual, ARGV[i])
        table.insert(actual, state)
      end
      if not same then return actual end
      if #ARGV > lastSeen then revise() end
      for i = lastSeen + 1, #ARGV, 2 do redis.call('HSET', states, ARGV[i], ARGV[i + 1]) end
      return {}
      """),

  /**
   * Takes the bounds on calls and bytes, the number lost, and ids with calls. In a full Redis the
   * log does not grow: new calls push out old ones.
   */
  LOG(
      """
      local mostBytes = tonumber(ARGV[2])
      if type(redis.pcall('HINCRBY', meta, 'bytes', 0)) == 'table' then
        mostBytes = math.min(mostBytes, count('bytes'))
      end
      evenIfFull()
      for i = 4, #ARGV, 2 do
        forget(ARGV[i])
        redis.call('HSET', calls, ARGV[i], ARGV[i + 1])
        redis.call('ZADD', order, redis.call('HINCRBY', meta, 'revision', 1), ARGV[i])
        redis.call('HINCRBY', meta, 'bytes', #ARGV[i + 1])
      end
      local dropped = tonumber(ARGV[3])
      while redis.call('ZCARD', order) > 0
          and (redis.call('ZCARD', order) > tonumber(ARGV[1]) or count('bytes') > mostBytes) do
        forget(redis.call('ZRANGE', order, 0, 0)[1])
        dropped = dropped + 1
      end
      redis.call('HINCRBY', meta, 'dropped', dropped)
      return {}
      """),

  /** Gives the revision, the number dropped, and the calls after a revision. */
  READ_LOG(
      """
      local found = {}
      for i, id in ipairs(redis.call('ZRANGEBYSCORE', order, '(' .. ARGV[1], '+inf')) do
        found[i] = redis.call('HGET', calls, id)
      end
      return {count('revision'), count('dropped'), found}
      """),

  UNLOG(
      """
      for _, id in ipairs(ARGV) do forget(id) end
      revise()
      return {}
      """),

  CLEAR_LOG(
      """
      clearLog()
      revise()
      return {}
      """);

  /** The number is the version of the key layout, so that layouts never mix. */
  private static final String PREFIX = "understudy:1:";

  static final String VALUES = PREFIX + "values";
  static final String CHANGES = PREFIX + "changes";
  static final String STATES = PREFIX + "states";
  static final List<String> KEYS =
      List.of(
          PREFIX + "meta",
          VALUES,
          CHANGES,
          PREFIX + "leases",
          PREFIX + "applied",
          STATES,
          PREFIX + "calls",
          PREFIX + "order");

  private static final String PRELUDE =
      """
      local meta, values, changes, leases, applied, states, calls, order = unpack(KEYS)
      local function count(field) return tonumber(redis.call('HGET', meta, field) or 0) end
      local function now()
        local time = redis.call('TIME')
        return time[1] * 1000 + math.floor(time[2] / 1000)
      end
      local function forget(id)
        local size = redis.call('HSTRLEN', calls, id)
        if size > 0 then redis.call('HINCRBY', meta, 'bytes', -size) end
        redis.call('HDEL', calls, id)
        redis.call('ZREM', order, id)
      end
      local function clearLog()
        redis.call('DEL', calls, order)
        redis.call('HSET', meta, 'bytes', 0, 'dropped', 0)
      end
      -- Past maxmemory, Redis refuses a script's first write unless it deletes, and none after it.
      local function evenIfFull() redis.call('HDEL', meta, '') end
      local function revise()
        evenIfFull()
        redis.call('HINCRBY', meta, 'revision', 1)
      end
      local function position()
        return {redis.call('HGET', meta, 'epoch') or '', count('version'), count('revision'),
            redis.call('HLEN', calls) + count('dropped')}
      end
      local function body()
      """;

  private static final String FRAME =
      """

      end
      local revision, version, epoch = table.remove(ARGV), table.remove(ARGV), table.remove(ARGV)
      local at = position()
      if epoch ~= '' and (at[1] == '' or at[1] == epoch
          and (at[2] < tonumber(version) or at[3] < tonumber(revision))) then
        return {at}
      end
      local result = body()
      return {position(), result}
      """;

  private final String body;

  LuaScript(String body) {
    this.body = body;
  }

  byte[] source() {
    return (PRELUDE + body + FRAME).getBytes(UTF_8);
  }
}
