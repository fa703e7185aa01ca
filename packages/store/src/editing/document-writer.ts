import {
  about,
  type Cell,
  checkTextUpdate,
  type Document,
  type DocumentKey,
  type DocumentState,
  type Edit,
  type Environment,
  FieldmeshError,
  type Id,
  keyOf,
  LARGE_DOCUMENT_BYTES,
  Lists,
  MAX_ID_BYTES,
  type NewDocument,
  nameDocument,
  naming,
  type Operation,
  type Path,
  pathOfText,
  plainView,
  purgeOf,
  type Reading,
  type Value,
  type View,
} from '@fieldmesh/core'
import type { Batch } from '../commit/commit-path.ts'
import { traceOf, type WriterSource, writerFor } from '../commit/eviction-notes.ts'
import type { Membership } from '../device/membership.ts'
import { type Change, LOCAL } from '../records/change.ts'
import { Revision } from '../records/revision.ts'
import type { HistoryRecorder } from './history-recorder.ts'
import { bytesWithoutHistory, checkOverhead, checkSize } from './size-limit.ts'

/** A record holds all of a document but its id, so a smaller record than this needs no measuring. */
const WORTH_MEASURING_BYTES = LARGE_DOCUMENT_BYTES / 2 - MAX_ID_BYTES

/** Who is writing, and what they may write. */
export interface LocalAuthor {
  readonly writers: WriterSource
  readonly membership: Pick<Membership, 'mayWrite' | 'isLocal' | 'checkRights'>
  readonly environment: Pick<Environment, 'now' | 'bounded'>
  readonly history: HistoryRecorder
}

/** The local writes that one document can take. Each is checked here, and then handed to the commit path as an edit. */
export class DocumentWriter {
  readonly #batch: Batch
  readonly #view: View
  readonly #author: LocalAuthor
  readonly #id: Id
  readonly #earliestMs: number
  #current: Revision
  #changed = false

  constructor(batch: Batch, view: View, author: LocalAuthor, collection: string, id: Id) {
    this.#batch = batch
    this.#view = view
    this.#author = author
    this.#id = id
    const found = batch.load(collection, keyOf(id))
    const trace = found.stored ? undefined : traceOf(batch.overlay, found)
    this.#earliestMs = trace ? trace.time + 1 : 0
    this.#current = trace
      ? new Revision(collection, found.key, undefined, { generation: trace.generation, cells: [] })
      : found
  }

  get collection(): string {
    return this.#current.collection
  }

  get key(): DocumentKey {
    return this.#current.key
  }

  /** Whether anything was staged. */
  get changed(): boolean {
    return this.#changed
  }

  get state(): DocumentState {
    return this.#current.state
  }

  /** The reading is shared with the rest of the commit, and must not be changed. */
  read(): Reading | undefined {
    return this.#current.read(this.#view)
  }

  /** The document as it is now, for the app to keep. It must exist. */
  copy(): Document {
    return this.#current.copy(this.#view) as Document
  }

  insert({ fields, version }: NewDocument, initial: boolean): void {
    const reading = this.read()
    if (initial && (reading || this.state.generation > 0)) return
    this.#checkRights()
    if ((reading?.status ?? 'deleted') !== 'deleted') {
      throw new FieldmeshError(
        'DUPLICATE_ID',
        `${this.#name} is taken, by a stored document or an earlier one of this call. To change one, use update() or upsert().`,
      )
    }
    this.#apply(() => ({ type: 'insert', fields, version, initial }))
  }

  /** Says whether it was an insert. `clear` are fields to remove unless the document has them. */
  upsert(document: NewDocument, clear: readonly string[] = []): boolean {
    const { fields, version } = document
    const isNew = !isEditable(this.read())
    if (isNew) this.insert(document, false)
    else this.#apply(() => ({ type: 'upsert', fields, version, clear, hidden: this.read()?.remnants?.hidden }))
    return isNew
  }

  update(operations: readonly Operation[]): void {
    this.#checkRights()
    const reading = this.read()
    if (!reading || !isEditable(reading)) throw this.#notFound(reading)
    const bounded = operations.some(({ hasPattern }) => hasPattern) ? this.#author.environment.bounded : undefined
    this.#apply(() => ({ type: 'update', operations, document: reading.document, bounded }))
  }

