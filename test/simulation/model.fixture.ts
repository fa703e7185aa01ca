import assert from 'node:assert/strict'
import { bitsOf, checkItems, checkRegister, isKept, orderOf } from './model-rules.fixture.ts'
import { checkNested, nestedItemsOf, noNestedFacts, promisesOf } from './nested-model.fixture.ts'

// What users are promised, stated with no cells, stamps or merge. Every write adds items that no other write does: a
// mark, a tag, a character, a power of two. So a document tells which writes are in it, and what a removal saw.

export const charOf = (id) => String.fromCharCode(0x4e00 + id)

/** A document's items, with any that is doubled listed twice. */
export function itemsOf(fields) {
  const { marks, tags, notes, ups, downs } = fields
  return [
    ...Object.values(marks).map((id) => `mark ${id}`),
    ...Object.values(tags).map((id) => `tag ${id}`),
    ...Array.from(notes, (char) => `char ${char}`),
    ...bitsOf('up', ups),
    ...bitsOf('down', -downs),
    ...nestedItemsOf(fields),
  ]
}

/**
 * The writes of one run. A write's `fate` is `kept` once it is acknowledged and `never` once it is refused. It is
 * `maybe` until then, and after the loss of a disk that may have had its only copy.
 */
export class Model {
  writes = []
  #time
  #nextBit = new Map()
  #hasLostCopies = false

  constructor(time) {
    this.#time = time
  }

  get documents() {
    return [...new Set(this.writes.map(({ document }) => document))]
  }

  begin(process, document, facts) {
    const empty = { adds: [], removes: [], saw: [], sets: [], fate: 'maybe', endMs: Number.POSITIVE_INFINITY }
    const write = {
      id: this.writes.length + 1,
      process,
      document,
      startMs: this.#time.nowMs,
      ...empty,
      ...noNestedFacts(),
      ...facts,
    }
    this.writes.push(write)
    return write
  }

  end(write, fate) {
    const { device, isDead } = write.process
    write.endMs = this.#time.nowMs
    write.diskLength = device.disk.length
    if (!isDead && !write.isDoubted) write.fate = fate
  }

  /** `undefined` once the counters with this name are full. */
  takeBit(name, bits = 50) {
    const bit = this.#nextBit.get(name) ?? 0
    this.#nextBit.set(name, bit + 1)
    return bit < bits ? bit : undefined
  }

  /** The device is evicting, and so trusts others with its writes. */
  handOver(device) {
    for (const write of this.#writesOf(device)) write.isHandedOver = true
    this.#hasLostCopies = true
  }

  /** The device's disk has gone back to this many commits. */
  loseTail(device, diskLength) {
    const lost = this.#writesOf(device).filter((write) => write.diskLength > diskLength)
    for (const write of [...lost, ...this.writes.filter(({ isHandedOver }) => isHandedOver)]) {
      write.isDoubted = true
      if (write.fate === 'kept') write.fate = 'maybe'
    }
    this.#hasLostCopies = true
  }

  /** The device said that nothing was pending, and was wiped. That loses nothing, unless the other copy has gone too. */
  retire(device) {
    if (this.#hasLostCopies) this.loseTail(device, 0)
    else this.handOver(device)
  }

  /**
   * The acknowledged writes whose marks must still be on every disk that has had them. There are none once any disk has
   * lost or evicted something, since that may have been a copy on which another device had relied.
   */
  lastingWrites() {
    if (this.#hasLostCopies) return []
    const removed = new Set(this.writes.flatMap(({ removes }) => removes))
    const purged = new Set(this.writes.filter(({ purges }) => purges).map(({ document }) => document))
    const lasts = ({ id, adds, document }) =>
      adds.includes(`mark ${id}`) && !removed.has(`mark ${id}`) && !purged.has(document)
    return this.writes.filter((write) => isKept(write) && lasts(write))
  }

  /** `found` is `{ isLive, fields }`, or `undefined` if there is not even a deleted document. */
  check(document, found, { events, isNested, hasSchema }) {
    const all = this.writes.filter((write) => write.document === document && write.fate !== 'never')
    const epochs = (writes) => writes.filter(({ purges }) => purges).map(({ epoch }) => epoch + 1)
    const oldest = Math.max(0, ...epochs(all.filter(isKept)))
    const possible = [oldest, ...epochs(all).filter((epoch) => epoch > oldest)]
    const within = (epoch) => all.filter((write) => !write.purges && (write.epoch ?? epoch) === epoch)
    if (!found) {
      const mayBeEmpty = possible.some((epoch) => !within(epoch).some(isKept))
      return assert(mayBeEmpty, `${document} is lost`)
    }
    assert(possible.includes(found.fields.epoch), `${document} has come back from a purge`)
    const writes = within(found.fields.epoch)
    const items = itemsOf(found.fields)
    // A deleted document is not validated.
    const isValidated = hasSchema && found.isLive
    const mustShow = promisesOf(writes, items, isValidated)
    const history = { document, writes, mustShow, isAfter: orderOf(writes, !events.setClock) }
    checkItems(history, items)
    for (const field of ['status', 'distance']) checkRegister(history, field, found.fields[field])
    if (isNested) checkNested(history, found.fields, isValidated)
    checkLiveness(document, writes, found.isLive)
  }

  #writesOf(device) {
    return this.writes.filter(({ process }) => process.device === device)
  }
}

function checkLiveness(document, writes, isLive) {
  const deletes = writes.filter(({ deletes }) => deletes)
  const edits = writes.filter(({ deletes }) => !deletes)
  if (isLive) {
    const wasSeen = ({ id }) => deletes.some((write) => isKept(write) && write.saw.includes(id))
    return assert(!edits.every(wasSeen), `${document} has come back, though a delete saw every edit of it`)
  }
  const leavesMark = ({ id, adds }) =>
    adds.includes(`mark ${id}`) && !writes.some(({ removes }) => removes.includes(`mark ${id}`))
  // To see one edit is to see the earlier ones of its device.
  const mayHaveSeen = (write, edit) =>
    edit.startMs <= write.endMs &&
    (edit.process.device === write.process.device || write.heard.get(edit.process.device.name) >= edit.startMs) &&
    edits.some(
      (later) =>
        later.process.device === edit.process.device &&
        later.endMs >= edit.startMs &&
        later.startMs <= write.endMs &&
        (write.saw.includes(later.id) || !leavesMark(later)),
    )
  const unseen = edits.find((edit) => isKept(edit) && !deletes.some((write) => mayHaveSeen(write, edit)))
  assert(!unseen, `${document} is deleted, though no delete saw write ${unseen?.id}`)
}
