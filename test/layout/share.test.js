import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { sum } from '#lib/base/sum';
import { clamp, roundSizes, share, shrinkWidest } from '#lib/layout/share';
import { holds } from '../support/engine.js';

const claim = fc
  .record({ size: fc.nat(40), min: fc.nat(20), extra: fc.nat(40), weight: fc.integer({ min: 1, max: 5 }) })
  .map((made) => ({ ...made, max: made.min + made.extra }));

t.test('shares keep their bounds, and use the room exactly where the bounds allow', (t) =>
  holds(t, 1000, fc.array(claim, { minLength: 1 }), fc.nat(300), (claims, room) => {
    const sizes = roundSizes(share(claims, room));
    assert(sizes.every((size, at) => size >= claims[at].min && size <= claims[at].max));
    assert.equal(sum(sizes), clamp(room, sum(claims.map(({ min }) => min)), sum(claims.map(({ max }) => max))));
  }),
);

t.test('the widest shrinks first', async (t) => {
  const claims = [50, 20, 5].map((size) => ({ size, min: Math.min(size, 10) }));
  t.same(shrinkWidest(claims, 55), [30, 20, 5]);
  t.same(shrinkWidest(claims, 35), [15, 15, 5]);
});
