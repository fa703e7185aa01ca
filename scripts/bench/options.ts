import { readdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import type { Plan } from './compare/compare.ts'
import { CONTENDERS, type ContenderName } from './compare/contenders.ts'
import { PHASES, type PhaseName } from './compare/phases/phases.ts'
import { SHAPES, type ShapeName } from './compare/shapes.ts'
import { type Progress, readProgress } from './progress.ts'

const ALL_PHASES = Object.keys(PHASES) as PhaseName[]
const ALL_CONTENDERS = Object.keys(CONTENDERS) as ContenderName[]
const ALL_SHAPES = Object.keys(SHAPES) as ShapeName[]
const BUDGETS = readdirSync(new URL('budgets', import.meta.url)).map((file) => file.replace(/\.ts$/, ''))
const FEW_CONTENDERS: ContenderName[] = ['fieldmesh', 'floor', 'sqlite', 'pouchdb', 'yjs']
const GROUPS: Record<string, readonly string[]> = { rivals: ALL_PHASES, budgets: BUDGETS }

export const USAGE = `npm run bench -- [rows] [options]

Rows, by default all:
  rivals    ${ALL_PHASES.join(' ')}
  budgets   ${BUDGETS.join(' ')}

  --skip a,b           rows to leave out
  --write DIRECTORY    where results.md, .svg and .json are kept up to date (bench-results/<time>)
  --resume DIRECTORY   go on with the run that was saved there, with its rows and options

For the rivals' rows:
  --contenders a,b     ${ALL_CONTENDERS.join(' ')}
                       (all for movies, and the first five for the other shapes)
                       Rivals that are named do every phase in every run, however slow.
  --shapes a,b         ${ALL_SHAPES.join(' ')} (all)
  --size N             documents (100000)
  --runs N             interleaved runs (3)
  --limit SECONDS      the longest that one process may take (180)
  --profile DIRECTORY  write a CPU profile of each timed part of Fieldmesh, and print its top`

export interface Options {
  readonly help: boolean
  readonly plans: readonly Plan[]
  readonly budgets: readonly string[]
  readonly directory: string
  /** What the run that is being resumed had found. */
  readonly earlier?: Progress
}

export function readOptions(args: string[]): Options {
  const text = { type: 'string' } as const
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      help: { type: 'boolean' },
      skip: text,
      write: text,
      resume: text,
      contenders: text,
      shapes: text,
      size: text,
      runs: text,
      limit: text,
      profile: text,
    },
  })
  if (values.resume !== undefined) {
    if (positionals.length + Object.keys(values).length > 1) throw new Error('--resume takes no other rows or options.')
    const earlier = readProgress(values.resume)
    return { ...readOptions(earlier.args), directory: values.resume, earlier }
  }
  const named = positionals.length > 0 ? rowsOf(positionals.join()) : Object.values(GROUPS).flat()
  const skipped = rowsOf(values.skip)
  const isWanted = (row: string): boolean => named.includes(row) && !skipped.includes(row)
  // The large store's times are judged against these.
  const isNeeded = (row: string): boolean => isWanted('million') && ['insert', 'scan', 'sync'].includes(row)
  const contenders = choose('contender', values.contenders, ALL_CONTENDERS)
  const plans = (choose('shape', values.shapes, ALL_SHAPES) ?? ALL_SHAPES).map(
    (shape, at): Plan => ({
      shape,
      size: count('size', values.size, 100) ?? 100_000,
      runs: count('runs', values.runs, 1) ?? 3,
      contenders: contenders ?? (shape === 'movies' ? ALL_CONTENDERS : FEW_CONTENDERS),
      phases: ALL_PHASES.filter((row) =>
        at === 0 ? isWanted(row) || isNeeded(row) : isWanted(row) && !PHASES[row].oneShape,
      ),
      thorough: contenders !== undefined,
      limitMs: 1000 * (count('limit', values.limit, 1) ?? 180),
      profiles: values.profile && resolve(values.profile),
    }),
  )
  return {
    help: values.help ?? false,
    plans: plans.filter(({ phases }) => phases.length > 0),
    budgets: BUDGETS.filter(isWanted),
    directory: values.write ?? join('bench-results', new Date().toISOString().replace(/:|\.\d+/g, '')),
  }
}

function rowsOf(list: string | undefined): string[] {
  const rows = choose('row', list, [...Object.keys(GROUPS), ...ALL_PHASES, ...BUDGETS]) ?? []
  return rows.flatMap((row) => GROUPS[row] ?? row)
}

function choose<Name extends string>(kind: string, list: string | undefined, known: Name[]): Name[] | undefined {
  const names = list?.split(',') as Name[] | undefined
  const unknown = names?.find((name) => !known.includes(name))
  if (unknown !== undefined) throw new Error(`There is no ${kind} "${unknown}". There are: ${known.join(', ')}.`)
  return names && [...new Set(names)]
}

function count(option: string, text: string | undefined, least: number): number | undefined {
  if (text === undefined) return undefined
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text)
  throw new Error(`--${option} must be a whole number of at least ${least}, not "${text}".`)
}
