import { backUp, isLanAllowed, nodeAttachment, nodeCrypto, withContent } from '@fieldmesh/platform-node'
import type { Platform } from './platform.ts'

export const nodePlatform: Platform = {
  crypto: nodeCrypto,
  isLanAllowed,
  reportUnheard({ code, message, error }) {
    process.emitWarning(message, { type: 'FieldmeshWarning', code, detail: (error as Error | undefined)?.stack })
  },
  backUp,
  withContent,
  attachmentOf: nodeAttachment,
}
