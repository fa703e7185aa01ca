// The phases that need one device.
import { median } from '../../measure.ts'
import type { Figures } from '../figures.ts'
import type { Device, Trial } from '../trial.ts'
import { bytesIn } from './disk.ts'

const FIRST_UPDATES = 5000
const LATER_UPDATES = 20_000
const MOST_OPENS = 3
/** No more opens begin after this long, so that a slow contender does fewer. */
const OPENS_MS = 2000

interface Filled {
  readonly directory: string
  readonly perSecond: number
  readonly peakBytes: number
  readonly diskBytes: number
}

/** The device that inserted the documents. */
export function author(trial: Trial): Promise<Filled> {
  return trial.once('author', async () => {
    const directory = trial.path('author')
    const { value: ms, peakBytes } = await trial.on(directory, async (device) => {
      const watched = await trial.watch({ insert: device }, device.call.insertMs)
      await device.call.verifyAll()
      return watched
    })
    return { directory, perSecond: perSecond(trial, ms), peakBytes, diskBytes: await bytesIn(directory) }
  })
}

export function perSecond(trial: Trial, ms: number): number {
  return (1000 * trial.setting.size) / ms
}

/** The first run's store serves the other phases in every run. */
export async function insert(trial: Trial, run: number): Promise<Figures> {
  const { perSecond: insertRate, diskBytes } = await author(run === 1 ? trial : trial.resized(trial.setting.size))
  return { insertRate, diskBytes }
}

export async function open(trial: Trial): Promise<Figures> {
  const found = await opens(trial)
  if (trial.setting.contender !== 'fieldmesh') return found
  return { ...found, smallOpenMs: (await opens(trial.resized(1000))).openMs }
}

/** The first open after heavy writing replays LevelDB's log. A median of several leaves that out. */
async function opens(trial: Trial): Promise<Figures> {
  const { directory } = await author(trial)
  const found: { ms: number; bytes: number }[] = []
  const endMs = performance.now() + OPENS_MS
  while (found.length < MOST_OPENS && performance.now() < endMs) {
    const { value } = await trial.inProcess((device) =>
      trial.watch({ open: device }, () => device.call.openAndRead(directory)),
    )
    found.push(value)
  }
  return { openMs: median(found.map(({ ms }) => ms)), openBytes: median(found.map(({ bytes }) => bytes)) }
}

export async function scanned(trial: Trial): Promise<{ perSecond: number; peakBytes: number }> {
  return trial.on((await author(trial)).directory, async (device) => {
    const { value: ms, peakBytes } = await trial.watch({ scan: device }, device.call.scanMs)
    await device.call.verifyScan()
    return { perSecond: perSecond(trial, ms), peakBytes }
  })
}

export async function scan(trial: Trial): Promise<Figures> {
  return { scanRate: (await scanned(trial)).perSecond }
}

export async function query(trial: Trial): Promise<Figures> {
  return trial.on(await trial.copy((await author(trial)).directory), async (device, indexes) => {
    const built = indexes ? await trial.watch({ index: device }, device.call.indexMs) : undefined
    const { first, later } = (await trial.watch({ query: device }, device.call.queryMs)).value
    await device.call.verifyQueries()
    return { indexMs: built?.value, indexStallMs: built?.stallsMs[0], firstQueryMs: first, queryMs: later }
  })
}

/** V8 is still compiling during the first updates of a process, so the rate is taken again after as many more. */
export async function update(trial: Trial): Promise<Figures> {
  const directory = await trial.copy((await author(trial)).directory)
  return trial.on(directory, async (device) => {
    const updateRate = await timedUpdates(trial, 'update', device, FIRST_UPDATES)
    await device.call.update(FIRST_UPDATES)
    return { updateRate, warmUpdateRate: await timedUpdates(trial, 'warm-update', device, LATER_UPDATES) }
  })
}

/** Another process builds the index, so that the updates start with code as cold as the plain ones do. */
export async function guardedUpdate(trial: Trial): Promise<Figures> {
  const directory = await trial.copy((await author(trial)).directory)
  await trial.inProcess((device) => device.call.openGuarded(directory))
  const measure = async (device: Device): Promise<number> => {
    await device.call.openGuarded(directory)
    return timedUpdates(trial, 'guarded-update', device, FIRST_UPDATES)
  }
  return { guardedUpdateRate: await trial.inProcess(measure) }
}

async function timedUpdates(trial: Trial, name: string, device: Device, most: number): Promise<number> {
  const { value } = await trial.watch({ [name]: device }, () => device.call.update(most))
  await device.call.verifyEdits(value.edits)
  return value.perSecond
}
