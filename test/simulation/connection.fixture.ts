import { Pipe } from '../../packages/replication/src/memory/pipe.ts'

const PACKET_BYTES = 1400

/**
 * One connection: a link's stream and its branches, which share a wire in each direction. It can be slow, stall, break
 * within a frame, and fall silent. `quality` has `kbits`, `delayMs` each way, and optionally `cutAfterBytes` and `lifeMs`.
 */
export class Connection {
  #world
  #quality
  #ways = [0, 1].map((end) => ({ end, queue: [], isStalled: false, busyUntilMs: 0 }))
  #main = [new Pipe(), new Pipe()]
  #pipes = [...this.#main]
  #acceptors = []
  #isSilent = false
  #bytesToBreak
  #cancelLife

  constructor(world, names, quality) {
    this.#world = world
    this.#quality = quality
    this.#bytesToBreak = quality?.cutAfterBytes ?? Number.POSITIVE_INFINITY
    this.#cancelLife = quality?.lifeMs && world.time.after(quality.lifeMs, () => this.reset())
    this.names = names
    world.network.connections.add(this)
  }

  stream(end, localId, remoteId) {
    const { network } = this.#world
    const other = 1 - end
    return {
      ...{ transport: 'simulated', address: this.names[other], dialled: end === 0, localId, remoteId },
      incoming: this.#main[end],
      send: (frame) => {
        network.noteFrame(frame, this.names[end], this.names[other])
        this.#sendFrame(other, this.#main[other], frame)
      },
      close: async () => {
        this.#main[end].end()
        this.#send(other, 0, () => this.reset())
      },
      onBranch: (accept) => {
        this.#acceptors[end] = accept
      },
      branch: async () => {
        const pipes = [new Pipe(), new Pipe()]
        this.#pipes.push(...pipes)
        if (!network.connections.has(this)) pipes[end].end()
        this.#send(other, 0, () =>
          (this.#acceptors[other] ?? ((branch) => branch.close()))(this.#branchAt(other, pipes)),
        )
        return this.#branchAt(end, pipes)
      },
    }
  }

  stall(end, forMs) {
    this.#ways[end].isStalled = true
    this.#world.time.after(forMs, () => this.#release(this.#ways[end]))
  }

  breakAfter(bytes) {
    this.#bytesToBreak = bytes
  }

  silence() {
    this.#isSilent = true
  }

  reset() {
    this.#world.network.connections.delete(this)
    if (this.#cancelLife) this.#cancelLife()
    for (const pipe of this.#pipes) pipe.end()
    for (const way of this.#ways) way.queue = []
  }

  /** Bytes that were lost cannot be skipped, so a silent connection ends. So does a weak one, to be dialled afresh. */
  resume() {
    this.#bytesToBreak = Number.POSITIVE_INFINITY
    if (this.#isSilent || this.#quality) this.reset()
    for (const way of this.#ways) this.#release(way)
  }

  #branchAt(end, pipes) {
    return {
      incoming: pipes[end],
      send: (frame) => {
        this.#world.network.noteBytes(frame)
        this.#sendFrame(1 - end, pipes[1 - end], frame)
      },
      close: async () => {
        pipes[end].end()
        this.#send(1 - end, 0, () => pipes[1 - end].end())
      },
    }
  }

  #sendFrame(to, pipe, frame) {
    const { random } = this.#world
    const size = this.#quality
      ? PACKET_BYTES
      : random.chance(0.05)
        ? random.between(frame.length >> 1, frame.length)
        : frame.length
    for (let at = 0; at < frame.length; at += size) {
      const part = frame.subarray(at, at + size)
      this.#send(to, part.length, (allowed) => pipe.write(part.subarray(0, allowed)))
    }
  }

  /** `arrive` is given how many of the bytes get through. */
  #send(to, length, arrive) {
    const { time, random, plan, network } = this.#world
    if (!network.connections.has(this)) return
    const way = this.#ways[to]
    const { kbits = Number.POSITIVE_INFINITY, delayMs = 0 } = this.#quality ?? {}
    way.busyUntilMs = Math.max(way.busyUntilMs, time.nowMs) + (8 * length) / kbits
    way.queue.push({ length, arrive })
    const waitMs = way.busyUntilMs - time.nowMs + delayMs + random.between(0, plan.networkMs)
    time.after(waitMs, () => way.isStalled || this.#deliver(way))
  }

  #release(way) {
    way.isStalled = false
    while (way.queue.length > 0) this.#deliver(way)
  }

  #deliver({ end, queue }) {
    const next = queue.shift()
    if (!next || this.#isSilent) return
    this.#world.network.noteNews(this.names[1 - end], this.names[end])
    next.arrive(Math.max(0, Math.min(next.length, this.#bytesToBreak)))
    this.#bytesToBreak -= next.length
    if (this.#bytesToBreak <= 0) this.reset()
  }
}
