import { deflateRawSync, inflateRawSync } from 'node:zlib'
import { nodeEnvironment } from '@fieldmesh/platform-node'
import { describe, expect, test, vi } from 'vitest'
import { failure } from '../support/databases.fixture.ts'

describe.each([['Node', nodeEnvironment()]])('%s', (_, environment) => {
  const timer = (delayMs) => new Promise((resolve) => environment.setTimer(delayMs, resolve))

  test('the wall clock is in whole milliseconds, and elapsed time moves on', async () => {
    const startMs = environment.elapsedMs()
    await timer(2)
    expect(environment.elapsedMs()).toBeGreaterThan(startMs)
    expect(Number.isSafeInteger(environment.now())).toBe(true)
  })

  test('a timer calls back once and never at once, unless it is cancelled', async () => {
    const calls = []
    const cancelKept = environment.setTimer(0, () => calls.push('kept'), true)
    environment.setTimer(0, () => calls.push('cancelled'))()
    expect(calls).toEqual([])
    await timer(2)
    cancelKept()
    await timer(2)
    expect(calls).toEqual(['kept'])
  })

  test('a loop that waits for the next turn lets timers run', async () => {
    let hasFired = false
    environment.setTimer(1, () => {
      hasFired = true
    })
    for (let turns = 0; !hasFired && turns < 1_000_000; turns++) await environment.nextTurn()
    expect(hasFired).toBe(true)
  })

  test('random bytes have the length that was asked for, and are new each time', () => {
    const drawn = Array.from({ length: 100 }, () => environment.randomBytes(16))
    expect(new Set(drawn.map(({ length }) => length))).toEqual(new Set([16]))
    expect(new Set(drawn.map(String)).size).toBe(100)
  })

  test('a shared signal takes many listeners without a warning', () => {
    const warned = vi.spyOn(process, 'emitWarning')
    const controller = environment.sharedAbortController()
    const heard = []
    for (let at = 0; at < 100; at++) controller.signal.addEventListener('abort', () => heard.push(at))
    controller.abort()
    expect([heard.length, warned.mock.calls]).toEqual([100, []])
  })

  test('compression is raw DEFLATE, and refuses damage and output beyond its limit', () => {
    const bytes = Buffer.from('line item '.repeat(10_000))
    const deflated = environment.deflate(bytes)
    expect(deflated.length).toBeLessThan(bytes.length / 10)
    expect(inflateRawSync(deflated).equals(bytes)).toBe(true)
    expect(bytes.equals(environment.inflate(deflateRawSync(bytes), bytes.length))).toBe(true)
    expect(() => environment.inflate(deflated, bytes.length - 1)).toThrow()
    expect(() => environment.inflate(deflated.subarray(0, -5), bytes.length)).toThrow()
  })

  test.runIf(environment.asyncContext)('a context follows its own task and no other, until it is stopped', async () => {
    const context = environment.asyncContext()
    const later = () => timer(1).then(() => context.current())
    expect(await Promise.all([context.run('a', later), context.run('b', later), later()])).toEqual([
      'a',
      'b',
      undefined,
    ])
    const stopped = context.run('c', later)
    context.stop()
    expect(await stopped).toBeUndefined()
  })

  test.runIf(environment.bounded)('a pattern that never ends is stopped, and any other gives its result', () => {
    expect(() => environment.bounded(() => /^(a+)+$/.test(`${'a'.repeat(60)}b`))).toThrow(
      expect.objectContaining(failure('INVALID_QUERY')),
    )
    expect(environment.bounded(() => /a/.test('a'))).toBe(true)
  })
})
