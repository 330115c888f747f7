// A program may use an object again once it has written it to a stream, while the table is yet to read it.
import { isDeepStrictEqual } from 'node:util';

function copyOf(value: unknown, copies: Map<object, unknown>): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  if (value instanceof Date) return new Date(value);
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  if (ArrayBuffer.isView(value)) return structuredClone(value);
  // Its state may be private, and only it can tell what it stands for.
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
      // An assignment would reach a setter, or the prototype.
      if (key in copy)
        Object.defineProperty(copy, key, { value: own, enumerable: true, writable: true, configurable: true });
      else copy[key] = own;
    }
  return copy;
}

/** A value, and a copy of it as it was. */
export class RowSnapshot {
  constructor(
    readonly original: unknown,
    readonly copy: unknown,
  ) {}

  /** One that cannot be copied fails again when it is read, where the message can name its place. */
  static of(value: unknown): RowSnapshot {
    try {
      return new RowSnapshot(value, copyOf(value, new Map()));
    } catch {
      return new RowSnapshot(value, value);
    }
  }
}

/** What a callback gets: the program's own object, unless that has been changed since. */
export function asGiven(value: unknown): unknown {
  if (!(value instanceof RowSnapshot)) return value;
  return isDeepStrictEqual(value.original, value.copy) ? value.original : value.copy;
}
