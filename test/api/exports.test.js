import t from 'tap';
import * as library from 'ttable';
import * as ui from 'ttable/ui';
import * as testing from 'ttable/ui/testing';
import { program } from '../support/run.js';

t.test('the exports, each of which is a promise to keep', async (t) => {
  const names = `ArrowDataSource DOUBLE_LINE_BORDER JSONDataSource NotSupported SINGLE_LINE_BORDER SearchConfigDefaults TableFormatter VT VTexec
    ask computeTableLayout confirm createTable hideCursor makeTable password pick printTable printTables renderTable showCursor tableMenu
    verticalMenu viewTable`;
  t.strictSame(Object.keys(library), names.split(/\s+/));
  const uiNames = `box confirm cursor focusRing form grid input list progress render renderToString scroll select sized spacer spinner table tabs
    text transform`;
  t.strictSame(Object.keys(ui), uiNames.split(/\s+/));
  t.strictSame(Object.keys(testing), ['fakeTerminal', 'render']);
  t.match(program(`import 'ttable/dist/api/engine.js'`).err, 'ERR_PACKAGE_PATH_NOT_EXPORTED');
});

t.test('importing touches no terminal, and a table of objects does not load apache-arrow', async (t) => {
  const { out } = program(`
    import { Session } from 'node:inspector';
    const touched = [];
    for (const name of ['stdin', 'stdout', 'stderr']) {
      const { get } = Object.getOwnPropertyDescriptor(process, name);
      Object.defineProperty(process, name, { get: () => touched.push(name) && get() });
    }
    const events = process.eventNames().length;
    const [{ renderTable }] = await Promise.all([import('ttable'), import('ttable/ui')]);
    const atImport = [touched.length, process.eventNames().length - events];
    renderTable([{ a: 1 }]);

    const scripts = [];
    const session = new Session();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => scripts.push(params.url));
    session.post('Debugger.enable');
    console.log(...atImport, ...['api/index.js', 'apache-arrow'].map((name) => scripts.some((url) => url.includes(name))));`);
  t.equal(out, '0 0 true false\n');
});
