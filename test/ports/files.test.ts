import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { directoryFiles } from '../../packages/platform-node/src/directory/directory-files.ts'
import { memoryFiles } from '../../packages/platform-node/src/level/memory-files.ts'
import { scratchDirectory } from '../support/databases.fixture.ts'

const IMPLEMENTATIONS = {
  'a directory': () => directoryFiles(join(scratchDirectory(), 'attachments')),
  memory: memoryFiles,
}

describe.each(Object.entries(IMPLEMENTATIONS))('%s', (_, makeFiles) => {
  async function put(files, folder, name, text) {
    const file = await files.create(folder, name)
    await file.write(0, Buffer.from(text))
    await file.seal(text.length)
    await file.close()
  }

  async function textOf(file, position = 0) {
    const text = Buffer.from(await file.read(position, 100)).toString()
    await file.close()
    return text
  }

  async function namesIn(files, folder) {
    const names = []
    for await (const name of files.list(folder)) names.push(name)
    return names.sort()
  }

  test('a file that is not there has no size, cannot be opened, is not listed, and can be removed', async () => {
    const files = makeFiles()
    await files.remove('whole', 'a')
    expect([await files.size('whole', 'a'), await files.open('whole', 'a'), await namesIn(files, 'whole')]).toEqual([
      undefined,
      undefined,
      [],
    ])
  })

  test('creating a file again keeps what it held, a write lands at its position, and a seal cuts off the rest', async () => {
    const files = makeFiles()
    await put(files, 'partial', 'a', 'abcdef')
    const file = await files.create('partial', 'a')
    const reused = Buffer.from('XYZ12')
    await file.write(4, reused)
    reused.fill(0)
    expect(await file.size()).toBe(9)
    await file.seal(7)
    expect([await textOf(file, 2), await files.size('partial', 'a')]).toEqual(['cdXYZ', 7])
    expect(await textOf(await files.open('partial', 'a'), 50)).toBe('')
  })

  test('a move replaces what was there, and leaves nothing behind', async () => {
    const files = makeFiles()
    await put(files, 'whole', 'a', 'old')
    await put(files, 'whole', 'b', 'other')
    await put(files, 'draft', 'x', 'new one')
    await files.move(['draft', 'x'], ['whole', 'a'])
    expect([await namesIn(files, 'draft'), await namesIn(files, 'whole')]).toEqual([[], ['a', 'b']])
    expect(await textOf(await files.open('whole', 'a'))).toBe('new one')
  })

  test('an open file stays readable when it is moved and removed', async () => {
    const files = makeFiles()
    await put(files, 'whole', 'a', 'photo')
    const file = await files.open('whole', 'a')
    await files.move(['whole', 'a'], ['partial', 'a'])
    await files.remove('partial', 'a')
    expect([await files.size('partial', 'a'), await textOf(file)]).toEqual([undefined, 'photo'])
  })
})
