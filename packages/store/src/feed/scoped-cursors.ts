import { checksumOf, cursorLost } from '@fieldmesh/core'
import type { FeedSource } from './feed-calls.ts'

const SCOPE = /^[0-9a-z]{1,7}~/

/**
 * A reader of some collections passes over the changes of the others, so its cursor is no place in their feed. Each cursor
 * that such a reader is given begins with a checksum of the names, and is refused with any other names.
 */
export function withScopedCursors(source: FeedSource): FeedSource {
  return {
    now: () => source.now(),
    onChange: (listener) => source.onChange(listener),

    cursorsOf(changes, reached) {
      const scope = scopeIn(reached)
      return source.cursorsOf(changes, reached.slice(scope.length)).map((cursor) => scope + cursor)
    },

    async page(query, pace) {
      const scope = query.collections ? `${checksumOf(JSON.stringify([...query.collections].sort()))}~` : ''
      const given = scopeIn(query.after ?? '')
      if (given !== '' && given !== scope) throw cursorLost('was made while reading other collections')
      const page = await source.page({ ...query, after: query.after?.slice(given.length) }, pace)
      if (scope === '') return page
      const changes = page.changes.map((change) => ({ ...change, cursor: scope + change.cursor }))
      return { ...page, changes, cursor: scope + page.cursor }
    },
  }
}

function scopeIn(cursor: string): string {
  return SCOPE.exec(cursor)?.[0] ?? ''
}
