import * as Y from 'yjs'
import { asMalformed, clientOfChange, editTowards, load } from './plain-text.ts'
import { RecentTexts } from './recent-texts.ts'
import { splicesBetween } from './splices.ts'
import { coversSpans, hashSpans } from './text-snapshot.ts'

// Each function here is pure. It answers from the recent texts if it can, and otherwise loads the text into Yjs.

const MAX_RECENT_TEXTS = 64
const MAX_RECENT_BYTES = 64e6
/** A smaller text is remembered only when it is edited, so that a scan of short notes displaces nothing. */
const SLOW_TO_READ_BYTES = 16_000

const recent = /* @__PURE__ */ new RecentTexts(MAX_RECENT_TEXTS, MAX_RECENT_BYTES)

/** Returns `known` itself if `update` adds nothing to it. Deleted characters are dropped, and only their places kept. */
export function mergeText(known: Uint8Array, update: Uint8Array): Uint8Array {
  const merged = asMalformed(() => recent.merge(known, update) ?? mergeAndRemember(known, update))
  if (merged !== known) recent.noteMerge(known, update, merged)
  return merged
}

function mergeAndRemember(known: Uint8Array, update: Uint8Array): Uint8Array {
  if (coversSpans([known], update)) return known
  const doc = load([known, update])
  const merged = Y.encodeStateAsUpdate(doc)
  recent.remember([merged], doc)
  return merged
}

export function readText(updates: readonly Uint8Array[]): string {
  if (updates.length === 0) return ''
  const state = recent.stateOf(updates)
  if (state) return state.string
  const doc = load(updates)
  if (updates.reduce((sum, { length }) => sum + length, 0) >= SLOW_TO_READ_BYTES) recent.remember(updates, doc)
  return doc.getText().toString()
}

/** Whether `update` would add nothing to `updates`. Each write to a text asks this of the cells of its older versions. */
export function covers(updates: readonly Uint8Array[], update: Uint8Array): boolean {
  const whole = recent.stateWithCell(update)
  return (whole !== undefined && whole.snapshot === snapshotOf(updates)) || coversSpans(updates, update)
}

/** Equal for equal texts, whatever their bytes. */
export function snapshotOf(updates: readonly Uint8Array[]): string {
  const state = recent.stateOf(updates)
  if (state) return state.snapshot
  return updates.length === 1
    ? recent.snapshotOfCell(updates[0] as Uint8Array, () => hashSpans(updates))
    : hashSpans(updates)
}

/**
 * The update that makes a text read as `wanted`, or `undefined` if it does. Devices that make the same change to the same
 * text make the same update, so nothing is doubled.
 */
export function updateTowards(updates: readonly Uint8Array[], wanted: string): Uint8Array | undefined {
  const [index, state] = [recent.indexOf(updates), recent.stateOf(updates)]
  if (index && state && !index.hasFormatsOrEmbeds) {
    if (wanted === state.string) return undefined
    const splices = splicesBetween(state.string, wanted)
    const update = index.updateFor(splices, clientOfChange(state.snapshot, splices))
    // It is made a plain array, as Yjs gives, so that the result is the same whether or not the text was remembered.
    if (update) return new Uint8Array(update)
  }
  const doc = load(updates)
  if (!index && updates.length > 0) recent.remember(updates, doc)
  return editTowards(doc, snapshotOf(updates), wanted)
}
