import { render } from 'ttable/ui/testing';

/** One widget alone on a fake terminal. */
export function mounted(t, widget, first, view = widget.view, size = { columns: 14, rows: 3 }) {
  const app = { ...render(view(first), { ...size, fullScreen: true }), state: first };
  app.onKey((key) => {
    app.state = widget.update(app.state, key);
    app.rerender(view(app.state));
  });
  t.teardown(app.unmount);
  return app;
}
