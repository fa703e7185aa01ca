import { makeBytes } from '../encoding/byte-writer.ts'
import { SortedChunks } from '../support/sorted-chunks.ts'
import { type CharacterId, compareIds, encodeCount, type Run, writeId, writeRun } from './run.ts'

interface Client {
  runs: number
  end: number
}

interface Encoded {
  readonly forUpdate: Uint8Array
  /** The clients that begin in the chunk, if any do, in rising order. */
  readonly forSnapshot: Uint8Array | undefined
}

const RUNS_IN_CHUNK = 64

/** A text's runs by their ids, kept encoded both for its Yjs update and for its snapshot. No client has a gap. */
export class RunStore {
  readonly #runs = new SortedChunks<CharacterId, Run, Encoded>(compareIds, (runs) => this.#encode(runs), RUNS_IN_CHUNK)
  readonly #clients = new Map<number, Client>()

  get size(): number {
    return this.#runs.size
  }

  /** The clock of the next character that this client writes. */
  endOf(client: number): number {
    return this.#clients.get(client)?.end ?? 0
  }

  has({ client, clock }: CharacterId): boolean {
    return clock < this.endOf(client)
  }

  /** The store must have the character. */
  runWith(id: CharacterId): Run {
    return this.#runs.atOrBefore(id) as Run
  }

  add(run: Run): void {
    const client = this.#clients.get(run.client) ?? { runs: 0, end: 0 }
    this.#clients.set(run.client, client)
    client.runs++
    client.end = Math.max(client.end, run.clock + run.length)
    this.#runs.add(run)
    this.#touchClient(run)
  }

  /** The run before it must have taken over its characters. */
  remove(run: Run): void {
    ;(this.#clients.get(run.client) as Client).runs--
    this.#runs.delete(run)
    this.#touchClient(run)
  }

  /** Says that the run's length or content has changed. */
  touch(run: Run): void {
    this.#runs.touch(run)
  }

  /** All of a Yjs update but its delete set, in parts. */
  encode(): Uint8Array[] {
    return [encodeCount(this.#clients.size), ...this.#runs.summaries().map(({ forUpdate }) => forUpdate)]
  }

  /** The list of written characters that a snapshot hashes, in parts. */
  listForSnapshot(): Uint8Array[] {
    const parts = [encodeCount(this.#clients.size)]
    for (const { forSnapshot } of this.#runs.summaries().reverse()) if (forSnapshot) parts.push(forSnapshot)
    return parts
  }

  /** A client's count and end are encoded with its first run. */
  #touchClient({ client }: Run): void {
    this.#runs.touch({ client, clock: 0 })
  }

  #encode(runs: readonly Run[]): Encoded {
    const forUpdate = makeBytes((writer) => {
      for (const run of runs) {
        if (run.clock === 0) {
          writer.uint((this.#clients.get(run.client) as Client).runs)
          writeId(writer, run)
        }
        writeRun(writer, run)
      }
    })
    const firsts = runs.filter(({ clock }) => clock === 0).reverse()
    if (firsts.length === 0) return { forUpdate, forSnapshot: undefined }
    const forSnapshot = makeBytes((writer) => {
      for (const run of firsts) {
        writeId(writer, run)
        writer.uint(this.endOf(run.client))
      }
    })
    return { forUpdate, forSnapshot }
  }
}
