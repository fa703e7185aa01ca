import { isPlainObject, type TextName } from '@fieldmesh/core'
import {
  type Awareness,
  applyAwarenessUpdate,
  encodeAwarenessUpdate,
  modifyAwarenessUpdate,
} from 'y-protocols/awareness'

/** The clients whose states an awareness update changed. */
export interface Update {
  readonly added: readonly number[]
  readonly updated: readonly number[]
  readonly removed: readonly number[]
}

/** An editor's awareness state as it travels, beside the notices of devices. */
interface Cursor extends TextName {
  readonly cursor: unknown
}

const MAX_CURSOR_BYTES = 4000

export function isCursor(state: unknown): state is Cursor {
  return isPlainObject(state) && typeof state.collection === 'string' && isPlainObject(state.cursor)
}

/** Joins the awareness of each open text to the others on this device and, while sync runs, to the mesh's. */
export class Cursors {
  readonly #editors = new Map<Awareness, TextName>()
  #mesh: Awareness | undefined
  readonly #failed: (error: unknown) => void

  /** `failed` hears what an app's listener throws, which must not end the link that brought the cursor. */
  constructor(failed: (error: unknown) => void) {
    this.#failed = failed
  }

  share(text: TextName, editor: Awareness): () => void {
    const changed = ({ added, updated, removed }: Update, cause: unknown): void => {
      if (cause !== this && cause !== 'timeout') this.#spread(editor, [...added, ...updated, ...removed])
    }
    for (const [other, name] of this.#editors)
      if (isSame(name, text)) this.#copy(other, editor, [...other.getStates().keys()])
    this.#editors.set(editor, text)
    editor.on('update', changed)
    this.#show(editor, [...(this.#mesh?.getStates().keys() ?? [])])
    // A first state has the clock 0, which no other awareness takes.
    editor.setLocalState(editor.getLocalState())
    return () => {
      this.#spreadFarewell(editor)
      editor.off('update', changed)
      this.#editors.delete(editor)
    }
  }

  /** Until it is destroyed. */
  joinMesh(mesh: Awareness): void {
    this.#mesh = mesh
    mesh.on('update', ({ added, updated, removed }: Update, cause: unknown) => {
      if (cause !== this)
        for (const editor of this.#editors.keys()) this.#show(editor, [...added, ...updated, ...removed])
    })
    mesh.on('destroy', () => {
      this.#mesh = undefined
    })
    for (const editor of this.#editors.keys()) editor.setLocalState(editor.getLocalState())
  }

  #spreadFarewell(editor: Awareness): void {
    if (editor.getLocalState()) editor.setLocalState(null)
    this.#spread(editor, [editor.clientID])
  }

  #spread(editor: Awareness, clients: number[]): void {
    const text = this.#editors.get(editor) as TextName
    for (const [other, name] of this.#editors)
      if (other !== editor && isSame(name, text)) this.#copy(editor, other, clients)
    const update = encodeAwarenessUpdate(editor, clients)
    if (!this.#mesh || update.length > MAX_CURSOR_BYTES * clients.length) return
    applyAwarenessUpdate(
      this.#mesh,
      modifyAwarenessUpdate(update, (cursor) => cursor && { ...text, cursor }),
      this,
    )
  }

  #copy(from: Awareness, to: Awareness, clients: number[]): void {
    applyAwarenessUpdate(to, encodeAwarenessUpdate(from, clients), this)
  }

  #show(editor: Awareness, changed: readonly number[]): void {
    const [mesh, text] = [this.#mesh, this.#editors.get(editor) as TextName]
    const concerns = (client: number): boolean => {
      const state = mesh?.getStates().get(client)
      return state ? isCursor(state) && isSame(state, text) : editor.getStates().has(client)
    }
    const clients = changed.filter((client) => client !== editor.clientID && mesh?.meta.has(client) && concerns(client))
    if (!mesh || clients.length === 0) return
    const update = modifyAwarenessUpdate(encodeAwarenessUpdate(mesh, clients), (state) => state?.cursor ?? null)
    try {
      applyAwarenessUpdate(editor, update, this)
    } catch (error) {
      this.#failed(error)
    }
  }
}

function isSame(a: TextName, b: TextName): boolean {
  return a.collection === b.collection && a.field === b.field
}
