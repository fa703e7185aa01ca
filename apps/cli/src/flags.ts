import { type Command, InvalidArgumentError, Option } from 'commander'

/** What every command is given. */
export interface Common {
  readonly dir: string
  readonly json?: boolean
  readonly keyFile?: string
  readonly schema?: string
}

export function flag(names: string, description: string): Option {
  return new Option(names, description)
}

/** It may be repeated, and each may list several with commas. */
export function listFlag(names: string, description: string): Option {
  return flag(names, description).argParser((value, earlier: string[] = []) => [
    ...earlier,
    ...value
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean),
  ])
}

export function countFlag(names: string, description: string): Option {
  return flag(names, description).argParser((value) => {
    if (/^\d{1,15}$/.test(value.trim())) return Number(value)
    throw new InvalidArgumentError('It takes a whole number.')
  })
}

export const keyFileFlag = (): Option =>
  flag(
    '--key-file <file>',
    'holds the mesh key or an invite (default: FIELDMESH_KEY, else "key" in the directory)',
  ).env('FIELDMESH_KEY_FILE')
export const peerFlag = (): Option =>
  listFlag('--peer <address>', 'a device or relay to dial, as host:port or a multiaddr').env('FIELDMESH_PEER')
export const lanFlag = (): Option => flag('--no-lan', 'do not look for devices on the local network')
export const schemaFlag = (): Option =>
  flag('--schema <file>', "a module that exports the app's collections").env('FIELDMESH_SCHEMA')

/** Adds a command, whose action gets all its flags and then its arguments. */
export function addCommand<Flags, Args extends unknown[] = []>(
  parent: Command,
  { usage, about, flags = [], examples }: { usage: string; about: string; flags?: Option[]; examples: string[] },
  action: (flags: Flags & Common, ...args: Args) => Promise<void>,
): Command {
  const command = parent.command(usage).description(about)
  for (const option of flags) command.addOption(option)
  return command
    .addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`)
    .action(() => action(command.optsWithGlobals() as Flags & Common, ...(command.processedArgs as Args)))
}
