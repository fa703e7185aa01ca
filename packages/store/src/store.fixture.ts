import { nodeCrypto, nodeEnvironment, openMemory } from '@fieldmesh/platform-node'
import { onTestFinished } from 'vitest'
import { Store } from './index.ts'

export const environment = nodeEnvironment()

export async function openStore(backend) {
  const store = await Store.open(backend ?? (await openMemory()), { crypto: nodeCrypto, environment })
  onTestFinished(() => store.close())
  return store
}
