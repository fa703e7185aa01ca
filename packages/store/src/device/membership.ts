import { ALL_KEYS, ALL_RIGHTS, FieldmeshError, mayWrite, SIGNED_COLLECTIONS, type Standing } from '@fieldmesh/core'
import type { Batch } from '../commit/commit-path.ts'
import { readSetting, type Scope } from '../commit/scope.ts'
import type { Catalog } from '../derivations/catalog.ts'
import { encodeJson } from '../records/json.ts'
import { settingKey } from '../records/keys.ts'
import { scanDocuments } from '../records/scan-documents.ts'

const SETTING = 'mesh'

/** The mesh that this device belongs to, and what it may write there. They hold while sync is stopped too. */
export class Membership {
  readonly #scope: Scope
  readonly #catalog: Pick<Catalog, 'forgetDeliveries' | 'local'>
  #standing: Standing | undefined

  private constructor(
    scope: Scope,
    catalog: Pick<Catalog, 'forgetDeliveries' | 'local'>,
    standing: Standing | undefined,
  ) {
    this.#scope = scope
    this.#catalog = catalog
    this.#standing = standing
  }

  static async load(scope: Scope, catalog: Pick<Catalog, 'forgetDeliveries' | 'local'>): Promise<Membership> {
    return new Membership(scope, catalog, await readSetting<Standing>(scope, SETTING))
  }

  /** As of the last `sync.start`, in this run or an earlier one. */
  get standing(): Standing | undefined {
    return this.#standing
  }

  mayWrite(collection: string): boolean {
    return mayWrite(this.#standing?.rights ?? ALL_RIGHTS, collection) || this.isLocal(collection)
  }

  isLocal(collection: string): boolean {
    return this.#catalog.local.has(collection)
  }

  /** No peer would take the write, so it is refused before anyone relies on it. */
  checkRights(collection: string): void {
    if (this.mayWrite(collection)) return
    const advice = 'Give sync.start() an invite that lists it under "write".'
    throw new FieldmeshError(
      'UNAUTHORIZED',
      `This device's invite does not let it write ${JSON.stringify(collection)}. ${advice}`,
    )
  }

  async join(standing: Standing): Promise<void> {
    if (JSON.stringify(this.#standing) === JSON.stringify(standing)) return
    await this.#scope.write(async (batch) => {
      batch.overlay.put(settingKey(SETTING), encodeJson(standing))
      if (this.#standing?.meshId === standing.meshId) return
      await evictSigned(batch)
      this.#catalog.forgetDeliveries()
    })
    this.#standing = standing
  }
}

/** The members of a new mesh would refuse what the old mesh's key signed. */
async function evictSigned(batch: Batch): Promise<void> {
  for (const collection of SIGNED_COLLECTIONS) {
    for await (const documents of scanDocuments(batch.overlay, collection, ALL_KEYS)) {
      for (const { key } of documents) batch.evict(batch.load(collection, key))
    }
  }
}
