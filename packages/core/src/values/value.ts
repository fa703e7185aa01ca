/** What a field can hold. */
export type Value = null | boolean | number | string | Date | Uint8Array | Value[] | Fields

export interface Fields {
  [name: string]: Value
}

/** Made by `text()`. It is only ever written: the field reads as a string. */
export type Text = { $text: string }

/** Stands in a document for bytes that are stored outside it. Made by `db.attachments.put()`. */
export type AttachmentToken = { $attachment: string; size: number; metadata: Fields }

/** Tells objects from the other kinds of a value that is already checked. */
export function isFields(value: Value | undefined): value is Fields {
  return (
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value) &&
    !(value instanceof Date) &&
    !(value instanceof Uint8Array)
  )
}

export function isText(value: Value | undefined): value is Text {
  return isFields(value) && value.$text !== undefined
}

export function isToken(value: Value | undefined): value is AttachmentToken {
  return isFields(value) && value.$attachment !== undefined
}

/** An object whose fields merge one by one, as those of a text or a token do not. */
export function isMap(value: Value | undefined): value is Fields {
  return isFields(value) && value.$text === undefined && value.$attachment === undefined
}

/** True of object literals from any realm, and of objects with no prototype. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  if (prototype === Object.prototype || prototype === null) return true
  return Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'hasOwnProperty')
}

/** A field of the object itself, so that a name such as `constructor` finds nothing inherited. */
export function fieldOf(fields: Fields, name: string): Value | undefined {
  return Object.hasOwn(fields, name) ? fields[name] : undefined
}

/** Follows the names through objects alone, and not into arrays. */
export function valueAt(value: Value | undefined, path: readonly string[]): Value | undefined {
  return path.reduce((outer, name) => (isMap(outer) ? fieldOf(outer, name) : undefined), value)
}

export function copyValue<T extends Value>(value: T): T
export function copyValue(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map(copyValue)
  if (value instanceof Date) return new Date(value)
  if (value instanceof Uint8Array) return new Uint8Array(value)
  const copy: Fields = {}
  for (const name of Object.keys(value)) copy[name] = copyValue(value[name] as Value)
  return copy
}

/** The value with the fields of its objects in the order in which they are stored. */
export function inStoredOrder(value: Value): Value {
  if (Array.isArray(value)) return value.some((item) => typeof item === 'object') ? value.map(inStoredOrder) : value
  if (!isFields(value)) return value
  const ordered: Fields = {}
  for (const name of Object.keys(value).sort()) ordered[name] = inStoredOrder(value[name] as Value)
  return ordered
}

/** Deep equality. The order of an object's fields does not matter. */
export function equalValues(a: Value | undefined, b: Value | undefined): boolean {
  if (a === b) return true
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((x, i) => equalValues(x, b[i]))
  if (a instanceof Date) return b instanceof Date && a.getTime() === b.getTime()
  if (a instanceof Uint8Array) return b instanceof Uint8Array && a.length === b.length && a.every((x, i) => x === b[i])
  if (!isFields(b)) return false
  const names = Object.keys(a)
  return names.length === Object.keys(b).length && names.every((name) => equalValues(a[name], fieldOf(b, name)))
}

/** Names the kind of anything, for a message. It never quotes a string, which may be long or secret. */
export function describe(value: unknown): string {
  if (value === '') return 'an empty string'
  if (value === null || value === undefined || typeof value === 'number' || typeof value === 'boolean') {
    return String(value)
  }
  if (typeof value !== 'object') return `a ${typeof value}`
  if (Array.isArray(value)) return 'an array'
  if (isPlainObject(value)) return '$attachment' in value ? 'an attachment token' : 'an object'
  return `an instance of ${Object.getPrototypeOf(value)?.constructor?.name || 'a class'}`
}
