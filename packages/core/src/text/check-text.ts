import * as Y from 'yjs'
import { malformed } from '../errors.ts'
import { MAX_DEPTH } from '../limits.ts'
import { isNestedBeyond } from '../values/nesting.ts'
import { asMalformed, load } from './plain-text.ts'
import { hashSpans } from './text-snapshot.ts'

const TEXT_CONTENT = [Y.ContentString, Y.ContentDeleted, Y.ContentFormat, Y.ContentEmbed]
/** Yjs adds and multiplies clocks as floats, and loses its place among characters once they are inexact. */
const MAX_CLOCK = 2 ** 48

/** Throws `MALFORMED` unless the update is of one `Y.Text` and nothing else. */
export function checkTextUpdate(update: Uint8Array): void {
  const { structs } = asMalformed(() => Y.decodeUpdate(update))
  for (const [at, struct] of structs.entries()) {
    if (!follows(structs[at - 1], struct)) throw malformed('the characters of a text are out of order')
    if (struct instanceof Y.Skip) continue
    if (!(struct instanceof Y.Item && isOfText(struct))) throw malformed('a text holds something that is not text')
  }
  asMalformed(() => hashSpans([update]))
  load([update])
}

/** Yjs reads an update in any order, but merges it as if it were in this one, and would then drop characters. */
function follows(previous: Y.AbstractStruct | undefined, { id, length }: Y.AbstractStruct): boolean {
  if (!Number.isSafeInteger(id.client) || !(id.clock + length <= MAX_CLOCK)) return false
  if (previous?.id.client !== id.client) return !previous || previous.id.client > id.client
  return previous.id.clock + previous.length === id.clock
}

function isOfText({ id, origin, rightOrigin, parent, parentSub, content, length }: Y.Item): boolean {
  const isEarlier = (other: Y.ID | null): boolean => other?.client !== id.client || other.clock < id.clock
  return (
    TEXT_CONTENT.some((kind) => content instanceof kind) &&
    !isNestedBeyond(
      content instanceof Y.ContentFormat ? content.value : (content as Y.ContentEmbed).embed,
      MAX_DEPTH,
    ) &&
    length > 0 &&
    (parent === null || (parent as unknown) === '') &&
    parentSub === null &&
    isEarlier(origin) &&
    isEarlier(rightOrigin)
  )
}
