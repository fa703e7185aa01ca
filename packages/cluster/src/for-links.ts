import {
  type AttachmentId,
  type BlobStore,
  type Delta,
  FieldmeshError,
  pause,
  type Receipt,
  type Replica,
  type UpstreamHost,
} from '@fieldmesh/core'

/** What links must ask of the cluster. */
export interface Behind {
  readonly closing: AbortSignal
  catchUp(): Promise<void>
  keep(id: AttachmentId): Promise<void>
  download(id: AttachmentId): Promise<boolean>
}

/** After this the link closes and is dialled again, so that pushes for an absent cluster cannot pile up. */
const PATIENCE_MS = 60_000
const RETRY_MS = 500
/** Every device has its own of these to give, and must be able to read without waiting for that. */
const BOOKKEEPING = ['$fleet', '$layout']

/** While NATS is away a push waits, so its changes stay pending and the link goes on serving reads. */
export function replicaForLinks({ replica, environment }: UpstreamHost, behind: Behind): Replica {
  const turns = new WeakMap<object, Promise<unknown>>()
  const mergePatiently = async (deltas: readonly Delta[], from: object, endMs: number): Promise<Receipt[]> => {
    for (;;) {
      try {
        return await replica.merge(deltas, from)
      } catch (error) {
        if (!(error instanceof FieldmeshError) || error.code !== 'UNAVAILABLE') throw error
        if (deltas.every(({ collection }) => BOOKKEEPING.includes(collection))) return deltas.map(() => 'declined')
        if (performance.now() > endMs || behind.closing.aborted) throw error
        await pause(environment, RETRY_MS, behind.closing)
      }
    }
  }
  return overriding(replica, {
    refresh: () => behind.catchUp(),
    merge(deltas, from) {
      const endMs = performance.now() + PATIENCE_MS
      // One link's pushes take effect in order, and none after one that failed.
      const merged = Promise.resolve(turns.get(from)).then(() => mergePatiently(deltas, from, endMs))
      turns.set(from, merged)
      return merged
    },
  })
}

/** What the object store has is as good as here, and a device hears that its bytes are stored only once they are there. */
export function blobsForLinks({ blobs }: UpstreamHost, behind: Behind): BlobStore {
  const arriving = new Set<AttachmentId>()
  return overriding(blobs, {
    // A blob store takes one intake at a time for each id.
    has: async (id) => (await blobs.has(id)) || (!arriving.has(id) && behind.download(id)),
    promise: (id) => behind.keep(id).then(() => blobs.promise(id)),
    async receive(id, manifest) {
      await behind.download(id)
      arriving.add(id)
      const intake = await blobs.receive(id, manifest).catch((error) => {
        arriving.delete(id)
        throw error
      })
      return overriding(intake, {
        finish: () => intake.finish().then(() => behind.keep(id)),
        close: () => intake.close().finally(() => arriving.delete(id)),
      })
    },
  })
}

function overriding<T extends object>(inner: T, own: Partial<T>): T {
  return new Proxy(inner, {
    get(_, name) {
      const value = Reflect.get(own, name) ?? Reflect.get(inner, name)
      return typeof value === 'function' ? value.bind(inner) : value
    },
  })
}
