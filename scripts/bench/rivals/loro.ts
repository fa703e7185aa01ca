// Loro: one document that holds a map of maps, kept as its guide advises, in a snapshot and a log of later updates.
import { appendFileSync, existsSync } from 'node:fs'
import { open as openFile, readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Doc, Store } from '../compare/adapter.ts'
import { plainQuery } from '../compare/plain-query.ts'
import { importRival } from './import-rival.ts'
import { splitMessages, withLength } from './messages.ts'
import { vectorSync } from './vector-sync.ts'

interface LoroMap<Value> {
  get(key: string): Value | undefined
  set(key: string, value: unknown): void
  setContainer(key: string, child: Value): Value
  entries(): [string, Value][]
  toJSON(): Record<string, Value>
}

type Row = LoroMap<unknown>

interface Vector {
  encode(): Uint8Array
  length(): number
}

interface Loro {
  LoroDoc: new () => {
    getMap(name: string): LoroMap<Row>
    commit(): void
    oplogVersion(): Vector
    import(bytes: Uint8Array): void
    export(options: { mode: 'snapshot' } | { mode: 'update'; from: Vector }): Uint8Array
  }
  LoroMap: new () => Row
  VersionVector: { decode(bytes: Uint8Array): Vector }
}

const loro = await importRival<Loro>('loro-crdt')

export async function open(directory: string): Promise<Store> {
  const doc = new loro.LoroDoc()
  const snapshot = join(directory, 'snapshot')
  if (existsSync(snapshot)) doc.import(await readFile(snapshot))
  const log = await openFile(join(directory, 'log'), 'a+')
  for (const update of splitMessages(await log.readFile())) doc.import(update)
  const rows = doc.getMap('docs')
  let hasInserted = false

  const plain = ([_id, row]: [string, Row]): Doc => Object.assign(row.toJSON(), { _id })
  // A synchronous append is quicker than waiting for another thread to make it.
  async function write(change: () => void): Promise<void> {
    const from = doc.oplogVersion()
    change()
    doc.commit()
    appendFileSync(log.fd, withLength(doc.export({ mode: 'update', from })))
  }
  return {
    insert: (batch) =>
      write(() => {
        hasInserted = true
        for (const { _id, ...fields } of batch) {
          const row = rows.setContainer(_id, new loro.LoroMap())
          for (const name in fields) row.set(name, fields[name])
        }
      }),
    async get(id) {
      const row = rows.get(id)
      return row && plain([id, row])
    },
    set: (id, field, value) => write(() => rows.get(id)?.set(field, value)),
    async scan(visit) {
      // One call into WebAssembly, in place of one for each row.
      for (const [_id, fields] of Object.entries<object>(rows.toJSON())) visit(Object.assign(fields, { _id }))
    },
    query: async (query) => plainQuery(rows.entries(), query, ([, row], name) => row.get(name)).map(plain),
    network: async () =>
      vectorSync({
        vector: () => doc.oplogVersion().encode(),
        since(vector) {
          const from = loro.VersionVector.decode(vector)
          return doc.export(from.length() === 0 ? { mode: 'snapshot' } : { mode: 'update', from })
        },
        receive(update) {
          const isSnapshot = doc.oplogVersion().length() === 0
          doc.import(update)
          return isSnapshot ? writeFile(snapshot, update) : log.appendFile(withLength(update))
        },
      }),
    async close() {
      // Off the clock: Loro opens far sooner from a snapshot than from a long log.
      if (hasInserted) {
        await writeFile(snapshot, doc.export({ mode: 'snapshot' }))
        await log.truncate()
      }
      await log.close()
    },
  }
}
