import { type Environment, FieldmeshError } from '@fieldmesh/core'
import { type Frames, FrameType } from './frames.ts'

/**
 * How long any step may go unanswered before the peer is taken to be gone. No step of dialling or greeting needs more
 * than two round trips, so this allows for round trips of 10 s.
 */
export const SILENCE_MS = 30_000

const BEAT_MS = 5000
/** Silence is counted in beats, and not by the clock, so that a device which wakes from sleep does not blame its peer. */
const SILENT_BEATS = SILENCE_MS / BEAT_MS
/** An introduction can hold large filters. It is given the time that it would take at 4 kbit/s. */
const GREETING_MS_PER_BYTE = 2

/** Fails a greeting that takes too long for its size. Returns a function that ends the watch. */
export function watchGreeting(
  { traffic }: Frames,
  environment: Environment,
  fail: (error: FieldmeshError) => void,
): () => void {
  let waitedMs = 0
  const check = (): void => {
    waitedMs += BEAT_MS
    const allowedMs = SILENCE_MS + GREETING_MS_PER_BYTE * (traffic.bytesSent + traffic.bytesReceived)
    if (waitedMs < allowedMs) cancel = environment.setTimer(BEAT_MS, check)
    else fail(new FieldmeshError('TIMEOUT', `The greeting took more than ${waitedMs / 1000} s.`))
  }
  let cancel = environment.setTimer(BEAT_MS, check)
  return () => cancel()
}

/** Keeps an idle link audible, and fails one that has gone silent. Returns a function that stops it. */
export function startHeartbeat(
  frames: Frames,
  environment: Environment,
  fail: (error: unknown) => void,
  onBeat: (beats: number) => void,
): () => void {
  const { traffic, stream } = frames
  const countArrived = (): number => traffic.bytesReceived + (stream.bytesArrived?.() ?? 0)
  let [sent, arrived] = [traffic.bytesSent, countArrived()]
  let beats = 0
  let silentBeats = 0
  const beat = (): void => {
    cancel = environment.setTimer(BEAT_MS, beat)
    silentBeats = countArrived() === arrived ? silentBeats + 1 : 0
    try {
      if (silentBeats >= SILENT_BEATS) {
        throw new FieldmeshError('TIMEOUT', `Nothing came over the link for ${SILENCE_MS / 1000} s.`)
      }
      if (traffic.bytesSent === sent) frames.send(FrameType.heartbeat, () => {})
      onBeat(++beats)
    } catch (error) {
      fail(error)
    }
    sent = traffic.bytesSent
    arrived = countArrived()
  }
  let cancel = environment.setTimer(BEAT_MS, beat)
  return () => cancel()
}
