#!/usr/bin/env node
// Runs the bundle of the same name with the bytecode that the build saved for it, which spares most of its start-up.
// Bytecode suits only the kind of Node that made it, so any other finds none and compiles the source.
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
