import assert from 'node:assert/strict'
import { SITES } from './apps.fixture.ts'

const FORM_BYTES = 1000
/** More than any one short connection carries. */
const LARGE_BYTES = 100_000
const LOOK_EVERY_MS = 1000

/** A link on which bytes can cross, however slowly, and whose connections outlast their own greeting. */
export function pickQuality(random) {
  const quality = { kbits: random.pick([9.6, 64, 1000]), delayMs: random.pick([20, 300, 300, 5000]) }
  const lifeMs = 40 * quality.delayMs + (8 * 50_000) / quality.kbits + 2000
  return { ...quality, ...random.pick([{}, { cutAfterBytes: 50_000 }, { lifeMs }]) }
}

/**
 * One device falls behind a weak link, and bulk is written on both sides of it. The history fails if nothing more
 * arrives for longer than the largest item needs, or if a small write waits for the bulk.
 */
export async function crossWeakLink(world) {
  const { random, devices, network, time } = world
  const [hub] = devices
  const van = random.pick(devices.slice(1).filter(({ version }) => version > 0))
  if (devices.length > 4 || !random.chance(0.3)) return
  const quality = pickQuality(random)
  world.log(`${van.name} falls behind ${JSON.stringify(quality)}`)
  // Others that reach the hub through the van would multiply the bulk on its link.
  for (const device of devices.slice(1).filter((other) => other !== van)) await world.connect(device, hub)
  await world.connect(van, hub)
  network.weaken(van.name, quality, hub.name)
  const site = van.site ?? SITES[0]
  const items = [...(await writeBulk(world, hub, van, site)), ...(await writeBulk(world, van, hub, site))]

  if (!quality.cutAfterBytes && !quality.lifeMs) await checkOvertaking(world, quality, hub, van, site)
  const patienceMs = 60_000 + 200 * quality.delayMs + (6 * 8 * LARGE_BYTES) / quality.kbits
  for (let left = items, waitedMs = 0; left.length > 0; waitedMs += LOOK_EVERY_MS) {
    await time.pause(LOOK_EVERY_MS)
    const arrived = await Promise.all(left.map(({ hasArrived }) => hasArrived()))
    if (arrived.includes(true)) waitedMs = 0
    left = left.filter((_, at) => !arrived[at])
    assert(waitedMs < patienceMs, `Sync has stopped making progress: ${left[0]?.name} has not arrived`)
  }
  network.heal()
  await world.settle()
}

async function writeBulk(world, from, to, site) {
  const { random } = world
  const name = `${from.name}-ballast`
  const sizes = [LARGE_BYTES, ...Array(random.pick([5, 80])).fill(FORM_BYTES)]
  const photo = await from.running.db.attachments.put(random.bytes(LARGE_BYTES))
  await world.addBallast(from, sizes.length, (at) => ({
    ...{ _id: `${name}-${at}`, site, page: { scan: random.bytes(sizes[at]) } },
    ...(at === 1 && { photo }),
  }))
  const { db } = to.running
  let isFetched = false
  db.attachments.fetch(photo).then(() => (isFetched = true), world.fail)
  const document = (at) => ({ name: `${name}-${at}`, hasArrived: () => has(to, `${name}-${at}`) })
  return [
    ...[0, 1, sizes.length >> 1, sizes.length - 1].map(document),
    { name: `the photo of ${name}`, hasArrived: () => isFetched },
  ]
}

async function checkOvertaking(world, { kbits, delayMs }, hub, van, site) {
  const { time, plan } = world
  const isLinked = () =>
    hub.running.db.sync.status().peers.some(({ name, transport }) => name === van.name && transport)
  for (let waitedMs = 0; !isLinked(); waitedMs += LOOK_EVERY_MS) {
    assert(waitedMs < 120_000, 'A weak link does not open')
    await time.pause(LOOK_EVERY_MS)
  }
  // The documents and the photo each begin with steps of 8 kB together, which are sent before the speed is known.
  const allowedMs = 1000 + 4 * delayMs + 20 * (plan.networkMs + plan.diskMs) + (8 * 18_000) / kbits
  for (const _id of ['small-ballast-1', 'small-ballast-2', 'small-ballast-3', 'small-ballast-4']) {
    await time.pause(2 * delayMs + (8 * LARGE_BYTES) / kbits / 4)
    await world.addBallast(hub, 1, () => ({ _id, site }))
    await time.pause(allowedMs)
    assert(await has(van, _id), 'A small write waits behind bulk')
  }
}

async function has({ running }, id) {
  return (await running.db.collection('cars').get(id)) !== undefined
}
