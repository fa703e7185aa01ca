// Type-checked against the installed package, and never run. It covers maps, lists and the events of each collection.
import {
  type AttachmentToken,
  type Changes,
  defineCollection,
  type Filter,
  list,
  type NewDoc,
  open,
  text,
  type Value,
} from 'fieldmesh'
import { connect, list as listInWindow, type Port } from 'fieldmesh/electron'

interface Line {
  sku: string
  qty: number
  tags?: string[]
}
interface Step {
  name: string
  done: boolean
  kind?: 'check' | 'repair'
  photos?: { name: number; caption: string }[]
  readings?: Record<string, { bar: number }>
}
interface Order {
  status: 'open' | 'sent' | 'paid'
  total: number
  due?: Date
  urgent?: boolean
  lines: Record<string, Line>
  steps: Step[]
  tags?: string[]
  seats?: Record<number, { name: string }>
  stock?: Record<string, Record<string, { count: number }>>
  guests?: Record<string, { name: string; ratings: Record<string, number>; photo?: AttachmentToken }>
}

const collections = {
  orders: defineCollection<Order>({
    indexes: [{ 'lines.$[].sku': 1 }, { 'steps.$[].name': 1, 'stock.leeds.soup.count': -1 }],
  }),
  tills: defineCollection<{ _id: number; float: number; total: string }>(),
  notes: defineCollection(),
}
const db = await open({ path: ':memory:', collections })
const orders = db.collection('orders')
declare const key: string
declare const at: number

// Literal paths into maps.
await orders.update(1, { $set: { 'lines.a.qty': 3, 'lines.b': { sku: 'tea', qty: 1 } }, $inc: { 'lines.c.qty': 1 } })
await orders.update(1, { $set: { 'stock.leeds.soup.count': 1, 'stock.york': {}, 'stock.hull.tea': { count: 1 } } })
await orders.update(1, { $inc: { 'steps.0.readings.inlet.bar': 1 }, $push: { 'lines.a.tags': 'hot' } })
await orders.update(1, { $set: { 'lines.a.tags.0': 'hot', 'seats.4.name': 'Ann', 'lines.a\\.b.qty': 1 } })
await orders.update(1, { $set: { 'guests.a.name': 'Ann', 'guests.a.ratings.name': 5 }, $unset: { 'lines.a': true } })
await orders.updateMany({ 'lines.a.sku': 'tea' }, { $set: { 'lines.a.sku': text('tea') } })
// @ts-expect-error: qty is a number
await orders.update(1, { $set: { 'lines.a.qty': 'x' } })
// @ts-expect-error: there is no such field
await orders.update(1, { $set: { 'lines.a.qyt': 3 } })
// @ts-expect-error: there is no such field, though the other operator is right
await orders.updateMany({}, { $set: { 'lines.a.qty': 3 }, $inc: { 'lines.b.qyt': 1 } })
// @ts-expect-error: an entry is a whole line
await orders.update(1, { $set: { 'lines.a': 3 } })
// @ts-expect-error: a line has no such field
await orders.update(1, { $set: { 'lines.a': { sku: 'tea', qty: 1, size: 2 } } })
// @ts-expect-error: sku is no number
await orders.update(1, { $inc: { 'lines.a.sku': 1 } })
// @ts-expect-error: count is a number
await orders.update(1, { $set: { 'stock.leeds.soup.count': 'x' } })
// @ts-expect-error: only a rating that is called name is a number
await orders.update(1, { $set: { 'guests.a.name': 5 } })
// @ts-expect-error: there is no such map
await orders.update(1, { $set: { total: 1, 'line.a.qty': 3 } })
// @ts-expect-error: there is no such operator
await orders.update(1, { $set: { 'lines.a.qty': 3 }, $mul: { total: 2 } })

