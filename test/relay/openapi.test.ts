import { execFile } from 'node:child_process'
import { symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { dereference, validate } from '@readme/openapi-parser'
import { Ajv2020 } from 'ajv/dist/2020.js'
import openapiTypes, { astToString } from 'openapi-typescript'
import { expect, test } from 'vitest'
import { app, carsAt, OLD_VAN } from '../schema/cars.fixture.ts'
import { scratchDirectory } from '../support/databases.fixture.ts'
import { ROOT } from '../support/processes.fixture.ts'
import { runRelay } from './relay.fixture.ts'

function operationsOf({ paths }) {
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method: method.toUpperCase(), ...operation })),
  )
}

test('the document is valid OpenAPI 3.1, and each of its links leads to an operation', async () => {
  const { body: document } = await (await runRelay()).ask('/openapi.json')
  expect(await validate(structuredClone(document))).toMatchObject({ valid: true })
  const operations = operationsOf(document)
  const links = operations.flatMap(({ responses }) =>
    Object.values(responses).flatMap(({ links = {} }) => Object.entries(links)),
  )
  expect(links.map(([name]) => name)).toEqual(expect.arrayContaining(['next', 'restore', 'release']))
  expect(operations.map(({ operationId }) => operationId)).toEqual(
    expect.arrayContaining(links.map(([, link]) => link.operationId)),
  )
})

test('every operation answers in the shape that the document gives', async () => {
  const { ask, device } = await runRelay({ definitions: { cars: carsAt(3, { older: 'reject' }) } })
  const couch = await device(app(1))
  await couch.collection('cars').insert(OLD_VAN)
  await couch.sync.settled()
  const invite = (await ask('/v1/invites', { json: { name: 'tablet' } })).body.id
  const calls = {
    listQuarantine: {},
    releaseDocument: {},
    insertDocument: { json: { color: 'red' } },
    updateDocument: { json: { $set: { color: 'blue' } } },
    deleteDocument: {},
    restoreDocument: {},
    bulkWrite: { json: { operations: [{ insert: {} }] } },
    setPolicy: { json: { deprecated: [2], sunset: '2999-01-01' } },
    createInvite: { json: { name: 'other', write: ['cars'] } },
    revokeInvite: { id: invite },
    putAttachment: { body: 'roof' },
  }
  const operations = operationsOf(await dereference((await ask('/openapi.json')).body))
  const reads = operations.filter(
    ({ method, responses }) => method === 'GET' && responses[200].content['application/json'],
  )
  const ajv = new Ajv2020({ strict: false })
  for (const name of [...Object.keys(calls), ...reads.map(({ operationId }) => operationId)]) {
    const { path, method, responses } = operations.find(({ operationId }) => operationId === name)
    const { id = 'van', ...init } = calls[name] ?? {}
    const { status, body } = await ask(path.replace('{name}', 'cars').replace('{id}', id), { method, ...init })
    expect(Object.keys(responses), name).toContain(String(status))
    ajv.validate(responses[status].content['application/json'].schema, body)
    expect(ajv.errors, name).toBeNull()
  }
})

test('a client generated from it passes the type checker, and works', async () => {
  const { ask, http, authorization } = await runRelay()
  const cwd = scratchDirectory()
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'))
  writeFileSync(join(cwd, 'api.d.mts'), astToString(await openapiTypes((await ask('/openapi.json')).body)))
  writeFileSync(
    join(cwd, 'client.mts'),
    `import createClient from 'openapi-fetch'
    import type { paths } from './api.mjs'
    const api = createClient<paths>({ baseUrl: '${http}', headers: { authorization: '${authorization}' } })
    await api.POST('/v1/collections/{name}/docs', { params: { path: { name: 'cars' } }, body: { _id: 'a/b', n: 1 } })
    const params = { path: { name: 'cars', id: 'a/b' } }
    await api.PATCH('/v1/collections/{name}/docs/{id}', { params, body: { $inc: { n: 1 } } })
    await api.PATCH('/v1/collections/{name}/docs/{id}', { params, body: { $unset: { 'a.$[b]': 1 }, arrayFilters: [{ b: 1 }] } })
    const { data } = await api.GET('/v1/collections/{name}/docs', { params: { ...params, query: { limit: 1 } } })
    // @ts-expect-error
    const { error } = await api.GET('/v1/collections/{name}/docs', { params: { ...params, query: { limit: 'x' } } })
    console.log(data?.docs[0]?.n, data?.pageInfo.hasNextPage, error?.status)`,
  )
  const run = (...args) =>
    promisify(execFile)(process.execPath, args, { cwd }).then(
      ({ stdout }) => stdout,
      ({ stdout, stderr }) => stdout + stderr,
    )
  expect(
    await run(
      'node_modules/typescript/bin/tsc',
      '--strict',
      '--skipLibCheck',
      '--types',
      'node',
      '--module',
      'nodenext',
      'client.mts',
    ),
  ).toBe('')
  expect(await run('client.mjs')).toBe('2 false 400\n')
})
