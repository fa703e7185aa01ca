import { Command } from 'commander'
import manifest from '../../../package.json' with { type: 'json' }
import { addAccessCommands } from './commands/access.ts'
import { addBackupCommands } from './commands/backup.ts'
import { addChangesCommand } from './commands/changes.ts'
import { addExportCommand } from './commands/export.ts'
import { addImportCommand } from './commands/import.ts'
import { addQueryCommand } from './commands/query.ts'
import { addRelayCommand } from './commands/relay.ts'
import { addSchemaCommands } from './commands/schema.ts'
import { addStatusCommand } from './commands/status.ts'
import { addSyncCommand } from './commands/sync.ts'
import { flag } from './flags.ts'
import { withoutKeys } from './output/failure.ts'

const EPILOGUE = `
Every command takes --dir and --json. Data goes to stdout, and progress to stderr.
Secrets come from FIELDMESH_KEY and FIELDMESH_TOKEN or from files, never from flags.
Exit codes: 0, 1 for a failure, 2 for wrong usage.

Examples:
  fieldmesh relay
  fieldmesh import cars.csv --collection cars --id plate
  fieldmesh query cars '{"color": "red"}'`

export function buildProgram(): Command {
  const program = new Command('fieldmesh')
    .description('A peer-to-peer document database for devices that work offline.')
    .version(manifest.version)
    .exitOverride()
    .showHelpAfterError('Add --help for the options and examples.')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(withoutKeys(text)) })
    .addOption(flag('--dir <directory>', 'where the database is').default('./fieldmesh-data').env('FIELDMESH_DIR'))
    .option('--json', 'print JSON, for scripts')
    .addHelpText('after', EPILOGUE)
  const adders = [
    addRelayCommand,
    addImportCommand,
    addExportCommand,
    addQueryCommand,
    addChangesCommand,
    addSyncCommand,
    addStatusCommand,
    addAccessCommands,
    addBackupCommands,
    addSchemaCommands,
  ]
  for (const add of adders) add(program)
  return program
}
