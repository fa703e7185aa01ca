// A program that closes a busy database again and again, and prints what became of its calls. Node ends it at an
// unhandled rejection.

import { cpSync, existsSync, readdirSync, readlinkSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { setImmediate, setTimeout } from 'node:timers/promises'
import { createMeshKey, FieldmeshError, open } from 'fieldmesh'
import { seeded } from '../../scripts/crash/random.ts'
import { RELEASES } from '../../scripts/crash/stock.ts'
import { CALLS } from './calls.fixture.ts'

const { scratch, stock, seed, rounds } = JSON.parse(process.argv[2])
const key = createMeshKey()
const kinds = Object.keys(CALLS)
const directory = join(scratch, 'round')
const pathOf = (name) => join(directory, name)

// One that does not keep the process alive would go unnoticed otherwise.
const intervals = new Map()
const { setInterval, clearInterval } = globalThis
globalThis.setInterval = (...args) => {
  const timer = setInterval(...args)
  intervals.set(timer, new Error('An interval').stack)
  return timer
}
globalThis.clearInterval = (timer) => {
  intervals.delete(timer)
  clearInterval(timer)
}

function openFiles() {
  const targetOf = (fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`)
    } catch {
      return ''
    }
  }
  const all = existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd').map(targetOf) : []
  return all.filter((target) => target.startsWith(directory))
}

/** What is still there after a wait that is shorter than any of the library's own timeouts. */
async function lingering(list) {
  for (let looks = 0; looks < 500 && list().length > 0; looks++) await setTimeout(10)
  return list()
}

async function closeOnce(round) {
  const random = seeded(`${seed} ${round}`)
  cpSync(stock.store, pathOf('device'), { recursive: true })
  const openDevice = () => open({ path: pathOf('device'), collections: RELEASES.second })
  const [db, peer] = [await openDevice(), await open({ path: ':memory:' })]
  await peer.sync.start({ key })
  const syncOptions = { key, peers: peer.sync.addresses(), subscribe: { files: {}, notes: {} } }
  await db.sync.start(syncOptions)
  if (random() < 0.5) await db.sync.connect(syncOptions.peers[0])

  const context = { db, peer, cars: db.collection('cars'), pathOf, syncOptions, stored: [] }
  const [pending, faults] = [new Set(), []]
  let isClosing = false
  const keepCalling = async (kind) => {
    for (let n = 0; !isClosing; n++) {
      pending.add(kind)
      await CALLS[kind](context, n).catch((error) => {
        // The last two are what stopping sync gives.
        const isFair = error instanceof FieldmeshError && ['CLOSED', 'CANCELLED', 'UNAVAILABLE'].includes(error.code)
        if (!isFair && !(kind === 'evict' && error.code === 'STILL_NEEDED')) faults.push(`${kind}: ${error.stack}`)
      })
      pending.delete(kind)
      await setImmediate()
    }
  }

  // The first round closes at once, with every kind pending. Later ones have fewer, which then get further.
  for (const kind of kinds) if (round === 0 || random() < 0.3) void keepCalling(kind)
  if (round > 0) await setTimeout(400 ** random())
  const pendingAtClose = [...pending]
  isClosing = true
  await db.close()
  faults.push(...(await lingering(() => [...pending])).map((kind) => `${kind} never settled`))
  await peer.close()
  const isOwn = (resource) => resource !== 'PipeWrap'
  faults.push(
    ...(await lingering(() => [
      ...openFiles(),
      ...intervals.values(),
      ...process.getActiveResourcesInfo().filter(isOwn),
    ])),
  )

  const reopened = await openDevice()
  for (const id of context.stored) if (!(await reopened.collection('notes').get(id))) faults.push(`${id} is lost`)
  faults.push(...(await reopened.verify()).problems.map(({ message }) => message))
  await reopened.close()
  rmSync(directory, { recursive: true })
  return { round, pendingAtClose, faults }
}

for (let round = 0; round < rounds; round++) console.log(JSON.stringify(await closeOnce(round)))
