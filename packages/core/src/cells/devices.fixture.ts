import fc from 'fast-check'
import {
  checkDocument,
  EMPTY_STATE,
  FieldmeshError,
  merge,
  parseUpdate,
  plainView,
  purgeOf,
  toWriter,
} from '../index.ts'

/** One device's copy of one document, with a clock that the test sets. */
export class Device {
  state = EMPTY_STATE
  nowMs = 1000
  /** Every delta that this device made. */
  made = []

  constructor(number) {
    this.writer = toWriter(new Uint8Array(8).fill(number))
  }

  get reading() {
    return plainView.read('id', this.state)
  }

  get fields() {
    if (this.reading?.status !== 'live') return undefined
    const { _id, ...fields } = this.reading.document
    return fields
  }

  at(nowMs) {
    this.nowMs = nowMs
    return this
  }

  edit(edit) {
    return this.#keep(plainView.write('id', this.state, edit, this))
  }

  insert(fields, options) {
    return this.edit({ type: 'insert', fields: checkDocument(fields).fields, ...options })
  }

  update(changes, arrayFilters) {
    return this.edit({
      type: 'update',
      document: this.reading.document,
      operations: parseUpdate(changes, arrayFilters),
    })
  }

  delete() {
    return this.edit({ type: 'delete', note: null })
  }

  purge() {
    return this.#keep(purgeOf(this.state))
  }

  receive(delta) {
    this.state = merge(this.state, delta)
  }

  #keep(delta) {
    this.made.push(delta)
    this.receive(delta)
    return delta
  }
}

export function meet(...devices) {
  const all = devices.map(({ state }) => state).reduce(merge)
  for (const device of devices) device.receive(all)
}

export function synced(fields, count = 2) {
  const devices = Array.from({ length: count }, (_, at) => new Device(at + 1))
  devices[0].insert(fields)
  meet(...devices)
  return devices
}

// Few names and few values, so that writes collide often.
const name = fc.constantFrom('a', 'b')
export const path = fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join('.'))
const objectOf = (item) => fc.dictionary(name, item, { noNullPrototype: true })
const leaf = fc.constantFrom(0, 7, 'x', null, [1])
export const smallValue = fc.oneof(leaf, objectOf(fc.oneof(leaf, objectOf(leaf))))

const action = fc.oneof(
  fc.record({ type: fc.constant('insert'), fields: objectOf(smallValue), version: fc.nat(2), initial: fc.boolean() }),
  { weight: 3, arbitrary: fc.record({ type: fc.constant('$set'), path, value: smallValue }) },
  { weight: 2, arbitrary: fc.record({ type: fc.constant('$unset'), path, value: fc.constant(true) }) },
  { weight: 3, arbitrary: fc.record({ type: fc.constant('$inc'), path, value: fc.constantFrom(1, -2, 0.1) }) },
  { weight: 4, arbitrary: fc.record({ type: fc.constant('hear'), from: fc.nat(2) }) },
  fc.record({ type: fc.constantFrom('delete', 'delete', 'touch', 'touch', 'touch', 'purge') }),
)

export const clock = fc.constantFrom(0, 1, 1000, 1001, 3_600_000, 253402300800000)

/** Three devices after a random run of writes and one-way syncs, under random clocks. */
export const history = fc.array(fc.tuple(fc.nat(2), clock, action), { maxLength: 40, size: 'max' }).map((steps) => {
  const devices = synced({ a: 1 }, 3)
  for (const [who, nowMs, step] of steps) perform(devices[who].at(nowMs), step, devices)
  return devices
})

function perform(device, step, devices) {
  const status = device.reading?.status
  if (step.type === 'hear') device.receive(devices[step.from].state)
  else if (step.type === 'insert') status !== 'live' && device.edit(step)
  else if (step.type === 'purge') device.purge()
  else if (step.type === 'touch') status && device.edit(step)
  else if (step.type === 'delete') status === 'live' && device.delete()
  else if (status === 'live') tryUpdate(device, { [step.type]: { [step.path]: step.value } })
}

/** False if the update does not fit the document, as `$inc` on a string does not. */
export function tryUpdate(device, changes) {
  try {
    device.update(changes)
    return true
  } catch (error) {
    if (error instanceof FieldmeshError && error.code === 'INVALID_VALUE') return false
    throw error
  }
}
