import { add, defineCollection, derive, each, hasMany, remove, rename, scale } from 'fieldmesh'

export const COLLECTIONS = ['cars', 'trips']
export const SITES = ['north', 'south']
export const LATEST_VERSION = 3
/** In rising order, which is not that of the alphabet. */
export const STAGES = 'new booked towed checked quoted agreed repaired painted washed tested invoiced paid'.split(' ')
export const LISTS = ['stops', 'labels']

/** `parts` is a keyed map and `stops` is a list. Both hold lines, each with an id, a counted quantity and a price. */
const eachLine = (steps) => [each('parts', steps), each('stops', steps)]
const toCents = (from, to) => scale(from, to, 100, { decimals: 0 })

const MIGRATIONS = {
  2: [
    rename('ups', 'total'),
    add('doors', 4),
    remove('fax'),
    ...eachLine([rename('qty', 'quantity'), add('grade', 1)]),
    add('owner.country', 'UK', { createParents: false }),
  ],
  3: [
    rename('notes', 'remarks'),
    derive({
      from: ['miles'],
      to: ['km'],
      up: ({ miles }) => ({ km: miles * 2 }),
      down: ({ km }) => ({ miles: km / 2 }),
    }),
    ...eachLine([toCents('price', 'cents')]),
    toCents('cost', 'costCents'),
    toCents('bid', 'bid'),
  ],
}

/** It fails on what is left of a part that one device removed while another edited it, so that is hidden. */
const WHOLE_PARTS = {
  '~standard': {
    version: 1,
    vendor: 'simulation',
    validate: (value) =>
      Object.values(value.parts ?? {}).every((part) => 'id' in part)
        ? { value }
        : { issues: [{ message: 'A part has no id', path: ['parts'] }] },
  },
}

/** One release of the simulated app. Version 0 has no definitions, as a relay has none. */
export function appAt(version, { newer, listsSince, hasSchema }, older) {
  const names = {
    ...(version < 2 ? { ups: 'ups', quantity: 'qty' } : { ups: 'total', quantity: 'quantity' }),
    ...(version < 3
      ? { notes: 'notes', price: 'price', cost: 'cost' }
      : { notes: 'remarks', price: 'cents', cost: 'costCents' }),
  }
  const migrations = Object.fromEntries(Object.entries(MIGRATIONS).filter(([to]) => to <= version))
  const declaresLists = version >= listsSince
  const define = (more) =>
    defineCollection({
      ...{ version, migrations, newer, older, indexes: [{ site: 1, [names.ups]: -1 }], ranks: { stage: STAGES } },
      ...(declaresLists && { lists: LISTS }),
      ...(hasSchema && { schema: WHOLE_PARTS }),
      ...more,
    })
  // An older app adds pounds as floats. Only that noise is rounded away, so a fraction of a cent still shows.
  const centsOf = (amount) => (version < 3 && amount ? Number((amount * 100).toFixed(4)) : amount)
  /** The first version has no defaults, so it is given those that the later ones must show. */
  const defaults = (fields) => version < 2 && fields
  const plainLine = ({ [names.quantity]: quantity, [names.price]: price, ...others }) => ({
    ...defaults({ grade: 1 }),
    ...{ ...others, quantity, cents: centsOf(price) },
  })
  return {
    version,
    names,
    declaresLists,
    collections: version && {
      cars: define({ relations: { trips: hasMany('trips', 'carId', { onDelete: 'cascade' }) } }),
      trips: define(),
    },
    distance: (miles) => (version < 3 ? { miles } : { km: miles * 2 }),
    money: (cents) => (version < 3 ? cents / 100 : cents),

    /** A document in the same names whichever release read it. */
    plain: (document) => ({
      epoch: document.epoch,
      site: document.site,
      status: document.status,
      distance: version < 3 ? document.miles : document.km / 2,
      ups: document[names.ups],
      downs: document.stats?.downs ?? 0,
      marks: document.marks,
      tags: document.tags ?? {},
      notes: document[names.notes],
      parts: Object.fromEntries(Object.entries(document.parts ?? {}).map(([key, part]) => [key, plainLine(part)])),
      stops: document.stops?.map(plainLine),
      labels: document.labels,
      owner: document.owner && { ...defaults({ country: 'UK' }), ...document.owner },
      cost: centsOf(document[names.cost]),
      stage: document.stage,
      bid: centsOf(document.bid),
      lap: document.lap,
    }),
  }
}
