import { template } from 'sparkleformation';
import { expect, it } from 'vitest';
import { compileIn } from '../../src/compiler/compile.js';
import { Project } from '../../src/compiler/project.js';
import { dialect } from '../../src/providers/heat/dialect/index.js';
import { emit } from '../../src/providers/heat/emit/index.js';
import { nesting } from '../../src/providers/heat/emit/nesting.js';
import { completeProvider } from '../../src/providers/index.js';
import { graphCompilation } from '../../src/tools/graph/graph.js';
import { project } from '../helpers/project.js';

it('needs only a dialect, an emitter and nesting of a provider', async () => {
  const root = new Project({ baseDirectory: project() });
  const provider = completeProvider('heat', {
    dialect,
    emit,
    nesting: { ...nesting, conceal: () => ({ noEcho: true }) },
  });
  root.provider = async () => provider;
  const child = template('child', { provider: 'heat' }, (t) => t.parameters({ key: {}, size: { default: 1 } }));
  const parent = template('main', { provider: 'heat' }, (t) => t.parameters.key({ noEcho: true }) && t.nest(child));

  const compilation = await compileIn(root, parent);
  expect(compilation.emitted.document.resources.child.stack.parameters.key.hidden).toBe(true);
  expect(compilation.openParameters()).toMatchObject([{ name: 'child__size', info: { kind: 'string', default: '1' } }]);
  await expect(graphCompilation(compilation)).rejects.toThrow("the provider 'heat' cannot inspect templates");
});
