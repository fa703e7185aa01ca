import { add, defineCollection, derive, hasMany, remove, rename } from 'fieldmesh'

export const COLLECTIONS = ['cars', 'trips']
export const SITES = ['north', 'south']
export const LATEST_VERSION = 3

const MIGRATIONS = {
  2: [rename('ups', 'total'), add('doors', 4), remove('fax')],
  3: [
    rename('notes', 'remarks'),
    derive({
      from: ['miles'],
      to: ['km'],
      up: ({ miles }) => ({ km: miles * 2 }),
      down: ({ km }) => ({ miles: km / 2 }),
    }),
  ],
}

/** One release of the simulated app. Version 0 has no definitions, as a relay has none. */
export function appAt(version, newer, older) {
  const names = { ups: version < 2 ? 'ups' : 'total', notes: version < 3 ? 'notes' : 'remarks' }
  const migrations = Object.fromEntries(Object.entries(MIGRATIONS).filter(([to]) => to <= version))
  const define = (more) =>
    defineCollection({ version, migrations, newer, older, indexes: [{ site: 1, [names.ups]: -1 }], ...more })
  return {
    version,
    names,
    collections: version && {
      cars: define({ relations: { trips: hasMany('trips', 'carId', { onDelete: 'cascade' }) } }),
      trips: define(),
    },
    distance: (miles) => (version < 3 ? { miles } : { km: miles * 2 }),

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
    }),
  }
}
