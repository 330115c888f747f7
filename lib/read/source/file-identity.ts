// Tells whether two names or descriptors are the same file, so that an input is never also an output.
import { fstatSync, statSync } from 'node:fs';
import { STANDARD_INPUT } from './inputs.js';

/**
 * Returns the device and inode of a regular file, which all its links and descriptors share. Returns undefined for
 * anything else, and on a file system without inode numbers.
 */
export function fileIdentity(file: string | number): string | undefined {
  try {
    const stats = typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
    return stats.isFile() && stats.ino !== 0n ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** Like `fileIdentity`, for a path on the command line, where `-` is standard input. */
export function inputIdentity(path: string): string | undefined {
  return fileIdentity(path === STANDARD_INPUT ? 0 : path);
}

/** Returns the identities of those inputs that are regular files. */
export function inputIdentities(paths: readonly string[]): string[] {
  return paths.flatMap((path) => inputIdentity(path) ?? []);
}
