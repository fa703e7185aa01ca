import { LISTS, STAGES } from './apps.fixture.ts'
import { HEIGHTS, itemsOfLine, LABELS, membersOf } from './nested-model.fixture.ts'

// Each change is given the document as its transaction read it. Besides its operators it returns `expected`: how the
// fields that it changes must then read on the same device, worked out with plain arrays and objects.

/** Sums of up to this many powers of two are ordinary amounts of money. */
const MONEY_BITS = 30
const FIRST_VALUES = { stage: STAGES[0], bid: 1999, lap: 1000 }

/** The weights of the changes, in groups of those that can conflict with each other. */
export const NESTED_GROUPS = [
  { addPart: 3, editPart: 2, removePart: 3 },
  { pushStop: 3, editStop: 3, moveStop: 3, removeStop: 2, setStops: 2 },
  { changeLabels: 3, changeOwner: 2 },
  { pay: 2, raise: 6, lower: 1 },
]

export const NESTED_CHANGES = {
  addPart(write, { app }, { parts }) {
    const [key, { written, read }] = [`p${write.id}`, newLine(write, app, 'parts')]
    return { $set: { [`parts.${key}`]: written }, expected: { parts: { ...parts, [key]: read } } }
  },

  editPart(write, call, fields) {
    const keys = Object.keys(fields.parts)
    if (keys.length === 0) return NESTED_CHANGES.addPart(write, call, fields)
    const one = call.random.chance(0.7) && call.random.pick(keys)
    const { edit, ...changes } = editLines(write, call, `parts.${one || '$[]'}`)
    const parts = { ...fields.parts }
    for (const key of one ? [one] : keys) parts[key] = edit(`parts ${key.slice(1)}`, parts[key])
    return { ...changes, expected: { parts } }
  },

  removePart(write, call, fields) {
    const key = call.random.pick(Object.keys(fields.parts))
    if (!key) return NESTED_CHANGES.addPart(write, call, fields)
    const { [key]: part, ...parts } = fields.parts
    write.removes.push(...itemsOfLine(`parts ${key.slice(1)}`, part))
    if (part.id === undefined) write.clears.push(`parts ${key.slice(1)}`)
    return { $unset: { [`parts.${key}`]: true }, expected: { parts } }
  },

  pushStop(write, { app, random }, { stops }) {
    const { written, read } = newLine(write, app, 'stops')
    const at = random.chance(0.5) ? stops.length : random.between(0, stops.length)
    const pushed = at === stops.length ? written : { $each: [written], $position: at }
    return { $push: { stops: pushed }, ...leaving(write, stops.toSpliced(at, 0, read)) }
  },

  editStop: withStops(1, (write, call, stops) => {
    const at = call.random.between(0, stops.length - 1)
    const selector = call.random.pick([at, at, '$[stop]', '$[stop]', '$[]'])
    const { edit, ...changes } = editLines(write, call, `stops.${selector}`)
    const edited = stops.map((stop, index) =>
      index === at || selector === '$[]' ? edit(`stops ${stop.id}`, stop) : stop,
    )
    const arrayFilters = selector === '$[stop]' ? [{ 'stop.id': stops[at].id }] : undefined
    return { ...changes, arrayFilters, ...leaving(write, edited) }
  }),

  moveStop: withStops(2, (write, { random }, stops) => {
    const from = random.between(0, stops.length - 1)
    const to = (from + random.between(1, stops.length - 1)) % stops.length
    write.moves.push(stops[from].id)
    return { $move: { stops: { from, to } }, ...leaving(write, stops.toSpliced(from, 1).toSpliced(to, 0, stops[from])) }
  }),

  removeStop: withStops(1, (write, { random }, stops) => {
    const end = random.pick([-1, 1, undefined, undefined])
    const stop = end ? stops.at(end === 1 ? -1 : 0) : random.pick(stops)
    write.removes.push(...itemsOfLine(`stops ${stop.id}`, stop))
    const changes = end ? { $pop: { stops: end } } : { $pull: { stops: { id: stop.id } } }
    return {
      ...changes,
      ...leaving(
        write,
        stops.filter((other) => other !== stop),
      ),
    }
  }),

  /** As a form does, it writes back the whole array that it read, with a few differences. */
  setStops: withStops(1, (write, { app, random }, stops, document) => {
    const rows = stops.map((read, at) => ({ read, written: document.stops[at] }))
    if (random.chance(0.4)) {
      const [{ read }] = rows.splice(random.between(0, rows.length - 1), 1)
      write.removes.push(...itemsOfLine(`stops ${read.id}`, read))
    }
    const row = random.chance(0.5) && random.pick(rows)
    if (row) {
      write.sets.push(`stops ${row.read.id} price`)
      row.read = { ...row.read, cents: write.id }
      row.written = { ...row.written, [app.names.price]: app.money(write.id) }
    }
    if (random.chance(0.2)) write.moves.push(...rows.reverse().map(({ read }) => read.id))
    if (random.chance(0.5)) rows.splice(random.between(0, rows.length), 0, newLine(write, app, 'stops'))
    return {
      $set: { stops: rows.map(({ written }) => written) },
      ...leaving(
        write,
        rows.map(({ read }) => read),
      ),
    }
  }),

  changeLabels(write, { random }, { labels }) {
    const label = random.pick(LABELS)
    const isThere = labels.includes(label)
    if (isThere && random.chance(0.3)) return { $addToSet: { labels: label }, expected: { labels } }
    write.lists.push('labels')
    write[isThere ? 'leaves' : 'joins'].push(`labels ${label}`)
    return isThere
      ? { $pull: { labels: label }, expected: { labels: labels.filter((other) => other !== label) } }
      : { $addToSet: { labels: label }, expected: { labels: [...labels, label] } }
  },

  changeOwner(write, { random }, { owner }) {
    if (owner && random.chance(0.7)) {
      write.leaves.push('owner')
      return { $unset: { owner: true }, expected: { owner: undefined } }
    }
    write.joins.push('owner')
    write.sets.push('owner')
    return { $set: { owner: { id: write.id } }, expected: { owner: { id: write.id, country: 'UK' } } }
  },

  pay(write, { app, model }, { cost }) {
    const bit = model.takeBit(`${write.document} cost`, MONEY_BITS)
    if (bit === undefined) return {}
    write.adds.push(`cost ${bit}`)
    return { $inc: { [app.names.cost]: app.money(2 ** bit) }, expected: { cost: cost + 2 ** bit } }
  },

  raise(write, call, fields) {
    const { field, value, written } = pickValue(call, fields)
    write.bounds[field] = value
    if (HEIGHTS[field](value) > HEIGHTS[field](fields[field])) write.values[field] = value
    const expected = { [field]: write.values[field] ?? fields[field] }
    return { [field === 'lap' ? '$min' : '$max']: { [field]: written }, expected }
  },

  lower(write, call) {
    const { field, value, written } = pickValue(call, FIRST_VALUES)
    write.sets.push(field)
    write.values[field] = value
    return { $set: { [field]: written }, expected: { [field]: value } }
  },
}

