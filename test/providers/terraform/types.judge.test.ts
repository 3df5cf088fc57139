import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { project, sfn } from '../../helpers/project.js';
import { link, tsc } from '../../helpers/tsc.js';
import { withSchema } from './support.js';

const THIRD_PARTY = {
  typeName: 'Acme::Mail::Box',
  properties: { SizeGB: { type: 'integer' }, Arn: { type: 'string' } },
  readOnlyProperties: ['/properties/Arn'],
};

const SOURCE = `import { template } from 'sparkleformation';
template({ provider: 'terraform' }, (t) => {
  const web = t.resource('web', 'acme_compute_server', { name: t.ref('name'), cpuCount: 2, forEach: ['a'], bootDisk: { size_gb: 1 } });
  web.properties.bootDisk.sizeGb = 5;
  web.properties.boot_disk = [{ sizeGb: t.ref('size') }];
  web.properties({ tags: { Any: 'key' }, dynamic: { bootDisk: {} } });
  t.append(web.properties.openPorts, { fromPort: 22 });
  web.properties.tags.Other = 'key';
  web.lifecycle.preventDestroy = true;
  web.cpu_count = 3;
  t.dependsOn(web, t.dynamic('sql_server', 'db', { resourceNameSuffix: null }));
  t.outputs.link.value = [t.ref(web), t.attr(web, 'selfLink'), t.attr(web, '["a"].name'), t.attr(web, 'boot_disk.0.size_gb')];
  t.resource('other', 'unknown_thing', { anything: 1 }).properties.any.depth = 1;
  // @ts-expect-error
  t.resource('a', 'acme_compute_servre', { name: 'a' });
  // @ts-expect-error
  t.resource('a', 'acme_compute_server', { cpuCont: 1 });
  // @ts-expect-error
  t.dynamic('compute_server', 'a', { bootDisk: { sizeTb: 1 } });
  // @ts-expect-error
  t.resource('a', 'acme_compute_server', { self_link: 'read-only' });
  // @ts-expect-error
  web.properties.cpuCount = 'many';
  // @ts-expect-error
  web.properties.bootDisk.sizeTb = 1;
  // @ts-expect-error
  t.attr(web, 'self_lnk');
});
template((t) => {
  const box = t.resource('box', 'Acme::Mail::Box', { sizeGb: 1 });
  box.deletionPolicy = 'Retain';
  t.attr(box, 'arn');
  // @ts-expect-error
  t.dynamic('acme_mail_box', 'a', { sizeTb: 1 });
});
`;

it('declares the types of the schemas, so that tsc finds mistakes', async () => {
  const folder = project({ 'main.ts': SOURCE, 'box.json': JSON.stringify(THIRD_PARTY), 'sparkleformation/.keep': '' });
  expect(await sfn(folder, ['catalog', '--types', 'schemas.d.ts'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('resource_schemas'),
  });
  writeFileSync(
    join(folder, '.sfn'),
    JSON.stringify({ resource_schemas: [...withSchema.resourceSchemas, 'box.json'] }),
  );
  // As a .ts file, the declarations are checked too.
  expect(await sfn(folder, ['catalog', '--types', 'schemas.ts'])).toMatchObject({ status: 0 });
  link(folder);
  expect(tsc(folder, '--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'main.ts', 'schemas.ts')).toBe(
    '',
  );
});
