import t from 'tap';
import { gate, session } from '../../support/terminal.js';

t.test('--schema shows progress in a long document, and then its paths whole', async (t) => {
  // Detection is tried each time the input has doubled, so it can hold twice its 2 MiB sample. This is more than that.
  const items = `yes '{"a_long_name_for_an_object":{"and_another_for_its_member":"some text of no interest"}},' | head -n 60000`;
  const terminal = session(t, `{ echo '{"items":['; ${items}; ${gate('end')}; echo '1]}'; } | ttable --schema`, {
    captures: false,
    columns: 110,
  });
  t.ok(await terminal.shows(/reading [\d,]+ values/));
  terminal.open('end');
  const { screen, status } = await terminal.ended();
  t.match(screen, /│ items\[\].a_long_name_for_an_object.and_another_for_its_member │ string +│ 60000 │ some/);
  t.notMatch(screen, 'reading');
  t.equal(status, 0);
});
