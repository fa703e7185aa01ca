import { diffArrays } from 'diff'

/** `at` is a position in the old string. */
export interface Splice {
  readonly at: number
  readonly removed: number
  readonly inserted: string
}

/** Words come first: between unrelated words, chance letters in common would make a merge unreadable. */
const GRAINS = [/[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}]|[\p{L}\p{N}\p{M}]+|./gsu, /[^\n]*\n|[^\n]+/g]
/** The search takes time by the square of this. Beyond it lines are compared, and then the whole middle is replaced. */
const MAX_EDITS = 1000
/** The engine compares this many characters at once far faster than a loop does one by one. */
const BLOCK = 128

/** The changes that turn one string into another, in rising order. None cuts a surrogate pair. */
export function splicesBetween(old: string, wanted: string): Splice[] {
  const middle = trimmed(0, old, wanted)
  const removed = old.slice(middle.at, middle.at + middle.removed)
  for (const grain of removed && middle.inserted ? GRAINS : []) {
    const parts = diffArrays(removed.match(grain) ?? [], middle.inserted.match(grain) ?? [], {
      maxEditLength: MAX_EDITS,
    })
    if (!parts) continue
    const splices: Splice[] = []
    let [at, before, after] = [middle.at, '', '']
    for (const part of [...parts, { added: false, removed: false, value: [] }]) {
      const value = part.value.join('')
      if (part.added) after += value
      else if (part.removed) before += value
      else {
        if (before || after) splices.push(trimmed(at, before, after))
        at += before.length + value.length
        before = after = ''
      }
    }
    return splices
  }
  return [middle]
}

function trimmed(at: number, old: string, wanted: string): Splice {
  const most = Math.min(old.length, wanted.length)
  let start = 0
  while (start + BLOCK <= most && isSameBlock(old, start, wanted, start)) start += BLOCK
  while (start < most && old[start] === wanted[start]) start++
  if (isInsidePair(wanted, start)) start--
  let end = 0
  while (end + BLOCK <= most - start && isSameBlock(old, old.length - end - BLOCK, wanted, wanted.length - end - BLOCK))
    end += BLOCK
  while (end < most - start && old.at(-1 - end) === wanted.at(-1 - end)) end++
  if (isInsidePair(wanted, wanted.length - end)) end--
  return { at: at + start, removed: old.length - start - end, inserted: wanted.slice(start, wanted.length - end) }
}

function isSameBlock(a: string, inA: number, b: string, inB: number): boolean {
  return a.slice(inA, inA + BLOCK) === b.slice(inB, inB + BLOCK)
}

export function isInsidePair(text: string, position: number): boolean {
  return (text.charCodeAt(position) & 0xfc00) === 0xdc00
}
