import { expect, it } from 'vitest';
import * as library from '../../dist/lib/index.js';
import * as testing from '../../dist/lib/testing.js';

// Programs are written against these. A name may be added here, and never taken away.
it('exports what it means to', () => {
  expect(Object.keys(library).sort().join(' ')).toBe(
    'SparkleError catalog compile component convert dynamic graph init lint lintAll openStacks registry renderDiff renderGraph renderPlan ' +
      'rule template toSarif trace traceLayers validate validateAll',
  );
  expect(Object.keys(testing).sort()).toEqual(['compileDynamic', 'compileTemplate']);
});
