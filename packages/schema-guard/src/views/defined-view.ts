import {
  type Author,
  type Cell,
  cellsWithin,
  compareStamps,
  type Document,
  type DocumentState,
  type Edit,
  FieldmeshError,
  fieldError,
  type Id,
  type Issue,
  isLive,
  isWithin,
  Lists,
  liveDocument,
  normalise,
  type Path,
  parsePath,
  plainView,
  quotePath,
  type Reading,
  type Remnants,
  remnantsIn,
  type Stamp,
  type StoredEntry,
  signatureOf,
  stampOfWrite,
  type ValueChange,
  type View,
  type ViewDescription,
  versionOf,
  versionOfEdit,
  type Written,
  withoutPaths,
} from '@fieldmesh/core'
import type { Schema } from '../definition/schema.ts'
import { outlineOf } from '../definition/schema-outline.ts'
import { describeIssues, describeSchema } from '../definition/validator.ts'
import { adoption } from '../migration/adopt.ts'
import { migrateCells } from '../migration/migrate-cells.ts'
import { type WritePlan, writeEdit } from '../write/write-edit.ts'
import { remnantsToHide } from './hide-remnants.ts'
import { showChanges } from './show-changes.ts'

export interface GuardedReading extends Reading {
  /** Why the document is held. */
  readonly fault?: {
    readonly code: 'invalid' | 'migration-failed'
    readonly reason: string
    readonly issues: readonly Issue[]
  }
}

/** The view of an app that has a definition of the collection. It migrates, validates and quarantines documents. */
export class DefinedView implements View {
  readonly schema: Schema
  readonly signature: string
  readonly showsAll: boolean
  readonly indexesAll: boolean
  readonly description: ViewDescription
  readonly #withdrawn: readonly number[]

  constructor(schema: Schema, withdrawn: readonly number[] = []) {
    const { chain, older, newer, floor, validate } = schema
    this.schema = schema
    this.description = {
      data: {
        chain: chain.toData(),
        floor,
        acceptsOlder: older === 'accept',
        ...(validate && { hidesRemnants: true }),
      },
      floor,
      plainKeyOf: (name) => chain.plainKeyOf(name, older === 'accept'),
    }
    this.#withdrawn = withdrawn
    const ups = chain.allSteps.flatMap((step) => (step.type === 'derive' ? String(step.up) : []))
    // The validator is not part of the signature, because a change in it cannot be detected. For that reason indexes
    // cover invalid documents too. Whether there is one does count, since only then may remnants be hidden.
    const facts = [chain.toData(), ups, floor, older === 'accept', newer === 'ignore' && [...withdrawn]]
    const readsPlainly = schema.version === 0 && newer !== 'ignore' && !validate
    this.signature = readsPlainly ? plainView.signature : signatureOf(validate ? [...facts, 'remnants'] : facts)
    this.indexesAll =
      floor === 0 && newer !== 'ignore' && ups.length === 0 && !chain.shapeAt(schema.version).layout.converts
    this.showsAll = this.indexesAll && !validate
  }

  get renamedTo(): string | undefined {
    return this.schema.renamedTo
  }

  /** A schema's defaults are left out, since they are not applied and may come from the clock. */
  validatorSignature(): string {
    const { standardSchema } = this.schema
    if (!standardSchema) return ''
    const described = describeSchema(standardSchema)
    const withoutDefaults = (name: string, value: unknown): unknown => (name === 'default' ? undefined : value)
    return signatureOf(JSON.stringify([described, outlineOf(standardSchema)], withoutDefaults))
  }

  locate(path: Path): Path {
    return this.schema.chain.shapeAt(this.schema.version).layout.storedKey(path)
  }

  /** The highest version among these cells that is newer than this app's and has not been withdrawn. */
  newerVersionIn(cells: readonly Cell[]): number | undefined {
    let newest: number | undefined
    for (const { version } of cells) if (this.isNewer(version)) newest = Math.max(newest ?? 0, version)
    return newest
  }

  isNewer(version: number): boolean {
    return version > this.schema.version && !this.#withdrawn.includes(version)
  }

