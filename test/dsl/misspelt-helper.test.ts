import { expect, it } from 'vitest';
import { documentOf, errorOf } from '../helpers/compile.js';

const withQueues = (use) => (t) => void use(t, t.dynamic('sqs_queue', 'a'), t.dynamic('sqs_queue', 'b'));

it.each([
  [
    (t, a, b) => t.dependOn(a, b),
    /no helper named 'dependOn'\n.*misspelt-helper.test.ts:\d.*\n.*did you mean t.dependsOn/,
  ],
  [(t, a, b) => t.depends_on({ main: a }, b), /did you mean t.dependsOn/],
  [(t, a) => t.tag(a, { team: 'shop' }), /did you mean t.tags/],
  [(t) => t.dynamc('sqs_queue', 'c'), /did you mean t.dynamic/],
  [(t, a, b) => t.addDependency(a, b), /no helper named 'addDependency'\n.*\n.*its helpers are .*dependsOn/],
  [(_, a, b) => a.dependsOn(b), /no method 'dependsOn'\n.*\n.*write t.dependsOn\(resource/],
])('names the helper that %s means', async (use, message) => {
  expect(await errorOf(withQueues(use))).toMatch(message);
});

it('leaves alone the sections of a macro, though their names are close to those of helpers', async () => {
  const document = await documentOf(
    withQueues((t, a) => {
      t.vars({ one: 1 }, { two: 2 });
      t.stage(t.vars);
      t.prototypes(a);
    }),
  );
  expect(document).toMatchObject({ Stage: { One: 1, Two: 2 }, Prototypes: { Type: 'AWS::SQS::Queue' } });
});

it('still merges into sections and copies resources', async () => {
  const document = await documentOf(
    withQueues((t, a) => {
      t.resources({ c: { type: 'AWS::SNS::Topic' } }, { d: { type: 'AWS::SNS::Topic' } });
      t.resources.asset(a);
      t.tag({ one: 1 }, (tag) => tag({ two: 2 }));
      t.extra({ one: 1 }, { two: 2 });
    }),
  );
  expect(Object.keys(document.Resources)).toEqual(['ASqsQueue', 'BSqsQueue', 'C', 'D', 'Asset']);
  expect([document.Tag, document.Extra]).toEqual(Array(2).fill({ One: 1, Two: 2 }));
});
