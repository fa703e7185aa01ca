import { type Id, keyOf, liveDocument, type View } from '@fieldmesh/core'
import type { Batch } from '../commit/commit-path.ts'
import { documentAddress } from '../records/keys.ts'
import { parentIds, type RelationGraph } from '../relations/graph.ts'
import { DocumentWriter, type LocalAuthor } from './document-writer.ts'

/** Makes this device's writes, through one set of views. */
export class Editor {
  readonly viewOf: (collection: string) => View
  readonly relations: RelationGraph
  readonly author: LocalAuthor

  constructor(viewOf: (collection: string) => View, relations: RelationGraph, author: LocalAuthor) {
    this.viewOf = viewOf
    this.relations = relations
    this.author = author
  }

  /** The same editor, with its writes recorded in history as this actor's if one is given. */
  as(actor: string | undefined): Editor {
    if (actor === undefined) return this
    return new Editor(this.viewOf, this.relations, { ...this.author, history: this.author.history.as(actor) })
  }

  checkRights(collection: string): void {
    this.author.membership.checkRights(collection)
  }

  /** Starts the writes of one call. */
  begin(batch: Batch): Writing {
    return new Writing(this, batch)
  }
}

/**
 * The writes of one call. Each written document also touches its live ancestors, so that a child added while apart
 * brings back a parent that was deleted meanwhile, instead of dangling.
 */
export class Writing {
  readonly #editor: Editor
  readonly #batch: Batch
  readonly #touched = new Set<string>()

  constructor(editor: Editor, batch: Batch) {
    this.#editor = editor
    this.#batch = batch
  }

  /** For a write that leaves the ancestors alone. */
  writer(collection: string, id: Id): DocumentWriter {
    return new DocumentWriter(this.#batch, this.#editor.viewOf(collection), this.#editor.author, collection, id)
  }

  write(collection: string, id: Id, edit: (writer: DocumentWriter) => void): DocumentWriter {
    const writer = this.writer(collection, id)
    edit(writer)
    if (writer.changed && this.#editor.relations.binding(collection).length > 0) this.#touchAncestors(writer)
    return writer
  }

  #touchAncestors(written: DocumentWriter): void {
    this.#touched.add(documentAddress(written.collection, written.key))
    const children = [written]
    for (const child of children) {
      const document = liveDocument(child.read())
      if (!document) continue
      for (const edge of this.#editor.relations.binding(child.collection)) {
        const { membership } = this.#editor.author
        if (!membership.mayWrite(edge.parent)) continue
        // A touch would sync, and could bring the parent back on devices that will never see this child.
        if (membership.isLocal(child.collection) && !membership.isLocal(edge.parent)) continue
        for (const id of parentIds(edge, document)) {
          const name = documentAddress(edge.parent, keyOf(id))
          if (this.#touched.has(name)) continue
          const parent = this.writer(edge.parent, id)
          if (parent.read()?.status !== 'live') continue
          this.#touched.add(name)
          parent.touch()
          children.push(parent)
        }
      }
    }
  }
}
