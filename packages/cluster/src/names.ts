import { createHash } from 'node:crypto'

/** Where one mesh keeps its things in NATS. Users' text is never part of a name or a subject. */
export class Names {
  readonly #mesh: string

  constructor(meshId: string) {
    this.#mesh = shortHash(meshId)
  }

  get prefix(): string {
    return `fieldmesh.${this.#mesh}`
  }

  get bucket(): string {
    return `fieldmesh-${this.#mesh}`
  }

  stream(collection: string): string {
    return `${this.bucket}-${tokenOf(collection)}`
  }

  subject(collection: string): string {
    return `${this.prefix}.changes.${tokenOf(collection)}`
  }
}

/** Only in lower case, since a stream is a directory, and some file systems ignore case. */
function tokenOf(collection: string): string {
  return /^[a-z0-9][a-z0-9_-]{0,47}$/.test(collection) ? collection : `_${shortHash(collection)}`
}

export function shortHash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16)
}
