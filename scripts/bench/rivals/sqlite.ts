// SQLite, as an app that needs no sync would use it: JSON documents in one table, with a write-ahead log.
import { join } from 'node:path'
import type { Doc, Query, Store } from '../compare/adapter.ts'
import { importRival } from './import-rival.ts'

interface Statement {
  run(...values: unknown[]): unknown
  pluck(): { get(id: string): string | undefined; all(...values: unknown[]): string[]; iterate(): Iterable<string> }
}

interface Sqlite {
  exec(sql: string): void
  prepare(sql: string): Statement
  transaction<Input>(work: (input: Input) => void): (input: Input) => void
  close(): void
}

const { default: Database } = await importRival<{ default: new (file: string) => Sqlite }>('better-sqlite3')

const jsonPath = (dotted: string): string => `$${dotted.replace(/[^.]+/g, '"$&"').replace(/^/, '.')}`
const fieldAt = (dotted: string): string => `doc ->> '${jsonPath(dotted)}'`
const parse = (json: string): Doc => JSON.parse(json)

export async function open(directory: string): Promise<Store> {
  const db = new Database(join(directory, 'db.sqlite'))
  // With these, a commit outlives the process but not a power cut, as it does for the others.
  db.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA cache_size = -16384')
  db.exec('CREATE TABLE IF NOT EXISTS docs (id TEXT PRIMARY KEY, doc TEXT NOT NULL)')
  const insert = db.prepare('INSERT INTO docs VALUES (?, ?)')
  const get = db.prepare('SELECT doc FROM docs WHERE id = ?').pluck()
  const set = db.prepare('UPDATE docs SET doc = json_set(doc, ?, ?) WHERE id = ?')
  const insertAll = db.transaction((batch: readonly Doc[]) => {
    for (const doc of batch) insert.run(doc._id, JSON.stringify(doc))
  })
  const select = ({ field, sortBy }: Query): Statement =>
    db.prepare(`SELECT doc FROM docs WHERE ${fieldAt(field)} = ? ORDER BY ${fieldAt(sortBy)} DESC LIMIT ?`)
  let selection: Statement | undefined
  return {
    insert: async (batch) => insertAll(batch),
    async get(id) {
      const json = get.get(id)
      return json === undefined ? undefined : parse(json)
    },
    set: async (id, field, value) => set.run(jsonPath(field), value, id),
    async scan(visit) {
      for (const json of db.prepare('SELECT doc FROM docs').pluck().iterate()) visit(parse(json))
    },
    index: async ({ field, sortBy }) => db.exec(`CREATE INDEX queried ON docs (${fieldAt(field)}, ${fieldAt(sortBy)})`),
    async query(query) {
      selection ??= select(query)
      return selection.pluck().all(query.equals, query.limit).map(parse)
    },
    close: async () => db.close(),
  }
}
