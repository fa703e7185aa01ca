import assert from 'node:assert/strict'
import { text } from 'fieldmesh'
import { SITES } from './apps.fixture.ts'
import { ABANDONED } from './device.fixture.ts'
import { charOf, itemsOf } from './model.fixture.ts'
import { firstNestedFields, NESTED_CHANGES } from './nested-writes.fixture.ts'

/** Changes that need not know the document. */
const BLIND_CHANGES = {
  setStatus(write) {
    write.sets.push('status')
    return { $set: { status: write.id } }
  },
  setDistance(write, { app }) {
    write.sets.push('distance')
    return { $set: app.distance(write.id) }
  },
  move: (_, { random }) => ({ $set: { site: random.pick(SITES) } }),
  addTag(write) {
    write.adds.push(`tag ${write.id}`)
    return { $set: { [`tags.t${write.id}`]: write.id } }
  },
  increment(write, { app, model, random }) {
    const bit = model.takeBit(write.document)
    if (bit === undefined) return {}
    const isUp = random.chance(0.7)
    write.adds.push(`${isUp ? 'up' : 'down'} ${bit}`)
    return { $inc: isUp ? { [app.names.ups]: 2 ** bit } : { 'stats.downs': -(2 ** bit) } }
  },
}

/** Changes that remove what they see, and so are made in the transaction that read it. */
const SEEING_CHANGES = {
  resetCounter(write, { app, random }, fields) {
    const isUp = random.chance(0.7)
    write.removes = itemsOf(fields).filter((item) => item.startsWith(isUp ? 'up' : 'down'))
    return isUp ? { $set: { [app.names.ups]: 0 } } : { $unset: { stats: true } }
  },
  removeTags(write, { random }, { tags }) {
    const one = random.chance(0.5) && random.pick(Object.values(tags))
    write.removes = (one ? [one] : Object.values(tags)).map((id) => `tag ${id}`)
    return { $unset: { [one ? `tags.t${one}` : 'tags']: true } }
  },
  setText(write, call, { notes }) {
    const { at, removed, inserted } = call.splice(write, notes)
    return { $set: { [call.app.names.notes]: notes.slice(0, at) + inserted + notes.slice(at + removed) } }
  },
}

export const WRITE_WEIGHTS = {
  ...{ insert: 4, setStatus: 2, setDistance: 2, move: 2, addTag: 2, increment: 5, resetCounter: 1, removeTags: 1 },
  ...{ setText: 1, typeText: 1, delete: 2, restore: 1, purge: 1, transaction: 2 },
}

/** One call by an app, and the writes that the model is told it makes. */
export class Call {
  #world
  #process
  #writes = []

  constructor(world, process) {
    this.#world = world
    this.#process = process
    Object.assign(this, { app: process.app, model: world.model, random: world.random })
  }

  async make(kind, document = this.#pickDocument(kind)) {
    const { db, device } = this.#process
    const outcome = await device.attempt(this.#process, () => {
      if (kind in BLIND_CHANGES)
        return this.#unlessHeld(this.#update(db, document, BLIND_CHANGES[kind]), 'VALIDATION_FAILED')
      if (kind === 'typeText') return this.#unlessHeld(this.#type(db, document), 'VALIDATION_FAILED')
      return db.transaction((tx) => (kind === 'transaction' ? this.#several(tx) : this.#step(tx, kind, document)))
    })
    // An editor keeps what it could not store, and tries again.
    const fate = outcome === 'never' && kind === 'typeText' ? 'maybe' : outcome
    for (const write of this.#writes) {
      this.model.end(write, fate === 'kept' && write.isGuess ? 'maybe' : fate)
      const { id, document, adds, removes, saw } = write
      this.#world.log(
        `${device.name} ${kind} ${document}: write ${id} ${write.fate} +[${adds}] -[${removes}] saw [${saw}]`,
      )
    }
  }

  splice(write, notes) {
    const at = this.random.between(0, notes.length)
    const removes = at < notes.length && this.random.chance(0.3)
    if (removes) write.removes.push(`char ${notes[at]}`)
    else write.adds.push(`char ${charOf(write.id)}`)
    return { at, removed: Number(removes), inserted: removes ? '' : charOf(write.id) }
  }

