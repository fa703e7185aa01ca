import { type Fields, messageOf, type Value } from '@fieldmesh/core'
import {
  type DeriveStage,
  deriveStagesOf,
  migrateCells,
  runStep,
  type Schema,
  stagesFor,
  valuesOf,
} from '@fieldmesh/schema-guard'
import { insertedAt } from './samples.ts'

export type Values = Record<string, Value>

/** The result of one function of a step, or why it failed. */
export function callStep(stage: DeriveStage, direction: 'up' | 'down', values: Values): Values | string {
  try {
    return Object.fromEntries(runStep(stage, direction, structuredClone(values)))
  } catch (error) {
    return messageOf(error)
  }
}

export function deriveStages({ chain, version }: Schema): DeriveStage[] {
  return deriveStagesOf(chain.shapeAt(version).stages)
}

/** What each `derive` step is given as a document of some version is brought up to date, for those that get anything. */
export function stepInputs(schema: Schema, version: number, fields: Fields): { stage: DeriveStage; inputs: Values }[] {
  const shape = schema.chain.shapeAt(schema.version)
  const { cells } = migrateCells(insertedAt(schema, version, fields).cells, shape)
  const calls: { name: string; inputs: Values }[] = []
  for (const stage of stagesFor(shape.stages, () => cells)) {
    if (stage.type !== 'derive') continue
    calls.push({
      name: stage.name,
      inputs: valuesOf(
        stage.inputs,
        stage.inputs.map((field) => field.cellsIn(cells)),
      ),
    })
  }
  shape.layout.read('', shape.layout.named(cells), shape.version, {
    onDerive: (name, inputs) => calls.push({ name, inputs }),
  })
  return deriveStages(schema).flatMap((stage) =>
    calls
      .filter(({ name, inputs }) => name === stage.name && Object.keys(inputs).length > 0)
      .map(({ inputs }) => ({ stage, inputs })),
  )
}
