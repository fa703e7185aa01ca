import assert from 'node:assert/strict'
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { request as startRequest } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { deflateRawSync } from 'node:zlib'
import { ByteReader, makeBytes, sizeOfValue } from '@fieldmesh/core'
import { nodeCrypto, nodeEnvironment } from '@fieldmesh/platform-node'
import { startRelay } from '@fieldmesh/relay'
import { createMeshKey, defineCollection, fromJson, open } from 'fieldmesh'
import { Awareness, encodeAwarenessUpdate } from 'y-protocols/awareness'
import { Doc } from 'yjs'
import { Block, encodeBlocks } from '../../packages/platform-node/src/backup/backup-file.ts'
import { createInvite } from '../../packages/replication/src/access/keys.ts'
import { Cursors } from '../../packages/replication/src/presence/cursors.ts'
import { GOSSIP, OPEN_ROUND } from '../../packages/replication/src/protocol/messages.ts'
import { Calls } from '../../packages/replication/src/wire/calls.ts'
import { FrameType } from '../../packages/replication/src/wire/frames.ts'
import { Channel } from '../../packages/sdk/src/bridge/channel.ts'
import { framesOf, header, inMesh, nest, outcomeOf, range } from './probing.fixture.ts'
import { rowsOfTable } from './table.fixture.ts'

// Each probe is named as its row of docs/limits.md, and is given a size: the row's limit, and then one more.

/** Pads a value with a string to exactly this size. */
function sized(bytes, make, sizeOf = sizeOfValue) {
  let length = bytes
  for (let tries = 0; tries < 3; tries++) length += bytes - sizeOf(make('x'.repeat(length)))
  const value = make('x'.repeat(length))
  assert.equal(sizeOf(value), bytes)
  return value
}

/** What is accepted must also reach a peer. */
const stored = (document, collection = 'docs') =>
  inMesh(['a', 'b'], async (mesh, a, b) => {
    let warned
    a.on('warning', ({ code }) => {
      warned = code
    })
    await a.collection(collection).insert(document)
    await mesh.settle()
    assert.deepEqual(await b.collection(collection).find(), [document])
    return warned
  })

async function alone(use, options) {
  const db = await open({ path: ':memory:', ...options })
  await use(db.collection('docs')).finally(() => db.close())
}

/** A test mesh starts its devices wanting everything, under a key that it does not show. */
async function restart(subscriber, other, subscribe) {
  const options = { key: createMeshKey(), moveMesh: true }
  for (const db of [subscriber, other]) await db.sync.stop()
  await subscriber.sync.start({ ...options, subscribe })
  await other.sync.start(options)
}

const subscribed = (filters) =>
  inMesh(['a', 'b'], async (mesh, a, b) => {
    await b.collection('docs').insertMany([{ _id: 1, name: 'aa' }, { _id: 2 }])
    await restart(a, b, {})
    for (const filter of filters) a.sync.subscribe('docs', filter)
    await mesh.settle()
    assert.deepEqual(await a.collection('docs').find(), [{ _id: 1, name: 'aa' }])
  })

/** Time cannot be asked for exactly, so the pattern is one that takes none, or one that would take years. */
const pattern = (ms) => (ms <= 200 ? /^a+/ : /^(a+)+$/)
const ALMOST = `${'a'.repeat(80)}!`

const present = (state) =>
  inMesh(['a', 'b'], async (mesh, a, b) => {
    a.presence.set(state)
    await mesh.settle()
    await new Promise((resolve) => b.presence.observe(([peer]) => peer?.state && resolve()))
    assert.deepEqual(b.presence.peers()[0].state, state)
  })

function unanswered(bodies) {
  const calls = new Calls(framesOf([]), () => {})
  calls.handle(GOSSIP, () => new Promise(() => {}))
  for (const body of bodies) calls.receive({ type: FrameType.request, body: new ByteReader(body) })
}

/** Its arguments take this many bytes. */
function request(bytes) {
  const body = Buffer.alloc(bytes + 2)
  body.set(
    makeBytes((writer) => {
      for (const number of [0, GOSSIP.code, bytes - (bytes < 128 ? 1 : 4)]) writer.uint(number)
    }),
  )
  return body
}

