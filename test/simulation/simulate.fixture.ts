// biome-ignore assist/source/organizeImports: virtual time must be in place before a library keeps the real clock
import { VirtualTime } from './virtual-time.fixture.ts'
import assert from 'node:assert/strict'
import { MESH_KEY_PREFIX, encodeKey } from '../../packages/replication/src/access/keys.ts'
import { LATEST_VERSION, SITES } from './apps.fixture.ts'
import { checkDeliveries, checkDerived, checkDocuments, checkEviction, checkTrafficStops } from './checks.fixture.ts'
import { Device } from './device.fixture.ts'
import { EVENT_WEIGHTS, EVENTS } from './events.fixture.ts'
import { addGuests, checkAuditor, checkFreshSubscriber, checkSensor, GUEST_EVENTS } from './guests.fixture.ts'
import { Model } from './model.fixture.ts'
import { NESTED_GROUPS } from './nested-writes.fixture.ts'
import { Network } from './network.fixture.ts'
import { checkHandOvers, checkPhotos } from './photos.fixture.ts'
import { Random } from './random.fixture.ts'
import { crossWeakLink } from './weak-link.fixture.ts'
import { Call, WRITE_WEIGHTS } from './writes.fixture.ts'

/** Time to redial and reconcile, and less than that between two rounds, which would hide a fault of the first. */
const HEALING_MS = 20_000

/** Runs one seed. Resolves with a hash of all that was sent, or throws what went wrong. */
export async function simulate(seed, log) {
  const time = new VirtualTime()
  VirtualTime.current = time
  const random = new Random(seed)
  const failures = []
  let isOver = false
  const world = {
    ...{ time, random, plan: planOf(random), model: new Model(time), devices: [], purgeable: [], calls: 0 },
    ...{ guests: [], photos: [], delivered: new Set() },
    key: encodeKey(MESH_KEY_PREFIX, random.bytes(32)),
    fail: (error) => failures.push(error),
    log: (line) => log?.(`${time.elapsedMs} ms: ${line}`),
    isOver: () => isOver,
    addBallast,
    connect: (device, keeper) => connect(world, device, keeper),
    spread: () => time.pause(200 + (world.devices.length + 2) * 20 * (world.plan.networkMs + world.plan.diskMs)),
    settle: () => time.pause(HEALING_MS + world.devices.length * 20 * (world.plan.networkMs + world.plan.diskMs)),
  }
  world.trace = log && world.log
  world.network = new Network(world)
  world.log(JSON.stringify(world.plan))
  process.on('unhandledRejection', world.fail)
  try {
    await time.run(async () => {
      await begin(world)
      await disturb(world)
      isOver = true
      await heal(world)
      await checkDocuments(world)
      await checkPhotos(world)
      await checkSensor(world)
      await checkFreshSubscriber(world, world.devices[0])
      await checkAuditor(world)
      await Promise.all(world.guests.map((guest) => guest.stop()))
      await checkEviction(world)
      await writeOnceMore(world)
      await subscribeAmidMoves(world)
      await crossWeakLink(world)
      await checkDocuments(world)
      for (const { running } of world.devices) await checkDerived(running)
      for (const { mirror, running } of world.devices) await mirror.check(running)
      await checkTrafficStops(world)
      await end(world)
    })
  } catch (error) {
    world.fail(error)
  }
  process.off('unhandledRejection', world.fail)
  if (failures.length > 0) throw failures[0]
  return world.network.hash.digest('hex')
}

/** Each seed leaves out some kinds of write and event, so that the others meet often and the model excuses little. */
function planOf(random) {
  const some = (weights, share) => Object.fromEntries(Object.entries(weights).filter(() => random.chance(share)))
  const size = random.weighted({ 4: 70, 8: 27, 30: 3 })
  const nestedWeights =
    random.chance(0.5) &&
    Object.assign({}, random.pick(NESTED_GROUPS), ...NESTED_GROUPS.filter(() => random.chance(0.3)))
  const isNested = Boolean(nestedWeights)
  return {
    devices: random.between(3, Number(size)),
    cars: random.between(1, 3),
    tripsPerCar: random.pick([0, 0, 2]),
    ballast: random.chance(0.04) ? random.between(50, 400) : 0,
    subscribers: random.pick([0, 0.3, 0.6]),
    versions: random.chance(0.6) ? [1, 2, 3] : [random.between(1, LATEST_VERSION)],
    newer: random.pick(['upgrade', 'accept']),
    isNested,
    listsSince: random.pick([1, 1, 2]),
    hasSchema: isNested && random.chance(0.3),
    hasSensor: random.chance(0.3),
    hasAuditor: random.chance(0.3),
    steps: random.between(20, 90),
    paceMs: random.pick([3, 30, 300]),
    diskMs: random.pick([0, 2, 20]),
    networkMs: random.pick([0, 5, 50]),
    writes: { ...some(WRITE_WEIGHTS, isNested ? 0.3 : 0.6), ...nestedWeights, insert: WRITE_WEIGHTS.insert },
    events: { ...some(EVENT_WEIGHTS, 0.5), heal: EVENT_WEIGHTS.heal },
  }
}

