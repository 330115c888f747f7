// The error type for mistakes in the user's input or options, and helpers for wording error messages. Like the rest of
// lib/base (option checks, lazy loading, spelling suggestions), this file knows nothing about tables.

/** An error in the user's input or options. The message must stand alone, because it is shown with no stack trace. */
export class Failure extends Error {
  override name = 'TtableError';
}

const SYSTEM_REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EDQUOT: 'disk quota exceeded',
  EFBIG: 'the file size limit is reached',
  EISDIR: 'it is a directory',
  ENOENT: 'no such file or directory',
  ENOSPC: 'no space left on device',
  ENOTDIR: 'a part of the path is not a directory',
  EROFS: 'the file system is read-only',
};

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/**
 * Returns a short reason to put after a colon in a message: "permission denied" for EACCES, for example. Errors without
 * a listed code give their own message.
 */
export function reasonOf(error: unknown): string {
  return SYSTEM_REASONS[errorCode(error) ?? ''] ?? (error instanceof Error ? error.message : String(error));
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/**
 * Runs a callback supplied by the user. Anything it throws, other than a Failure, is wrapped in a Failure that says
 * "<where> threw: <reason>" and has the original error as its `cause`.
 */
export function callUserCode<T>(where: () => string, callback: () => T): T {
  try {
    return callback();
  } catch (cause) {
    if (cause instanceof Failure) throw cause;
    throw new Failure(`${where()} threw: ${reasonOf(cause)}`, { cause });
  }
}
