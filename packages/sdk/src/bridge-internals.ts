import type { CollectionNames } from '@fieldmesh/schema-guard'
import { includedCollections, parseIncludes, type Store } from '@fieldmesh/store'
import type { BridgeInternals } from './bridge/permissions.ts'

export function bridgeInternalsOf(
  store: Pick<Store, 'scope' | 'queries'>,
  { stored, shown }: CollectionNames,
): BridgeInternals {
  const graph = store.queries.relations
  return {
    beforeClose: (step) => store.scope.beforeClose(step),
    included: (collection, include) =>
      includedCollections(parseIncludes(graph, stored(collection), include)).map(shown),
    storedName: stored,

    cascaded(collection) {
      const reached = new Set([stored(collection)])
      for (const parent of reached) for (const { child } of graph.dependants(parent)) reached.add(child)
      return [...reached].map(shown)
    },
  }
}
