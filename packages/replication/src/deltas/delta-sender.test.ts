import { expect, test } from 'vitest'
import { AccessGate } from '../access/gate.ts'
import { Pacer } from '../wire/pacer.ts'
import { DeltaSender } from './delta-sender.ts'
import { PeerWants } from './peer-wants.ts'
import { Priority } from './priority.ts'
import { Pushes } from './pushes.ts'

const van = (site) => ({ collection: 'cars', key: 'van', whole: true, digest: site, record: Buffer.from(site) })

/** A sender to a subscriber of the north, from a store in which the van has gone south. */
function toSubscriber(answer = () => ({})) {
  const interest = {
    takes: () => true,
    keepsWhole: () => false,
    subscribesTo: (_, __, record) => `${record}` === 'north',
  }
  const gate = new AccessGate({ get: async () => van('south') }, { peerName: 'subscriber' })
  const peerWants = new PeerWants(interest, gate)
  const pushed = []
  async function ask(_, deltas) {
    pushed.push(...deltas.map(({ digest }) => digest))
    return { needWhole: [], stale: [], refused: [], ...(pushed.length === 1 && (await answer(peerWants))) }
  }
  const link = {
    calls: { ask, traffic: { bytesSent: 0 } },
    pacer: new Pacer({ clock: { elapsedMs: () => 0 }, roundTripMs: 0, maxStepBytes: 100_000 }),
    priority: new Priority([], []),
  }
  const sender = new DeltaSender({ ...link, pushes: new Pushes(link), gate, peerWants, stored() {} })
  return { sender, peerWants, pushed }
}

test('a document that left a filter after it was read is sent as it is now', async () => {
  const { sender, pushed } = toSubscriber()
  await sender.deliver([[van('north')]])
  expect(pushed).toEqual(['south'])
})

test.each([
  ['is not sent one that it has evicted', () => {}, ['edit']],
  [
    'is sent one that it has got since it lacked it',
    (peerWants) => peerWants.noteHas('cars', 'van'),
    ['edit', 'south'],
  ],
])('outside its filter, a subscriber %s', async (_, meanwhile, expected) => {
  const { sender, peerWants, pushed } = toSubscriber((wants) => meanwhile(wants) ?? { needWhole: [0] })
  peerWants.noteHas('cars', 'van')
  await sender.deliver([[{ ...van('edit'), whole: false }]])
  expect(pushed).toEqual(expected)
})

test.each([
  ['waits to be sent', (answer, sendWhole) => answer().then(sendWhole)],
  ['is on the wire', (answer, sendWhole) => sendWhole().then(answer)],
])('a subscriber hears of edits to a document that it said it lacked while that %s', async (_, interleave) => {
  const [answer, mayEnd] = [barrier(), barrier()]
  const { sender, peerWants, pushed } = toSubscriber(() => answer.passed.then(() => ({ needWhole: [0] })))
  const edit = { ...van('edit'), whole: false }
  peerWants.noteHas('cars', 'van')
  const editDelivered = sender.deliver([[edit]])
  await expect.poll(() => pushed).toEqual(['edit'])
  async function* slowScan() {
    yield [van('north')]
    await mayEnd.wait()
  }
  const wholeDelivered = sender.deliver(slowScan())
  await mayEnd.reached
  await interleave(
    () => answer.open(editDelivered),
    () => mayEnd.open(wholeDelivered),
  )
  expect(pushed).toContain('south')
  expect(peerWants.wants(edit)).toBe(true)
})

function barrier() {
  let [open, reach] = []
  const passed = new Promise((resolve) => (open = resolve))
  const reached = new Promise((resolve) => (reach = resolve))
  return { passed, reached, wait: () => reach() ?? passed, open: (outcome) => open() ?? outcome }
}
