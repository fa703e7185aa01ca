// Type-checked against the installed package, and never run. All of it compiles against release 0.1, and so must go on compiling.
import {
  type ChangeEvent,
  type Changes,
  type Collection,
  type Database,
  type Definitions,
  type Doc,
  defineCollection,
  type Events,
  type Filter,
  type FindOptions,
  type Id,
  type NewDoc,
  open,
  type Sort,
  type TransactionCollection,
  text,
  type Value,
} from 'fieldmesh'
import { connect, type Port, type RemoteDatabase, serve } from 'fieldmesh/electron'

interface Stop {
  town: string
  minutes: number
  note?: string
}
interface Car {
  color: string
  miles: number
  tags: string[]
  stops: Stop[]
  at?: [number, number]
  notes?: Record<string, string>
  parts?: Record<string, Stop>
  extra?: unknown
  grid?: Stop[][]
}
type Trip = { _id: number; km: number; leg?: { from: string } }

const collections = { cars: defineCollection<Car>(), trips: defineCollection<Trip>() }
const db = await open({ path: ':memory:', collections })
const [cars, trips] = [db.collection('cars'), db.collection('trips')]
declare const key: string
declare const car: Car

// Events.
const log = (event: ChangeEvent) => event.id
db.on('change', log)
db.on('change', (event: Events['change']) => event.doc?.anything)
db.on<'change'>('change', (event) => event.doc?.color)
db.on('conflict', (event) => event.collection)
db.on('change', (event) => {
  let name = event.collection
  name = key
  const values: (Value | undefined)[] = [event.doc?.stops, event.doc?.extra, event.doc?.[key], event.previous?.leg]
  const id: Id | undefined = event.doc?._id
  if (event.collection === 'cars') values.push(event.doc?.undeclared, event.doc)
  if (event.collection === 'car' && typeof event.doc?.color === 'string') values.push(event.doc.color.length)
  if (event.collection === 'logs' && typeof event.doc?.miles === 'string') values.push(event.doc.miles.length)
  if (event.collection === key || event.collection.startsWith('a')) values.push(event.doc?.km)
  return [log(event), log({ ...event }), name, id, event.doc as Doc<Car> | undefined]
})
export function listen<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void) {
  return db.on(name, listener)
}
export const eventName: Parameters<typeof db.on>[0] = 'peer'

// Databases and collections stand for one another.
const remote = await connect<typeof collections>({} as Port)
export const plain: [Database, RemoteDatabase] = [db, remote]
export const fewer: Database<Pick<typeof collections, 'cars'>> = db
export const wider: Collection<Pick<Car, 'color'>> = cars
export const inTransaction: TransactionCollection<Car> = cars
export const explicit: Collection<Car> = db.collection<Car>('cars')
export const borrowed: typeof db.on = plain[0].on
export const spied: typeof db = { ...db, on: (name, listener) => db.on(name, listener) }
serve(db, {} as Port, {})
for (const one of [db, remote, ...plain]) one.on('change', (event) => event.collection)
export function watch<Defined extends Definitions>(any: Database<Defined>): Database {
  any.on('change', (event) => event.doc?.anything)
  return any
}
await (key ? cars : trips).count({})
await (key ? cars : trips).update(1, {})

// Variables are built up, read and passed on.
const filter: Filter<Car> = { color: 'red' }
filter[`notes.${key}`] = 'stuck'
filter['stops.0.town'] = 'Leeds'
filter.$or?.map((branch) => branch['notes.door'])
const changes: Changes<Car> = { $set: { tags: ['a'] }, $push: { stops: { town: 'a', minutes: 1 } } }
if (changes.$set) changes.$set[`notes.${key}`] = 'stuck'
changes.$set?.tags?.push('b')
const sort: Sort<Car> = { miles: 1 }
const options: FindOptions<Car> = { sort }
if (options.sort) options.sort[`notes.${key}`] = -1
const draft: NewDoc<Car> = { ...car, color: text('red') }
draft.tags.push('new')
export const town: string | undefined = draft.stops[0]?.town
await cars.insert(draft)
await cars.updateMany(filter, changes)
await cars.find(filter, options)
await cars.find<never, ['color']>(filter, { fields: ['color'] })
await cars.update(1, { $set: changes.$set, $inc: undefined })
await cars.update(1, key ? { $set: { 'stops.0.town': 'a' } } : { $inc: { 'stops.0.minutes': 1 } })
await cars.update(1, { $set: { ...car }, $unset: key ? { 'notes.a': true } : {} })
await cars.update(1, { $set: { color: 'red' } as Partial<Car> })
await cars.update(1, JSON.parse(key))
await cars.find(JSON.parse(key))
await cars.update(1, changes as never)
interface TripPatch {
  km: number
}
await trips.update(1, { $set: { km: 1 } as TripPatch, $inc: { [key]: 1 } })
await trips.find({ [key]: 1 }, { sort: { [key]: 1 } })

