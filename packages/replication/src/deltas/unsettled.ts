/** Counts the promises that have yet to settle, and keeps the first failure until someone waits. One may wait at a time. */
export class Unsettled {
  #unsettled = 0
  #failure: { readonly error: unknown } | undefined
  #wake = (): void => {}

  add(promise: Promise<unknown>): void {
    this.#unsettled++
    void promise
      .catch((error) => {
        this.#failure ??= { error }
      })
      .then(() => {
        this.#unsettled--
        this.#wake()
      })
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error
  }

  async fewerThan(count: number): Promise<void> {
    while (this.#unsettled >= count && !this.#failure) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve
      })
    }
    this.throwIfFailed()
  }
}
