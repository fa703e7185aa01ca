import {
  type Cell,
  CLIENT_ID_BYTES,
  type DocumentState,
  decodeRecord,
  FieldmeshError,
  type Id,
  keyOf,
  messageOf,
  nameDocument,
  type Path,
  type ShareCursors,
  sortKey,
  toClientId,
  type Warning,
} from '@fieldmesh/core'
import { Awareness } from 'y-protocols/awareness'
import * as Y from 'yjs'
import type { TextEditor } from '../api/text.ts'
import type { Batch, Committer } from '../commit/commit-path.ts'
import type { StoreScope } from '../commit/store-scope.ts'
import type { Editor } from './editor.ts'
import { Mirror } from './mirror.ts'

/** What an open text needs in order to follow and to write its document. */
export interface TextHost {
  readonly scope: StoreScope
  readonly commits: Pick<Committer, 'onCommit' | 'betweenCommits'>
  readonly editor: Editor
  readonly shareCursors: ShareCursors
  randomBytes(length: number): Uint8Array
  warn(warning: Warning): void
}

/** Keeps one `Y.Text` and one stored text equal, in both directions. */
export class OpenText implements TextEditor {
  readonly text: Y.Text
  readonly awareness: Awareness
  readonly #host: TextHost
  readonly #collection: string
  readonly #id: Id
  readonly #path: Path
  readonly #generation: number
  readonly #doc = new Y.Doc()
  readonly #mirror: Mirror
  /** Edits that are not stored yet, as one update. Later edits rest on them, so a failed write keeps them here. */
  #unstored: Uint8Array | undefined
  /** The latest write, and whether it is still waiting its turn, in which case it will take new edits too. */
  #writing: Promise<void> = Promise.resolve()
  #isQueued = false
  #failing = false
  readonly #stops: (() => void)[]
  #closed: Promise<void> | undefined

  /** `state` must be the stored one, with no commit to the document under way. */
  constructor(host: TextHost, collection: string, id: Id, path: Path, state: DocumentState) {
    this.#host = host
    this.#collection = collection
    this.#id = id
    this.#path = path
    this.#generation = state.generation
    this.#doc.clientID = toClientId(host.randomBytes(CLIENT_ID_BYTES))
    this.#mirror = new Mirror(this.#doc, path)
    this.text = this.#doc.getText()
    this.awareness = new Awareness(this.#doc)
    this.#doc.on('update', (update, origin) => origin !== this.#mirror && this.#edited(update))
    this.#show(state, [])
    const key = keyOf(id)
    const field = key + sortKey([...host.editor.viewOf(collection).locate(path)])
    this.#stops = [
      host.commits.onCommit(({ changes }) => {
        const own = changes.filter(({ after }) => after.key === key && after.collection === collection)
        const gained = own.flatMap(({ delta }) => decodeRecord(delta).cells)
        const last = own.at(-1)
        if (last) this.#show(last.after.state, gained)
      }),
      host.shareCursors({ collection, field }, this.awareness),
      host.scope.beforeClose(() => this.#closeWithStore()),
    ]
  }

  close = async (): Promise<void> => {
    if (!this.#closed) this.#host.scope.checkUsable()
    this.#closed ??= this.#writing
      .catch(() => {})
      .then(() => (this.#unstored ? this.#write() : undefined))
      .finally(() => this.#end())
    return this.#closed
  };

  [Symbol.asyncDispose](): Promise<void> {
    return this.close()
  }

  #show(state: DocumentState, gained: readonly Cell[]): void {
    if (state.generation !== this.#generation) {
      this.#mirror.miss()
      return
    }
    try {
      const named = this.#host.editor.viewOf(this.#collection).named(state)
      this.#mirror.show(state, named, gained, this.#unstored !== undefined)
    } catch (error) {
      this.#mirror.miss()
      this.#warn('LISTENER_FAILED', 'has an observer that threw', error)
    }
  }

  #edited(update: Uint8Array): void {
    if (this.#closed) return
    this.#keep(update)
    if (this.#isQueued) return
    this.#write().catch((error) => {
      if (!this.#failing) this.#warn('BACKGROUND_FAILED', 'could not be stored', error)
      this.#failing = true
    })
  }

  #keep(update: Uint8Array): void {
    this.#unstored = this.#unstored ? Y.mergeUpdates([this.#unstored, update]) : update
  }

  /** It joins the queue at once, so that a write which the app makes next finds the edit there. */
  #write(): Promise<void> {
    let taken: Uint8Array | undefined
    const job = (batch: Batch): void => {
      this.#isQueued = false
      if (!this.#unstored) return
      taken = this.#mirror.isAhead ? Y.encodeStateAsUpdate(this.#doc) : this.#unstored
      this.#unstored = undefined
      this.#mirror.isAhead = false
      this.#stage(batch, taken)
    }
    this.#isQueued = true
    this.#writing = this.#host.scope.enqueue(job).then(
      () => {
        this.#failing = false
      },
      (error) => {
        if (taken) this.#keep(taken)
        else this.#isQueued = false
        throw error
      },
    )
    return this.#writing
  }

  #stage(batch: Batch, update: Uint8Array): void {
    this.#host.editor.begin(batch).write(this.#collection, this.#id, (writer) => {
      if (writer.state.generation !== this.#generation) {
        throw new FieldmeshError(
          'NOT_FOUND',
          `${nameDocument(this.#collection, this.#id)} was purged or evicted while it was being edited.`,
        )
      }
      writer.editText(this.#path, update)
    })
  }

  /** Edits that failed before get one last try. */
  #closeWithStore(): void {
    const last = Promise.all([this.#writing.catch(() => {}), this.#write()]).then(() => {
      if (this.#unstored)
        throw new FieldmeshError('CLOSED', 'The database closed before the last edits could be stored.')
    })
    last.catch((error) => this.#warn('BACKGROUND_FAILED', 'was not stored', error))
    this.#closed ??= last
    this.#end()
  }

  #end(): void {
    // This tells the other editors that the cursor has gone, so it comes before they are parted from.
    this.awareness.destroy()
    for (const stop of this.#stops.splice(0)) stop()
  }

  #warn(code: 'LISTENER_FAILED' | 'BACKGROUND_FAILED', fault: string, error: unknown): void {
    const collection = this.#collection
    const message = `The text being edited in ${nameDocument(collection, this.#id)} ${fault}: ${messageOf(error)}`
    this.#host.warn({ code, message, collection, id: this.#id, error })
  }
}
