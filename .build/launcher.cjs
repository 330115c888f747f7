#!/usr/bin/env node
// The build copies this file to dist/bin/NAME.cjs. It runs NAME.bundle with the V8 bytecode that the build saved, which
// saves most of the start-up time. The bytecode's file is named for the Node version and platform that made it, so any
// other Node finds no such file and compiles the source.
if (!process.features.require_module) {
  console.error(`ttable: Node 20.19, or 22.12 or later, is needed, and this is ${process.version}`);
  process.exit(2);
}
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const stem = __filename.slice(0, -'.cjs'.length);
const bytecodeFile = `${stem}-${process.version}-${process.platform}-${process.arch}.bytecode`;
const script = new Script(readFileSync(`${stem}.bundle`, 'latin1'), {
  filename: `${stem}.bundle`,
  cachedData: existsSync(bytecodeFile) ? readFileSync(bytecodeFile) : undefined,
});
module.exports = { script, bytecodeFile };
script.runInThisContext()(require, __filename, (url) => import(url));
