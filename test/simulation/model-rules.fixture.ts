import assert from 'node:assert/strict'

// The rules that the model applies to flat and nested fields alike.

export function isKept({ fate }) {
  return fate === 'kept'
}

/** Each increment is a power of two, so a sum tells which of them are in it. */
export function bitsOf(kind, sum) {
  assert(Number.isSafeInteger(sum) && sum >= 0, `The counter "${kind}" is at ${sum}`)
  return [...sum.toString(2)].reverse().flatMap((digit, bit) => (digit === '1' ? `${kind} ${bit}` : []))
}

/** Gives a test of whether one write is certain to be later than another: it saw the other, or true clocks say so. */
export function orderOf(writes, clocksAreTrue) {
  // Each write that shares a millisecond with the one before it counts as one later.
  return (write, other) =>
    write !== other && (write.saw.includes(other.id) || (clocksAreTrue && write.startMs > other.endMs + writes.length))
}

/** `mustShow` says whether a write's adding or removal of an item is promised to last. */
export function checkItems({ document, writes, mustShow }, items) {
  assert.equal(new Set(items).size, items.length, `${document} has an item twice`)
  const removers = (item) => writes.filter(({ removes }) => removes.includes(item))
  for (const item of items) {
    const wasAdded = writes.some(({ adds }) => adds.includes(item))
    assert(wasAdded, `${document} has "${item}", which no write that counts added`)
    assert(!removers(item).some((write) => mustShow(write, item)), `${document} has "${item}", which was removed`)
  }
  for (const write of writes) {
    const lost = write.adds.find(
      (item) => !items.includes(item) && removers(item).length === 0 && mustShow(write, item),
    )
    assert(!lost, `${document} has lost "${lost}" of the acknowledged write ${write.id}`)
  }
}

/** A register holds the id of the write that set it. */
export function checkRegister({ document, writes, isAfter }, field, value, mustShow = isKept) {
  const setters = writes.filter(({ sets }) => sets.includes(field))
  const winner = setters.find(({ id }) => id === value)
  assert(winner, `${document} has the ${field} ${value}, which no write that counts set`)
  const better = setters.find((write) => isAfter(write, winner) && mustShow(write))
  assert(!better, `${document} has the ${field} of write ${value}, which write ${better?.id} replaced`)
}
