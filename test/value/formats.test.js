import t from 'tap';
import { render } from '../support/engine.js';
import { cellsOf } from '../support/run.js';

t.test('formats work on the digits, and leave alone what they do not fit', async (t) => {
  const cases = [
    ['$%.2f', '1.005', '$1.01'],
    ['%.2f', '-0.999', '-1.00'],
    ['%.0f', '0.4', '0'],
    ['%,.1f', '1234567.25', '1,234,567.3'],
    ['%,d', '9007199254740993', '9,007,199,254,740,993'],
    ['%05d', '-42', '-0042'],
    ['%+d', '1e3', '+1000'],
    ['%x', '255', 'ff'],
    ['%.2e', '99960', '1.00e+05'],
    ['%g', '0.00001234', '1.234e-05'],
    ['%g', '100', '100'],
    ['%d%%', '7', '7%'],
    ['[%-4s]', '"ab"', '[ab  ]'],
    ['%.1f', '"2.25"', '2.3'],
    ['%d', '1.5', '1.5'],
    ['%d', '"n/a"', 'n/a'],
    ['%d', 'null', 'null'],
    ['%d', '1e999', '1e999'],
    ['bytes', '512', '512 B'],
    ['bytes', '1572864', '1.5 MiB'],
    ['percent', '0.256', '25.6%'],
    ['percent', '1', '100%'],
    ['duration', '12.5', '12.5ms'],
    ['duration', '1500', '1.5s'],
    ['duration', '3723000', '1h 2m 3s'],
    ['datetime', '1700000000', '2023-11-14T22:13:20Z'],
    ['datetime', '1700000000.5', '2023-11-14T22:13:20.500Z'],
    ['datetime', '1700000000123', '2023-11-14T22:13:20.123Z'],
    ['datetime', '1700000000123456789', '2023-11-14T22:13:20.123456789Z'],
  ];
  for (const [format, value, expected] of cases)
    t.equal(cellsOf(render(`{"v":${value}}`, { allColumns: { format } }).out)[1][0], expected, `${format} of ${value}`);
});