async function begin(world) {
  const { plan, random, devices } = world
  const cars = Array.from({ length: plan.cars }, (_, car) => `car-${car}`)
  const tripsOf = (car) => Array.from({ length: plan.tripsPerCar }, (_, trip) => `trips/${car}.${trip}`)
  world.shared = cars.flatMap((car) => [`cars/${car}`, ...tripsOf(car)])
  while (devices.length < plan.devices) {
    const isRelay = devices.length > 1 && random.chance(0.1)
    const site = devices.length > 1 && !isRelay && random.chance(plan.subscribers) ? random.pick(SITES) : undefined
    new Device(world, { version: isRelay ? 0 : random.pick(plan.versions), site })
  }
  await Promise.all(devices.map((device) => device.start()))
  await addGuests(world)
  // Enough documents that reconciling has to cut ranges.
  await addBallast(devices[0], plan.ballast, (at) => ({
    _id: `${at % 2 ? '' : 'z-'}ballast-${at}`,
    site: SITES[at % 3],
  }))
}

/** Cars that the model does not follow, but on which devices must agree. */
function addBallast({ running: { db, app } }, length, carAt) {
  const fields = { [app.names.ups]: 0, [app.names.notes]: 'ballast', ...app.distance(0) }
  return db.collection('cars').insertMany(Array.from({ length }, (_, at) => ({ ...carAt(at), ...fields })))
}

async function disturb(world) {
  const { plan, random, time, devices } = world
  for (let step = 0; step < plan.steps; step++) {
    const device = random.pick(devices)
    if (random.chance(0.3)) {
      const name = random.weighted(plan.events)
      const target = GUEST_EVENTS.includes(name) ? random.pick([...devices, ...world.guests]) : device
      world.log(`${target.name} ${name}`)
      EVENTS[name](world, target)
    } else if (device.running?.app.version) {
      write(world, device, random.weighted(plan.writes))
    }
    await time.pause(random.chance(0.005) ? 40_000 : random.between(0, plan.paceMs))
    checkDeliveries(world)
    checkHandOvers(world)
  }
}

/** Chance alone seldom has two devices change the same line or field apart, so some nested changes are given a rival. */
function write(world, device, kind) {
  const { random, devices, shared } = world
  const group = NESTED_GROUPS.find((weights) => kind in weights)
  const rival =
    group &&
    random.chance(0.4) &&
    random.pick(devices.filter((other) => other !== device && other.running?.app.version))
  const document = rival ? random.pick(shared) : undefined
  void new Call(world, device.running).make(kind, document)
  if (rival) void new Call(world, rival.running).make(random.weighted(group), document)
}

/** Every device runs, and has a chain of links to the first through devices that keep everything. */
async function heal(world) {
  const { plan, random, devices, network } = world
  world.log('healing')
  network.heal()
  const all = [...devices, ...world.guests]
  while (all.some(({ disk }) => disk.isAway)) await world.time.pause(100)
  for (const { disk } of all) Object.assign(disk, { refusals: 0, lateFailures: 0, failedReopenings: 0 })
  for (const [at, device] of all.entries()) {
    const mustUpgrade = plan.newer === 'upgrade' && device.version > 0 && device.version < LATEST_VERSION
    if (mustUpgrade) device.version = LATEST_VERSION
    await device.start()
    if (mustUpgrade || !device.running) await device.stop().then(() => device.start())
    // A write that failed and yet landed shows at the next one, for which an empty transaction will do.
    await device.running.db.transaction(() => {})
    const keeper = random.pick(devices.slice(0, at).filter(({ site }) => !site))
    const isLinked = devices.slice(0, at).some(({ name, site }) => !site && device.peers.includes(name))
    if (keeper && !isLinked) await connect(world, device, keeper)
  }
  await world.settle()
  assert.equal(world.calls, 0, 'A call has not ended')
}

/** The first try can meet a link that is still closing. */
async function connect({ time }, { running }, keeper) {
  await running.db.sync.connect(keeper.name).catch(async () => {
    await time.pause(1000)
    await running.db.sync.connect(keeper.name)
  })
}

/** On a sound mesh, a write spreads at once. */
async function writeOnceMore(world) {
  const { random, devices, plan, time } = world
  const { running } = random.pick(devices.filter(({ version }) => version > 0))
  await new Call(world, running).make('insert', random.pick(world.shared))
  await time.pause(100 + devices.length * 10 * (plan.networkMs + plan.diskMs))
}

/** Cars leave a filter one by one while slow scans look for them. Chance alone seldom times a move so well. */
async function subscribeAmidMoves({ random, devices, plan, time, spread }) {
  const subscriber = random.pick(devices.filter(({ site }) => site))
  if (!subscriber || !random.chance(0.5)) return
  const stepMs = plan.networkMs + plan.diskMs
  const ids = Array.from({ length: 12 }, (_, at) => `moving-ballast-${at}`)
  await addBallast(devices[0], ids.length, (at) => ({ _id: ids[at], site: 'depot' }))
  await spread()
  for (const { disk, site } of devices) disk.scanStallMs = site ? 0 : 10 + stepMs
  subscriber.running.db.sync.subscribe('cars', { site: 'depot' })
  for (const id of ids) {
    await devices[0].running.db.collection('cars').update(id, { $set: { site: 'road' } })
    await time.pause(random.between(0, 2 * (10 + stepMs)))
  }
  for (const { disk } of devices) disk.scanStallMs = 0
  await spread()
}

async function end({ devices, time }) {
  await Promise.all(devices.map((device) => device.stop()))
  await time.pause(40_000)
  assert.equal(time.waiting, 0, 'A timer outlives its database')
}