  /** The path to give to `editText`, which goes on naming the same item of a list wherever that is moved. */
  pathOfText(path: Path): Path {
    const reading = this.read()
    if (!reading || !isEditable(reading)) throw this.#notFound(reading)
    return naming(
      () => this.#name,
      () => pathOfText(reading.document, path, new Lists(this.#view.named(this.state))),
    )
  }

  /** Typing brings back a document that was deleted meanwhile, as any edit that had not seen the delete does. */
  editText(path: Path, update: Uint8Array): void {
    const reading = this.read()
    if (!reading || reading.status === 'hidden') throw this.#notFound(reading)
    this.#apply(() => {
      checkTextUpdate(update)
      return { type: 'text', path, update }
    })
  }

  /** Stores cells that are made from the stored ones and change no field, as those of a migration do. */
  rewrite(deltaOf: (state: DocumentState) => DocumentState): void {
    this.#checkRights()
    if (this.state.cells.length === 0) throw this.#notFound(undefined)
    this.#advance(this.#batch.merge(this.#current, deltaOf(this.state), LOCAL))
  }

  /** The document must be live or held. */
  delete(note: Value): void {
    this.#apply(() => ({ type: 'delete', note }))
  }

  /** Outlives any delete that has not seen it, and changes no field. */
  touch(): void {
    this.#apply(() => ({ type: 'touch' }))
  }

  restore(): void {
    this.#checkRights()
    const reading = this.read()
    if (!reading || reading.status === 'hidden') throw this.#notFound(reading)
    if (reading.status === 'deleted') this.touch()
  }

  purge(): void {
    this.#checkRights()
    const { stored, state } = this.#current
    if (!stored) throw this.#notFound(undefined)
    if (state.cells.length > 0) this.#advance(this.#batch.merge(this.#current, purgeOf(state), LOCAL))
  }

  get #name(): string {
    return nameDocument(this.#current.collection, this.#id)
  }

  #checkRights(): void {
    this.#author.membership.checkRights(this.collection)
  }

  #advance(change: Change | undefined): void {
    if (!change) return
    this.#current = change.after
    this.#changed = true
  }

  #apply(makeEdit: () => Edit): void {
    this.#checkRights()
    const { writers, environment, history } = this.#author
    const before = this.#current
    try {
      const edit = makeEdit()
      const writer = writerFor(this.#batch.overlay, writers, before)
      const author = { writer, nowMs: Math.max(environment.now(), this.#earliestMs) }
      const historyOf = (written: DocumentState): Cell[] => history.cellsFor(before, edit, written, this.#view, author)
      this.#advance(this.#batch.edit(before, edit, this.#view, author, historyOf))
      if ((this.#current.stored?.record.length ?? 0) < WORTH_MEASURING_BYTES) return
      const [was = 0, is = 0] = [before, this.#current].map(bytesWithoutHistory)
      // Cells that this app rejects are not read, but must keep to the limit all the same.
      const document = (this.read() ?? this.#current.read(plainView))?.document as Document
      const previous = before.read(this.#view)?.document
      const warning =
        checkSize(this.collection, previous, document) ??
        checkOverhead(this.collection, document, () => this.#view.named(this.state), was, is)
      if (warning) this.#batch.warnings.push(warning)
    } catch (error) {
      throw about(this.#name, error)
    }
  }

  #notFound(reading: Reading | undefined): FieldmeshError {
    const state = ABSENCES[reading?.status === 'deleted' || reading?.status === 'hidden' ? reading.status : 'absent']
    return new FieldmeshError('NOT_FOUND', `${this.#name} ${state}.`)
  }
}

const ABSENCES = {
  absent: 'does not exist on this device',
  deleted: 'is deleted. Call restore() to bring it back',
  hidden: 'is of a newer schema version, which this app ignores',
}

/** A held document can be edited, since that is how it is repaired. */
function isEditable(reading: Reading | undefined): boolean {
  return reading?.status === 'live' || reading?.status === 'held'
}
