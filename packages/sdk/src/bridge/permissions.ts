import { FieldmeshError } from '@fieldmesh/core'

/** What a window may reach. Nothing is allowed that is not listed. */
export interface Permissions {
  /** Names of collections, or `'*'` for all. What it may write, it may read too. */
  read?: '*' | readonly string[]
  write?: '*' | readonly string[]
  /** Whether it may put attachments, and fetch those whose tokens it has. */
  attachments?: boolean
  /** Whether it may see who is present, and set this device's state. */
  presence?: boolean
}

/** What a bridge needs of a database beyond its public calls. */
export interface BridgeInternals {
  /** The other collections that a call on one can get to, by relations. */
  included(collection: string, include: unknown): string[]
  cascaded(collection: string): string[]
  /** A renamed collection has several names, and a permission covers it under each. */
  storedName(collection: string): string
  beforeClose(step: () => void): () => void
}

/** Where a database keeps its `BridgeInternals`. */
export const BRIDGE_INTERNALS: unique symbol = Symbol.for('fieldmesh.reach')

export type Right = 'any' | 'read' | 'write' | 'cascade' | 'transaction' | 'attachments' | 'presence' | 'owner'

export class Gatekeeper {
  readonly #permissions: Permissions | 'owner'
  readonly #internals: BridgeInternals

  constructor(permissions: Permissions | 'owner', internals: BridgeInternals) {
    this.#permissions = structuredClone(permissions)
    this.#internals = internals
  }

  allows(right: Right, collection = ''): boolean {
    const permissions = this.#permissions
    if (permissions === 'owner' || right === 'any') return true
    if (right === 'attachments' || right === 'presence') return permissions[right] === true
    if (right === 'transaction') return Boolean(permissions.write?.length)
    if (right === 'cascade') return this.#internals.cascaded(collection).every((name) => this.allows('write', name))
    const lists =
      right === 'read' ? [permissions.read, permissions.write] : right === 'write' ? [permissions.write] : []
    const { storedName } = this.#internals
    const isIt = (name: string): boolean => storedName(name) === storedName(collection)
    return lists.some((list) => list === '*' || (Array.isArray(list) && list.some(isIt)))
  }

  /** The options of `changes` or `follow`, limited to the collections that may be read. */
  readingChanges(options: { collections?: unknown } = {}): object {
    const permissions = this.#permissions
    if (Array.isArray(options?.collections)) for (const name of options.collections) this.check('read', String(name))
    if (permissions === 'owner' || options?.collections !== undefined) return options
    const { read = [], write = [] } = permissions
    return read === '*' || write === '*' ? options : { ...options, collections: [...read, ...write] }
  }

  /** `options` may bring in other collections with `include`. */
  check(right: Right | undefined, collection?: string, options?: unknown): void {
    if (!right || !this.allows(right, collection)) throw refusal(right, collection)
    const include = (options as { include?: unknown } | undefined)?.include
    if (right !== 'read' || collection === undefined || include === undefined) return
    for (const name of this.#internals.included(collection, include)) this.check('read', name)
  }
}

function refusal(right: Right | undefined, collection: string | undefined): FieldmeshError {
  const name = JSON.stringify(collection)
  const deeds = {
    read: `read ${name}`,
    write: `write ${name}`,
    cascade: `write ${name} and all that depends on it`,
    transaction: 'hold up writes with a transaction, since it may write nothing',
    attachments: 'use attachments',
    presence: 'use presence',
  }
  const message =
    right && right in deeds
      ? `This window may not ${deeds[right as keyof typeof deeds]}. List it in serve().`
      : 'A window cannot make that call.'
  return new FieldmeshError('UNAUTHORIZED', message)
}
