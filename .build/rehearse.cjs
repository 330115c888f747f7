// Usage: node rehearse.cjs dist/bin/NAME.cjs ARGS...
// Runs a built command once, with a fake terminal that types KEYS, and saves V8's bytecode as the command exits.
// The bytecode covers the functions that were called in this run and in earlier rehearsals.
const fs = require('node:fs');
const { devNull } = require('node:os');
const { PassThrough } = require('node:stream');
const tty = require('node:tty');

const KEYS = ['a', '\x1b[B', '\r'];
const KEY_MS = 30;

const { openSync } = fs;
fs.openSync = (path, ...rest) => openSync(/^\/dev\/tty$|^\\\\\.\\CON/.test(path) ? devNull : path, ...rest);
tty.WriteStream = class extends PassThrough {};
tty.ReadStream = class extends PassThrough {
  constructor() {
    super();
    for (const [at, key] of KEYS.entries()) setTimeout(() => this.write(key), (at + 1) * KEY_MS);
  }
};

process.argv.splice(1, 1);
const { script, bytecodeFile } = require(process.argv[1]);
process.on('exit', () => fs.writeFileSync(bytecodeFile, script.createCachedData()));
