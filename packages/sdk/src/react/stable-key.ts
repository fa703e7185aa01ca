/** A string that is the same for equal values, which is all that a hook can know of an argument written inline. */
export function stableKey(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value !== 'object' || value === null || value instanceof RegExp) return String(value)
  if (value instanceof Date) return `date(${value.getTime()})`
  if (value instanceof Uint8Array) return `bytes(${value.join()})`
  if (Array.isArray(value)) return `[${value.map(stableKey).join()}]`
  return `{${Object.entries(value).map(([name, inner]) => `${JSON.stringify(name)}:${stableKey(inner)}`)}}`
}

/** `next`, in which each item that is equal to one of `previous` is that one. */
export function reuse<T>(previous: readonly T[], next: readonly T[]): T[] {
  const known = new Map(previous.map((item) => [stableKey(item), item]))
  return next.map((item) => known.get(stableKey(item)) ?? item)
}
