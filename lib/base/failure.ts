/** A fault in the user's input or options. Its message is whole: it is shown as it is, with no stack trace. */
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

/** Why something failed, in words that can follow a colon. */
export function reasonOf(error: unknown): string {
  return SYSTEM_REASONS[errorCode(error) ?? ''] ?? (error instanceof Error ? error.message : String(error));
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Calls a user's function. If it throws, the error says where, and has the original as its cause. */
export function calling<T>(where: () => string, callback: () => T): T {
  try {
    return callback();
  } catch (cause) {
    if (cause instanceof Failure) throw cause;
    throw new Failure(`${where()} threw: ${reasonOf(cause)}`, { cause });
  }
}
