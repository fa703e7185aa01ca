import { closedError } from '@fieldmesh/core'

/**
 * The way that the port asks of a backend such as IndexedDB, in its smallest form. All that it uses of `slow` is one
 * asynchronous read of everything, and asynchronous writes.
 */
export async function loadedInMemory(slow) {
  let entries = new Map(await slow.readAll())
  let isClosed = false
  const current = () => {
    if (isClosed) throw closedError()
    return entries
  }
  const sourceOf = (table) => ({
    get: (key) => table().get(key),
    async *scan({ start, end }, { reverse } = {}) {
      const found = [...table()].filter(([key]) => start <= key && key < end).sort(([a], [b]) => (a < b ? -1 : 1))
      if (reverse) found.reverse()
      while (found.length > 0) yield found.splice(0, 100)
    },
  })
  return {
    ...sourceOf(current),
    snapshot() {
      const taken = current()
      return { ...sourceOf(() => taken), close: async () => {} }
    },
    async write(writes) {
      const next = new Map(current())
      for (const [key, value] of writes) value ? next.set(key, value) : next.delete(key)
      await slow.writeAll([...next])
      entries = next
    },
    needsRecovery: false,
    readable: true,
    async recover() {
      entries = new Map(await slow.readAll())
    },
    checkInPlace() {},
    async close() {
      isClosed = true
    },
  }
}

export function slowDisk() {
  let stored = []
  return {
    readAll: () => new Promise((resolve) => setImmediate(resolve, stored)),
    async writeAll(entries) {
      await new Promise(setImmediate)
      stored = entries
    },
  }
}
