export interface OpenFile {
  size(): Promise<number>
  /** Shorter than asked only at the end of the file. */
  read(position: number, length: number): Promise<Uint8Array>
  /** The caller may change the bytes once it resolves. */
  write(position: number, bytes: Uint8Array): Promise<void>
  /** Ends the file here, and waits for the disk. */
  seal(length: number): Promise<void>
  close(): Promise<void>
}

/** `whole` holds what can be read, `partial` what is arriving from peers, and `draft` what is being put. */
export type Folder = 'whole' | 'partial' | 'draft'

/**
 * The port to what is too large for `KeyValue`. A file that is open stays readable when it is moved or removed. Only
 * `seal` and `move` promise that anything outlives a crash. Every failure is a `FieldmeshError`.
 */
export interface Files {
  /** For reading. `undefined`, as for `size`, if there is no such file. */
  open(folder: Folder, name: string): Promise<OpenFile | undefined>
  /** For reading and writing. What the file held stays. */
  create(folder: Folder, name: string): Promise<OpenFile>
  size(folder: Folder, name: string): Promise<number | undefined>
  /** Atomic and durable. It replaces any file that is there. The source must exist. */
  move(from: readonly [Folder, string], to: readonly [Folder, string]): Promise<void>
  /** It does nothing if there is no such file. */
  remove(folder: Folder, name: string): Promise<void>
  /** The names, in any order. */
  list(folder: Folder): AsyncIterable<string>
}
