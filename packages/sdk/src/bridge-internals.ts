import { includedCollections, parseIncludes, type Store } from '@fieldmesh/store'
import type { BridgeInternals } from './bridge/permissions.ts'

export function bridgeInternalsOf(store: Store): BridgeInternals {
  const graph = store.queries.relations
  return {
    beforeClose: (step) => store.scope.beforeClose(step),
    included: (collection, include) => includedCollections(parseIncludes(graph, collection, include)),

    cascaded(collection) {
      const reached = new Set([collection])
      for (const parent of reached) for (const { child } of graph.dependants(parent)) reached.add(child)
      return [...reached]
    },
  }
}
