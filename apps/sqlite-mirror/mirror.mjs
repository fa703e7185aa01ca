// Usage: node mirror.mjs DIRECTORY SQLITE_FILE [PEER…]
import { open, toJson } from 'fieldmesh'
import sqlite from 'node-sqlite3-wasm'

const [path, file, ...peers] = process.argv.slice(2)
const sql = new sqlite.Database(file)
sql.exec(`
  CREATE TABLE IF NOT EXISTS documents (collection TEXT, id TEXT, doc TEXT NOT NULL, PRIMARY KEY (collection, id));
  CREATE TABLE IF NOT EXISTS progress (one INTEGER PRIMARY KEY, cursor TEXT NOT NULL)`)

const db = await open({ path, name: 'mirror', headless: true })
await db.sync.start({ key: process.env.FIELDMESH_KEY, listen: [], peers })
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => db.close())

/** The changes and their cursor are stored in one transaction, so a crash can never leave one without the other. */
function store({ changes, cursor }) {
  sql.exec('BEGIN')
  for (const { collection, id, doc } of changes) {
    const key = [collection, JSON.stringify(id)]
    if (doc) sql.run('REPLACE INTO documents VALUES (?, ?, ?)', [...key, JSON.stringify(toJson(doc))])
    else sql.run('DELETE FROM documents WHERE collection = ? AND id = ?', key)
  }
  sql.run('REPLACE INTO progress VALUES (1, ?)', [cursor])
  sql.exec('COMMIT')
  console.log(`Stored ${changes.length} changes.`)
}

/** It stores a page at a time, and uses `follow` only to wait until there is more. */
async function mirror() {
  for (let after = sql.get('SELECT cursor FROM progress')?.cursor; ; ) {
    const page = await db.changes({ after })
    if (page.changes.length > 0) store(page)
    after = page.cursor
    for await (const _ of db.follow({ after })) break
  }
}

for (let isOpen = true; isOpen; ) {
  await mirror().catch((error) => {
    if (error.code === 'CURSOR_LOST') sql.exec('BEGIN; DELETE FROM documents; DELETE FROM progress; COMMIT')
    else if (error.code === 'CLOSED') isOpen = false
    else throw error
  })
}
sql.close()
