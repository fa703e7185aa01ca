/** libp2p calls `Promise.withResolvers`, which Node 20 lacks. The symptom is a misleading ECONNRESET on dial. */
export function polyfillWithResolvers(): void {
  if ('withResolvers' in Promise) return
  Object.defineProperty(Promise, 'withResolvers', {
    configurable: true,
    writable: true,
    value: function withResolvers(this: PromiseConstructor): object {
      const resolvers = {}
      const promise = new this((resolve, reject) => Object.assign(resolvers, { resolve, reject }))
      return { promise, ...resolvers }
    },
  })
}
