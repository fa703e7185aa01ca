import { add, type CollectionDefinition, defineCollection, derive, each, rename, scale } from 'fieldmesh'

export type Release = 1 | 2 | 3

export const LATEST: Release = 3

const toVersion2 = [
  rename('town', 'city'),
  add('inspections', 0),
  each('supplies', [rename('qty', 'quantity'), scale('price', 'cents', 100, { decimals: 0 })]),
]

const toVersion3 = [
  derive({
    from: ['lat', 'lon'],
    to: ['position'],
    up: ({ lat, lon }: { lat: number; lon: number }) => ({ position: [lat, lon] }),
    down: ({ position: [lat, lon] }: { position: number[] }) => ({ lat, lon }),
  }),
]

/** The airports as each release of the app defines them. */
export const AIRPORTS: Record<Release, CollectionDefinition> = {
  1: defineCollection({ version: 1 }),
  2: defineCollection({ version: 2, migrations: { 2: toVersion2 } }),
  3: defineCollection({ version: 3, migrations: { 2: toVersion2, 3: toVersion3 } }),
}
