import { createHash } from 'node:crypto'
import { fromBase64, fromHex, plainPaths, toBase64, toBase64Url, toHex } from '@fieldmesh/core'
import { nodeCrypto } from '@fieldmesh/platform-node'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { nodeFastPaths } from '../../packages/platform-node/src/machine/fast-paths.ts'

describe.each([['Node', nodeCrypto]])('the ciphers of %s', (_, crypto) => {
  const message = Buffer.from('fieldmesh')

  test('sign as the first example of RFC 8032 does', () => {
    const signer = crypto.signerOf(fromHex('9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60'))
    expect(signer.publicKey).toBe(
      toBase64Url(fromHex('d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a')),
    )
    expect(toHex(signer.sign(new Uint8Array()))).toMatch(
      /^e5564300c360ac729086e2cc806e828a.{64}d25bf5f0595bbe24655141438e7a100b$/,
    )
  })

  test('accept a signature only with its own key and message, and never throw on a malformed one', () => {
    const [signer, other] = [1, 2].map((byte) => crypto.signerOf(new Uint8Array(32).fill(byte)))
    const signature = signer.sign(message)
    expect([
      crypto.isSignedBy(signer.publicKey, message, signature),
      crypto.isSignedBy(other.publicKey, message, signature),
      crypto.isSignedBy(signer.publicKey, message.subarray(1), signature),
      crypto.isSignedBy(signer.publicKey, message, signature.subarray(1)),
      crypto.isSignedBy('no key', message, signature),
    ]).toEqual([true, false, false, false, false])
  })

  test('make the HMAC of the first example of RFC 4231', () => {
    expect(toHex(crypto.hmac(new Uint8Array(20).fill(0x0b), Buffer.from('Hi There')))).toBe(
      'b0344c61d8db38535ca8afceaf0bf12b881dc200c9833da726e9376c2e32cff7',
    )
  })

  test('seal as the specification of GCM does for a key and a block of zeros', () => {
    expect(toHex(crypto.seal(new Uint8Array(32), new Uint8Array(16)))).toBe(
      'cea7403d4d606b6e074ec5d3baf39d18d0d1c8a799996bf0265b98b5d48ab919',
    )
  })

  test('unseal only what is whole, unaltered and sealed with the same key', () => {
    const key = new Uint8Array(32).fill(7)
    const sealed = crypto.seal(key, message)
    expect([...crypto.unseal(key, sealed)]).toEqual([...message])
    expect(crypto.unseal(new Uint8Array(32), sealed)).toBeUndefined()
    for (let at = 0; at < sealed.length; at++) {
      expect(crypto.unseal(key, sealed.subarray(0, at))).toBeUndefined()
      expect(
        crypto.unseal(
          key,
          Uint8Array.from(sealed, (byte, index) => byte ^ Number(index === at)),
        ),
      ).toBeUndefined()
    }
  })
})

describe.each([
  ['plain', plainPaths],
  ['native', nodeFastPaths],
])('%s hashing and text encoding', (_, paths) => {
  /** Pieces of UTF-8, whole and broken, among them a byte order mark, half of a surrogate pair and an overlong form. */
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom('efbbbf', 'efbfbd', 'eda080', 'c080', 'f09f9880', 'f09f', '61').map(fromHex),
  )
  const input = fc.array(piece).map((pieces) => new Uint8Array(Buffer.concat([Buffer.alloc(3), ...pieces])).subarray(3))

  test('read and hash any bytes as Node does', () => {
    fc.assert(
      fc.property(input, fc.nat(5), (bytes, skipped) => {
        const [buffer, start] = [Buffer.from(bytes), Math.min(skipped, bytes.length)]
        expect(paths.readUtf8(bytes, start, bytes.length)).toBe(buffer.toString('utf8', start))
        expect(paths.readLatin1(bytes, start, bytes.length)).toBe(buffer.toString('latin1', start))
        expect(paths.sha256(bytes)).toBe(createHash('sha256').update(buffer).digest('latin1'))
        for (const other of [buffer, buffer.toReversed()]) expect(paths.equal(bytes, other)).toBe(buffer.equals(other))
      }),
      { numRuns: 500 },
    )
    const long = new Uint8Array(300_000).map((_, at) => at)
    expect(paths.readLatin1(long, 1, long.length)).toBe(Buffer.from(long).toString('latin1', 1))
  })

  test('write any text as Node does, and nothing around it', () => {
    fc.assert(
      fc.property(
        fc.string({ unit: fc.constantFrom('a', '\0', 'é', '€', '😀', '\ud800', '\udc00', '\ufeff') }),
        (text) => {
          const target = paths.allocate(paths.utf8Length(text) + 4).fill(9)
          paths.writeUtf8(text, target, 2)
          expect([...target]).toEqual([9, 9, ...Buffer.from(text), 9, 9])
        },
      ),
    )
  })
})

test('hexadecimal and base64 are written and read as Node does', () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => {
      const texts = [toHex(bytes), toBase64(bytes), toBase64Url(bytes)]
      expect(texts).toEqual(['hex', 'base64', 'base64url'].map((form) => Buffer.from(bytes).toString(form)))
      for (const read of [fromHex(texts[0]), fromBase64(texts[1]), fromBase64(` ${texts[2]}\n`)])
        expect([...read]).toEqual([...bytes])
    }),
  )
})