  read(id: Id, { cells: all }: DocumentState, validate = true): GuardedReading | undefined {
    const stored = this.readable(all)
    if (stored.length === 0) return undefined
    const { chain, version, newer } = this.schema
    const shape = chain.shapeAt(this.#versionToRead(stored))
    const migrated = migrateCells(stored, shape)
    const { cells } = migrated
    const named = shape.layout.named(cells)
    const shownVersion = Math.max(shape.version, versionOf(stored))
    const document = shape.layout.read(id, named, shownVersion, migrated)
    const { failure } = migrated
    if (newer === 'ignore' && this.newerVersionIn(stored) !== undefined) return { status: 'hidden', document }
    if (!isLive(cells)) return { status: 'deleted', document }
    if (failure)
      return { status: 'held', document, fault: { code: 'migration-failed', reason: failure.message, issues: [] } }
    const validator = shape.version === version ? this.schema.validate : undefined
    if (!validator) return { status: 'live', document }
    const issues = validate ? validator(document) : []
    const remnants = remnantsIn(named)
    if (remnants.length > 0) {
      const readWithout = (paths: readonly Path[]): Document =>
        shape.layout.read(id, withoutPaths(named, paths), shownVersion)
      // The schema names an item of a list by its position.
      const lists = new Lists(named)
      const valid =
        issues.length === 0
          ? { hidden: [], document }
          : remnantsToHide(remnants, issues, readWithout, validator, (path) => lists.withPositions(path) ?? path)
      if (valid)
        return {
          status: 'live',
          document: valid.document,
          remnants: { hidden: valid.hidden, extremes: [document, readWithout(remnants)] },
        }
    }
    if (issues.length === 0) return { status: 'live', document }
    return {
      status: 'held',
      document,
      fault: { code: 'invalid', reason: `It is invalid: ${describeIssues(issues)}`, issues },
    }
  }

  named({ cells }: DocumentState): Cell[] {
    const stored = this.readable(cells)
    const shape = this.schema.chain.shapeAt(this.#versionToRead(stored))
    return shape.layout.named(migrateCells(stored, shape, shape.rules.isList).cells)
  }

  migrated({ cells }: DocumentState, version: number): Cell[] {
    const { chain, floor } = this.schema
    return migrateCells(version < floor ? cells : this.readable(cells), chain.shapeAt(version)).cells
  }

  showChanges({ cells }: DocumentState): (entry: StoredEntry) => ValueChange[] {
    const version = this.#versionToRead(this.readable(cells))
    return (entry) => showChanges(entry, this.schema.chain, version)
  }

  write(id: Id, state: DocumentState, edit: Edit, author: Author): Written {
    return writeEdit(state, edit, author, this.#planWrite(id, state.cells, edit))
  }

  /** The delta that stores the document as this app reads it. Cells of a version below `floor` are left out. */
  adopt({ generation, cells }: DocumentState, floor: number = this.schema.floor): DocumentState {
    const { chain, version } = this.schema
    const stored = cells.filter((cell) => cell.version >= floor)
    if (stored.length === 0) return { generation, cells: [] }
    const shape = chain.shapeAt(version)
    return { generation, cells: normalise(adoption(stored, migrateCells(stored, shape, shape.rules.isList), version)) }
  }

  /**
   * Gives the document if it is live. Throws `VALIDATION_FAILED` if it is invalid, if a step fails on it, or if the
   * write with the stamp `written` lies in a remnant that stays hidden.
   */
  checkValid(id: Id, state: DocumentState, written?: Stamp): Document | undefined {
    return liveDocument(this.#readValid(id, state, written))
  }

  #readValid(id: Id, state: DocumentState, written?: Stamp): Reading | undefined {
    const reading = this.read(id, state)
    const fault =
      reading?.fault ?? (written && reading?.remnants && this.#hiddenWrite(state, reading.remnants, written))
    if (!fault) return reading
    const { reason, issues } = fault
    throw new FieldmeshError('VALIDATION_FAILED', `${reason}.`, { path: issues[0]?.path, issues })
  }

  /** To the app, a hidden remnant is not there. So a write inside one fails as that of any incomplete object does. */
  #hiddenWrite(state: DocumentState, { hidden, extremes }: Remnants, written: Stamp): GuardedReading['fault'] {
    const own =
      hidden.length > 0
        ? this.named(state).filter((cell) => !cell.removed && compareStamps(stampOfWrite(cell), written) === 0)
        : []
    const remnant = hidden.find((path) => cellsWithin(own, path).length > 0)
    if (!remnant) return undefined
    const issues = this.schema.validate?.(extremes[0]).filter(({ path }) => isWithin(parsePath(path), remnant)) ?? []
    return {
      code: 'invalid',
      reason: `${quotePath(remnant)} has been removed. To bring it back, set the whole of it`,
      issues,
    }
  }

  /** The cells that this app does not reject. */
  readable(cells: readonly Cell[]): readonly Cell[] {
    const { floor } = this.schema
    return floor === 0 ? cells : cells.filter(({ version }) => version >= floor)
  }

  #planWrite(id: Id, cells: readonly Cell[], edit: Edit): WritePlan {
    const { chain, version: own, older, floor } = this.schema
    const shape = chain.shapeAt(this.#versionToWrite(cells, edit))
    // A write below the floor goes straight to the quarantine, so it is neither adopted nor validated.
    if (shape.version < floor) return { shape, chain, seen: cells }
    // Steps still apply to an insert, which may lack defaults, and to an edit in the names of an older version.
    const migratesResult = shape.version === own ? edit.type === 'insert' : older === 'migrate'
    return {
      shape,
      chain,
      seen: this.readable(cells),
      adoptsSeen: true,
      adoptResult: migratesResult ? (edited) => this.adopt(edited) : undefined,
      validate: (edited, stamp) => this.#readValid(id, edited, stamp),
    }
  }

  #versionToRead(readable: readonly Cell[]): number {
    const { version, older } = this.schema
    return older === 'accept' ? Math.min(version, versionOf(readable)) : version
  }

  #versionToWrite(cells: readonly Cell[], edit: Edit): number {
    const { version } = this.schema
    if (edit.type !== 'insert' && edit.type !== 'upsert') return this.#versionToRead(this.readable(cells))
    const given = versionOfEdit(edit) ?? version
    // An app may write back a newer document that it has read. That shows the newer version, but has this app's names.
    if (given <= version || given === versionOf(cells)) return Math.min(given, version)
    throw fieldError(
      'UNKNOWN_VERSION',
      ['schema_version'],
      `is ${given}, and this app is at ${version}. Upgrade it first.`,
    )
  }
}
