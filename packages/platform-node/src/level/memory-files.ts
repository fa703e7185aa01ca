import type { Files, Folder, OpenFile } from '@fieldmesh/core'

class MemoryFile implements OpenFile {
  #bytes = new Uint8Array()
  #length = 0

  async size(): Promise<number> {
    return this.#length
  }

  async read(position: number, length: number): Promise<Uint8Array> {
    return this.#bytes.slice(position, Math.min(this.#length, position + length))
  }

  async write(position: number, bytes: Uint8Array): Promise<void> {
    this.#length = Math.max(this.#length, position + bytes.length)
    if (this.#length > this.#bytes.length) {
      const larger = new Uint8Array(Math.max(this.#length, 2 * this.#bytes.length))
      larger.set(this.#bytes)
      this.#bytes = larger
    }
    this.#bytes.set(bytes, position)
  }

  async seal(length: number): Promise<void> {
    this.#bytes = this.#bytes.slice(0, length)
    this.#length = length
  }

  async close(): Promise<void> {}
}

export function memoryFiles(): Files {
  const folders: Record<Folder, Map<string, MemoryFile>> = { whole: new Map(), partial: new Map(), draft: new Map() }
  return {
    open: async (folder, name) => folders[folder].get(name),

    async create(folder, name) {
      const file = folders[folder].get(name) ?? new MemoryFile()
      folders[folder].set(name, file)
      return file
    },

    size: async (folder, name) => folders[folder].get(name)?.size(),

    async move([fromFolder, fromName], [folder, name]) {
      const file = folders[fromFolder].get(fromName)
      folders[fromFolder].delete(fromName)
      if (file) folders[folder].set(name, file)
    },

    remove: async (folder, name) => void folders[folder].delete(name),

    async *list(folder) {
      yield* [...folders[folder].keys()]
    },
  }
}
