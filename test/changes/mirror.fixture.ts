/** A copy of a database that is kept by its change feed alone. */
export class Mirror {
  cursor
  rows = new Map()

  /** Reads one page, or with no limit all of them, and gives the changes. */
  async read(db, options = {}) {
    const all = []
    for (let hasMore = true; hasMore; ) {
      const page = await db.changes({ after: this.cursor, ...options })
      for (const { collection, id, doc } of page.changes) {
        const name = `${collection} ${JSON.stringify(id)}`
        if (doc) this.rows.set(name, doc)
        else this.rows.delete(name)
      }
      all.push(...page.changes)
      this.cursor = page.cursor
      hasMore = page.hasMore && !options.limit
    }
    return all
  }
}

/** What a mirror of the database should hold. */
export async function rowsOf(db) {
  const rows = new Map()
  for (const { name } of await db.collections())
    for (const doc of await db.collection(name).find()) rows.set(`${name} ${JSON.stringify(doc._id)}`, doc)
  return rows
}

export const brief = (changes) => changes.map(({ id, type }) => `${type} ${id}`)
