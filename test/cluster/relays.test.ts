import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { Objm } from '@nats-io/obj'
import { createMeshKey } from 'fieldmesh'
import { expect, onTestFinished, test } from 'vitest'
import { CARS, problem } from '../relay/relay.fixture.ts'
import { expectAgreement, failure, key, scratchDirectory } from '../support/databases.fixture.ts'
import { streamOf, withNats } from './nats.fixture.ts'

test('writes to one document through two relays both survive, however large it is', async (context) => {
  const { relay } = await withNats(context)
  const [first, second] = await Promise.all([relay(), relay()])
  const scan = randomBytes(1_500_000).toString('hex')
  await first.ask(CARS, { json: { _id: 'van', n: 0, scan } })
  const patch = ({ ask }, field) =>
    ask(`${CARS}/van`, { method: 'PATCH', json: { $inc: { n: 1 }, $set: { [field]: true } } })
  await Promise.all([patch(first, 'a'), patch(second, 'b')])
  for (const { ask } of [first, second, await relay()])
    expect((await ask(`${CARS}/van`)).body.doc).toEqual({ _id: 'van', n: 2, a: true, b: true, scan })
})

test('a new relay is ready only once it has everything, and a device that moves to it sends only its difference', async (context) => {
  const { relay } = await withNats(context)
  const first = await relay()
  const van = await first.device()
  await van
    .collection('Cars & Vans.*')
    .insertMany(Array.from({ length: 5000 }, (_, _id) => ({ _id, noise: randomBytes(100) })))
  await van.sync.settled()
  await van.sync.stop()
  await first.stop()
  const second = await relay()
  await expectAgreement(van, second.db)
  await van.collection('Cars & Vans.*').update(7, { $set: { seen: true } })
  await van.sync.start({ key, peers: second.addresses })
  await van.sync.settled()
  const [{ bytesSent, bytesReceived }] = van.sync.status().peers
  expect(bytesSent + bytesReceived).toBeLessThan(10_000)
  await expectAgreement(van, second.db)
})

test('while NATS is away, reads go on and changes stay pending; then all resumes', async (context) => {
  const { nats, relay } = await withNats(context)
  const { ask, device, db } = await relay()
  await ask(CARS, { json: { _id: 'before' } })
  const van = await device()
  await nats.stop('SIGTERM')
  await expect
    .poll(() => ask('/health'))
    .toMatchObject({ status: 503, body: { status: 'degraded', reason: expect.stringContaining('NATS') } })
  await van.collection('cars').insert({ _id: 'during' })
  expect(await ask(CARS, { json: { _id: 'refused' } })).toMatchObject(problem(503, 'UNAVAILABLE'))
  const newcomer = await device()
  expect(await newcomer.collection('cars').get('before')).toBeDefined()
  await newcomer.close()
  expect((await ask(`${CARS}/before`)).status).toBe(200)
  await expect(van.sync.settled({ timeout: 500 })).rejects.toMatchObject(failure('TIMEOUT'))
  expect(van.sync.status().pending).toBe(1)
  await nats.start()
  await expect.poll(() => van.sync.status().pending).toBe(0)
  expect(await db.collection('cars').find()).toEqual([{ _id: 'before' }, { _id: 'during' }])
  await expect.poll(async () => (await ask('/health')).status).toBe(200)
})

test('a stream follows the data and not the edits, and a purge erases there', async (context) => {
  const { nats, relay } = await withNats(context)
  const [{ db, cluster }, other] = await Promise.all([relay(), relay()])
  const { streams, messages } = await nats.client()
  const name = streamOf(cluster.prefix, 'cars')
  const cars = db.collection('cars')
  await cars.insertMany([{ _id: 'busy' }, { _id: 'private', note: 'secret words' }])
  const hasSecret = async () =>
    (await messages(name))
      .flatMap(({ changes }) => changes)
      .some(({ cells }) => Buffer.from(cells, 'base64').includes('secret words'))
  for (let n = 0; n < 200; n++) await cars.update('busy', { $inc: { n: 1 }, $set: { noise: randomBytes(20_000) } })
  await expect.poll(async () => (await streams.info(name)).state.bytes).toBeLessThan(400_000)
  expect(await hasSecret()).toBe(true)
  await cars.purge('private')
  await expect.poll(hasSecret).toBe(false)
  const rebuilt = await relay()
  expect(await rebuilt.db.collection('cars').find({}, { fields: ['n'] })).toEqual([{ _id: 'busy', n: 200 }])
  await expectAgreement(db, other.db, rebuilt.db)
})

