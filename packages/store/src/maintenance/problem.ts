import type { Id, LongCallOptions } from '@fieldmesh/core'

export interface Problem {
  /**
   * An index, which the change feed counts as, a digest and a reference are derived, and can be made again. A document or an attachment must come from a
   * peer or a backup. `storage` is damage to the files themselves, which only `salvage` mends.
   */
  kind: 'storage' | 'document' | 'attachment' | 'index' | 'digest' | 'reference'
  message: string
  collection?: string
  id?: Id
}

export interface VerifyOptions extends LongCallOptions {
  /** Makes again what is derived, and sets aside what is damaged, so that the next sync or fetch replaces it. */
  repair?: boolean
}

export interface VerifyResult {
  /** Whether nothing was wrong. After a repair it still tells of what was found. */
  ok: boolean
  documents: number
  attachments: number
  /** The first thousand. */
  problems: Problem[]
  repaired: boolean
}
