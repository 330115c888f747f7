// Tests a form on the fake terminal, with no waiting. Run it with `node examples/form-test.js`.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { form, render } from 'ttable/ui';
import { fakeTerminal } from 'ttable/ui/testing';

/** The app under test. With no options it runs on the real terminal. */
function signUp(options) {
  let state = form.create({
    email: { label: 'Email', validate: (email) => (email.includes('@') ? undefined : 'An address has an @.') },
    plan: { label: 'Plan', choices: ['free', 'team'] },
    news: { label: 'Newsletter', value: false },
  });
  const app = render(form.view(state), options);
  app.onKey((key) => {
    state = form.update(state, key);
    app.rerender(form.view(state));
    if (state.submitted) app.exit(state.values);
  });
  return app.waitUntilExit();
}

test('signing up needs a valid address', async () => {
  const terminal = fakeTerminal({ columns: 40 });
  const result = signUp(terminal.options);

  terminal.type('ada');
  terminal.press('enter');
  assert.match(terminal.lastFrame(), /An address has an @/);

  terminal.type('@example.com');
  terminal.press('enter', 'right', 'enter', 'y', 'enter');
  assert.deepEqual(await result, { email: 'ada@example.com', plan: 'team', news: true });
});
