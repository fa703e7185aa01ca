import assert from 'node:assert/strict'

/** Another system's copy of one device, kept by the change feed alone. It outlives whatever happens to that device's disk. */
export class Mirror {
  /** Whether anything has happened since its last page that may rightly lose its cursor. */
  mayBeLost = false
  #cursor
  #rows = new Map()
  #isReading = false

  /** For a copy of the device. The copy may have been taken before the last page that this has had. */
  copy() {
    const copy = new Mirror()
    ;[copy.#cursor, copy.#rows, copy.mayBeLost] = [this.#cursor, new Map(this.#rows), true]
    return copy
  }

  /** Reads one page, and says whether there are more. */
  async read(process, limit) {
    if (this.#isReading) return true
    this.#isReading = true
    try {
      const { changes, cursor, hasMore } = await process.db.changes({ after: this.#cursor, limit })
      if (process.isDead) return true
      for (const { collection, id, doc } of changes) {
        if (doc) this.#rows.set(`${collection}/${id}`, doc)
        else this.#rows.delete(`${collection}/${id}`)
      }
      ;[this.#cursor, this.mayBeLost] = [cursor, false]
      return hasMore
    } catch (error) {
      // A clock that jumps ahead makes evictions old at once, and only a subscriber evicts.
      const isExcused = this.mayBeLost || (process.device.site && error.message.includes('eviction'))
      if (error.code !== 'CURSOR_LOST' || !isExcused || process.isDead) throw error
      ;[this.#cursor, this.#rows] = [undefined, new Map()]
      return true
    } finally {
      this.#isReading = false
    }
  }

  async check(process) {
    const { db, device } = process
    while (await this.read(process, 1000));
    const stored = new Map()
    for (const { name } of await db.collections())
      for (const doc of await db.collection(name).find()) stored.set(`${name}/${doc._id}`, doc)
    assert.deepEqual(this.#rows, stored, `The mirror of ${device.name} differs from it`)
  }
}

export const MIRROR_EVENTS = {
  /** Every device is read, so that any crash, restore or upgrade is likely to find a mirror part of the way through. */
  mirror({ random, devices }) {
    for (const device of devices) device.call((process) => device.mirror.read(process, random.pick([1, 3, 1000])))
  },
}
