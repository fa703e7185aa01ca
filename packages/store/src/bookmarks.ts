import { type Bookmarks, keepRecent } from '@fieldmesh/core'
import { readSetting } from './settings.ts'
import { encodeJson } from './storage/json.ts'
import { settingKey } from './storage/keys.ts'
import type { Store } from './store.ts'

const SETTING = 'bookmarks'
const MAX_BOOKMARKS = 256
/** They move with every acknowledgement, which is too often to write them. */
const SAVE_AFTER_MS = 1000

/** Keeps the bookmarks in one setting. A crash loses the last second's, which only makes some documents go again. */
export class StoredBookmarks implements Bookmarks {
  readonly #store: Store
  #all: Map<string, unknown> | undefined
  #cancelSave: (() => void) | undefined

  constructor(store: Store) {
    this.#store = store
    store.beforeClose(() => this.#save())
  }

  async get(name: string): Promise<unknown> {
    const saved = this.#all ? undefined : await readSetting<[string, unknown][]>(this.#store, SETTING)
    this.#all ??= new Map(saved)
    return structuredClone(this.#all.get(name))
  }

  set(name: string, value: unknown): void {
    if (!this.#all || this.#store.closing.aborted) return
    keepRecent(this.#all, name, structuredClone(value), MAX_BOOKMARKS)
    this.#cancelSave ??= this.#store.environment.setTimer(SAVE_AFTER_MS, () => this.#save(), true)
  }

  #save(): void {
    if (!this.#cancelSave) return
    this.#cancelSave()
    this.#cancelSave = undefined
    const bytes = encodeJson([...(this.#all ?? [])])
    this.#store.enqueue(({ overlay }) => overlay.put(settingKey(SETTING), bytes)).catch(() => {})
  }
}
