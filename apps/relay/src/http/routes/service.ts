import type { FastifyInstance, onRequestAsyncHookHandler } from 'fastify'
import type { Registry } from 'prom-client'
import type { Context } from '../context.ts'
import { answers, described, integer, object, string } from '../shapes.ts'

const HEALTH = object({
  status: described(string, '"ok" with 200, "incomplete" with 200 or 503, and anything else with 503.'),
  peers: integer,
  'reason?': string,
})

export function serviceRoutes(
  app: FastifyInstance,
  { db, cluster, stopping }: Context,
  metrics: Registry,
  authorise: onRequestAsyncHookHandler,
): void {
  app.get(
    '/health',
    {
      schema: {
        operationId: 'getHealth',
        summary: 'Whether it can take work',
        security: [],
        response: answers({ 200: HEALTH, 503: HEALTH }),
      },
    },
    async (_request, reply) => {
      const peers = db.sync.status().peers.filter(({ transport }) => transport).length
      const fault = stopping.aborted
        ? { status: 'stopping' }
        : await db.hash().then(
            () => cluster?.fault ?? (db.sync.status().state === 'stopped' ? { status: 'starting' } : undefined),
            ({ code }) => ({ status: 'failing', reason: String(code) }),
          )
      const takesWork = !fault || ('takesWork' in fault && fault.takesWork)
      return reply.code(takesWork ? 200 : 503).send({ status: 'ok', ...fault, peers })
    },
  )

  const text = { description: 'In the text format of Prometheus.', content: { 'text/plain': { schema: string } } }
  app.get(
    '/metrics',
    {
      onRequest: authorise,
      schema: { operationId: 'getMetrics', summary: 'For Prometheus', response: answers({ 200: text }) },
    },
    async (_request, reply) => reply.type(metrics.contentType).send(await metrics.metrics()),
  )

  app.get('/openapi.json', { schema: { hide: true } }, async () => app.swagger())
}
