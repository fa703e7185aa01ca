import { createHash } from 'node:crypto'
import { inflateRawSync } from 'node:zlib'
import { ByteReader, FieldmeshError } from '@fieldmesh/core'
import * as protocol from '../../packages/replication/src/protocol/messages.ts'
import { FrameType } from '../../packages/replication/src/wire/frames.ts'
import { Connection } from './connection.fixture.ts'

const { GOSSIP, PUSH } = protocol

/** Makes the connections between devices, and decides their quality. A device's name is its address. */
export class Network {
  connections = new Set()
  /** Requests other than presence, and those of them that carry users' documents. */
  traffic = { requests: 0, pushes: 0 }
  /** Of every byte that was sent and when, so equal only if two runs were. */
  hash = createHash('sha256')
  #world
  #listeners = new Map()
  #isApart = () => false
  #heard = new Map()
  /** The quality of each device's connections, where that is poor. */
  #weak = new Map()

  constructor(world) {
    this.#world = world
  }

  /** For each other device, the latest time from which news of it can have reached this one, by any path. */
  heardBy(name) {
    if (!this.#heard.has(name)) this.#heard.set(name, new Map())
    return this.#heard.get(name)
  }

  noteNews(from, to) {
    const heard = this.heardBy(to)
    for (const [name, timeMs] of this.heardBy(from)) heard.set(name, Math.max(timeMs, heard.get(name) ?? 0))
    heard.set(from, this.#world.time.nowMs)
  }

  /** Nothing crosses between `side` and the rest, and neither is told. */
  partition(side) {
    this.#isApart = (a, b) => side.includes(a) !== side.includes(b)
    for (const connection of this.connections) if (this.#isApart(...connection.names)) connection.silence()
  }

  /** The device's connections are cut, and its new ones have this quality. With `only`, it can reach no other device. */
  weaken(name, quality, only) {
    this.#weak.set(name, quality)
    if (only) this.#isApart = (...pair) => pair.includes(name) && !pair.includes(only)
    for (const connection of this.connections) if (connection.names.includes(name)) connection.reset()
  }

  heal() {
    this.#weak.clear()
    this.#isApart = () => false
    for (const connection of this.connections) connection.resume()
  }

  /** The system resets a killed process's connections. After a power cut, nobody does. */
  disconnect(name, isReset) {
    this.#listeners.delete(name)
    for (const connection of this.connections) {
      if (connection.names.includes(name)) isReset ? connection.reset() : connection.silence()
    }
  }

  transportFor(name, process) {
    const { time, random, plan } = this.#world
    return async (_options, accept) => {
      const listener = { id: `${random.between(0, 2 ** 30)} ${name}`, accept }
      if (!process.isDead) this.#listeners.set(name, listener)
      const dial = async (address, signal) => {
        await time.pause(random.between(0, plan.networkMs))
        signal.throwIfAborted()
        const callee = this.#listeners.get(address)
        if (!callee || process.isDead || this.#isApart(name, address))
          throw new FieldmeshError('UNAVAILABLE', `${address} is out of reach.`)
        const connection = new Connection(this.#world, [name, address], this.#weak.get(name) ?? this.#weak.get(address))
        callee.accept(connection.stream(1, callee.id, listener.id))
        return connection.stream(0, listener.id, callee.id)
      }
      const stop = async () => void (this.#listeners.get(name) === listener && this.#listeners.delete(name))
      return { id: listener.id, addresses: () => [name], checkAddress() {}, dial, stop }
    }
  }

  noteBytes(bytes) {
    this.hash.update(String(this.#world.time.nowMs)).update(bytes)
  }

  /** For a frame of a link's own stream. */
  noteFrame(frame, from, to) {
    this.noteBytes(frame)
    this.#world.trace?.(`${from} to ${to}: ${describeFrame(frame)}`)
    if ((frame[4] & 0x7f) !== FrameType.request) return
    const body = bodyOf(frame)
    body.uint()
    const code = body.byte()
    if (code !== GOSSIP.code) this.traffic.requests++
    if (code === PUSH.code && PUSH.request.read(body).some(({ collection }) => !collection.startsWith('$')))
      this.traffic.pushes++
  }
}

function bodyOf(frame) {
  return new ByteReader(frame[4] & 0x80 ? inflateRawSync(frame.subarray(5)) : frame.subarray(5))
}

function describeFrame(frame) {
  const type = Object.keys(FrameType).find((name) => FrameType[name] === (frame[4] & 0x7f))
  if (type !== 'request' && type !== 'reply') return type
  const body = bodyOf(frame)
  const id = body.uint()
  if (type === 'reply') return `reply ${id} ${Buffer.from(body.raw(Math.min(body.remaining, 12))).toString('hex')}`
  const code = body.byte()
  const [name, call] = Object.entries(protocol).find(([, call]) => call.code === code)
  const brief = (key, value) =>
    value?.type === 'Buffer' ? `${value.data.length} bytes` : key === 'hashes' ? value.length : value
  return `request ${id} ${name} ${call === GOSSIP ? '' : (JSON.stringify(call.request.read(body), brief) ?? '')}`
}
