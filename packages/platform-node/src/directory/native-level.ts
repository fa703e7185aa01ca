import { createRequire } from 'node:module'
import { constants } from 'node:os'
import { isMainThread } from 'node:worker_threads'
import { ClassicLevel, type DatabaseOptions } from 'classic-level'

/** Node has no name for this flag, and Windows has no such flag. */
const RTLD_NODELETE: Partial<Record<NodeJS.Platform, number>> = { linux: 0x1000, darwin: 0x80 }

let mayBeUnloaded = !isMainThread

export function nativeLevel(location: string, options: DatabaseOptions<string, string>): ClassicLevel {
  if (mayBeUnloaded) keepAddonLoaded()
  mayBeUnloaded = false
  return new ClassicLevel(location, options)
}

/** Node unloads a worker's addons as it ends. LevelDB's compaction thread never stops, and would crash the process. */
function keepAddonLoaded(): void {
  const flag = RTLD_NODELETE[process.platform]
  const addon = Object.keys(createRequire(process.execPath).cache).find((file) =>
    /classic.level[^/]*\.node$/.test(file),
  )
  if (flag && addon) process.dlopen({ exports: {} }, addon, constants.dlopen.RTLD_LAZY | flag)
}
