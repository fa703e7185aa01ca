import { type ByteReader, type ByteWriter, malformed, readValue, type Value, writeValue } from '@fieldmesh/core'

/** How one shape is spelt. Reading checks all that the type promises, so handlers can trust what they get. */
export interface Codec<T> {
  write(writer: ByteWriter, value: T): void
  read(reader: ByteReader): T
}

export type Decoded<C> = C extends Codec<infer T> ? T : never

export const nothing: Codec<undefined> = { write() {}, read: () => undefined }
export const uint: Codec<number> = { write: (writer, value) => writer.uint(value), read: (reader) => reader.uint() }
export const text: Codec<string> = { write: (writer, value) => writer.text(value), read: (reader) => reader.name() }

export const bytes: Codec<Uint8Array> = {
  write: (writer, value) => writer.bytes(value),
  read: (reader) => reader.bytes(),
}

export const value: Codec<Value> = { write: writeValue, read: (reader) => readValue(reader, 0) }

export const flag: Codec<boolean> = {
  write: (writer, value) => writer.byte(Number(value)),
  read: (reader) => reader.byte() !== 0,
}

/** Bytes as a string, with one byte in each character. */
export function byteString<T extends string = string>(maxLength: number): Codec<T> {
  return {
    write: (writer, value) => writer.byteString(value),
    read(reader) {
      const length = reader.uint()
      if (length > maxLength) throw malformed(`a field of ${length} bytes is over its limit of ${maxLength}`)
      return reader.rawString(length) as T
    },
  }
}

export function list<T>(item: Codec<T>, maxLength: number): Codec<readonly T[]> {
  return {
    write(writer, items) {
      writer.uint(items.length)
      for (const value of items) item.write(writer, value)
    },
    read(reader) {
      const length = reader.count()
      if (length > maxLength) throw malformed(`a list of ${length} items is over its limit of ${maxLength}`)
      return Array.from({ length }, () => item.read(reader))
    },
  }
}

/** For the last part of a message, where that takes far more memory once it is read than as bytes. */
export function atMost<T>(maxBytes: number, last: Codec<T>): Codec<T> {
  return {
    write: last.write,
    read(reader) {
      if (reader.remaining <= maxBytes) return last.read(reader)
      throw malformed(`a field of ${reader.remaining} bytes is over its limit of ${maxBytes}`)
    },
  }
}

export function optional<T>(present: Codec<T>): Codec<T | undefined> {
  return {
    write(writer, value) {
      flag.write(writer, value !== undefined)
      if (value !== undefined) present.write(writer, value)
    },
    read: (reader) => (flag.read(reader) ? present.read(reader) : undefined),
  }
}

/** Fields follow each other in the order in which they are declared. */
export function struct<T extends object>(fields: { [K in keyof T]: Codec<T[K]> }): Codec<Readonly<T>> {
  const names = Object.keys(fields) as (keyof T)[]
  return {
    write(writer, value) {
      for (const name of names) fields[name].write(writer, value[name])
    },
    read(reader) {
      const value = {} as T
      for (const name of names) value[name] = fields[name].read(reader)
      return value
    },
  }
}
