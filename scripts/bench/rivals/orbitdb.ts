// OrbitDB's documents on Helia's core and bitswap. The `helia` package is not used, since its defaults reach public
// hosts: this node has loopback TCP, and no bootstrap list, discovery, DHT, router or gateway.
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { polyfillWithResolvers } from '../../../packages/platform-node/src/libp2p/with-resolvers.ts'
import { type Doc, loopback, portOf, type Store } from '../compare/adapter.ts'
import { plainQuery, valueAt } from '../compare/plain-query.ts'
import { importRival } from './import-rival.ts'

interface Documents {
  put(doc: Doc): Promise<unknown>
  get(id: string): Promise<{ value: Doc } | undefined>
  all(): Promise<{ value: Doc }[]>
  query(matches: (doc: Doc) => boolean): Promise<Doc[]>
  readonly log: { heads(): Promise<{ hash: string }[]> }
  readonly events: { on(event: string, listener: (value: unknown) => void): void }
}

interface Service {
  start(): Promise<void>
  stop(): Promise<void>
}

interface Bitswap extends Service {
  notify(...args: unknown[]): Promise<void>
  want(...args: unknown[]): Promise<Uint8Array>
}

type Factory<Made = unknown> = (options?: unknown) => Made

async function exported<Value = Factory>(module: string, name: string): Promise<Value> {
  return (await importRival<Record<string, Value>>(module))[name] as Value
}

polyfillWithResolvers()
const gossipsub = await exported('@chainsafe/libp2p-gossipsub', 'gossipsub')
const noise = await exported('@chainsafe/libp2p-noise', 'noise')
const yamux = await exported('@chainsafe/libp2p-yamux', 'yamux')
const identify = await exported('@libp2p/identify', 'identify')
const tcp = await exported('@libp2p/tcp', 'tcp')
const multiaddr = await exported('@multiformats/multiaddr', 'multiaddr')
const accessController = await exported('@orbitdb/core', 'IPFSAccessController')
const createBitswap = await exported<Factory<Bitswap>>('@helia/bitswap', 'createBitswap')
const Helia = await exported<new (options: object) => Service>('@helia/utils', 'Helia')
const MemoryDatastore = await exported<new () => object>('datastore-core', 'MemoryDatastore')
const Blockstore = await exported<new (path: string) => { close(): Promise<void> }>(
  'blockstore-level',
  'LevelBlockstore',
)
const createLibp2p = await exported<
  Factory<Promise<{ getMultiaddrs(): unknown[]; dial(address: unknown): Promise<unknown> }>>
>('libp2p', 'createLibp2p')
const createOrbitDB = await exported<
  Factory<Promise<{ open(name: string, options: object): Promise<Documents>; stop(): Promise<void> }>>
>('@orbitdb/core', 'createOrbitDB')

export async function open(directory: string): Promise<Store> {
  const libp2p = await createLibp2p({
    addresses: { listen: [loopback(0)] },
    transports: [tcp()],
    connectionEncrypters: [noise()],
    streamMuxers: [yamux()],
    connectionGater: { denyDialMultiaddr: (address: unknown) => !String(address).startsWith('/ip4/127.0.0.1/') },
    services: { identify: identify(), pubsub: gossipsub({ allowPublishToZeroTopicPeers: true }) },
  })
  const blockstore = new Blockstore(join(directory, 'blocks'))
  const ipfs = new Helia({ libp2p, blockstore, datastore: new MemoryDatastore(), blockBrokers: [broker], routers: [] })
  await ipfs.start()
  const orbit = await createOrbitDB({ ipfs, id: 'user', directory: join(directory, 'orbit') })
  const db = await orbit.open('docs', { type: 'documents', AccessController: accessController({ write: ['*'] }) })
  // It reports a peer's leaving as an error. A real one shows as a wrong result, or at the time limit.
  db.events.on('error', () => {})
  const get = async (id: string): Promise<Doc | undefined> => (await db.get(id))?.value
  const heads = async (): Promise<string> => String((await db.log.heads()).map(({ hash }) => hash).sort())
  return {
    async insert(batch) {
      // It has no call for a batch.
      for (const doc of batch) await db.put(doc)
    },
    get,
    set: async (_id, field, value) => db.put({ ...(await get(_id)), _id, [field]: value }),
    async scan(visit) {
      for (const { value } of await db.all()) visit(value)
    },
    query: async (query) =>
      plainQuery(await db.query((doc) => valueAt(doc, query.field) === query.equals), query, valueAt),
    network: async () => ({
      serve: async () => ({ port: portOf(libp2p.getMultiaddrs()[0]), note: await heads() }),
      async sync({ port, note }) {
        // Heads that were equal all along say nothing until the peer has been heard from.
        const joined = new Promise((resolve) => db.events.on('join', resolve))
        await libp2p.dial(multiaddr(loopback(port)))
        await joined
        while ((await heads()) !== note) await setTimeout(5)
      },
    }),
    async close() {
      await orbit.stop()
      await ipfs.stop()
      await blockstore.close()
    },
  }
}

function broker(components: unknown): object {
  const bitswap = createBitswap(components)
  return {
    start: () => bitswap.start(),
    stop: () => bitswap.stop(),
    announce: (...args: unknown[]) => bitswap.notify(...args),
    retrieve: (...args: unknown[]) => bitswap.want(...args),
  }
}
