import {
  ALL_KEYS,
  type DocumentKey,
  firstWhere,
  type Id,
  idOf,
  isSystemCollection,
  nameDocument,
  type Pace,
  type Source,
  startingWith,
  Tally,
  type View,
} from '@fieldmesh/core'
import { Catalog, type Totals } from '../derivations/catalog.ts'
import { isInFeed, readHead } from '../derivations/feed.ts'
import { entriesOf } from '../derivations/index-entries.ts'
import { readRegistry, specOf } from '../derivations/index-registry.ts'
import { referenceKey, referencesOf } from '../derivations/references.ts'
import { Segments } from '../derivations/segments.ts'
import { buriedPrefix, indexPrefix } from '../records/keys.ts'
import type { Problem } from './problem.ts'
import { surveyCollection } from './survey.ts'

export interface Findings {
  problem(problem: Problem): void
  /** For each document, with how many attachments it refers to. */
  checked(references: number): void
}

export async function verifyCollection(
  source: Source,
  collection: string,
  view: View,
  findings: Findings,
  pace: Pace,
): Promise<void> {
  const report = (kind: Problem['kind'], fault: string, id?: Id): void => {
    const subject = id === undefined ? JSON.stringify(collection) : nameDocument(collection, id)
    findings.problem({ kind, collection, ...(id !== undefined && { id }), message: `${subject} ${fault}.` })
  }
  const registry = readRegistry(source, collection)
  const indexes = registry.indexes
    .filter(({ state }) => state === 'ready' && registry.view === view.signature)
    .map(({ id, fields }) => ({
      fields,
      prefix: indexPrefix(collection, id),
      name: JSON.stringify(specOf(fields)),
      found: 0,
    }))
  const segments = await Segments.load(source, collection).then(
    (loaded) => loaded.overlapping(ALL_KEYS),
    () => [],
  )

  const [head, listsBuried] = [readHead(source), source.get(buriedPrefix(collection)) !== undefined]
  const sums = segments.map(() => new Tally())
  const totals = { tally: new Tally(), live: 0 }
  await surveyCollection(
    source,
    collection,
    {
      damaged: ({ key }, reason) => report('document', `is damaged: ${reason}`, idIfReadable(key)),
      good(revision, stored) {
        const { key, digest } = stored
        if (!isSystemCollection(collection) && !isInFeed(source, stored, head))
          report('index', 'is missing from the change feed', idOf(key))
        if (stored.isBuried && !listsBuried) report('index', 'is missing from the deleted documents', idOf(key))
        sums[firstWhere(segments, ({ start }) => start > key) - 1]?.addDigest(digest)
        totals.tally.addDigest(digest)
        totals.live += Number(revision.isLive)
        const reading = indexes.length > 0 ? revision.read(view, false) : undefined
        for (const index of indexes) {
          for (const group of entriesOf(index.fields, reading, revision)?.groups ?? []) {
            if (source.get(index.prefix + group + key)) index.found++
            else report('index', `is missing from the index ${index.name}`, idOf(key))
          }
        }
        const references = [...referencesOf(revision).keys()].map((id) => source.get(referenceKey(id, revision)))
        if (references.includes(undefined))
          report('reference', 'refers to an attachment that is not listed as in use', idOf(key))
        findings.checked(references.filter(Boolean).length)
      },
    },
    pace,
  )

  for (const { prefix, name, found } of indexes) {
    const stray = (await countKeys(source, prefix)) - found
    if (stray > 0) report('index', `has ${stray} entries in the index ${name} that no document accounts for`)
  }
  const segmentsAgree = segments.length > 0 && segments.every(({ tally }, at) => sums[at]?.equals(tally))
  if (!segmentsAgree || !totalsAgree(source, collection, totals))
    report('digest', 'has sums that do not match its documents')
}

export async function countKeys(source: Source, prefix: string): Promise<number> {
  let count = 0
  for await (const entries of source.scan(startingWith(prefix))) count += entries.length
  return count
}

function totalsAgree(source: Source, collection: string, { tally, live }: Omit<Totals, 'written'>): boolean {
  const stored = Catalog.read(source, collection)
  return stored.tally.equals(tally) && stored.live === live
}

function idIfReadable(key: string): Id | undefined {
  try {
    return idOf(key as DocumentKey)
  } catch {
    return undefined
  }
}
