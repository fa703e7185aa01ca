// Fieldmesh as an app at its second schema version runs it, on documents that the first version wrote.
import { z } from 'zod'
import { fieldmesh } from '../built.ts'
import type { Doc, Store } from './adapter.ts'
import { storeOf } from './fieldmesh.ts'
import { documentOf, type Shape } from './shapes.ts'

const RENAMED = 'renamed'

/** The edited field is renamed, the schema checks the type of every field, and each update moves an entry of the index. */
export async function openGuarded(path: string, shape: Shape): Promise<Store> {
  const { _id, [shape.edited]: _, ...others } = documentOf(shape, 0)
  const docs = fieldmesh.defineCollection({
    version: 1,
    schema: schemaLike({ ...others, [RENAMED]: 0 }),
    migrations: { 1: [fieldmesh.rename(shape.edited, RENAMED)] },
    indexes: [{ [shape.query.field]: 1, [RENAMED]: -1 } as const],
  })
  const store = storeOf((await fieldmesh.open({ path, collections: { docs } })) as never)
  return {
    ...store,
    set: (id, _field, value) => store.set(id, RENAMED, value),
    async get(id) {
      const { [RENAMED]: value, schema_version, ...fields } = (await store.get(id)) as Doc
      return { ...fields, [shape.edited]: value }
    },
  }
}

/** In the data sets, a field that is text in one row may be a number or null in another. */
function schemaLike(example: object): z.ZodObject {
  const typeOf = (value: unknown): z.ZodType => {
    if (Array.isArray(value)) return z.array(z.unknown())
    if (typeof value === 'object' && value !== null) return schemaLike(value)
    if (typeof value === 'string' || value === null) return z.union([z.string(), z.number()]).nullish()
    return typeof value === 'number' ? z.number().nullish() : z.boolean()
  }
  return z.object(Object.fromEntries(Object.entries(example).map(([name, value]) => [name, typeOf(value)])))
}
