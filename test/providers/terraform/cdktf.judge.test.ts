import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { hasJudge } from '../../helpers/has-judge.js';
import { printed } from './support.js';

const folder = new URL('judges/cdktf/', import.meta.url).pathname;

describe.skipIf(!hasJudge('cdktf'))('judged by CDKTF', () => {
  it('writes the same JSON for the same resources', async () => {
    const theirs = JSON.parse(execFileSync(process.execPath, ['synth.cjs'], { cwd: folder, encoding: 'utf8' }));
    const ours = await printed((t) => {
      t.terraform.backend.gcs = { bucket: 'state', prefix: 'web' };
      t.terraform.requiredProviders.docker = theirs.terraform.required_providers.docker;
      t.provider.docker = [{ host: 'ssh://one' }, { alias: 'other', host: 'ssh://two' }];
      t.parameters.stage = { default: 'dev', description: 'Costs ${x}' };
      t.parameters.token.noEcho = true;
      t.parameters.disks = { type: 'CommaDelimitedList', default: 'a,b' };
      t.locals.prefix = t.str`web-${t.ref('stage')}`;

      const network = t.resource('shared', 'data.docker_network', { name: 'shared' });
      const image = t.resource('nginx', 'docker_image', {
        name: 'nginx:1',
        keep_locally: false,
        provider: 'docker.other',
      });
      t.adopt(image, 'sha256:abc');
      const volume = t.resource('disk', 'docker_volume', { forEach: t.ref('disks'), name: t.fn.each.value });
      const web = t.resource('web', 'docker_container', {
        count: 2,
        name: t.str`${t.ref('prefix')}-${t.fn.count.index}`,
        image: t.attr(image, 'image_id'),
        env: [t.str`TOKEN=${t.ref('token')}`],
        hostname: t.fn.upper(t.fn.join('-', [t.ref('stage'), 'say "hi"'])),
        ports: [{ internal: 80, external: 8080 }, { internal: 443 }],
        networks_advanced: [{ name: t.ref(network) }],
        healthcheck: { test: ['CMD', 'true'], start_period: '5s' },
        lifecycle: { createBeforeDestroy: true, ignoreChanges: ['env'] },
      });
      t.dependsOn(web, volume);
      t.module.dns = { source: 'acme/dns/docker', version: '1.0.0', zone: t.ref(image) };
      t.outputs.digest = { value: t.attr(image, 'repo_digest'), description: 'The image' };
      t.outputs.secret.value = t.ref('token');
    });
    expect(ours).toEqual(theirs);
  });
});
