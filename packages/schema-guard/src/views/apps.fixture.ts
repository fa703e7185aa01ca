import { checkDocument, EMPTY_STATE, merge, parseUpdate, toWriter } from '@fieldmesh/core'
import { compileSchema, DefinedView, SchemalessView } from '../index.ts'

/** An app at one version of these migrations. It reads newer documents, so that any two can be compared. */
export function viewOf(migrations, version, options) {
  const own = Object.fromEntries(Array.from({ length: version }, (_, at) => [at + 1, migrations[at + 1] ?? []]))
  return new DefinedView(compileSchema({ version, migrations: own, newer: 'accept', ...options }))
}

/** A relay that has been sent the layout, and has none of the functions. */
export function relayView(migrations, version) {
  const { chain } = viewOf(migrations, version).schema
  return new SchemalessView([chain.constructor.fromData(chain.toData())])
}

/** Devices that hold one document, under one clock that rises with each write. */
export class Apps {
  #nowMs = 1000
  #writers = 0

  device(view) {
    const apps = this
    return {
      view,
      state: EMPTY_STATE,
      writer: this.#newWriter(),
      get reading() {
        return this.view.read('id', this.state)
      },
      get fields() {
        if (this.reading?.status !== 'live') return undefined
        const { _id, schema_version, ...fields } = this.reading.document
        return fields
      },
      edit(edit) {
        const delta = this.view.write('id', this.state, edit, { writer: this.writer, nowMs: apps.tick() })
        this.hear(delta)
        return this
      },
      insert(fields, options) {
        return this.edit({ type: 'insert', fields: checkDocument(fields).fields, ...options })
      },
      update(changes, arrayFilters) {
        return this.edit({
          type: 'update',
          document: this.reading.document,
          operations: parseUpdate(changes, arrayFilters),
        })
      },
      migrate() {
        return this.hear(this.view.adopt(this.state))
      },
      upgrade(next) {
        return Object.assign(this, { view: next, writer: apps.#newWriter() })
      },
      hear(other) {
        this.state = merge(this.state, other.state ?? other)
        return this
      },
    }
  }

  tick() {
    return ++this.#nowMs
  }

  #newWriter() {
    return toWriter(new Uint8Array(8).fill(++this.#writers))
  }
}

export function meet(...devices) {
  const all = devices.map(({ state }) => state).reduce(merge)
  for (const device of devices) device.hear(all)
}
