import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { examplesOf } from '../support/manual.fixture.ts'
import { ROOT } from '../support/processes.fixture.ts'
import { install, run, TARBALL } from './installed.fixture.ts'

const scratch = mkdtempSync(join(tmpdir(), 'fieldmesh-package-'))
afterAll(() => rmSync(scratch, { recursive: true, force: true }))

/** A repository of the working tree, so that the test covers what is not committed yet. */
async function gitUrl() {
  const repository = join(scratch, 'repository')
  const files = await run(ROOT, 'git', 'ls-files', '--cached', '--others', '--exclude-standard')
  for (const file of files.split('\n'))
    if (existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file))
  await run(repository, 'git', 'init')
  await run(repository, 'git', 'add', '.')
  await run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'test')
  return `git+${pathToFileURL(repository)}`
}

const [example] = examplesOf('README.md')

describe.each([
  ['npm pack', () => TARBALL],
  ['a git URL', gitUrl],
])('installed from %s', (name, source) => {
  const app = join(scratch, name.replaceAll(' ', '-'))
  const node = (file, code, ...flags) => {
    writeFileSync(join(app, file), code)
    return run(app, process.execPath, ...flags, file)
  }

  // From git, npm first installs all that the build needs.
  beforeAll(async () => install(app, await source(), 'zod'), 900_000)

  test("the README's example prints what it says", async () => {
    const { code, output } = example
    expect(output).not.toBe('')
    expect(await node('readme.mjs', code)).toBe(output)
  })

  test('libp2p is loaded by the first sync, and not before', async () => {
    const hooks = `import { writeSync } from 'node:fs'
      export function resolve(name, context, next) {
        if (name.includes('libp2p')) writeSync(1, 'libp2p\\n')
        return next(name, context)
      }`
    writeFileSync(join(app, 'hooks.mjs'), hooks)
    const code = `import { register } from 'node:module'
      import { writeSync } from 'node:fs'
      register('./hooks.mjs', import.meta.url)
      const { open, createMeshKey } = await import('fieldmesh')
      const db = await open({ path: 'lazy' })
      const key = createMeshKey()
      await db.collection('c').insert({})
      writeSync(1, db.sync.status().state + '\\n')
      await db.sync.start({ key })
      await db.close()`
    expect([...new Set((await node('lazy.mjs', code)).split('\n'))]).toEqual(['stopped', 'libp2p'])
  })

  test('its types are strict, need no other types installed, and hold no any', async () => {
    writeFileSync(join(app, 'readme.ts'), example.code)
    const fixtures = ['types.fixture.ts', 'nested-types.fixture.ts', 'types-0.1.fixture.ts']
    for (const name of fixtures) cpSync(join(ROOT, 'test/package', name), join(app, name))
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022']
    await run(app, join(ROOT, 'node_modules/.bin/tsc'), ...flags, 'readme.ts', ...fixtures)
    const dist = join(app, 'node_modules/fieldmesh/dist')
    const files = readdirSync(dist).filter((file) => file.endsWith('.d.ts'))
    const declarations = files.map((file) => readFileSync(join(dist, file), 'utf8')).join('')
    expect(declarations.replace(/\/\*.*?\*\//gs, '')).not.toMatch(/\bany\b/)
  })
})
