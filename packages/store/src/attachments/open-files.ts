import type { AttachmentId, Environment, Files, OpenFile } from '@fieldmesh/core'
import { sizeOfContent } from './attachment-file.ts'

const MAX_KEPT = 32
const KEEP_MS = 250

interface Opened {
  readonly file: OpenFile
  readonly size: number
}

interface Shared {
  readonly opening: Promise<Opened | undefined>
  users: number
}

/** Opening a file for each chunk would cost more than reading it, so a file stays open for a moment. */
export class OpenFiles {
  readonly #files: Files
  readonly #environment: Environment
  readonly #kept = new Map<AttachmentId, Shared>()

  constructor(files: Files, environment: Environment) {
    this.#files = files
    this.#environment = environment
  }

  /** `undefined` if the attachment is not here. */
  async use<T>(id: AttachmentId, read: (opened: Opened) => Promise<T>): Promise<T | undefined> {
    const shared = this.#kept.get(id) ?? this.#open(id)
    shared.users++
    try {
      const opened = await shared.opening
      if (!opened) this.#drop(id, shared)
      return opened && (await read(opened))
    } finally {
      release(shared)
    }
  }

  #open(id: AttachmentId): Shared {
    const measure = async (file: OpenFile): Promise<Opened> => ({
      file,
      size: sizeOfContent(await file.size().catch(() => 0)),
    })
    const shared = { opening: this.#files.open('whole', id).then((file) => file && measure(file)), users: 0 }
    if (this.#kept.size < MAX_KEPT) {
      shared.users++
      this.#kept.set(id, shared)
      this.#environment.setTimer(KEEP_MS, () => this.#drop(id, shared), true)
    }
    return shared
  }

  /** Closes each file as soon as its reads are done. */
  dropAll(): void {
    for (const [id, shared] of this.#kept) this.#drop(id, shared)
  }

  #drop(id: AttachmentId, shared: Shared): void {
    if (this.#kept.get(id) === shared && this.#kept.delete(id)) release(shared)
  }
}

function release(shared: Shared): void {
  if (--shared.users === 0) shared.opening.then((opened) => opened?.file.close()).catch(() => {})
}