  /** Any device may insert a shared id. An id that may be purged is inserted once, so that its epoch is known. */
  #pickDocument(kind) {
    const { shared, purgeable } = this.#world
    if (kind === 'purge') return this.random.pick(purgeable) ?? this.#newPurgeable()
    if (kind === 'typeText' || purgeable.length === 0 || this.random.chance(0.7)) return this.random.pick(shared)
    return kind === 'insert' && this.random.chance(0.3) ? this.#newPurgeable() : this.random.pick(purgeable)
  }

  #newPurgeable() {
    const { purgeable } = this.#world
    this.isFirstInsert = true
    purgeable.push(`cars/purgeable-${purgeable.length}`)
    return purgeable.at(-1)
  }

  async #several(tx) {
    const kinds = ['insert', 'delete', ...Object.keys(BLIND_CHANGES), ...Object.keys(SEEING_CHANGES)]
    kinds.push(...Object.keys(NESTED_CHANGES).filter((kind) => kind in this.#world.plan.writes))
    for (let left = this.random.between(2, 4); left > 0; left--) {
      await this.#step(tx, this.random.pick(kinds), this.random.pick(this.#world.shared))
      if (this.random.chance(0.2)) await this.#world.time.pause(this.random.between(1, 200))
    }
    if (this.random.chance(0.25)) throw ABANDONED
  }

  async #step(tx, kind, document) {
    const [name, id] = document.split('/')
    const collection = tx.collection(name)
    const live = await collection.get(id)
    const known = live ?? (await collection.findOne({ _id: id }, { deleted: true }))
    const fields = known && this.app.plain(known)
    if (!known) return (this.#world.shared.includes(document) || this.isFirstInsert) && this.#insert(tx, document, 0)
    // A map may show part of a line for a while, since changes can arrive out of order. A list never may.
    const halves = fields.stops?.filter(({ id, quantity, cents }) => [id, quantity, cents].includes(undefined)) ?? []
    assert.deepEqual(halves, [], `${document} shows half a stop`)
    if (kind === 'purge') {
      this.#begin(document, { purges: true, epoch: fields.epoch })
      await collection.purge(id)
      return this.random.chance(0.6) && this.#insert(tx, document, fields.epoch + 1)
    }
    if (!live && kind === 'insert') return this.#insert(tx, document, fields.epoch, fields)
    if (!live) return kind === 'restore' && this.#restore(tx, document, fields)
    if (kind === 'delete') return this.#delete(tx, document, fields)
    const change = SEEING_CHANGES[kind] ?? NESTED_CHANGES[kind] ?? BLIND_CHANGES[kind] ?? BLIND_CHANGES.increment
    await this.#update(tx, document, change, live)
    await this.#touchCar(tx, document)
  }

  async #insert(tx, document, epoch, old) {
    const [name, _id] = document.split('/')
    const { app } = this
    const write = this.#begin(document, {
      epoch,
      sets: ['status', 'distance'],
      ...(old && { removes: itemsOf(old), saw: marksOf(old) }),
    })
    write.adds.push(`mark ${write.id}`)
    const inserted = tx.collection(name).insert({
      ...{ _id, epoch, site: this.random.pick(SITES), status: write.id, marks: { [`m${write.id}`]: write.id } },
      ...{
        [app.names.ups]: 0,
        [app.names.notes]: text(''),
        ...app.distance(write.id),
        carId: carOf(document)?.split('/')[1],
      },
      ...(app.version === 1 && { fax: 'none' }),
      ...(this.#world.plan.isNested && firstNestedFields(write, app, old)),
    })
    await (old ? inserted : this.#unlessHeld(inserted, 'DUPLICATE_ID'))
    await this.#touchCar(tx, document)
  }

  /** `live` is the document as a transaction has just read it. A blind change has none. */
  async #update(scope, document, change, live) {
    const [name, id] = document.split('/')
    const write = this.#begin(document)
    if (!live && carOf(document)) this.#begin(carOf(document), { isGuess: true })
    const { arrayFilters, expected = {}, ...changes } = change(write, this, live && this.app.plain(live), live)
    write.adds.push(`mark ${write.id}`)
    const updated = await scope
      .collection(name)
      .update(id, { ...changes, $set: { ...changes.$set, [`marks.m${write.id}`]: write.id } }, { arrayFilters })
    Object.assign(write, { epoch: updated.epoch, saw: marksOf(updated) })
    for (const [field, value] of Object.entries(expected))
      assert.deepEqual(this.app.plain(updated)[field], value, `Write ${write.id} leaves other ${field} than it should`)
  }

  async #delete(tx, document, fields) {
    const [name, id] = document.split('/')
    const trips = name === 'cars' ? await tx.collection('trips').find({ carId: id }) : []
    const heard = new Map(this.#world.network.heardBy(this.#process.device.name))
    this.#begin(document, { deletes: true, heard, epoch: fields.epoch, saw: marksOf(fields) })
    for (const trip of trips) this.#begin(`trips/${trip._id}`, { deletes: true, heard, saw: marksOf(trip) })
    const { unchecked } = await tx.collection(name).delete(id)
    if (name === 'cars' && this.#process.device.site && !this.#process.hasSubscribed)
      assert.deepEqual(unchecked, ['trips'], 'A partial cascade is not reported')
    if (name === 'cars') assert.equal(await tx.collection('trips').count({ carId: id }), 0, 'A cascade left trips')
  }

  async #restore(tx, document, { epoch }) {
    const [name, id] = document.split('/')
    const trips = async () =>
      (name === 'cars' ? await tx.collection('trips').find({ carId: id }) : []).map(({ _id }) => _id)
    const before = await trips()
    this.#begin(document, { epoch })
    await this.#unlessHeld(tx.collection(name).restore(id), 'VALIDATION_FAILED')
    for (const trip of await trips()) if (!before.includes(trip)) this.#begin(`trips/${trip}`)
    await this.#touchCar(tx, document)
  }

  async #type(db, document) {
    const [name, id] = document.split('/')
    const editor = await db.collection(name).editText(id, this.app.names.notes)
    if (carOf(document)) this.#begin(carOf(document), { isGuess: true })
    const { at, removed, inserted } = this.splice(this.#begin(document), editor.text.toString())
    if (removed) editor.text.delete(at, 1)
    else editor.text.insert(at, inserted)
    await editor.close()
  }

  /** Writing a child counts as an edit of its parent, if that is live here. */
  async #touchCar(tx, document) {
    const car = carOf(document)
    if (car && (await tx.collection('cars').get(car.split('/')[1]))) this.#begin(car)
  }

  /**
   * An edit of a part can arrive before the part does. A schema then holds the document until the rest has come, and a
   * call that had not found it live fails with this code. The model finds a document that stays held to be lost.
   */
  #unlessHeld(call, code) {
    return call.catch((error) => {
      throw this.#world.plan.hasSchema && error.code === code ? ABANDONED : error
    })
  }

  #begin(document, facts) {
    const write = this.model.begin(this.#process, document, facts)
    this.#writes.push(write)
    return write
  }
}

function marksOf({ marks }) {
  return Object.values(marks)
}

/** A trip's id is its car's, and a number. */
function carOf(document) {
  return document.startsWith('trips/') ? document.replace('trips', 'cars').replace(/\.\d+$/, '') : undefined
}
