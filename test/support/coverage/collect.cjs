// Preloaded into every Node process of a test run. As it exits, it writes down which parts of dist/ it ran.
const { writeFileSync } = require('node:fs');
const { Session } = require('node:inspector');
const vm = require('node:vm');

// V8 collects no coverage for functions that are loaded from bytecode, so the launcher's bytecode is dropped.
vm.Script = class extends vm.Script {
  constructor(code, options) {
    super(code, { ...options, cachedData: undefined });
  }
};

function collect() {
  const session = new Session();
  session.connect();
  session.post('Profiler.enable');
  // With call counts off, V8 can optimise a function as usual once it has run.
  session.post('Profiler.startPreciseCoverage', { callCount: false, detailed: true });

  const { COVERAGE_FOLDER: folder } = process.env;
  const dist = require('node:path').join(__dirname, '../../../dist/');

  process.on('exit', () => {
    session.post('Profiler.takePreciseCoverage', (_, { result }) => {
      const scripts = result
        .filter(({ url }) => url.includes(dist))
        .map(({ url, functions }) => [
          url.replace('file://', ''),
          functions.flatMap(({ ranges }) =>
            ranges.map(({ startOffset, endOffset, count }) => [startOffset, endOffset, count]),
          ),
        ]);
      try {
        if (scripts.length > 0) writeFileSync(`${folder}/${process.pid}-${Date.now()}.json`, JSON.stringify(scripts));
      } catch {
        // A test may have limited the size of files, or filled the disk.
      }
    });
  });
}

// The test runner's own process has no inspector.
if (!process.execArgv.includes('--test')) collect();
