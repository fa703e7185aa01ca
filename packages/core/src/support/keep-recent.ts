/** Sets an entry of a map that holds at most `limit`, dropping the one that was set longest ago. Returns the value. */
export function keepRecent<Key, Value>(map: Map<Key, Value>, key: Key, value: Value, limit: number): Value {
  map.delete(key)
  map.set(key, value)
  const [oldest] = map.keys()
  if (map.size > limit) map.delete(oldest as Key)
  return value
}
