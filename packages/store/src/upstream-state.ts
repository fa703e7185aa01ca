import type { UpstreamState } from '@fieldmesh/core'
import type { Scope } from './collection/scope.ts'
import type { Overlay } from './commit/overlay.ts'
import { encodeJson, readJson } from './storage/json.ts'
import { settingKey } from './storage/keys.ts'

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

export function amendUpstreamState(overlay: Overlay, entries: UpstreamState): void {
  overlay.put(RECENT, encodeJson(entries))
}
