/** What a backup or a restore has copied. The platform does both. */
export interface BackupResult {
  /** Deleted ones count too. */
  documents: number
  attachments: number
}
