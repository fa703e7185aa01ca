import { describe, expect, test } from 'vitest'
import { decide, isInRound, isInStep } from './state.ts'

const MISSES = ['refused', 'lost', 'overflowed', 'interest-changed']
const EVENTS = [...MISSES, 'round-began', 'round-ended', 'round-due']

/** The decisions of a new session, one for each event. */
function run(events) {
  let state = 'opening'
  return events.map((event) => {
    const decision = decide(state, event)
    state = decision.state
    return decision
  })
}

test('a new session catches up, is checked, falls behind and catches up again', () => {
  const round = ['round-began', 'round-ended']
  expect(run([...round, 'round-due', ...round, 'overflowed', ...round])).toEqual([
    { state: 'catching-up' },
    { state: 'in-step', action: 'acknowledge' },
    { state: 'in-step', action: 'ask-for-round' },
    { state: 'checking' },
    { state: 'in-step', action: 'acknowledge' },
    { state: 'behind', action: 'ask-for-round' },
    { state: 'catching-up' },
    { state: 'in-step', action: 'acknowledge' },
  ])
})

test('a round in which the peer refuses a document acknowledges nothing', () => {
  expect(run(['round-began', 'refused', 'round-ended'])).toEqual([
    { state: 'catching-up' },
    { state: 'spoiled' },
    { state: 'behind' },
  ])
})

describe('after every sequence of up to five events', () => {
  const sequencesOf = (length) =>
    length === 0 ? [[]] : sequencesOf(length - 1).flatMap((events) => EVENTS.map((event) => [...events, event]))

  // The expectations read only the history of events, and know nothing of the states.
  const cases = [1, 2, 3, 4, 5].flatMap(sequencesOf).map((events) => {
    const history = events.filter((event) => event !== 'round-due')
    const lastMiss = history.findLastIndex((event) => MISSES.includes(event))
    const lastOfRound = history.findLast((event) => !MISSES.includes(event))
    return {
      ...run(events).at(-1),
      events,
      last: events.at(-1),
      sinceMiss: history.slice(lastMiss + 1).join(' '),
      isRunning: lastOfRound !== 'round-ended',
    }
  })
  const breaking = (holds) => cases.find((each) => !holds(each))?.events

  test('1. the peer is in step exactly when a whole round has run since the last miss', () => {
    const holds = ({ state, sinceMiss }) => isInStep(state) === sinceMiss.includes('round-began round-ended')
    expect(breaking(holds)).toBeUndefined()
  })

  test('2. changes are acknowledged exactly when a round ends with no miss since it began', () => {
    const holds = ({ action, last, sinceMiss }) =>
      (action === 'acknowledge') === (last === 'round-ended' && sinceMiss.endsWith('round-began round-ended'))
    expect(breaking(holds)).toBeUndefined()
  })

  test('3. a miss asks for a round exactly when a round can repair it', () => {
    const holds = ({ action, last }) =>
      !MISSES.includes(last) || (action === 'ask-for-round') === ['overflowed', 'interest-changed'].includes(last)
    expect(breaking(holds)).toBeUndefined()
  })

  test('4. a periodic round is asked for exactly when none is running', () => {
    const holds = ({ state, action, last, isRunning }) =>
      isInRound(state) === isRunning && (last !== 'round-due' || (action === 'ask-for-round') === !isRunning)
    expect(breaking(holds)).toBeUndefined()
  })

  test('every state has been reached', () => {
    const reached = [...new Set(cases.map(({ state }) => state))].sort()
    expect(reached).toEqual(['behind', 'catching-up', 'checking', 'in-step', 'opening', 'spoiled'])
  })
})
