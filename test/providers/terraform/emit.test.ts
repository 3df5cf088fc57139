import { expect, it } from 'vitest';
import { failure } from '../../helpers/compile.js';
import { compiled, printed, terraform, withSchema } from './support.js';

const warningsOf = async (body, options = {}) => (await compiled(body, options)).warnings.map(({ message }) => message);

it('escapes templates and their keys, and nothing that Terraform reads literally', async () => {
  const [text, escaped] = ['${a}%{b}', '$${a}%%{b}'];
  const document = await printed((t) => {
    t.terraform.backend.s3.key = text;
    t.provider.acme = { alias: 'a', token: text };
    t.variable.v = { type: 'map(string)', default: { [text]: text }, description: text };
    t.resource('r', 'acme_thing', { tags: { [text]: text }, lifecycle: { ignoreChanges: [`tags["${text}"]`] } });
    t.resource('m', 'module', { source: text, input: text });
    t.moved = [{ from: 'acme_thing.old', to: t.ref('r') }];
    t.output.o = { value: text, description: text };
  });
  expect(document).toEqual({
    terraform: { backend: { s3: { key: text } } },
    provider: { acme: { alias: 'a', token: escaped } },
    variable: { v: { type: 'map(string)', default: { [text]: text }, description: text } },
    resource: {
      acme_thing: { r: { tags: { [escaped]: escaped }, lifecycle: { ignore_changes: [`tags["${text}"]`] } } },
    },
    module: { m: { source: text, input: escaped } },
    moved: [{ from: 'acme_thing.old', to: 'acme_thing.r' }],
    output: { o: { value: escaped, description: text } },
  });
});

it('writes a folder for each child, and gives the root what a child cannot do without', async () => {
  const leaf = terraform((t) => {
    t.parameters = { key: { noEcho: true }, size: { default: 1 } };
    t.keepName(t.resource('disk', 'cloudflare_disk'), 'Old');
    t.adopt('disk', 'd-1');
  }, 'leaf');
  const { files, document, logical } = await compiled((t) => {
    t.terraform.requiredProviders.cloudflare = { source: 'cloudflare/cloudflare', version: '~> 5' };
    t.nest(terraform((t) => t.nest(leaf), 'app'));
    t.nest(terraform(() => {}, 'App'));
  });
  expect(Object.keys(files)).toEqual([
    'main.tf.json',
    'app/main.tf.json',
    'app/leaf/main.tf.json',
    'App.2/main.tf.json',
  ]);
  const [root, app, inner] = Object.values(files).map((text) => JSON.parse(text));
  expect(root.variable).toEqual({ app__leaf__key: { type: 'string', sensitive: true } });
  expect(root.module).toEqual({ app: { source: './app', key: '${var.app__leaf__key}' }, App: { source: './App.2' } });
  expect(root.import).toEqual([{ to: 'module.app.module.leaf.cloudflare_disk.Old', id: 'd-1' }]);
  expect(app.variable.key.sensitive).toBe(true);
  expect(inner.terraform).toEqual({ required_providers: { cloudflare: { source: 'cloudflare/cloudflare' } } });
  expect(document.module.app['//'].module.leaf['//']).toEqual(inner);
  expect(logical.resources.app.stack.resources.leaf.type).toBe('module');
});

it('marks the outputs that carry a sensitive value, and no others', async () => {
  const child = terraform((t) => {
    t.parameters.token = {};
    t.outputs.whole.value = t.str`a${t.ref('token')}`;
    t.outputs.names.value = t.fn.keys({ a: t.ref('token') });
  }, 'child');
  const { output, module } = await printed((t) => {
    t.parameters.token.sensitive = true;
    t.nest(child);
    t.locals.wrapped = { token: t.ref('token') };
    const server = t.resource('s', 'acme_compute_server', { name: 'x' });
    t.outputs({
      local: { value: t.ref('wrapped') },
      child: { value: t.stackOutput('child', 'whole') },
      schema: { value: t.attr(server, 'rootPassword') },
      called: { value: [t.fn.sensitive('x')] },
      declared: { value: 'x', noEcho: true },
      revealed: { value: t.fn.nonsensitive(t.ref('token')) },
      open: { value: t.ref(server) },
    });
  }, withSchema);
  const marked = (outputs) => Object.keys(outputs).filter((name) => outputs[name].sensitive);
  expect(marked(output)).toEqual(['local', 'child', 'schema', 'called', 'declared']);
  expect(marked(module.child['//'].output)).toEqual(['whole']);
});

it('spells keys and attributes as the schema does, and leaves data alone', async () => {
  const document = await printed((t) => {
    t.provider.acme.apiKey = 'k';
    const found = t.dynamic('data_acme_compute_server', 'old', { displayName: 'old', resourceNameSuffix: null });
    const web = t.dynamic('compute_server', 'web', {
      name: t.attr(found, 'selfLink'),
      type: 'small',
      tags: { ownerTeam: 'a' },
    });
    web.properties.openPorts = { fromPort: 80 };
    web.cpuCount = 2;
    web.properties.dynamic.bootDisk = { forEach: [1], content: { sizeGb: t.fn.expr('boot_disk.value') } };
    web.lifecycle.ignoreChanges = ['cpuCount'];
    t.tags(web, { costCentre: 'b' });
    t.outputs.size.value = t.attr(web, 'bootDisk.0.sizeGb');
  }, withSchema);
  expect(document).toEqual({
    terraform: { required_providers: { acme: { source: 'example/acme' } } },
    provider: { acme: { api_key: 'k' } },
    data: { acme_compute_server: { old: { display_name: 'old' } } },
    resource: {
      acme_compute_server: {
        web_compute_server: {
          name: '${data.acme_compute_server.old.self_link}',
          type: 'small',
          tags: { ownerTeam: 'a', costCentre: 'b' },
          open_ports: [{ from_port: 80, note: null }],
          cpu_count: 2,
          dynamic: { boot_disk: { for_each: [1], content: { size_gb: '${boot_disk.value}' } } },
          lifecycle: { ignore_changes: ['cpu_count'] },
        },
      },
    },
    output: { size: { value: '${acme_compute_server.web_compute_server.boot_disk[0].size_gb}' } },
  });
});

