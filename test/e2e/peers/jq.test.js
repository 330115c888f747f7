import t from 'tap';
import { linesOf, needs, runProgram, ttable, VEGA } from '../../support/run.js';

const asJson = (args, input) => linesOf(ttable([...args, '-t', 'ndjson'], input).out).map((line) => JSON.parse(line));

t.test('--where, --sort and --path agree with jq', needs('jq'), async (t) => {
  const cases = [
    [
      'cars',
      ['--where', 'Horsepower > 100 and Origin != "USA"'],
      '.[] | select(.Horsepower > 100 and .Origin != "USA")',
    ],
    [
      'cars',
      ['--where', 'Name =~ "^(ford|vw) " or Miles_per_Gallon == null'],
      '.[] | select((.Name | test("^(ford|vw) ")) or .Miles_per_Gallon == null)',
    ],
    ['cars', ['-s', 'Origin,Weight_in_lbs:desc'], 'sort_by(.Origin, -.Weight_in_lbs)[]'],
    ['cars', ['-s', 'Horsepower'], 'sort_by(.Horsepower == null, .Horsepower)[]'],
    ['earthquakes', ['--path', 'features'], '.features[]'],
    [
      'earthquakes',
      ['--path', 'features', '--where', 'geometry.coordinates.2 > 50', '-s', 'properties.mag:desc', '-n', '40'],
      '.features | map(select(.geometry.coordinates[2] > 50)) | sort_by(-.properties.mag)[:40][]',
    ],
  ];
  for (const [name, args, filter] of cases) {
    const expected = linesOf(runProgram('jq', ['-c', filter, `${VEGA}/${name}.json`]).out).map((line) =>
      JSON.parse(line),
    );
    t.ok(expected.length > 10);
    t.equal(JSON.stringify(asJson([...args, `${VEGA}/${name}.json`])), JSON.stringify(expected), filter);
  }
});
