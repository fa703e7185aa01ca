import { type Bookmarks, type Clock, keepRecent } from '@fieldmesh/core'
import { readSetting } from '../commit/scope.ts'
import type { StoreScope } from '../commit/store-scope.ts'
import { encodeJson } from '../records/json.ts'
import { settingKey } from '../records/keys.ts'

const MAX_BOOKMARKS = 256
/** They move with every acknowledgement, which is too often to write them. */
const SAVE_AFTER_MS = 1000

/** Keeps the bookmarks in one setting. A crash loses the last second's, which only makes some documents go again. */
export class StoredBookmarks implements Bookmarks {
  readonly #scope: StoreScope
  readonly #clock: Clock
  readonly #setting: string
  #all: Map<string, unknown> | undefined
  #cancelSave: (() => void) | undefined

  constructor(scope: StoreScope, clock: Clock, setting = 'bookmarks') {
    this.#scope = scope
    this.#clock = clock
    this.#setting = setting
    scope.beforeClose(() => this.#save())
  }

  async get(name: string): Promise<unknown> {
    const saved = this.#all ? undefined : await readSetting<[string, unknown][]>(this.#scope, this.#setting)
    this.#all ??= new Map(saved)
    return structuredClone(this.#all.get(name))
  }

  set(name: string, value: unknown): void {
    if (!this.#all || this.#scope.closing.aborted) return
    keepRecent(this.#all, name, structuredClone(value), MAX_BOOKMARKS)
    this.#cancelSave ??= this.#clock.setTimer(SAVE_AFTER_MS, () => this.#save(), true)
  }

  #save(): void {
    if (!this.#cancelSave) return
    this.#cancelSave()
    this.#cancelSave = undefined
    const bytes = encodeJson([...(this.#all ?? [])])
    this.#scope.enqueue(({ overlay }) => overlay.put(settingKey(this.#setting), bytes)).catch(() => {})
  }
}
