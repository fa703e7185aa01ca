import { type Crypto, type Environment, fromHex, SEED_BYTES, type Signer, toHex } from '@fieldmesh/core'
import { readSetting, type Scope, writeSetting } from '../commit/scope.ts'

interface DeviceSetting {
  readonly seed: string
  readonly fingerprint: string
}

/** The key that signs this device's record in the fleet, and gives it its id. A new or a copied store gets a new one. */
export async function deviceKey(
  scope: Scope,
  fingerprint: string,
  { environment, crypto }: { environment: Environment; crypto: Crypto },
): Promise<Signer> {
  const known = await readSetting<DeviceSetting>(scope, 'device')
  if (known?.fingerprint === fingerprint) return crypto.signerOf(fromHex(known.seed))
  const seed = environment.randomBytes(SEED_BYTES)
  await writeSetting(scope, 'device', { seed: toHex(seed), fingerprint } satisfies DeviceSetting)
  return crypto.signerOf(seed)
}
