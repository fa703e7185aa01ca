/** A directory's attachments. `stored` maps each path to bytes that are never changed, so a copy of it is a copy of the disk. */
export function filesOf(stored, process) {
  const change = (step) => {
    if (process.isDead) throw new Error('The process has died')
    step()
  }
  const open = (path) => {
    let bytes = stored.get(path)
    const replace = (next) =>
      change(() => {
        bytes = next
        if (stored.has(path)) stored.set(path, next)
      })
    return {
      size: async () => bytes.length,
      read: async (position, length) => new Uint8Array(bytes.subarray(position, position + length)),
      async write(position, part) {
        const next = Buffer.concat([bytes], Math.max(bytes.length, position + part.length))
        next.set(part, position)
        replace(next)
      },
      seal: async (length) => replace(bytes.subarray(0, length)),
      close: async () => {},
    }
  }
  return {
    open: async (folder, name) => (stored.has(`${folder}/${name}`) ? open(`${folder}/${name}`) : undefined),
    async create(folder, name) {
      const path = `${folder}/${name}`
      change(() => stored.set(path, stored.get(path) ?? Buffer.alloc(0)))
      return open(path)
    },
    size: async (folder, name) => stored.get(`${folder}/${name}`)?.length,
    async move(from, to) {
      const bytes = stored.get(from.join('/'))
      change(() => stored.delete(from.join('/')) && stored.set(to.join('/'), bytes))
    },
    remove: async (folder, name) => change(() => stored.delete(`${folder}/${name}`)),
    async *list(folder) {
      for (const path of [...stored.keys()]) if (path.startsWith(`${folder}/`)) yield path.slice(folder.length + 1)
    },
  }
}
