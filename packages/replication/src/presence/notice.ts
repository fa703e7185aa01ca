import {
  describe,
  FieldmeshError,
  formatBytes,
  isNestedBeyond,
  isPlainObject,
  MAX_DEPTH,
  messageOf,
  utf8Length,
} from '@fieldmesh/core'

/** A device that is in the mesh now, directly or through others. */
export interface PresentPeer {
  id: string
  name: string
  /** What its app has set. */
  state: Record<string, unknown> | undefined
  /** The ids of the devices that it has links to. All of these together are the graph of the mesh. */
  links: string[]
}

/** What each device says about itself. */
export interface Notice extends PresentPeer {
  /** Its identity for this run, and those of the relays that will take a call for it. */
  run: string
  relays: string[]
  isRelay: boolean
  /** 0 unless it has a prefetch rule. It rises with each new rule, so that devices offer their attachments again. */
  keeps: number
}

const MAX_STATE_BYTES = 4000

export function checkState(state: unknown): Record<string, unknown> | undefined {
  if (state === undefined || state === null) return undefined
  if (!isPlainObject(state))
    throw new FieldmeshError('INVALID_VALUE', `A presence state is a plain object, not ${describe(state)}.`)
  const json = stringify(state)
  const copy = JSON.parse(json)
  if (utf8Length(json) <= MAX_STATE_BYTES && !isNestedBeyond(copy, MAX_DEPTH)) return copy
  throw new FieldmeshError(
    'TOO_LARGE',
    `A presence state can take ${formatBytes(MAX_STATE_BYTES)} as JSON, and ${MAX_DEPTH} levels. Keep more in a document.`,
  )
}

function stringify(state: object): string {
  try {
    return JSON.stringify(state)
  } catch (cause) {
    throw new FieldmeshError('INVALID_VALUE', `A presence state must be JSON: ${messageOf(cause)}`, { cause })
  }
}

/** `undefined` if what a peer published is not a notice. */
export function toNotice(published: unknown): Notice | undefined {
  if (!isPlainObject(published)) return undefined
  const { id, name, state, links, run, relays, isRelay, keeps } = published
  const texts = (list: unknown): string[] =>
    Array.isArray(list) ? list.filter((item) => typeof item === 'string') : []
  if (typeof id !== 'string' || typeof name !== 'string' || typeof run !== 'string') return undefined
  return {
    id,
    name,
    run,
    state: isPlainObject(state) ? state : undefined,
    links: texts(links),
    relays: texts(relays),
    isRelay: isRelay === true,
    keeps: typeof keeps === 'number' ? keeps : 0,
  }
}
