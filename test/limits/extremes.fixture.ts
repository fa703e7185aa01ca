import assert from 'node:assert/strict'
import { mkdtempSync, rmSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ByteReader, compileFilter, makeBytes, parseUpdate } from '@fieldmesh/core'
import { restore, text } from 'fieldmesh'
import { Block, encodeBlocks } from '../../packages/platform-node/src/backup/backup-file.ts'
import { Presence } from '../../packages/replication/src/presence/presence.ts'
import { TAKE } from '../../packages/replication/src/protocol/messages.ts'
import { framesOf, header, inMesh, nest, outcomeOf } from './probing.fixture.ts'

/** Each half is within the limit, and the two together are not. */
const mergedAndShrunk = (start, edits, shrink, left) =>
  inMesh(['a', 'b', 'late'], async (mesh, ...devices) => {
    const [a, b, late] = devices.map((db) => db.collection('docs'))
    const expectEverywhere = async (characters) => {
      await mesh.settle()
      assert.equal(new Set(await Promise.all(devices.map((db) => db.hash()))).size, 1)
      const { _id, ...fields } = await late.get(1)
      assert.equal(Object.values(fields).join('').length, characters)
    }
    await a.insert({ _id: 1, ...start })
    await mesh.settle()
    mesh.partition()
    await a.update(1, { $set: edits[0] })
    await b.update(1, { $set: edits[1] })
    mesh.heal()
    await expectEverywhere(4_200_000)
    await assert.rejects(late.update(1, { $set: { more: 1 } }), { code: 'TOO_LARGE' })
    await late.update(1, shrink)
    await expectEverywhere(left)
  })

const [xs, ys] = ['x', 'y'].map((letter) => letter.repeat(2_100_000))

const CASES = {
  'two fields that merge past the limit': () =>
    mergedAndShrunk({}, [{ xs }, { ys }], { $unset: { xs: true } }, ys.length),
  'two edits of a text that merge past the limit': () =>
    mergedAndShrunk({ note: text('') }, [{ note: xs }, { note: ys }], { $set: { note: 'short' } }, 5),

  async 'a backup that expands into millions of entries'() {
    const directory = mkdtempSync(join(tmpdir(), 'fieldmesh-'))
    const blocks = [
      [Block.entries, Buffer.alloc(30_000_000)],
      [Block.end, Buffer.alloc(0)],
    ]
    await writeFile(join(directory, 'backup'), encodeBlocks(blocks))
    await restore(join(directory, 'backup'), join(directory, 'restored')).finally(() =>
      rmSync(directory, { recursive: true }),
    )
  },

  'a subscription that expands into millions of values'() {
    const count = 10_000_000
    const bytes = makeBytes((writer) => {
      // It takes documents, by one subscription of the collection "", whose filter is an array of empty objects.
      for (const number of [1, 1, 1, 0, 9, count]) writer.uint(number)
      writer.raw(Buffer.alloc(2 * count, Uint8Array.of(10, 0)))
      writer.uint(0)
    })
    TAKE.request.read(new ByteReader(bytes))
  },

  'a filter that shares its parts': () => void compileFilter(nest(60, (inner) => ({ $and: [inner, inner] }), {})),
  'a $pull that shares its parts': () =>
    void parseUpdate({ $pull: { a: nest(60, (inner) => ({ $or: [inner, inner] }), {}) } }),

  async 'a frame that comes a byte at a time'() {
    // Ballast stands in for the millions of pieces of a large frame, which would take long to send.
    function* pieces() {
      yield header(1, 4000)
      for (let left = 4000; left > 0; left--) yield Object.assign(Uint8Array.of(1), { ballast: Array(20_000).fill(0) })
    }
    assert.equal((await framesOf(pieces()).receive()).body.remaining, 4000)
  },

  'a presence state of 100,000 levels'() {
    const update = makeBytes((writer) => {
      for (const number of [1, 7, 1]) writer.uint(number)
      writer.text('['.repeat(100_000) + ']'.repeat(100_000))
    })
    new Presence(assert.fail).receive(update)
  },
}

export async function report() {
  const outcomes = {}
  for (const [name, run] of Object.entries(CASES)) outcomes[name] = await outcomeOf(run)
  return outcomes
}