it('adds tags to an expression by merging', async () => {
  const { resource } = await printed((t) => {
    t.parameters.labels.type = 'map(string)';
    t.tags(t.resource('a', 'google_pubsub_topic', { labels: t.ref('labels') }), { team: 'ops' });
  });
  expect(resource.google_pubsub_topic.a).toEqual({ labels: '${merge(var.labels, { "team" = "ops" })}' });
});

it.each([
  [(t) => t.parameters.version({}), "Terraform reserves the name 'version'"],
  [(t) => t.resource('1st', 'a_b'), "does not allow the name '1st'"],
  [(t) => t.keepName(t.resource('a', 'a_b'), 'a b'), "does not allow the name 'a b'"],
  [(t) => t.resource('a', 'AWS::S3::Bucket'), 'has no type that Terraform could know'],
  [(t) => t.parameters.a({ type: 'Strng' }), "did you mean 'String'?"],
  [(t) => t.parameters({ a: {}, b: { default: t.ref('a') } }), 'parameters.b.default cannot be an expression'],
  [(t) => t.outputs({ a: 'x' }), 'outputs.a was given a bare value'],
  [(t) => t.locals({ stage: 1, b: t.ref('stgae') }), "no parameter or resource named 'stgae'"],
  [(t) => t.locals({ a: t.fn.expr('max(1, 2') }), 'brackets or quotes'],
  [(t) => t.locals({ a: t.fn.lower() }), 't.fn.lower takes 1 argument, not 0'],
  [(t) => t.locals({ a: t.stackOutput(t.nest(terraform(() => {}, 'c')), 'x') }), "has no output named 'x'"],
  [(t) => t.dependsOn(t.resource('a', 'a_b'), 'gone'), "no resource named 'gone'"],
  [(t) => t.resource('a', 'a_b', { name: 'x' })({ name: 'y' }), 'name is set both on a and in its properties'],
  [(t) => t.adopt(t.resource('a', 'a_b', { count: 2 }), 'x'), 'a_b.a has several instances'],
  [(t) => t.adopt(t.resource('a', 'data.a_b'), 'x'), 'data.a_b.a cannot be adopted'],
  [(t) => t.dynamic('pubsub_topic', 'a'), 'terraform providers schema -json'],
])('refuses a mistake, and says where it is (%#)', async (body, message) => {
  const error = await failure(compiled(body));
  expect(error.message).toContain(message);
  expect(error.problems[0].place.file).toContain('emit.test.ts');
});

it('lists the candidates for an ambiguous dynamic', async () => {
  const { message } = await failure(compiled((t) => t.dynamic('server', 'a'), withSchema));
  expect(message).toMatch(/acme_compute_server[\s\S]*acme_sql_server/);
});

it('warns of what only OpenTofu takes, and of what it leaves out', async () => {
  const warnings = await warningsOf((t) => {
    t.parameters.name.allowedPattern = '(?!-).*';
    t.terraform.backend.gcs.bucket = t.ref('name');
    t.nest(terraform((t) => t.outputs.url({ value: 'x' }), 'many')).count = 2;
    t.nest(terraform((t) => t.parameters.url({ type: 'any' }), 'user'));
  });
  expect(warnings).toEqual([
    expect.stringContaining('the pattern of name is left out'),
    expect.stringContaining('except in OpenTofu'),
    expect.stringContaining('module.many has count'),
  ]);
});

it('compares a variable with a value of its own type', async () => {
  const { locals } = await printed((t) => {
    t.parameters = { flag: { type: 'Boolean' }, size: { default: 3 }, whatever: { type: 'any' } };
    t.locals.tests = [
      t.fn.equals(t.ref('flag'), 'true'),
      t.fn.equals(3, t.ref('size')),
      t.fn.equals(t.ref('whatever'), '3'),
    ];
  });
  expect(locals.tests).toEqual(['${var.flag == true}', '${"3" == var.size}', '${var.whatever == "3"}']);
});

it.each([
  ['.{1,2048}', 1],
  ['a{1001,}', 1],
  ['\\p{Alnum}+', 1],
  ['.{1,1000}', 0],
  ['\\p{L}\\x{2028}', 0],
])('leaves out the pattern %s only if RE2 would refuse every value for it', async (allowedPattern, warnings) => {
  expect(await warningsOf((t) => t.parameters.arn({ allowedPattern }))).toHaveLength(warnings);
});

it("spells the keys of provisioners and connections, and not a command's variables", async () => {
  const { resource } = await printed((t) => {
    const provisioner = [{ 'local-exec': { onFailure: 'continue', environment: { workingDir: 'a' } } }];
    t.resource('r', 'acme_vm', { provisioner, connection: { privateKey: 'k' } });
  });
  expect(resource.acme_vm.r).toEqual({
    provisioner: [{ 'local-exec': { on_failure: 'continue', environment: { workingDir: 'a' } } }],
    connection: { private_key: 'k' },
  });
});
