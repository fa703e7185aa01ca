import { type ByteStream, type Duplex, FieldmeshError, type StartTransport } from '@fieldmesh/core'
import { Pipe } from './pipe.ts'

/** Connects devices within one process, with no sockets. Each device has a name, and `/memory/NAME` is its address. */
export class MemoryNetwork {
  readonly #listeners = new Map<string, (stream: ByteStream) => void>()
  readonly #connections = new Set<Connection>()
  #canReach: (from: string, to: string) => boolean = () => true

  static addressOf(device: string): string {
    return `/memory/${device}`
  }

  /** Cuts the connections that the rule forbids, and refuses new ones. */
  restrict(canReach: (from: string, to: string) => boolean): void {
    this.#canReach = canReach
    for (const connection of this.#connections) if (!canReach(...connection.ends)) connection.close()
  }

  transportFor(device: string): StartTransport {
    return async (_options, accept) => {
      this.#listeners.set(device, accept)
      return {
        id: device,
        addresses: () => [MemoryNetwork.addressOf(device)],
        checkAddress() {},
        dial: async (address) => this.connect(device, address.slice(MemoryNetwork.addressOf('').length)),
        stop: async () => void this.#listeners.delete(device),
      }
    }
  }

  /** Returns the dialling end. The other goes to the device that listens. */
  connect(from: string, to: string): ByteStream {
    const accept = this.#listeners.get(to)
    if (!accept || !this.#canReach(from, to)) throw new FieldmeshError('UNAVAILABLE', `${to} is out of reach.`)
    const connection = new Connection(from, to, () => this.#connections.delete(connection))
    this.#connections.add(connection)
    accept(connection.streams[1])
    return connection.streams[0]
  }
}

/** Two devices' streams to each other, and their branches. The dialling end comes first. */
class Connection {
  readonly ends: readonly [string, string]
  readonly streams: readonly [ByteStream, ByteStream]
  readonly #pipes = new Set<Pipe>()
  readonly #acceptors = new Map<boolean, (branch: Duplex) => void>()
  readonly #onClose: () => void

  constructor(from: string, to: string, onClose: () => void) {
    this.ends = [from, to]
    this.#onClose = onClose
    const [dialling, listening] = this.#pair()
    this.streams = [this.#stream(dialling, true, from, to), this.#stream(listening, false, to, from)]
  }

  close(): void {
    for (const pipe of this.#pipes) pipe.end()
    this.#acceptors.clear()
    this.#onClose()
  }

  #stream(duplex: Duplex, dialled: boolean, localId: string, remoteId: string): ByteStream {
    return {
      ...duplex,
      transport: 'memory',
      address: MemoryNetwork.addressOf(remoteId),
      dialled,
      localId,
      remoteId,
      close: async () => this.close(),
      onBranch: (accept) => void this.#acceptors.set(dialled, accept),
      branch: async () => {
        const accept = this.#acceptors.get(!dialled)
        if (!accept) throw new FieldmeshError('UNAVAILABLE', `${remoteId} takes no branch.`)
        const [mine, theirs] = this.#pair()
        accept(theirs)
        return mine
      },
    }
  }

  #pair(): [Duplex, Duplex] {
    const pipes = [new Pipe(), new Pipe()] as const
    for (const pipe of pipes) this.#pipes.add(pipe)
    const close = async (): Promise<void> => {
      for (const pipe of pipes) if (this.#pipes.delete(pipe)) pipe.end()
    }
    const end = (out: Pipe, incoming: Pipe): Duplex => ({ incoming, send: (bytes) => out.write(bytes), close })
    return [end(pipes[0], pipes[1]), end(pipes[1], pipes[0])]
  }
}