await orders.find({ 'lines.a.sku': /^t/, 'lines.$[].qty': { $gt: 1 }, 'steps.$[].photos.$[].name': 1 })
await orders.find({ $or: [{ 'lines.a.tags': 'hot' }] }, { sort: { 'lines.$[].qty': -1, 'steps.$[].name': 1 } })
await orders.find({}, { fields: ['lines.a.qty', `lines.${key}.sku`] })
await orders.createIndex({ 'steps.$[].readings.$[].bar': 1 })
await orders.editText(1, `lines.${key}.sku`)
await orders.editText(1, 'steps.0.name')
// @ts-expect-error: qty is a number
await orders.find({ 'lines.$[].qty': 'x' })
// @ts-expect-error: qty is a number, in a branch too
await orders.find({ $or: [{ 'lines.a.qty': 'x' }] })
// @ts-expect-error: there is no such field
await orders.count({ 'lines.$[].qyt': { $gt: 1 } })
// @ts-expect-error: only an update has arrayFilters
await orders.find({ 'steps.$[s].done': true })
// @ts-expect-error: there is no such field
await orders.find({}, { sort: { 'steps.$[].nmae': 1 } })
// @ts-expect-error: there is no such direction
await orders.find({}, { sort: { 'lines.a.qty': 2 } })

export const changes: Changes<Order> = { $set: { 'lines.a.qty': 3, steps: list() }, $max: { status: 'paid' } }
export const filter: Filter<Order> = { 'lines.$[].sku': 'tea' }
await orders.updateMany(filter, changes)
// @ts-expect-error: qty is a number
export const wrong: Changes<Order> = { $set: { 'lines.a.qty': 'x' } }

// Computed paths.
await orders.update(1, { $set: { [`lines.${key}.qty`]: 3 }, $inc: { [`steps.${at}.readings.${key}.bar`]: 1 } })
await orders.update(1, { $set: { [`lines.${key}`]: { sku: 'tea', qty: 1 }, status: 'sent', 'lines.a.qty': 1 } })
await orders.update(1, { $unset: { [`lines.${key}`]: true }, $pop: { [`lines.${key}.tags`]: 1 } })
await orders.find({ [`lines.${key}.qty`]: { $gt: 1 }, $or: [{ [key]: 1 }] }, { sort: { [`lines.${key}.qty`]: -1 } })
await orders.find({}, { fields: { [`lines.${key}`]: 1 } })
await db.transaction((tx) => tx.collection('orders').update(1, { $set: { [`lines.${key}.qty`]: 3 } }))
// @ts-expect-error: a literal path beside a computed one is still checked
await orders.update(1, { $set: { [`lines.${key}.qty`]: 3, status: 'lost' } })
// @ts-expect-error: so is one into a map
await orders.update(1, { $set: { [`lines.${key}.qty`]: 3, 'lines.a.qty': 'x' } })

// Selectors and operators.
await orders.update(
  1,
  {
    $set: { 'steps.$[s].done': true, 'steps.$[s].name': 'a', 'steps.$[].photos.$[p].name': 1 },
    $inc: { 'lines.$[l].qty': 1 },
  },
  { arrayFilters: [{ 's.name': 'drain' }] },
)
await orders.update(1, { $set: { 'steps.$[s].photos.$[p]': { name: 1, caption: 'a' }, 'tags.$[]': 'x' } })
await orders.update(1, { $max: { status: 'paid', 'lines.a.qty': 2, 'lines.a.sku': 'z' }, $min: { due: new Date() } })
await orders.update(1, { $addToSet: { tags: 'a', 'lines.a.tags': { $each: ['a'] } }, $pop: { steps: -1 } })
await orders.update(1, { $move: { steps: { from: 3, to: 0 } }, $pull: { 'steps.$[].photos': { name: { $gt: 1 } } } })
// @ts-expect-error: done is a boolean
await orders.update(1, { $set: { 'steps.$[s].done': 1 } })
// @ts-expect-error: there is no such status
await orders.update(1, { $max: { status: 'lost' } })
// @ts-expect-error: booleans have no order
await orders.update(1, { $max: { urgent: true } })
// @ts-expect-error: due is a date
await orders.update(1, { $min: { due: 5 } })
// @ts-expect-error: only $push takes a position
await orders.update(1, { $addToSet: { tags: { $each: ['a'], $position: 0 } } })
// @ts-expect-error: an array has two ends
await orders.update(1, { $pop: { tags: 2 } })
// @ts-expect-error: a map has no order
await orders.update(1, { $move: { lines: { from: 1, to: 0 } } })
// @ts-expect-error: a move needs both positions
await orders.update(1, { $move: { steps: { from: 1 } } })
await db.collection('notes').update(1, { $max: { a: 1 }, $addToSet: { b: 1 }, $pop: { c: 1 }, $set: { d: list([1]) } })