const LIBRARY = {
  'a document': async (n) => void (await stored(sized(n, (pad) => ({ _id: 1, pad })))),
  'a document with no warning': (n) => stored(sized(n, (pad) => ({ _id: 1, pad }))),
  'nesting in a document': (n) => stored({ _id: 1, ...nest(n, (inner) => ({ inner }), 1) }),
  // The character that takes the most room in a key.
  'an id': (n) => stored({ _id: '\x01'.repeat(n) }),
  "a collection's name": (n) => stored({ _id: 1 }, 'x'.repeat(n)),
  'a schema version': (n) =>
    alone(async (docs) => assert.equal((await docs.get(await docs.insert({}))).schema_version, n), {
      collections: { docs: defineCollection({ version: n }) },
    }),
  'an attachment': (n) => stored({ _id: 1, scan: { $attachment: '0'.repeat(64), size: n, metadata: {} } }),
  async 'a stored document in a backup'(n) {
    for await (const _ of encodeBlocks([[Block.bytes, Buffer.alloc(n)]]));
  },

  'fields in an index': (n) =>
    alone((docs) => docs.createIndex(Object.fromEntries(range(n).map((at) => [`f${at}`, 1])))),
  'nesting in a filter': (n) => alone((docs) => docs.find(nest(n, (inner) => ({ $and: [inner] }), { a: 1 }))),
  'parts of a filter': (n) => alone((docs) => docs.find({ a: { $type: Array(n - 2).fill('number') } })),
  'nesting in `fromJson`': (n) => void fromJson(nest(n, (inner) => [inner], 1)),
  'a `$regex` on a headless device or a relay': (n) =>
    alone((docs) => docs.insert({ name: ALMOST }).then(() => docs.find({ name: pattern(n) })), { headless: true }),
  'unanswered calls of an Electron window'(n) {
    const channel = new Channel({ postMessage() {}, addEventListener() {}, start() {}, close() {} }, {})
    for (const _ of range(n)) channel.tell('hash')
    channel.closed.throwIfAborted()
  },

  'subscriptions of a device': (n) => subscribed(range(n).map((at) => ({ _id: 1 - at }))),
  'filters of those subscriptions': (n) =>
    subscribed([Object.fromEntries(sized(n, (pad) => [['name', { $in: ['aa', pad] }]]))]),
  "a `$regex` in a peer's subscription": (n) =>
    inMesh(['a', 'b'], async (mesh, a, b) => {
      await restart(a, b, { docs: { name: pattern(n) } })
      await mesh.settle()
      return new Promise((resolve, reject) => {
        a.on('change', () => resolve('ok'))
        b.on('warning', ({ error }) => reject(error))
        b.collection('docs').insert({ name: ALMOST })
      })
    }),
  'collections that a device syncs'(n) {
    const collections = range(n).map((at) => ({ collection: `c${at}`, count: 1, fingerprint: '' }))
    OPEN_ROUND.reply.read(new ByteReader(makeBytes((writer) => OPEN_ROUND.reply.write(writer, { collections }))))
  },
  "a device's name, as peers list it": (n) =>
    inMesh(['a', 'x'.repeat(n)], async (mesh, a) => {
      await mesh.settle()
      return a.sync.status().peers[0].name.length === n ? 'ok' : 'cut'
    }),
  'an invite'(n) {
    const seed = Buffer.alloc(32)
    const invite = (name) =>
      createInvite(nodeCrypto, nodeCrypto.signerOf(seed), seed, { name, read: '*', write: '*' }).key
    // Base64 spells three bytes in four characters, after a prefix of seven.
    const bytesIn = (characters) => Math.floor(((characters - 7) * 3) / 4)
    assert.ok(invite('x'.repeat(200 + bytesIn(n) - bytesIn(invite('x'.repeat(200)).length))).length >= n - 1)
  },
  'a presence state': (n) =>
    present(
      sized(
        n,
        (pad) => ({ pad }),
        (state) => JSON.stringify(state).length,
      ),
    ),
  'nesting in a presence state': (n) => present(nest(n, (inner) => ({ inner }), 1)),
  "an editor's awareness state"(n) {
    const [cursors, mesh, editor] = [new Cursors(assert.fail), new Awareness(new Doc()), new Awareness(new Doc())]
    const framed = (state) => editor.setLocalState(state) ?? encodeAwarenessUpdate(editor, [editor.clientID]).length
    sized(n, (pad) => ({ pad }), framed)
    cursors.joinMesh(mesh)
    cursors.share({ collection: 'docs', field: 'note' }, editor)
    return mesh.getStates().has(editor.clientID) ? 'ok' : 'local'
  },
  'links that an attachment crosses': (n) =>
    inMesh(range(n + 1).map(String), async (_, ...devices) => {
      for (const at of range(n)) await devices[at].sync.connect(devices[at + 1].sync.addresses()[0])
      const token = await devices[0].attachments.put(Buffer.from('photo'))
      // A fetch that cannot succeed has no other end.
      await devices[n].attachments.fetch(token, n > 16 ? { timeout: 500 } : {})
    }),
  'a message from a stranger': async (n) => void (await framesOf([header(1, n), Buffer.alloc(n)]).receive()),
  async 'a message from a member'(n) {
    const [plain, deflated] = [Buffer.alloc(n), deflateRawSync(Buffer.alloc(n), { level: 1 })]
    const outcomes = new Set()
    for (const [type, body] of [
      [1, plain],
      [0x81, deflated],
    ]) {
      const frames = framesOf([header(type, body.length), body])
      frames.admit(nodeEnvironment())
      outcomes.add(await outcomeOf(async () => assert.equal((await frames.receive()).body.remaining, n)))
    }
    return [...outcomes].join()
  },
  'unanswered requests from a peer': (n) => unanswered(Array(n).fill(request(1))),
  'bytes of those requests': (n) => unanswered([...Array(4).fill(request(2 ** 25)), request(n - 2 ** 27)]),
}

