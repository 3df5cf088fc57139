// Prints what CDKTF writes for the resources that ../../cdktf.judge.test.ts declares.
const cdktf = require('cdktf');
const { Container } = require('@cdktf/provider-docker/lib/container');
const { DataDockerNetwork } = require('@cdktf/provider-docker/lib/data-docker-network');
const { Image } = require('@cdktf/provider-docker/lib/image');
const { DockerProvider } = require('@cdktf/provider-docker/lib/provider');
const { Volume } = require('@cdktf/provider-docker/lib/volume');

const { Fn, TerraformCount, TerraformIterator, TerraformLocal, TerraformOutput, TerraformVariable } = cdktf;
const stack = new cdktf.TerraformStack(cdktf.Testing.app(), 'main');

new cdktf.GcsBackend(stack, { bucket: 'state', prefix: 'web' });
new DockerProvider(stack, 'default', { host: 'ssh://one' });
const other = new DockerProvider(stack, 'other', { alias: 'other', host: 'ssh://two' });

const stage = new TerraformVariable(stack, 'stage', { type: 'string', default: 'dev', description: 'Costs ${x}' });
const token = new TerraformVariable(stack, 'token', { type: 'string', sensitive: true });
const disks = new TerraformVariable(stack, 'disks', { type: 'list(string)', default: ['a', 'b'] });
const prefix = new TerraformLocal(stack, 'prefix', `web-${stage.stringValue}`);

const network = new DataDockerNetwork(stack, 'shared', { name: 'shared' });
const image = new Image(stack, 'nginx', { name: 'nginx:1', keepLocally: false, provider: other });
image.importFrom('sha256:abc');
const each = TerraformIterator.fromList(disks.listValue);
const volume = new Volume(stack, 'disk', { forEach: each, name: each.value });
const count = TerraformCount.of(2);
new Container(stack, 'web', {
  count,
  name: `${prefix.asString}-${cdktf.Token.asString(count.index)}`,
  image: image.imageId,
  env: [`TOKEN=${token.stringValue}`],
  hostname: Fn.upper(Fn.join('-', [stage.stringValue, 'say \\"hi\\"'])),
  ports: [{ internal: 80, external: 8080 }, { internal: 443 }],
  networksAdvanced: [{ name: network.id }],
  healthcheck: { test: ['CMD', 'true'], startPeriod: '5s' },
  dependsOn: [volume],
  lifecycle: { createBeforeDestroy: true, ignoreChanges: ['env'] },
});
new cdktf.TerraformHclModule(stack, 'dns', {
  source: 'acme/dns/docker',
  version: '1.0.0',
  variables: { zone: image.id },
});
new TerraformOutput(stack, 'digest', { value: image.repoDigest, description: 'The image' });
new TerraformOutput(stack, 'secret', { value: token.stringValue, sensitive: true });

console.log(cdktf.Testing.synth(stack));
