import type { ByteReader } from '../encoding/byte-reader.ts'
import { type ByteWriter, lendBytes, makeBytes } from '../encoding/byte-writer.ts'
import { compareByteArrays } from '../encoding/bytes.ts'
import { malformed } from '../errors.ts'
import { MAX_DEPTH } from '../limits.ts'
import { faultOfToken } from './attachment-token.ts'
import { faultOfName } from './check-value.ts'
import { STORED_KEY_MARK } from './stored-keys.ts'
import { type Fields, isText, isToken, type Value } from './value.ts'

// Ranks and digests rest on each value having one spelling only, which general-purpose codecs do not promise.
const NULL = 0
const FALSE = 1
const TRUE = 2
const WHOLE = 3
const NEGATIVE_WHOLE = 4
const FLOAT = 5
const STRING = 6
const BYTES = 7
const DATE = 8
const ARRAY = 9
const OBJECT = 10
const TEXT_MARKER = 11

export function writeValue(writer: ByteWriter, value: Value): void {
  if (typeof value === 'string') {
    writer.byte(STRING)
    writer.text(value)
  } else if (typeof value === 'number') {
    writeNumber(writer, value)
  } else if (typeof value === 'boolean') {
    writer.byte(value ? TRUE : FALSE)
  } else if (value === null) {
    writer.byte(NULL)
  } else if (Array.isArray(value)) {
    writer.byte(ARRAY)
    writer.uint(value.length)
    for (const item of value) writeValue(writer, item)
  } else if (value instanceof Date) {
    writer.byte(DATE)
    writer.float(value.getTime())
  } else if (value instanceof Uint8Array) {
    writer.byte(BYTES)
    writer.bytes(value)
  } else if (isText(value)) {
    writer.byte(TEXT_MARKER)
  } else {
    const names = Object.keys(value).sort()
    writer.byte(OBJECT)
    writer.uint(names.length)
    for (const name of names) {
      writer.text(name)
      writeValue(writer, value[name] as Value)
    }
  }
}

function writeNumber(writer: ByteWriter, value: number): void {
  if (Number.isSafeInteger(value)) {
    writer.byte(value < 0 ? NEGATIVE_WHOLE : WHOLE)
    writer.uint(Math.abs(value))
  } else {
    writer.byte(FLOAT)
    writer.float(value)
  }
}

/** Accepts exactly what `checkValue` would at this depth, in its one spelling. Only a register can mark a text. */
export function readValue(reader: ByteReader, depth: number, isRegister = false): Value {
  if (depth > MAX_DEPTH) throw malformed('a value is nested too deeply')
  const tag = reader.byte()
  if (tag === TEXT_MARKER && isRegister) return { $text: '' }
  switch (tag) {
    case NULL:
      return null
    case FALSE:
    case TRUE:
      return tag === TRUE
    case WHOLE:
      return reader.uint()
    case NEGATIVE_WHOLE: {
      const size = reader.uint()
      if (size === 0) throw malformed('zero has a sign')
      return -size
    }
    case FLOAT: {
      const value = reader.float()
      if (!Number.isFinite(value) || Number.isSafeInteger(value)) throw malformed(`${value} is spelt as a fraction`)
      return value
    }
    case STRING:
      return reader.text()
    case BYTES:
      return new Uint8Array(reader.bytes())
    case DATE: {
      const time = reader.float()
      const date = new Date(time)
      if (Number.isNaN(time) || !Object.is(date.getTime(), time)) throw malformed(`${time} is not a date`)
      return date
    }
    case ARRAY: {
      const items: Value[] = []
      for (let left = reader.count(); left > 0; left--) items.push(readValue(reader, depth + 1))
      return items
    }
    case OBJECT:
      return readFields(reader, depth)
    default:
      throw malformed(`a value has the unknown type ${tag}`)
  }
}

function readFields(reader: ByteReader, depth: number): Fields {
  const fields: Fields = {}
  let previous: string | undefined
  for (let left = reader.count(); left > 0; left--) {
    const name = reader.name()
    if (name !== '$attachment') checkName(name)
    if (previous !== undefined && name <= previous) throw malformed('fields are out of order')
    fields[name] = readValue(reader, depth + 1)
    previous = name
  }
  const fault = isToken(fields) && faultOfToken(fields)
  if (fault) throw malformed(`in an attachment token, ${fault}`)
  return fields
}

/** In a cell's path, a name may also be one of the stored keys that no app can name. */
export function readPathName(reader: ByteReader): string {
  const name = reader.name()
  if (name[0] !== STORED_KEY_MARK) checkName(name)
  return name
}

function checkName(name: string): void {
  const fault = faultOfName(name)
  if (fault) throw malformed(`a field has a name that ${fault}`)
}

/** The size that the document limit counts. */
export function sizeOfValue(value: Value): number {
  return lendBytes((writer) => writeValue(writer, value)).length
}

export function compareValueBytes(a: Value, b: Value): number {
  if (a === b) return 0
  return compareByteArrays(
    makeBytes((writer) => writeValue(writer, a)),
    lendBytes((writer) => writeValue(writer, b)),
  )
}