const DOCS = '/v1/collections/docs/docs'

const HTTP = {
  'a body': (n, { ask }) => ask(DOCS, '{}'.padEnd(n)),
  'documents in a page': (n, { ask }) => ask(`${DOCS}?limit=${n}`),
  async "a page's size"(n, { db, request }) {
    const docs = db.collection(`page${n}`)
    // What a document takes in the store is a few bytes more than its string.
    const bytes = Math.floor(2 ** 24 / 5) + (n > 2 ** 24 ? 1 : -200)
    for (const _ of range(5)) await docs.insert({ pad: 'x'.repeat(bytes) })
    const { _links } = await (await request(`/v1/collections/page${n}/docs?fields=_id`)).json()
    return _links.next ? 'next' : 'ok'
  },
  '`offset`': (n, { ask }) => ask(`${DOCS}?offset=${n}`),
  'operations in a bulk write': (n, { ask }) =>
    ask('/v1/collections/bulk/bulk', JSON.stringify({ operations: Array(n).fill({ insert: {} }) })),
  async 'requests from one address'(n, { ask }) {
    for (const _ of range(n - 1)) assert.equal(await ask('/v1'), 'ok')
    return ask('/v1')
  },
  async 'open feeds'(n, { request, feeds }) {
    while (feeds.length < n) feeds.push(await request('/v1/changes'))
    return feeds.every(({ ok }) => ok) ? 'ok' : feeds.at(-1).status
  },
  // The length is only declared: an upload is allowed if the relay begins to store it.
  async 'an uploaded attachment'(n, { dir, url, authorization }) {
    const folder = join(dir, 'attachments', 'draft')
    const drafts = () => (existsSync(folder) ? readdirSync(folder) : [])
    while (drafts().length > 0) await setTimeout(10)
    let status
    const headers = { authorization, 'content-length': n }
    const upload = startRequest(`${url}/v1/attachments`, { method: 'POST', headers }, ({ statusCode }) => {
      status = statusCode
    })
    upload.on('error', () => {}).write(Buffer.alloc(1_000_000))
    while (!status && drafts().length === 0) await setTimeout(10)
    upload.destroy()
    return status ?? 'ok'
  },
}

async function withRelay(use) {
  const dir = mkdtempSync(join(tmpdir(), 'fieldmesh-'))
  const [listen, http] = [['/ip4/127.0.0.1/tcp/0'], { host: '127.0.0.1', port: 0 }]
  const relay = await startRelay({ dir, listen, http, lan: false, logLevel: 'silent' })
  const authorization = `Bearer ${readFileSync(join(dir, 'token'), 'utf8').trim()}`
  const request = (path, body) =>
    fetch(relay.http + path, {
      method: body ? 'POST' : 'GET',
      body,
      headers: { authorization, ...(body && { 'content-type': 'application/json' }) },
    })
  const ask = async (path, body) => {
    const response = await request(path, body)
    await response.arrayBuffer()
    return response.ok ? 'ok' : response.status
  }
  await use({ db: relay.db, dir, url: relay.http, authorization, request, ask, feeds: [] })
  await relay.stop()
  rmSync(dir, { recursive: true })
}

/** For each row that has a probe, what happens at its limit and at one more. */
export async function report() {
  const outcomes = {}
  const limits = new Map(rowsOfTable().map(({ what, limit }) => [what, limit]))
  const both = async (what, probe) => {
    const limit = limits.get(what)
    outcomes[what] = [await outcomeOf(() => probe(limit)), await outcomeOf(() => probe(limit + 1))]
  }
  for (const [what, probe] of Object.entries(LIBRARY)) await both(what, probe)
  await withRelay(async (relay) => {
    for (const [what, probe] of Object.entries(HTTP)) {
      await both(what, (n) => {
        // Each probe has one second to itself, however slow the machine is.
        const nowMs = Date.now() + 2000
        Date.now = () => nowMs
        return probe(n, relay)
      })
    }
  })
  return outcomes
}
