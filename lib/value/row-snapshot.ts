// Copies the rows that a program writes to a stream. The program may change and reuse an object after writing it,
// before the table has read it.
import { isDeepStrictEqual } from 'node:util';

/** Makes a deep copy. `copies` maps each object already seen to its copy, which preserves cycles. */
function copyOf(value: unknown, copies: Map<object, unknown>): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  if (value instanceof Date) return new Date(value);
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  if (ArrayBuffer.isView(value)) return structuredClone(value);
  // These objects are not copied: they may have private state, which their own methods need in order to show them.
  if (value instanceof Error || value instanceof RegExp || ('toJSON' in value && !Object.hasOwn(value, 'toJSON')))
    return value;

  const isList = Array.isArray(value);
  const copy = isList
    ? []
    : value instanceof Map
      ? new Map()
      : value instanceof Set
        ? new Set()
        : Object.create(Object.getPrototypeOf(value));
  copies.set(value, copy);
  if (value instanceof Map) for (const [key, member] of value) copy.set(key, copyOf(member, copies));
  else if (value instanceof Set) for (const member of value) copy.add(copyOf(member, copies));
  else if (isList) for (const item of value) copy.push(copyOf(item, copies));
  else
    for (const [key, member] of Object.entries(value)) {
      const own = copyOf(member, copies);
      // A plain assignment to an inherited key would call a setter, or for `__proto__` replace the prototype.
      if (key in copy)
        Object.defineProperty(copy, key, { value: own, enumerable: true, writable: true, configurable: true });
      else copy[key] = own;
    }
  return copy;
}

/** A value, together with a deep copy taken when it was written. */
export class RowSnapshot {
  constructor(
    readonly original: unknown,
    readonly copy: unknown,
  ) {}

  /**
   * Never throws. If copying fails, the value is kept uncopied. It then fails again when it is read, at which point the
   * error message can say where it is.
   */
  static of(value: unknown): RowSnapshot {
    try {
      return new RowSnapshot(value, copyOf(value, new Map()));
    } catch {
      return new RowSnapshot(value, value);
    }
  }
}

/** Unwraps a snapshot for a callback. Returns the program's own object, or the copy if the object has since changed. */
export function unwrapSnapshot(value: unknown): unknown {
  if (!(value instanceof RowSnapshot)) return value;
  return isDeepStrictEqual(value.original, value.copy) ? value.original : value.copy;
}
