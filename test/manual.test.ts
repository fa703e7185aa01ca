import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { read, TOPICS } from './support/manual.fixture.ts'
import { ROOT } from './support/processes.fixture.ts'

const captures = (text, pattern) => Array.from(text.matchAll(pattern), ([, capture]) => capture)

const anchorsOf = (page) =>
  captures(read(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

test('the README lists every page', () => {
  expect(captures(read('README.md'), /^\| \[.*?\]\((docs\/.*?)\)/gm).sort()).toEqual(TOPICS.toSorted())
})

test('every link in the manual leads to a file, and to a heading if it names one', () => {
  const broken = ['README.md', 'CONTRIBUTING.md', ...TOPICS].flatMap((page) =>
    captures(read(page), /\]\((?!https?:)(\S+?)\)/g).flatMap((link) => {
      const [path, anchor] = link.split('#')
      const target = path ? join(dirname(page), path) : page
      return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page}: ${link}`
    }),
  )
  expect(broken).toEqual([])
})

test('every path on the page on architecture exists', () => {
  const paths = captures(read('docs/architecture.md'), /`((?:core|store|schema-guard|replication|sdk)\/\S+?)`/g)
  expect(paths.length).toBeGreaterThan(20)
  expect(paths.filter((path) => !existsSync(join(ROOT, 'packages', path.replace('/', '/src/'))))).toEqual([])
})

test('the manual has every error and warning code, and no other', () => {
  const codes = ['errors', 'warning'].flatMap((file) => captures(read(`packages/core/src/${file}.ts`), /\| '(\w+)'$/gm))
  expect(captures(read('docs/errors.md'), /^\| `(\w+)`/gm)).toEqual(codes)
})

test('each guarantee names a test that exists', () => {
  const cited = Array.from(read('docs/guarantees.md').matchAll(/`(\S+\.test\.ts)`: ([^;|]+)/g))
  const missing = cited.flatMap(([, file, titles]) =>
    captures(titles, /_(.+?)_/g).filter((title) => !read(file).includes(`'${title}`)),
  )
  expect(cited).not.toEqual([])
  expect(missing).toEqual([])
})