/** The nested fields of a new document. `old` is the deleted one that it replaces, if there is one. */
export function firstNestedFields(write, app, old) {
  Object.assign(write, { inserts: true, lists: LISTS, values: FIRST_VALUES, leaves: old ? membersOf(old) : [] })
  write.sets.push(...Object.keys(FIRST_VALUES))
  const [parts, stops] = [
    { [`p${write.id}`]: newLine(write, app, 'parts').written },
    [newLine(write, app, 'stops').written],
  ]
  return { ...FIRST_VALUES, bid: app.money(FIRST_VALUES.bid), parts, stops, labels: [], [app.names.cost]: 0 }
}

/** A change that needs this many stops adds one instead while there are fewer. */
function withStops(least, change) {
  return (write, call, fields, document) =>
    fields.stops.length < least
      ? NESTED_CHANGES.pushStop(write, call, fields)
      : change(write, call, fields.stops, document)
}

/** Notes the stops that the write leaves the list with. */
function leaving(write, stops) {
  write.lists.push('stops')
  write.order = stops.map(({ id }) => id)
  return { expected: { stops } }
}

function newLine(write, { names, money }, field) {
  const { id } = write
  write.adds.push(`${field} ${id}`)
  write.sets.push(`${field} ${id} price`)
  return {
    written: { id, [names.quantity]: 0, [names.price]: money(id) },
    read: { id, quantity: 0, cents: id, grade: 1 },
  }
}

/** Counts or reprices the lines at a path. `edit` must be called for each of them, and gives how it then reads. */
function editLines(write, { app, model, random }, path) {
  const bit = random.chance(0.6) ? model.takeBit(`${write.document} quantity`) : undefined
  const reprice = (name, line) => {
    write.sets.push(`${name} price`)
    return { ...line, cents: write.id }
  }
  const count = (name, line) => {
    write.adds.push(`${name} quantity ${bit}`)
    return { ...line, quantity: (line.quantity ?? 0) + 2 ** bit }
  }
  return bit === undefined
    ? { $set: { [`${path}.${app.names.price}`]: app.money(write.id) }, edit: reprice }
    : { $inc: { [`${path}.${app.names.quantity}`]: 2 ** bit }, edit: count }
}

/** It is near the value in `from`, and mostly beyond it, so that a field does not soon reach a value that none can pass. */
function pickValue({ app, random }, from) {
  const field = random.pick(['stage', 'stage', 'bid', 'lap'])
  const step = random.between(-1, 3)
  const value =
    field === 'stage'
      ? (STAGES[HEIGHTS.stage(from.stage) + step] ?? from.stage)
      : from[field] + (field === 'lap' ? -step : step)
  return { field, value, written: field === 'bid' ? app.money(value) : value }
}
