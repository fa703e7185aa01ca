import { COLLECTIONS, LATEST_VERSION, SITES } from './apps.fixture.ts'
import { checkFailingQuery, checkLiveQuery } from './checks.fixture.ts'
import { Device } from './device.fixture.ts'
import { SENSOR_EVENTS } from './guests.fixture.ts'
import { MIRROR_EVENTS } from './mirrors.fixture.ts'
import { PHOTO_EVENTS } from './photos.fixture.ts'
import { pickQuality } from './weak-link.fixture.ts'
import { Call } from './writes.fixture.ts'

const MAX_DEVICES = 30
const DAY_MS = 86_400_000
const YEAR_9999_MS = Date.UTC(9999, 0)

export const EVENT_WEIGHTS = {
  ...{ stall: 2, breakLink: 2, partition: 2, heal: 2, connect: 2, setClock: 2, restart: 1, kill: 1, cutPower: 1 },
  ...{ fillDisk: 1, copy: 0.5, backUp: 1, restoreBackup: 1, retire: 0.5, changeVersion: 2, migrate: 1 },
  ...{ changeIndex: 1, subscribe: 1, evict: 2, observe: 3, weaken: 2, failLate: 1, moveDirectory: 0.5, failQuery: 1 },
  ...{ attach: 3, view: 1, clearOut: 2, report: 4, purgeReading: 2, mirror: 5 },
}

/** All that can happen to a device besides a write. None is waited for, so they overlap each other and the writes. */
export const EVENTS = {
  ...PHOTO_EVENTS,
  ...SENSOR_EVENTS,
  ...MIRROR_EVENTS,

  stall: ({ network, random }) =>
    random.pick([...network.connections])?.stall(random.between(0, 1), random.pick([50, 2000, 40_000])),

  breakLink: ({ network, random }) => random.pick([...network.connections])?.breakAfter(random.between(0, 400)),

  partition: ({ network, random, devices }) =>
    network.partition(devices.filter(() => random.chance(0.5)).map(({ name }) => name)),

  weaken: ({ network, random }, device) => network.weaken(device.name, pickQuality(random)),

  heal: ({ network }) => network.heal(),

  connect({ random, devices }, device) {
    const { name } = random.pick(devices.filter((other) => other !== device))
    device.call(({ db }) => db.sync.connect(name))
  },

  setClock({ random, time }, device) {
    const offsets = [0, 30, -30, DAY_MS, -DAY_MS, -time.nowMs, YEAR_9999_MS - time.nowMs]
    device.clock = { offsetMs: random.pick(offsets), drift: random.pick([0, 0.1, -0.1]) }
  },

  restart(world, device) {
    device.stop()
    startLater(world, device)
  },

  kill(world, device) {
    device.kill(false)
    startLater(world, device)
  },

  cutPower(world, device) {
    device.kill(true)
    const kept = device.disk.cutPower()
    // With fsync, the model excuses nothing.
    if (!device.fsync) world.model.loseTail(device, kept)
    device.hasLostFiles ||= !device.fsync
    device.mirror.mayBeLost ||= !device.fsync
    startLater(world, device)
  },

  fillDisk({ random }, device) {
    if (device.running) device.disk.refusals = random.between(1, 3)
  },

  failLate(world, { running, disk }) {
    if (!running) return
    world.hasFailedStorage = true
    Object.assign(disk, { lateFailures: 1, failedReopenings: world.random.between(0, 2) })
  },

  /** It is moved back afterwards, so nothing is lost with it. */
  moveDirectory(world, device) {
    const { disk } = device
    if (disk.isAway) return
    world.hasFailedStorage = true
    device.call(async ({ db }) => {
      disk.isAway = true
      await world.time.pause(device.fsync ? 0 : 1000)
      const isAcknowledged = await db
        .collection('probes')
        .insert({})
        .then(Boolean, () => false)
      disk.isAway = false
      if (isAcknowledged) world.fail(new Error('A write is acknowledged into a directory that has gone'))
    })
  },

  copy(world, { name, version, site, disk, mirror }) {
    if (world.devices.length >= MAX_DEVICES) return
    const copy = new Device(world, { version, site, disk: disk.copy() })
    copy.mirror = mirror.copy()
    world.network.noteNews(name, copy.name)
    copy.start()
  },

  backUp(_, device) {
    device.backup = device.disk.copy()
  },

  restoreBackup(world, device) {
    if (!device.backup) return
    device.kill(false)
    world.model.loseTail(device, device.disk.sharedWith(device.backup))
    device.disk = device.backup.copy()
    device.hasLostFiles = true
    device.mirror.mayBeLost = true
    startLater(world, device)
  },

  retire(world, device) {
    if (device.running?.calls !== 0) return
    const { pending, pendingAttachments } = device.running.db.sync.status()
    if (pending + pendingAttachments.count > 0) return
    device.hasLostFiles ||= device === world.devices[0]
    device.kill(false)
    world.model.retire(device)
    device.disk = device.disk.blank()
    device.mirror.mayBeLost = true
    startLater(world, device)
  },

  changeVersion(world, device) {
    if (device.version === 0) return
    device.version = world.random.between(1, LATEST_VERSION)
    world.random.pick([EVENTS.restart, EVENTS.kill])(world, device)
  },

  migrate: ({ random }, device) =>
    device.call(({ db, app }) => app.version && db.schema.migrate(random.pick(COLLECTIONS))),

  changeIndex: ({ random }, device) =>
    device.call(({ db }) => db.collection('cars')[random.chance(0.7) ? 'createIndex' : 'dropIndex']({ status: 1 })),

  observe(world, device) {
    if (!device.running?.app.version) return
    void new Call(world, device.running).make('insert')
    void checkLiveQuery(world, device.running).catch((error) => error.code !== 'CLOSED' && world.fail(error))
  },

  /** Only a headless device stops a pattern. */
  failQuery(world) {
    const relay = world.devices.find(({ version }) => version === 0)
    if (relay?.running?.calls === 0) relay.call(checkFailingQuery)
  },

  subscribe: ({ random }, device) =>
    device.call((process) => {
      process.hasSubscribed = true
      process.unsubscribe?.()
      const filter = random.pick([undefined, {}, { site: random.pick(SITES) }])
      process.unsubscribe = filter && process.db.sync.subscribe(random.pick(COLLECTIONS), filter)
    }),

  evict({ random, model, devices }) {
    const device = random.pick(devices.filter(({ site, running }) => site && running))
    if (!device) return
    model.handOver(device)
    const options = { deleted: random.chance(0.2) }
    device.call(({ db }) => db.collection(random.pick(COLLECTIONS)).evict({ site: { $ne: device.site } }, options))
  },
}

function startLater({ time, random, isOver }, device) {
  time.after(random.pick([0, 20, 500, 5000]), () => isOver() || device.start())
}
