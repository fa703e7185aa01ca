import { randomBytes } from 'node:crypto'
import { onTestFinished } from 'vitest'
import { openMemory, Store } from './index.ts'

export const environment = {
  now: Date.now,
  elapsedMs: () => performance.now(),
  randomBytes,
  setTimer(delayMs, callback) {
    const timer = setTimeout(callback, delayMs)
    return () => clearTimeout(timer)
  },
}

export async function openStore(backend) {
  const store = await Store.open(backend ?? (await openMemory()), { environment })
  onTestFinished(() => store.close())
  return store
}
