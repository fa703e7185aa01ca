// The phases in which two devices meet.
import { CONTENDERS } from '../contenders.ts'
import type { Edits } from '../device/checks.ts'
import type { Figures } from '../figures.ts'
import type { Trial } from '../trial.ts'
import { author, perSecond } from './local.ts'
import { afterHello, betweenEnds, type Meeting, timedSync } from './meeting.ts'

interface Copied {
  readonly sender: string
  readonly directory: string
  readonly perSecond: number
  readonly bytes: number
  readonly peakBytes: number
  readonly stallsMs: number[]
}

/** The device that got its documents from the author. */
export function carrier(trial: Trial): Promise<Copied> {
  return trial.once('carrier', () => firstSync(trial, trial.path('carrier')))
}

/** A copy of the author sends, so that later meetings can change it and leave the author as it was. */
async function firstSync(trial: Trial, directory: string): Promise<Copied> {
  const sender = await trial.copy((await author(trial)).directory)
  return betweenEnds(trial, { sender, receiver: directory }, async (ends) => {
    const { value, ...watched } = await timedSync(trial, 'sync', ends)
    await ends.receiver.call.verifyAll()
    return { sender, directory, perSecond: perSecond(trial, value.ms), bytes: value.bytes, ...watched }
  })
}

export async function sync(trial: Trial, run: number): Promise<Figures> {
  const copied = await (run === 1 ? carrier(trial) : firstSync(trial, trial.path(`carrier-${run}`)))
  const [senderStallMs, receiverStallMs] = copied.stallsMs
  return { syncRate: copied.perSecond, syncBytes: copied.bytes, senderStallMs, receiverStallMs }
}

export async function reconnect(trial: Trial): Promise<Figures> {
  const meeting = await acquaintances(trial)
  const { bytes } = await timed(trial, 'reconnect', meeting)
  const after = trial.setting.contender === 'fieldmesh' ? await afterHello(trial, meeting) : undefined
  return { reconnectBytes: bytes, reconnectAfterHelloBytes: after?.bytes }
}

export async function catchUp(trial: Trial, run: number): Promise<Figures> {
  if (!CONTENDERS[trial.setting.contender].remembersPeers) {
    const { resumeMs, resumeBytes } = await resume(trial, run)
    return { catchUpMs: resumeMs, catchUpBytes: resumeBytes }
  }
  const stranger = await trial.once('stranger', async () => {
    const meeting = { sender: await unchangedCarrier(trial), receiver: trial.path('stranger') }
    await betweenEnds(trial, meeting, ({ receiver, served }) => receiver.call.sync(served))
    return meeting.receiver
  })
  // Copies meet, since two devices can meet for the first time only once.
  const strangers = async (): Promise<Meeting> => ({
    sender: await trial.copy((await author(trial)).directory),
    receiver: await trial.copy(stranger),
    edits: tenEdits(trial, run),
  })
  const { ms, bytes } = await timed(trial, 'catch-up', await strangers())
  const after = trial.setting.contender === 'fieldmesh' ? await afterHello(trial, await strangers()) : undefined
  return { catchUpMs: ms, catchUpBytes: bytes, catchUpTrips: after?.trips, arrivalTrips: after?.arrivalTrips }
}

export function resume(trial: Trial, run: number): Promise<Figures> {
  return trial.once(`resume-${run}`, async () => {
    const meeting = await acquaintances(trial)
    const { ms, bytes } = await timed(trial, 'resume', { ...meeting, edits: tenEdits(trial, 2 * run) })
    if (trial.setting.contender !== 'fieldmesh') return { resumeMs: ms, resumeBytes: bytes }
    const { trips } = await afterHello(trial, { ...meeting, edits: tenEdits(trial, 2 * run + 1) })
    return { resumeMs: ms, resumeBytes: bytes, resumeTrips: trips }
  })
}

/** The two ends of the first sync themselves: a copy of a Fieldmesh store is a new device, which has met nobody. */
export async function acquaintances(trial: Trial): Promise<Meeting> {
  await unchangedCarrier(trial)
  const { sender, directory } = await carrier(trial)
  return { sender, receiver: directory }
}

function unchangedCarrier(trial: Trial): Promise<string> {
  return trial.once('unchanged carrier', async () => trial.copy((await carrier(trial)).directory))
}

async function timed(trial: Trial, name: string, meeting: Meeting): Promise<{ ms: number; bytes: number }> {
  return (await betweenEnds(trial, meeting, (ends) => timedSync(trial, name, ends))).value
}

/** Spread evenly over the ids, so that no two share a range. No shape or earlier run has these values. */
function tenEdits({ setting }: Trial, run: number): Edits {
  return new Map(Array.from({ length: 10 }, (_, at) => [Math.floor(((at + 0.5) * setting.size) / 10), -10 * run - at]))
}
