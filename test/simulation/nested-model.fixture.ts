import assert from 'node:assert/strict'
import { LISTS, STAGES } from './apps.fixture.ts'
import { bitsOf, checkRegister, isKept } from './model-rules.fixture.ts'

// What is promised of maps, lists, extremes and money. A line's id is that of the write that added it. The line is the
// item "stops 12", and an increment of its quantity is the item "stops 12 quantity 3".

export const LABELS = ['red', 'amber', 'green']

/** For each field that `$max` or `$min` writes, a number that those operators can only raise. */
export const HEIGHTS = { stage: (stage) => STAGES.indexOf(stage), bid: (cents) => cents, lap: (seconds) => -seconds }

/** What the model is told of a write, besides the items that it adds and removes and the registers that it sets. */
export function noNestedFacts() {
  return {
    /** The lists that it changes, and the ids of the stops that it moves. */
    ...{ lists: [], moves: [] },
    /** The parts that it removes while it sees only some edits of them, and not the parts themselves. */
    clears: [],
    /** The members that it adds and removes. */
    ...{ joins: [], leaves: [] },
    /** By field: the argument of its `$max` or `$min`, and the value that it wrote, if that changed anything. */
    ...{ bounds: {}, values: {} },
  }
}

export function itemsOfLine(name, { id, quantity = 0 }) {
  return [...(id === undefined ? [] : [name]), ...bitsOf(`${name} quantity`, quantity)]
}

/** Each line with its name. What is left of a removed part may have no id, so a part is named by its key. */
function linesOf({ parts, stops = [] }) {
  return [
    ...Object.entries(parts).map(([key, part]) => [`parts ${key.slice(1)}`, part]),
    ...stops.map((stop) => [`stops ${stop.id}`, stop]),
  ]
}

export function nestedItemsOf(fields) {
  return [...linesOf(fields).flatMap(([name, line]) => itemsOfLine(name, line)), ...bitsOf('cost', fields.cost ?? 0)]
}

/** The things that many writes may add and remove, and that are simply there or not. */
export function membersOf({ labels, owner }) {
  return [...labels.map((label) => `labels ${label}`), ...(owner ? ['owner'] : [])]
}

/**
 * Gives a test of whether a write's effect on the thing with this name is promised to last. It is if the write was
 * acknowledged, with two exceptions. An edit inside a line goes with that line, unless the line is in a map that no schema
 * checks. And a plain array is written whole, so it may undo any change to the same list that was made apart from it.
 */
export function promisesOf(writes, items, isValidated) {
  const plain = new Map(LISTS.map((list) => [list, plainWrites(writes, list)]))
  return (write, name) => {
    const [field, id, inner] = name.split(' ')
    const goesWithLine = inner && (field === 'stops' || isValidated)
    if (!isKept(write) || (goesWithLine && !items.includes(`${field} ${id}`))) return false
    const arrays = plain.get(field) ?? []
    // An insert writes the field whole too, and so may replace a plain array.
    const rivals = arrays.includes(write) ? [...arrays, ...writes.filter(({ inserts }) => inserts)] : arrays
    return rivals.every((rival) => rival === write || rival.saw.includes(write.id) || write.saw.includes(rival.id))
  }
}

/** The writes that may have stored the list as a plain array. An app that does not declare it does so until it sees it converted. */
function plainWrites(writes, list) {
  const declares = ({ process }) => process.app.declaresLists
  const declaring = writes.filter(declares)
  const converters = declaring.filter(
    ({ id, saw }) => !declaring.some((other) => other.id !== id && saw.includes(other.id)),
  )
  const undeclared = writes.filter((write) => !declares(write) && write.lists.includes(list))
  // Such an app's insert over a deleted document makes the field a plain array again.
  if (undeclared.some(({ inserts, saw }) => inserts && saw.length > 0)) return undeclared
  return undeclared.filter(({ saw }) => !converters.some(({ id }) => saw.includes(id)))
}

