import { setImmediate } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { Tickets } from './tickets.ts'

test('a delta that overtakes an earlier one does not count as answered until that one is', () => {
  const answered = new Map()
  const tickets = new Tickets((position) => {
    for (const [collection, changes] of position) answered.set(collection, changes)
  })
  const [first, second, third] = [1, 2, 3].map((changes) => {
    const ticket = tickets.issue('cars')
    tickets.advance(new Map([['cars', changes]]))
    return ticket
  })
  const afterEach = [second, first, third].map((ticket) => {
    tickets.close([ticket])
    return answered.get('cars')
  })
  expect(afterEach).toEqual([0, 2, 3])
})

test('a flush waits for the tickets that were open, and not for later ones', async () => {
  const tickets = new Tickets(() => {})
  const earlier = tickets.issue('cars')
  const flushed = tickets.flushed().then(() => 'flushed')
  const [later] = [tickets.issue('cars'), tickets.issue('cars')]
  tickets.close([later])
  expect(await Promise.race([flushed, setImmediate('waiting')])).toBe('waiting')
  tickets.close([earlier])
  expect([await flushed, tickets.isEmpty]).toEqual(['flushed', false])
})
