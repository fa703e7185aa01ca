import { openDirectory } from '@fieldmesh/platform-node'
import { scratchDirectory } from '../support/databases.fixture.ts'
import { MemoryMesh } from '../support/memory-mesh.fixture.ts'

/** The key of a stored document of an app's collection, deleted or not. */
const DOCUMENT = /^[dt]@[^$\0]+\0./s

/** A mesh of devices on disk, each of which counts the documents that it reads. */
export class CountedMesh extends MemoryMesh {
  async open(name, { path = scratchDirectory(), wrap, ...options } = {}) {
    const count = { read: 0 }
    const inner = await openDirectory({ path, fsync: false, schemaVersions: '' })
    const backend = overriding(inner, { keyValue: (...args) => counting(inner.keyValue(...args), count) })
    const db = await this.device(name, wrap, { backend, ...options })
    return Object.assign(db, {
      path,
      /** How many documents it reads while the task runs. */
      async reads(task) {
        const before = count.read
        await task()
        return count.read - before
      },
    })
  }
}

function counting(source, count) {
  return overriding(source, {
    get(key) {
      const value = source.get(key)
      if (value && DOCUMENT.test(key)) count.read++
      return value
    },
    async *scan(range, options) {
      for await (const entries of source.scan(range, options)) {
        count.read += entries.filter(([key]) => DOCUMENT.test(key)).length
        yield entries
      }
    },
    snapshot: source.snapshot && (() => counting(source.snapshot(), count)),
  })
}

function overriding(inner, own) {
  return new Proxy(inner, {
    get(_, name) {
      const value = Object.hasOwn(own, name) ? own[name] : inner[name]
      return typeof value === 'function' ? value.bind(inner) : value
    },
  })
}
