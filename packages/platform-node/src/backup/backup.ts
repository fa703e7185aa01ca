import { Buffer } from 'node:buffer'
import {
  ALL_KEYS,
  CHUNK_BYTES,
  checkArgument,
  checkOptions,
  isAttachmentId,
  LONG_CALL_RULES,
  type LongCallOptions,
  makeBytes,
  Pace,
  type Source,
  TEXT,
} from '@fieldmesh/core'
import { type BackupResult, isIntact, isUsersDocument, type Store, settingKey, withSnapshot } from '@fieldmesh/store'
import { replaceFile } from '../machine/durable-files.ts'
import { Block, type BlockType, checkReplaceable, encodeBlocks } from './backup-file.ts'
import { removeDrafts } from './remove-drafts.ts'

type Blocks = AsyncGenerator<[BlockType, Uint8Array]>

/** Copies one snapshot of Level, and then the attachments, none of which can be collected meanwhile. */
export async function backUp(
  store: Pick<Store, 'scope' | 'catalog' | 'attachments' | 'files' | 'environment' | 'warn'>,
  file: string,
  options: LongCallOptions = {},
): Promise<BackupResult> {
  checkArgument('backup', 'file', file, TEXT)
  checkOptions('backup', options, LONG_CALL_RULES)
  store.scope.checkUsable()
  await checkReplaceable(file)
  const pace = new Pace('backup', options, store.environment)
  const result = { documents: 0, attachments: 0 }
  async function* blocks(source: Source): Blocks {
    const total = [...store.catalog.tallies().values()].reduce((sum, { count }) => sum + count, 0)
    for (const part of [entryBlocks(source, result), attachmentBlocks(store, pace, result)]) {
      for await (const block of part) {
        store.scope.closing.throwIfAborted()
        await pace.breathe()
        yield block
        options.onProgress?.({ done: result.documents, total: Math.max(total, result.documents) })
      }
    }
    yield [Block.end, new Uint8Array()]
  }
  await store.attachments.withoutGc(pace, async () => {
    await removeDrafts(file)
    await withSnapshot(store.scope, (source) => replaceFile(file, encodeBlocks(blocks(source)), 0o600))
  })
  return result
}

async function* entryBlocks(source: Source, result: BackupResult): Blocks {
  for await (const all of source.scan(ALL_KEYS)) {
    // It holds this device's key, and what is restored is another device.
    const entries = all.filter(([key]) => key !== settingKey('device'))
    result.documents += entries.filter(([key]) => isUsersDocument(key)).length
    const bytes = makeBytes((writer) => {
      for (const [key, value] of entries) {
        writer.byteString(key)
        writer.bytes(value)
      }
    })
    yield [Block.entries, bytes]
  }
}

async function* attachmentBlocks(
  store: Pick<Store, 'scope' | 'files' | 'warn'>,
  pace: Pace,
  result: BackupResult,
): Blocks {
  const { files } = store
  for await (const name of files.list('whole')) {
    if (!isAttachmentId(name)) continue
    // It is copied all the same, since most of it may be good and there may be no other copy.
    if (!(await isIntact(files, name, pace, store.scope.closing)))
      store.warn({
        code: 'DAMAGED_ATTACHMENT',
        message: `The attachment ${name} is damaged, and so is its copy in the backup. Run verify.`,
      })
    const file = await files.open('whole', name)
    if (!file) continue
    try {
      yield [Block.attachment, Buffer.from(name)]
      for (let position = 0, length = await file.size(); position < length; position += CHUNK_BYTES) {
        yield [Block.bytes, await file.read(position, Math.min(CHUNK_BYTES, length - position))]
      }
      result.attachments++
    } finally {
      await file.close()
    }
  }
}
