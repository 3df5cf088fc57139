import { expect, it, vi } from 'vitest';
import { hasJudge } from '../helpers/has-judge.js';
import { project } from '../helpers/project.js';

it('lets a missing judge skip its tests, unless it is required', () => {
  const told = vi.spyOn(process.stderr, 'write').mockReturnValueOnce(true);
  vi.stubEnv('PATH', project());
  vi.stubEnv('SFN_TEST_REQUIRE_JUDGES', 'heat go');
  expect(hasJudge('unzip')).toBe(false);
  expect(told).toHaveBeenCalledWith(expect.stringContaining('apt-get install unzip'));
  told.mockRestore();

  vi.stubEnv('SFN_TEST_REQUIRE_JUDGES', 'heat unzip');
  expect(() => hasJudge('unzip')).toThrow('unzip is required but missing');
  vi.stubEnv('SFN_TEST_REQUIRE_JUDGES', 'unzipp');
  expect(() => hasJudge('unzip')).toThrow("no judge is named 'unzipp'");
});
