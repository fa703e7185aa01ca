import { randomBytes } from 'node:crypto'
import { MemoryNetwork } from '@fieldmesh/replication'
import { describe, expect, onTestFinished, test } from 'vitest'
import { startLibp2p } from '../../packages/platform-node/src/libp2p/load.ts'

/** Each makes a network, and gives a function that makes the `StartTransport` of a named device on it. */
const IMPLEMENTATIONS = {
  'the memory network'() {
    const network = new MemoryNetwork()
    return (name) => network.transportFor(name)
  },
  'libp2p on loopback': () => () => startLibp2p,
}

const OPTIONS = { listen: ['127.0.0.1:0'], relay: false, iceServers: undefined, isLinked: () => true }

/** One end of a stream or a branch, with its one reader. */
function endOf(stream) {
  const chunks = stream.incoming[Symbol.asyncIterator]()
  return {
    stream,
    say: (text) => stream.send(Buffer.from(text)),
    /** At least this many bytes, or all that come before the stream ends. */
    async read(length = Number.POSITIVE_INFINITY) {
      const read = []
      for (let bytes = 0; bytes < length; ) {
        const { done, value } = await chunks.next().catch(() => ({ done: true }))
        if (done) break
        read.push(value)
        bytes += value.length
      }
      return Buffer.concat(read)
    },
    async hear(length) {
      return String(await this.read(length))
    },
  }
}

describe.each(Object.entries(IMPLEMENTATIONS))('%s', (_, makeNetwork) => {
  async function startPair() {
    const transportFor = makeNetwork()
    const accepted = []
    const van = await transportFor('van')(OPTIONS, () => expect.unreachable('Nobody dials the van.'))
    const office = await transportFor('office')(OPTIONS, (stream) => accepted.push(stream))
    onTestFinished(() => Promise.all([van.stop(), office.stop()]))
    const [address] = office.addresses()
    const dial = () => van.dial(address, new AbortController().signal)
    const connect = async () => {
      const dialling = endOf(await dial())
      dialling.say('hello')
      await expect.poll(() => accepted.length).toBe(1)
      const listening = endOf(accepted.pop())
      expect(await listening.hear(5)).toBe('hello')
      return [dialling, listening]
    }
    return { van, office, address, dial, connect }
  }

  async function branchOf(opener, taker) {
    const accepted = []
    taker.stream.onBranch((branch) => accepted.push(branch))
    const opened = endOf(await opener.stream.branch())
    opened.say('branch')
    await expect.poll(() => accepted.length).toBe(1)
    const taken = endOf(accepted[0])
    expect(await taken.hear(6)).toBe('branch')
    return [opened, taken]
  }

  test('each end of a stream knows both identities, and which of them dialled', async () => {
    const { van, office, address, connect } = await startPair()
    expect(() => van.checkAddress(address)).not.toThrow()
    expect(van.id).not.toBe(office.id)
    expect((await connect()).map(({ stream }) => stream)).toMatchObject([
      { dialled: true, localId: van.id, remoteId: office.id, address },
      { dialled: false, localId: office.id, remoteId: van.id },
    ])
  })

  test('bytes of any size arrive once and in order, both ways at once, and wait for a late reader', async () => {
    const ends = await (await startPair()).connect()
    const sent = ends.map(({ stream }) => {
      const messages = [1, 70_000, 3, 3_000_000, 1000].map((length) => randomBytes(length))
      for (const message of messages) stream.send(message)
      return Buffer.concat(messages)
    })
    const [atDialling, atListening] = await Promise.all(ends.map((end) => end.read(sent[0].length)))
    expect([atListening.equals(sent[0]), atDialling.equals(sent[1])]).toEqual([true, true])
  })

  test.each([
    ['dialling', 0],
    ['listening', 1],
  ])('when the %s end closes, its last bytes arrive and both ends stop reading', async (_, at) => {
    const ends = await (await startPair()).connect()
    const [closing, other] = [ends[at], ends[1 - at]]
    closing.say('goodbye')
    const closed = closing.stream.close()
    expect(await Promise.all([other.hear(), closing.hear()])).toEqual(['goodbye', ''])
    await closed
  })

  test('after a close, neither sending nor closing again fails', async () => {
    const ends = await (await startPair()).connect()
    await Promise.all(ends.map(({ stream }) => stream.close()))
    for (const end of ends) {
      expect(() => end.say('too late')).not.toThrow()
      await expect(end.stream.close()).resolves.toBeUndefined()
    }
  })

  test('two streams to one device are independent', async () => {
    const { connect } = await startPair()
    const [first, [dialling, listening]] = [await connect(), await connect()]
    await Promise.all(first.map(({ stream }) => stream.close()))
    dialling.say('still here')
    expect(await listening.hear(10)).toBe('still here')
  })

  test('a branch is refused until the other end takes branches', async () => {
    const [dialling, listening] = await (await startPair()).connect()
    const heard = await dialling.stream.branch().then(
      (branch) => endOf(branch).hear(),
      () => '',
    )
    expect(heard).toBe('')
    const [opened, taken] = await branchOf(dialling, listening)
    taken.say('welcome')
    expect(await opened.hear(7)).toBe('welcome')
  })

  test('either end can open a branch, whose bytes do not wait for unread bytes of the stream', async () => {
    const [dialling, listening] = await (await startPair()).connect()
    listening.stream.send(randomBytes(3_000_000))
    const [opened, taken] = await branchOf(listening, dialling)
    opened.say('urgent')
    expect(await taken.hear(6)).toBe('urgent')
  })

  test('closing a branch leaves its stream open', async () => {
    const [dialling, listening] = await (await startPair()).connect()
    const [opened, taken] = await branchOf(dialling, listening)
    await opened.stream.close()
    expect(await taken.hear()).toBe('')
    dialling.say('still here')
    expect(await listening.hear(10)).toBe('still here')
  })

  test('closing a stream ends its branches', async () => {
    const [dialling, listening] = await (await startPair()).connect()
    const branch = await branchOf(dialling, listening)
    await dialling.stream.close()
    expect(await Promise.all(branch.map((end) => end.hear()))).toEqual(['', ''])
  })

  test('a transport that has stopped cannot be dialled', async () => {
    const { office, dial } = await startPair()
    await office.stop()
    await expect(dial()).rejects.toMatchObject({ code: 'UNAVAILABLE' })
  })
})
