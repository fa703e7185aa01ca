import {
  about,
  checkCanBeText,
  checkTextUpdate,
  type Document,
  type DocumentKey,
  type DocumentState,
  type Edit,
  editsOfUpdate,
  type FieldEdit,
  FieldmeshError,
  type Id,
  keyOf,
  LARGE_DOCUMENT_BYTES,
  MAX_ID_BYTES,
  type NewDocument,
  nameDocument,
  type Operation,
  type Path,
  plainView,
  purgeOf,
  type Reading,
  type Value,
  type View,
} from '@fieldmesh/core'
import { checkRights } from '../access/check-rights.ts'
import type { Batch, Loaded } from '../commit/batch.ts'
import { writerFor } from '../commit/evicted-totals.ts'
import { naming } from './arguments.ts'
import type { Services } from './services.ts'
import { checkSize, checkTombstones } from './size-limit.ts'

/** A record holds all of a document but its id, so a smaller record than this needs no measuring. */
const WORTH_MEASURING_BYTES = LARGE_DOCUMENT_BYTES / 2 - MAX_ID_BYTES

/** The local writes that one document can take, staged in a batch. */
export class DocumentWriter {
  readonly #store: Services
  readonly #batch: Batch
  readonly #view: View
  readonly #id: Id
  readonly #found: Loaded
  readonly #earliestMs: number
  #loaded: Loaded

  constructor(store: Services, batch: Batch, collection: string, id: Id) {
    this.#store = store
    this.#batch = batch
    this.#view = store.viewOf(collection)
    this.#id = id
    const loaded = batch.load(collection, keyOf(id))
    const trace = loaded.stored ? undefined : batch.traces.of(collection, loaded.key)
    this.#earliestMs = trace ? trace.time + 1 : 0
    this.#found = trace ? { ...loaded, state: { generation: trace.generation, cells: [] } } : loaded
    this.#loaded = this.#found
  }

  get collection(): string {
    return this.#loaded.collection
  }

  get key(): DocumentKey {
    return this.#loaded.key
  }

  /** Whether anything was staged. */
  get changed(): boolean {
    return this.#loaded !== this.#found
  }

  get state(): DocumentState {
    return this.#loaded.state
  }

  read(): Reading | undefined {
    return this.#view.read(this.#id, this.#loaded.state)
  }

  insert({ fields, version }: NewDocument, initial: boolean): void {
    const reading = this.read()
    if (initial && (reading || this.#loaded.state.generation > 0)) return
    checkRights(this.#store, this.collection)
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
    else this.#apply(() => ({ type: 'upsert', fields, version, clear }))
    return isNew
  }

  update(operations: readonly Operation[]): void {
    checkRights(this.#store, this.collection)
    const reading = this.read()
    if (!reading || !isEditable(reading)) throw this.#notFound(reading)
    const edits = (): FieldEdit[] => editsOfUpdate(reading.document, operations)
    const bounded = operations.some(({ hasPattern }) => hasPattern) ? this.#store.environment.bounded : undefined
    this.#apply(() => ({ type: 'update', edits: bounded ? bounded(edits) : edits() }))
  }

  checkCanEditText(path: Path): void {
    const reading = this.read()
    if (!reading || !isEditable(reading)) throw this.#notFound(reading)
    naming(
      () => this.#name,
      () => checkCanBeText(reading.document, path),
    )
  }

  /** Typing brings back a document that was deleted meanwhile, as any edit that had not seen the delete does. */
  editText(path: Path, update: Uint8Array): void {
    const reading = this.read()
    if (!reading || reading.status === 'hidden') throw this.#notFound(reading)
    this.#apply(() => {
      checkTextUpdate(update)
      return { type: 'update', edits: [{ type: 'text', path, update }] }
    })
  }

  /** Stores cells that are made from the stored ones and change no field, as those of a migration do. */
  rewrite(deltaOf: (state: DocumentState) => DocumentState): void {
    checkRights(this.#store, this.collection)
    if (this.#loaded.state.cells.length === 0) throw this.#notFound(undefined)
    this.#loaded = this.#batch.merge(this.#loaded, deltaOf(this.#loaded.state))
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
    checkRights(this.#store, this.collection)
    const reading = this.read()
    if (!reading || reading.status === 'hidden') throw this.#notFound(reading)
    if (reading.status === 'deleted') this.touch()
  }

  purge(): void {
    checkRights(this.#store, this.collection)
    const { stored, state } = this.#loaded
    if (!stored) throw this.#notFound(undefined)
    if (state.cells.length > 0) this.#loaded = this.#batch.merge(this.#loaded, purgeOf(state))
  }

  get #name(): string {
    return nameDocument(this.#loaded.collection, this.#id)
  }

  #apply(makeEdit: () => Edit): void {
    checkRights(this.#store, this.collection)
    const before = this.#loaded
    try {
      const edit = makeEdit()
      const writer = writerFor(this.#batch.overlay, this.#store.writers, before)
      const author = { writer, nowMs: Math.max(this.#store.environment.now(), this.#earliestMs) }
      this.#loaded = this.#batch.merge(before, this.#view.write(this.#id, before.state, edit, author))
      const [was = 0, is = 0] = [before, this.#loaded].map(({ stored }) => stored?.record.length)
      if (is < WORTH_MEASURING_BYTES) return
      // Cells that this app rejects are not read, but must keep to the limit all the same.
      const document = (this.read() ?? plainView.read(this.#id, this.#loaded.state))?.document as Document
      const previous = this.#view.read(this.#id, before.state)?.document
      const warning =
        checkSize(this.collection, previous, document) ?? checkTombstones(this.collection, document, was, is)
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