// Paths.
await cars.update(1, { $set: { 'parts.a': car.stops[0], 'parts.a\\.b': car.stops[0], 'parts.a.town': car.stops[0] } })
await cars.update(1, { $set: { 'notes.a.b': 'x', 'extra.a.b': 1, 'at.0': 1, at: [1, 2] } })
await cars.update(1, { $unset: { 'parts.a.anything': true }, $set: { 'stops.town': 'a' }, $push: { 'extra.a': 1 } })
await cars.find(
  { 'parts.a.anything': { $exists: true }, 'parts.b.town': null, 'grid.0.town': 'a' },
  { sort: { 'parts.a.anything': 1 } },
)
await db.collection<{ name: string; [more: string]: unknown }>('open').update(1, { $set: { name: 1, 'a.b': 1 } })
await db.collection<Record<string, number>>('counts').update(1, { $inc: { a: 1, 'a.b': 1 } })
await db.collection('loose').update(1, { $set: { 'a.b': 1 }, $push: { 'c.d': 1 }, $pull: { 'e.f': { $gt: 1 } } })

// Generic wrappers.
export class Repository<T extends object> {
  constructor(readonly docs: Collection<T>) {}
  async use(doc: NewDoc<T>, filter: Filter<T>, changes: Changes<T>, sort: Sort<T>, options: FindOptions<T>) {
    await this.docs.update(await this.docs.insert(doc), changes)
    await this.docs.insertMany([doc])
    await this.docs.updateMany(filter, changes)
    await this.docs.updateMany({} as Filter<T>, {})
    await this.docs.createIndex(sort)
    await this.docs.find(filter, options)
    this.docs.observe(filter, (docs) => docs.length)
    const found: Doc<T>[] = await this.docs.find(filter, { sort })
    return [found, await this.docs.count(), await this.docs.deleteMany(filter)]
  }
  count(filter?: Filter<T>) {
    return this.docs.count(filter)
  }
}
await new Repository(cars).count({ color: 'red' })
export const setSome = <Name extends 'color' | 'miles'>(fields: Pick<Car, Name>) => cars.update(1, { $set: fields })
export const setOne = <Name extends 'km'>(fields: Record<Name, number>) => trips.update(1, { $inc: fields })
export const patch = <Patch extends Partial<Car>>(fields: Patch) => cars.update(1, { $set: fields })
export const partly = <Some extends Car>(fields: Partial<Some>) => cars.update(1, { $set: fields })
export const apply = <Given extends Changes<Car>>(given: Given) => cars.update(1, given)
export const search = <Given extends Filter<Car>>(given: Given) => cars.find(given)
export const forward = (...args: Parameters<typeof cars.update>) => cars.update(...args)
export const asFilter = (given: Parameters<typeof cars.count>[0]): Filter<Car> | undefined => given
export const asChanges = (given: Parameters<typeof cars.update>[1]): Changes<Car> => given
const countCars = (given?: Filter<Car>) => cars.count(given)
export const wrapped: Pick<Collection<Car>, 'update' | 'updateMany' | 'count' | 'deleteMany' | 'insert'> = {
  update: (id, changes) => cars.update(id, changes),
  updateMany: (filter: Filter<Car>, changes: Changes<Car>) => cars.updateMany(filter, changes),
  count: (filter) => countCars(filter),
  deleteMany: (filter, options) => cars.deleteMany(filter, options),
  insert: (doc) => cars.insert(doc),
}
export function logged<T extends object>(docs: Collection<T>, note: (filter?: Filter<T>) => void): Collection<T> {
  return {
    ...docs,
    find: (filter, options) => {
      note(filter)
      return docs.find(filter, options)
    },
    update: (id, changes) => docs.update(id, changes),
  }
}
export class Counting<T extends object> implements Pick<Collection<T>, 'update' | 'count' | 'insert'> {
  constructor(readonly docs: Collection<T>) {}
  update(id: Parameters<Collection<T>['get']>[0], changes: Changes<T>) {
    return this.docs.update(id, changes)
  }
  count(filter?: Filter<T>) {
    return this.docs.count(filter)
  }
  insert(doc: NewDoc<T>) {
    return this.docs.insert(doc)
  }
}
export const detached: (id: number, changes: Changes<Car>) => Promise<Doc<Car>> = cars.update
