import type { Crypto, LongCallOptions, Warning } from '@fieldmesh/core'
import type { BackupResult, Store, StoredAttachment } from '@fieldmesh/store'
import type { Attachment } from './api/attachments.ts'

/** What the wiring needs of a platform, and is the same for every database on it. The platform's entry hands it in. */
export interface Platform {
  readonly crypto: Crypto
  /** False keeps every database off the local network, whatever its options say. It is asked at each start of sync. */
  isLanAllowed(): boolean
  /** Shows a failure that no listener can be told of, where a developer will see it. */
  reportUnheard(warning: Warning): void
  backUp(store: Store, file: string, options?: LongCallOptions): Promise<BackupResult>
  /** Gives `use` the bytes of what the app passed to `put`, and then frees whatever they were read from. */
  withContent<T>(content: unknown, use: (pieces: AsyncIterable<Uint8Array>) => Promise<T>): Promise<T>
  /** Gives an attachment the platform's own streams and files. */
  attachmentOf(stored: StoredAttachment): Attachment
}