// Lists.
const empty = { status: 'open', total: 0, lines: {} } as const
await orders.insert({ ...empty, steps: list(), tags: list([]) })
await orders.insertMany([{ ...empty, steps: [{ name: text('drain'), done: false }] }])
await orders.upsert({
  ...empty,
  steps: list([{ name: text('drain'), done: false, kind: 'check', photos: list([{ name: 1, caption: text() }]) }]),
})
await orders.update(1, { $set: { steps: list([{ name: text('a'), done: true }]), 'lines.a.tags': list(['hot']) } })
await orders.update(1, { $push: { steps: { name: text('a'), done: true, photos: list() } } })
await orders.update(1, { $push: { steps: { $each: [{ name: 'a', done: true, photos: list([]) }], $position: 0 } } })
export const draft: NewDoc<Order> = { ...empty, steps: list([{ name: 'drain', done: false, kind: 'check' }]) }
export const steps: Step[] | undefined = (await orders.get(1))?.steps
// @ts-expect-error: the items are steps
await orders.insert({ ...empty, steps: list(['drain']) })
// @ts-expect-error: total is no array
await orders.update(1, { $set: { total: list([1]) } })
// @ts-expect-error: a text could come to hold any string
await orders.update(1, { $push: { steps: { name: 'a', done: true, kind: text('check') } } })

// Deep and recursive types.
interface Part {
  name: string
  parts: Record<string, Part>
  spares: Part[]
}
const parts = db.collection<Part>('parts')
await parts.update(1, { $set: { 'parts.a.parts.b.parts.c.parts.d.spares.0.parts.e.name': 'bolt' } })
await parts.find({ 'spares.$[].spares.$[].spares.$[].parts.$[].name': 'bolt' })
// @ts-expect-error: a name is a string at any depth
await parts.update(1, { $set: { 'parts.a.parts.b.parts.c.parts.d.spares.0.parts.e.name': 5 } })
await db.collection<Record<string, { n: number }>>('tallies').update(1, { $inc: { 'a.n': 1 } })
await db.collection<{ json: Value }>('raw').update(1, { $set: { 'json.a': 1, 'json.0.b': [] }, $push: { 'json.c': 1 } })

// Events.
db.on('change', (event) => {
  if (event.collection === 'orders') {
    const order: Order | undefined = event.previous
    const qty: number | undefined = event.doc?.lines.a?.qty
    // @ts-expect-error: an order's total is a number
    const total: string | undefined = event.doc?.total
    return [order, qty, total]
  }
  if (event.collection === 'order_log') return typeof event.doc?.total === 'string' && event.doc.total.length
  if (event.collection === 'заметки') return event.doc?.body
  // @ts-expect-error: it may be of any collection
  const total: string | undefined = event.doc?.total
  return total
})
const remote = await connect<typeof collections>({} as Port)
await remote.collection('orders').update(1, { $set: { tags: listInWindow(['a']), 'lines.a.qty': 1 } })
remote.on('change', ({ collection, doc }) => {
  switch (collection) {
    case 'tills':
      return doc && doc._id + doc.float + doc.total.length
    case 'notes':
      return doc?.body
    default:
      return undefined
  }
})
remote.on('held', ({ collection, id, code, reason }) => [collection, id, code, reason.length])