/** `history` has the document's name, the writes that count, and the tests `isAfter` and `mustShow` for those. */
export function checkNested(history, fields, isValidated) {
  const { document, writes } = history
  for (const [name, line] of linesOf(fields)) {
    if (line.id === undefined && name.startsWith('parts') && !isValidated) checkRemnant(history, name, line)
    else checkLine(history, name, line)
  }
  if (plainWrites(writes, 'stops').length === 0) checkOrder(history, fields.stops)
  const members = membersOf(fields)
  for (const name of [...LABELS.map((label) => `labels ${label}`), 'owner'])
    checkMember(history, name, members.filter((member) => member === name).length)
  if (fields.owner) {
    assert.deepEqual(fields.owner, { id: fields.owner.id, country: 'UK' }, `${document} has half an owner`)
    checkRegister(history, 'owner', fields.owner.id)
  }
  for (const field of Object.keys(HEIGHTS)) checkExtreme(history, field, fields[field])
}

function checkLine(history, name, line) {
  const { quantity = 0, cents = 0 } = line
  const whole = { id: Number(name.split(' ')[1]), quantity, cents, grade: 1 }
  // A removal takes only what it saw. If a new price reached its device before the part did, it took that and left the part.
  const tookPrice = ({ clears, saw }) => clears.includes(name) && !saw.includes(whole.id)
  if (line.cents === undefined && history.writes.some(tookPrice)) whole.cents = undefined
  assert.deepEqual(line, whole, `${history.document} has half of "${name}"`)
  if (whole.cents === undefined) return
  checkRegister(history, `${name} price`, cents, (write) => history.mustShow(write, name))
}

/** A removed part shows only the edits that its removal had not seen. */
function checkRemnant({ document, writes }, name, { quantity, cents }) {
  assert(quantity > 0 || cents !== undefined, `${document} has "${name}" back, though no edit of it is left`)
  const remover = writes.find((write) => isKept(write) && write.removes.includes(name) && write.saw.includes(cents))
  assert(!remover, `${document} has a price in "${name}", which write ${remover?.id} removed`)
}

/** Two stops that nobody has moved stay in the order in which any write left them. */
function checkOrder({ document, writes }, stops) {
  const moved = new Set(writes.flatMap(({ moves }) => moves))
  const still = stops.map(({ id }) => id).filter((id) => !moved.has(id))
  for (const { id, order = [] } of writes) {
    const [now, then] = [still.filter((stop) => order.includes(stop)), order.filter((stop) => still.includes(stop))]
    assert.deepEqual(now, then, `${document} has its stops in another order than write ${id} left them in`)
  }
}

/** If an adding and a removal were made apart, either may win. */
function checkMember({ document, writes, mustShow }, name, count) {
  const joins = writes.filter(({ joins }) => joins.includes(name))
  const leaves = writes.filter(({ leaves }) => leaves.includes(name))
  if (count === 0) {
    const lost = joins.find((join) => mustShow(join, name) && leaves.every(({ id }) => join.saw.includes(id)))
    return assert(!lost, `${document} has lost "${name}" of the acknowledged write ${lost?.id}`)
  }
  const isUndone = ({ id }) => leaves.some((leave) => mustShow(leave, name) && leave.saw.includes(id))
  assert(!joins.every(isUndone), `${document} has "${name}", which was removed`)
  // Devices give a value the same identity only if they agree on how often it was removed, and both have a list.
  const mayDouble = leaves.length > 0 || plainWrites(writes, 'labels').length > 0
  assert(count === 1 || mayDouble, `${document} has "${name}" twice`)
}

/** Only a `$set` can lower the field, and it replaces every `$max` or `$min` before it. */
function checkExtreme({ document, writes, isAfter }, field, value) {
  const setters = writes.filter(({ sets }) => sets.includes(field))
  const givers = writes.filter(({ values }) => values[field] === value)
  const isReplaced = (giver) => setters.some((setter) => isKept(setter) && isAfter(setter, giver))
  assert(!givers.every(isReplaced), `${document} has the ${field} ${value}, which no write that stands gave it`)
  for (const write of writes.filter(({ bounds }) => field in bounds).filter(isKept)) {
    // One that changed nothing relies on what it saw, so a `$set` that it had not seen may undo it, however early.
    const follows = (setter) => (field in write.values ? isAfter(write, setter) : write.saw.includes(setter.id))
    const holds = HEIGHTS[field](value) >= HEIGHTS[field](write.bounds[field]) || !setters.every(follows)
    assert(holds, `${document} has the ${field} ${value}, short of the ${write.bounds[field]} of write ${write.id}`)
  }
}
