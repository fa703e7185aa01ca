import type { Id } from 'fieldmesh'
import { spellId } from './ids.ts'

export interface Link {
  readonly href: string
  /** By default GET. */
  readonly method?: string
}

/** The addresses within one collection. All text in them is percent-encoded, so they are safe in a header too. */
export class Links {
  readonly #base: string
  readonly #version: string | undefined

  /** A version that was named in the address stays in those that follow from it. */
  constructor(collection: string, version?: string) {
    this.#base = `/v1/collections/${encodeURIComponent(collection)}`
    this.#version = version
  }

  self(): Link {
    return { href: this.#base }
  }

  policy(): Link {
    return { href: `${this.#base}/policy` }
  }

  quarantine(): Link {
    return { href: `${this.#base}/quarantine` }
  }

  docs(query: Record<string, unknown> = {}): Link {
    return this.#link('/docs', query)
  }

  document(id: Id, method?: string, query = {}): Link {
    return this.#link(`/docs/${spellId(id)}`, query, method)
  }

  provenance(id: Id): Link {
    return this.#link(`/docs/${spellId(id)}/provenance`, {})
  }

  history(id: Id): Link {
    return this.#link(`/docs/${spellId(id)}/history`, {})
  }

  action(id: Id, action: 'restore' | 'release'): Link {
    return this.#link(`/docs/${spellId(id)}/${action}`, {}, 'POST')
  }

  #link(path: string, query: Record<string, unknown>, method?: string): Link {
    const given = Object.entries({ ...query, schema_version: this.#version }).filter(([, value]) => value !== undefined)
    const search = new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)])).toString()
    return { href: this.#base + path + (search && `?${search}`), ...(method && { method }) }
  }
}
