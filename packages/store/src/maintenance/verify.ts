import {
  ALL_KEYS,
  after,
  BOOLEAN,
  checkOptions,
  decodeSortKey,
  FieldmeshError,
  isAttachmentId,
  isSystemCollection,
  type KeyRange,
  LONG_CALL_RULES,
  Pace,
  type Source,
  sortKey,
  startingWith,
} from '@fieldmesh/core'
import { setAside } from '../attachments/attachment.ts'
import { isIntact } from '../attachments/attachment-file.ts'
import { withSnapshot } from '../commit/scope.ts'
import { BURIED_PREFIX, DOCUMENT_PREFIX, REFERENCE_PREFIX } from '../records/keys.ts'
import type { Store } from '../store.ts'
import type { Problem, VerifyOptions, VerifyResult } from './problem.ts'
import { invalidateCursors, type Repairable, repairCollection } from './repair.ts'
import { countKeys, verifyCollection } from './verify-collection.ts'

const MAX_PROBLEMS = 1000
const REPORT_EVERY = 1000

/** Reads everything in one snapshot, so writes go on meanwhile. */
export async function verify(
  store: Repairable & Pick<Store, 'catalog' | 'queries' | 'files' | 'environment'>,
  options: VerifyOptions = {},
): Promise<VerifyResult> {
  checkOptions('verify', options, { repair: BOOLEAN, ...LONG_CALL_RULES })
  const pace = new Pace('verify', options, store.environment)
  const result: VerifyResult = { ok: true, documents: 0, attachments: 0, problems: [], repaired: false }
  const faulty = new Set<string>()
  const problem = (found: Problem): void => {
    result.ok = false
    if (found.collection !== undefined) faulty.add(found.collection)
    if (result.problems.length < MAX_PROBLEMS) result.problems.push(found)
  }

  const damage = await damageOf(await store.scope.source(), pace)
  if (damage) return { ...result, ok: false, problems: [{ kind: 'storage', message: damage }] }

  await withSnapshot(store.scope, async (source) => {
    const tallies = store.catalog.tallies()
    const total = [...tallies.values()].reduce((sum, { count }) => sum + count, 0)
    let [references, done] = [0, 0]
    const collections = new Set([...tallies.keys(), ...(await collectionsWithDocuments(source))])
    for (const collection of collections) {
      const checked = (count: number): void => {
        references += count
        if (!isSystemCollection(collection)) result.documents++
        if (++done % REPORT_EVERY === 0) options.onProgress?.({ done, total: Math.max(total, done) })
      }
      await verifyCollection(source, collection, store.queries.viewOf(collection), { problem, checked }, pace)
    }
    const stray = (await countKeys(source, REFERENCE_PREFIX)) - references
    if (stray > 0)
      problem({ kind: 'reference', message: `${stray} uses of attachments are listed that no document accounts for.` })
    for (const collection of stray > 0 ? collections : []) faulty.add(collection)
  })

  for await (const id of store.files.list('whole')) {
    if (!isAttachmentId(id)) continue
    result.attachments++
    if (await isIntact(store.files, id, pace, store.scope.closing)) continue
    problem({ kind: 'attachment', message: `The attachment ${id} does not match its hash.` })
    if (options.repair) await setAside(store.files, id)
  }
  for (const collection of options.repair ? faulty : []) await repairCollection(store, collection, pace)
  return { ...result, repaired: options.repair === true && !result.ok }
}

/** Makes every sum, reference and index again from the documents, without first asking which are wrong. */
export async function repairAll(store: Repairable & Pick<Store, 'catalog'>, pace: Pace): Promise<void> {
  await invalidateCursors(store)
  const stored = await collectionsWithDocuments(await store.scope.source())
  for (const collection of new Set([...store.catalog.tallies().keys(), ...stored]))
    await repairCollection(store, collection, pace)
}

/** Reading a value checks it. */
async function damageOf(source: Source, pace: Pace): Promise<string | undefined> {
  try {
    for await (const _ of source.scan(ALL_KEYS)) await pace.breathe()
    return undefined
  } catch (error) {
    if (error instanceof FieldmeshError && error.code === 'CORRUPT') return error.message
    throw error
  }
}

/** From the keys themselves, since the list of collections is one of the things being checked. */
async function collectionsWithDocuments(source: Source): Promise<string[]> {
  const names: string[] = []
  for (const prefix of [DOCUMENT_PREFIX, BURIED_PREFIX]) {
    const all = startingWith(prefix)
    for (let start: string | undefined = all.start; start !== undefined; ) {
      const range: KeyRange = { ...all, start }
      start = undefined
      for await (const [first] of source.scan(range, { expected: 1 })) {
        const name = String(decodeSortKey(String(first?.[0]).slice(prefix.length)))
        names.push(name)
        start = after(prefix + sortKey(name))
        break
      }
    }
  }
  return names
}
