import type { PresentPeer, SyncStatus } from '@fieldmesh/replication'
import type { SchemaStatus } from '@fieldmesh/schema-guard'
import { useEffect } from 'react'
import { useDatabase } from './provider.ts'
import { reuse, stableKey } from './stable-key.ts'
import { type Source, useSource } from './use-source.ts'

/** Bytes, pending changes and the end of an upgrade have no event. Reading a status is cheap, and crosses no port. */
const LOOK_EVERY_MS = 250

/** `db.sync.status()`, which renders again only when it has changed. */
export function useSyncStatus(): SyncStatus {
  return useSource('sync', (db) => watched(() => db.sync.status()))
}

/** `db.schema.status()`, for an upgrade screen. */
export function useSchemaStatus(): SchemaStatus {
  return useSource('schema', (db) => watched(() => db.schema.status()))
}

/** The other devices in the mesh now. With a state, that is what they see of this one while the component is mounted. */
export function usePresence(state?: object | null): PresentPeer[] {
  const db = useDatabase()
  const spelt = stableKey(state)
  const isShared = state !== undefined
  // An equal state is not sent again.
  useEffect(() => void (isShared && db.presence.set(state)), [db, spelt])
  useEffect(() => (isShared ? () => db.presence.set(null) : undefined), [db, isShared])
  return useSource<PresentPeer[]>('presence', () => {
    let peers = db.presence.peers()
    return {
      first: peers,
      follow(show, signal) {
        const stop = db.presence.observe((next) => {
          if (stableKey(next) !== stableKey(peers)) peers = reuse(peers, next)
          show(peers)
        })
        signal.addEventListener('abort', stop)
      },
    }
  })
}

function watched<State>(read: () => State): Source<State> {
  let state = read()
  return {
    first: state,
    follow(show, signal) {
      const timer = setInterval(() => {
        const next = read()
        if (stableKey(next) !== stableKey(state)) state = next
        show(state)
      }, LOOK_EVERY_MS)
      signal.addEventListener('abort', () => clearInterval(timer))
    },
  }
}
