// A fuzzy list of regions beside a live, sortable table. Run it with `node examples/dashboard.js`.
import { box, focusRing, grid, render, select, text } from 'ttable/ui';

const regions = ['eu-west', 'eu-north', 'us-east', 'ap-south'];
const hosts = Array.from({ length: 120 }, (_, id) => ({ host: `web-${id}`, region: regions[id % 4], requests: id }));
const hostsIn = (region) => hosts.filter((host) => host.region === region);

let ring = focusRing.create({
  regions: select.create(regions),
  hosts: grid.create(hostsIn(regions[0]), { box: 'round', columns: { requests: { format: '%,d' } } }),
});

function view() {
  const of = (name) => focusRing.viewOptions(ring, name);
  return [
    box(
      { flexGrow: 1, flexBasis: 0, gap: 1 },
      box({ width: 22, borderStyle: 'round' }, select.view(ring.parts.regions, of('regions'))),
      grid.view(ring.parts.hosts, of('hosts')),
    ),
    text('Tab switches pane, s sorts the table, Esc quits', { dimColor: true }),
  ];
}

function refresh() {
  const shown = hostsIn(select.current(ring.parts.regions));
  ring = focusRing.withParts(ring, { hosts: grid.withItems(ring.parts.hosts, shown) });
  app.rerender(view());
}

const app = render(view(), { fullScreen: true });
app.onKey((key) => {
  if (key.name === 'esc') return app.unmount();
  ring = focusRing.update(ring, key);
  refresh();
});
const timer = setInterval(() => {
  for (const [id, host] of hosts.entries()) host.requests += id;
  refresh();
}, 500);
await app.waitUntilExit();
clearInterval(timer);
