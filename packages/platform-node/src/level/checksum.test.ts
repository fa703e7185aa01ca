import { crc32 } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { checksumOf } from './checksum.ts'

test("the checksum of any key and value is zlib's", () => {
  const key = fc.string({ unit: fc.integer({ min: 0, max: 0x110 }).map((code) => String.fromCharCode(code)) })
  fc.assert(
    fc.property(key, fc.uint8Array({ maxLength: 130, size: 'max' }), (name, value) => {
      expect(checksumOf(name, value)).toBe(crc32(value, crc32(name)))
    }),
  )
})