test('a relay gives NATS what it stored alone, and again if NATS loses its disk', async (context) => {
  const { nats, relay } = await withNats(context)
  const dir = scratchDirectory()
  for (const [_id, options] of [
    ['clustered', {}],
    ['alone', { nats: undefined }],
  ]) {
    const { ask, stop } = await relay({ dir, ...options })
    await ask(CARS, { json: { _id } })
    await stop()
  }
  const { db, ask } = await relay({ dir })
  const second = await relay()
  await expectAgreement(db, second.db)
  await second.stop()
  await nats.stop('SIGKILL')
  rmSync(join(nats.directory, 'n0'), { recursive: true })
  await nats.start()
  await expect.poll(async () => (await ask(CARS, { json: { _id: 'after' } })).status).toBeOneOf([201, 409])
  const third = await relay()
  await expect.poll(() => third.db.collection('cars').count()).toBe(3)
})

test('an attachment outlives its device and its relay, and goes once nothing refers to it', async (context) => {
  const { nats, relay } = await withNats(context)
  const first = await relay()
  const van = await first.device()
  const bytes = randomBytes(3_000_000)
  const photo = await van.attachments.put(bytes)
  await van.collection('cars').insert({ _id: 'van', photo })
  const empty = (await first.ask('/v1/attachments', { method: 'POST', body: '' })).body
  const objects = await new Objm((await nats.client()).js).open(first.cluster.prefix.replace('.', '-'))
  const stored = async () => (await objects.list()).map(({ name }) => name)
  await expect.poll(stored).toContain(photo.$attachment)
  await Promise.all([van.close(), first.stop()])
  const second = await relay({ maxAttachment: 0 })
  expect(bytes.equals(await (await (await second.device()).attachments.fetch(photo)).bytes())).toBe(true)
  expect(await second.ask(empty._links.self)).toMatchObject({ status: 200, body: Buffer.alloc(0) })
  await second.cluster.collectAttachments(0)
  expect(await stored()).toEqual([photo.$attachment])
})

test('policy, revocations, the fleet and presence reach every relay, and no other mesh', async (context) => {
  const { relay } = await withNats(context)
  const [first, second, stranger] = await Promise.all([relay(), relay(), relay({ meshKey: createMeshKey() })])
  const invite = await first.db.access.invite({ name: 'tablet' })
  const tablet = await second.device({ name: 'tablet' }, { key: invite.key })
  tablet.presence.set({ at: 'gate' })
  await first.ask(CARS, { json: {} })
  await first.db.schema.setPolicy('cars', { minimum: 2 })
  await expect.poll(() => tablet.schema.policy('cars')).toEqual({ minimum: 2 })
  await expect
    .poll(() => first.db.presence.peers())
    .toContainEqual(expect.objectContaining({ name: 'tablet', state: { at: 'gate' } }))
  await expect.poll(async () => (await first.db.schema.fleet()).map(({ name }) => name)).toContain('tablet')
  await first.db.access.revoke(invite.id)
  await expect.poll(() => tablet.sync.status().state).toBe('offline')
  expect([(await stranger.ask(CARS)).body.docs, stranger.db.presence.peers()]).toEqual([[], []])
})

test('a device gets each collection from the relay that serves it', async (context) => {
  const { relay } = await withNats(context)
  const [all, cars, jobs] = await Promise.all([
    relay(),
    relay({ collections: ['cars'] }),
    relay({ collections: ['jobs'] }),
  ])
  for (const name of ['cars', 'jobs', 'other']) await all.db.collection(name).insert({})
  const van = await cars.device()
  await van.collection('jobs').insert({})
  await van.sync.settled()
  expect(van.sync.status().pending).toBe(1)
  await van.sync.connect(jobs.addresses[0])
  await van.sync.settled()
  expect([await van.collections(), van.sync.status().pending]).toEqual([
    [
      { name: 'cars', count: 1 },
      { name: 'jobs', count: 2 },
    ],
    0,
  ])
  expect(await cars.db.collections()).toEqual([{ name: 'cars', count: 1 }])
})

test('a back end that was away gets each change as JSON, and a stray message harms no relay', async (context) => {
  const { nats, relay } = await withNats(context)
  const { db, cluster, ask } = await relay()
  const { consumers, js } = await nats.client()
  const name = streamOf(cluster.prefix, 'cars')
  await db.collection('cars').insert({ _id: { site: 1 } })
  await consumers.add(name, { durable_name: 'billing', ack_policy: 'explicit' })
  const message = await (await js.consumers.get(name, 'billing')).next()
  expect([message.subject, message.json()]).toMatchObject([
    `${cluster.prefix}.changes.cars`,
    { collection: 'cars', changes: [{ id: { site: 1 }, type: 'write' }] },
  ])
  for (const stray of ['not json', '{"changes":[{"id":{"site":1},"cells":"/w=="}]}'])
    await js.publish(message.subject, stray)
  await ask(CARS, { json: { _id: 'later' } })
  expect(await (await relay()).db.collection('cars').count()).toBe(2)
})

