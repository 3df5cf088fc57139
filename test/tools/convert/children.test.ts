import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compile, convert, template, validate } from '../../../src/index.js';
import { project, templateFile } from '../../helpers/project.js';

const leaf = template('leaf', (t) => {
  t.parameters.stage = { default: 'own', stackUnique: true };
  t.outputs.url.value = t.ref(t.dynamic('sqs_queue', 'jobs'));
});
const middle = template('middle', (t) => {
  t.parameters.size = { type: 'number' };
  t.nest(leaf, 'a');
  t.nest(leaf, 'b').properties.timeoutInMinutes = 5;
});
const main = template('main', (t) => {
  t.parameters.stage.default = 'dev';
  t.outputs.size.value = t.ref(t.nest(middle, { parameters: { size: 2 } }));
});

async function printed(edit = (_) => {}) {
  const baseDirectory = project({ 'sparkleformation/.keep': '' });
  const { document } = await compile(main, { baseDirectory });
  edit(document);
  const file = join(baseDirectory, 'printed.json');
  writeFileSync(file, JSON.stringify(document, null, 2));
  const again = async (name, files = {}) => {
    for (const [each, code] of Object.entries(files))
      writeFileSync(join(baseDirectory, 'sparkleformation', each), code);
    return (await compile(name, { baseDirectory })).document;
  };
  return { baseDirectory, document, file, again };
}

it('reads printed children as children, and wires nothing more', async () => {
  const { baseDirectory, document, file, again } = await printed();
  expect(await again(file)).toEqual(document);
  // Only a real child has its parameters lifted.
  const bare = await printed(({ Resources }) => delete Resources.Middle.Properties.Parameters);
  const lifted = await compile(bare.file, { baseDirectory, applyNesting: 'shallow' });
  expect(Object.keys(lifted.document.Parameters)).toEqual(['Stage', 'Size']);
});

it('converts them to files, one for children that are alike', async () => {
  const { baseDirectory, document, file, again } = await printed();
  const { code, children, warnings } = await convert(file, { baseDirectory, outputFile: 'again.ts' });
  expect([Object.keys(children), warnings]).toEqual([['again-middle-leaf-a.ts', 'again-middle.ts'], []]);
  expect(code).toContain("t.nest(MiddleTemplate, 'middle', { overwriteName: true, parameters: {");
  expect(await again('again', { ...children, 'again.ts': code })).toEqual(document);
});

it('converts them to constants where there is one module', async () => {
  const { baseDirectory, document, file, again } = await printed();
  const { code, children } = await convert(file, { baseDirectory });
  expect(children).toEqual({});
  expect(code).toContain('const MiddleTemplate = template(');
  expect(await again('again', { 'again.ts': code })).toEqual(document);
});

it('leaves them embedded, with a warning, if nesting would change one', async () => {
  const { baseDirectory, document, file, again } = await printed(({ Parameters, Resources }) => {
    Parameters.Stage.NoEcho = true;
    Resources.Middle.Properties.Parameters.Size = { Ref: 'Stage' };
  });
  const { code, warnings } = await convert(file, { baseDirectory });
  expect(warnings[0].message).toContain('the children stay embedded');
  expect(await again('again', { 'again.ts': code })).toEqual(document);
});

it('lets a template that inherits them read and edit a child', async () => {
  const { baseDirectory, document, again } = await printed();
  const heir = (body) => templateFile(body, "{ inherit: 'base' }");
  const child = 't.resources.Middle.properties.stack';
  const edited = await again('edits', {
    'base.json': JSON.stringify(document),
    'edits.ts': heir(`${child}.Parameters.Size.Default = 7;`),
    'reads.ts': heir(`t.description = Object.keys(${child}.Parameters).join();`),
  });
  const { Stack } = document.Resources.Middle.Properties;
  expect(edited.Resources.Middle.Properties.Stack).toEqual({
    ...Stack,
    Parameters: { Size: { Type: 'Number', Default: 7 } },
  });
  expect(await again('reads')).toEqual({ ...document, Description: 'Size' });
  // Unedited, it is still a child, and so it takes a value.
  expect(await validate('reads', { baseDirectory, parameters: { Middle__LeafA__Stage: 'x' } })).not.toContainEqual(
    expect.objectContaining({ severity: 'error' }),
  );
});
