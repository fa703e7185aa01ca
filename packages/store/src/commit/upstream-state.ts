import { generationOf, type Outgoing, type UpstreamState, type WriteAhead } from '@fieldmesh/core'
import { type Change, sourceOf } from '../records/change.ts'
import { encodeJson, readJson } from '../records/json.ts'
import { settingKey } from '../records/keys.ts'
import type { CommitCheck } from './commit-path.ts'
import type { Scope } from './scope.ts'

const WHOLE = settingKey('upstream')
/** The entries that writes have changed since. They are kept apart so that a write need not repeat all the others. */
const RECENT = settingKey('upstream-recent')

/** Where a name occurs twice, the later entry is the newer. */
export async function readUpstreamState(scope: Scope): Promise<UpstreamState | undefined> {
  const source = await scope.source()
  const whole = readJson<UpstreamState | null>(source, WHOLE)
  return whole ? [...whole, ...(readJson<UpstreamState>(source, RECENT) ?? [])] : undefined
}

export function writeUpstreamState(scope: Scope, state: () => UpstreamState | null): Promise<void> {
  return scope.write(({ overlay }) => {
    overlay.put(WHOLE, encodeJson(state()))
    overlay.put(RECENT, null)
  })
}

/** Puts each batch to the upstream before it is stored here, but for its changes to local collections. */
export function upstreamFirst(writeAhead: WriteAhead, isLocal: (collection: string) => boolean): CommitCheck {
  return ({ changes, overlay }) =>
    writeAhead(changes.filter(({ after }) => !isLocal(after.collection)).flatMap(toOutgoing), (entries) =>
      overlay.put(RECENT, encodeJson(entries)),
    )
}

function toOutgoing({ before, after, cause, delta, isWhole }: Change): Outgoing | [] {
  if (cause.kind === 'eviction') return []
  const [was, is] = [before, after].map(({ stored }) => (stored ? generationOf(stored.record) : 0))
  const { collection, key } = after
  return { collection, key, record: delta, whole: isWhole, ...sourceOf(cause), isPurge: was !== is }
}