test('it uses a password and mutual TLS, and while those are wrong it waits and says why', async (context) => {
  const [certFile, keyFile] = ['cert.pem', 'key.pem'].map((name) => join(scratchDirectory(), name))
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1']
  execFileSync(
    'openssl',
    ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-out', certFile, '-keyout', keyFile, ...subject],
    { stdio: 'ignore' },
  )
  const { nats, relay } = await withNats(context, [
    '--user',
    'relay',
    '--pass',
    'right',
    '--tlsverify',
    '--tlscacert',
    certFile,
    '--tlscert',
    certFile,
    '--tlskey',
    keyFile,
  ])
  const right = { servers: nats.urls, user: 'relay', password: 'right', caFile: certFile, certFile, keyFile }
  const { ask, http, stop } = await relay({ nats: right })
  expect((await ask(CARS, { json: {} })).status).toBe(201)
  await stop()
  for (const [wrong, words] of [
    [{ password: 'wrong' }, /authorization/i],
    [{ caFile: undefined }, /certificate/],
  ]) {
    const giveUp = new AbortController()
    onTestFinished(() => giveUp.abort())
    const address = { host: '127.0.0.1', port: Number(new URL(http).port) }
    const starting = expect(
      relay({ nats: { ...right, ...wrong }, http: address, signal: giveUp.signal }),
    ).rejects.toMatchObject(failure('CLOSED'))
    await expect.poll(async () => (await (await fetch(`${http}/health`)).json()).reason).toMatch(words)
    giveUp.abort()
    await starting
  }
})

test('when NATS goes back to an earlier state and grows again, no relay misses a write', async (context) => {
  const { nats, relay } = await withNats(context)
  const [first, second] = await Promise.all([relay(), relay()])
  const [disk, copy] = [join(nats.directory, 'n0'), scratchDirectory()]
  const write = ({ ask }, _id) =>
    expect.poll(async () => (await ask(CARS, { json: { _id } })).status).toBeOneOf([201, 409])
  await write(first, 'kept')
  await nats.stop('SIGTERM')
  cpSync(disk, copy, { recursive: true })
  await nats.start()
  await first.stop()
  await write(second, 'lost')
  await second.cluster.catchUp()
  await second.stop()
  await nats.stop('SIGTERM')
  rmSync(disk, { recursive: true })
  cpSync(copy, disk, { recursive: true })
  await nats.start()
  const third = await relay()
  for (const id of ['new', 'newer']) await write(third, id)
  const back = await relay({ dir: second.dir })
  await expect.poll(() => Promise.all([back, third].map(({ db }) => db.collection('cars').count()))).toEqual([4, 4])
})

test('a stream that someone empties is filled again', async (context) => {
  const { nats, relay } = await withNats(context)
  const { db, cluster } = await relay()
  await db.collection('cars').insert({})
  await (await nats.client()).streams.purge(streamOf(cluster.prefix, 'cars'))
  const other = await relay()
  await expect.poll(() => other.db.collection('cars').count()).toBe(1)
})

test('a stream that is full, or is from a later release, shows in /health and stops no other', async (context) => {
  const { nats, relay } = await withNats(context)
  const { db, cluster, ask } = await relay()
  const { streams, js } = await nats.client()
  await db.collection('cars').insert({})
  await streams.update(streamOf(cluster.prefix, 'cars'), { max_msgs: 1, discard: 'new' })
  expect(await ask(CARS, { json: {} })).toMatchObject(problem(503, 'UNAVAILABLE'))
  expect((await ask('/health')).body.reason).toContain('maximum messages')
  await db.collection('jobs').insert({})
  await streams.update(streamOf(cluster.prefix, 'cars'), { max_msgs: -1 })
  await db.collection('cars').insert({})
  await js.publish(`${cluster.prefix}.changes.jobs`, '{"format": 2}')
  await expect.poll(async () => (await ask('/health')).body.reason ?? '').toContain('Upgrade this relay')
})

test("a purge takes its document's attachment out of NATS, and a collection any stray chunks", async (context) => {
  const { nats, relay } = await withNats(context)
  const { db, cluster } = await relay()
  const { streams, js } = await nats.client()
  const bucket = cluster.prefix.replace('.', '-')
  const bytes = async () => (await streams.info(`OBJ_${bucket}`)).state.bytes
  await db.collection('cars').insert({ _id: 'van', photo: await db.attachments.put(randomBytes(500_000)) })
  await js.publish(`$O.${bucket}.C.stray`, randomBytes(100_000))
  await db.collection('cars').purge('van')
  await expect.poll(bytes).toBeLessThan(200_000)
  await cluster.collectAttachments(0)
  expect(await bytes()).toBeLessThan(10_000)
})

test('a relay is not narrowed while it holds other collections', async (context) => {
  const { relay } = await withNats(context)
  const { db, dir, stop } = await relay()
  await db.collection('cars').insert({})
  await stop()
  await expect(relay({ dir, collections: ['jobs'] })).rejects.toMatchObject(
    failure('INVALID_OPTION', 'empty directory'),
  )
})
