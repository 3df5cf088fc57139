import { expect, it } from 'vitest';
import { failure } from '../../helpers/compile.js';
import { compiled, printed, terraform } from './support.js';

it('follows kept names and secrets into a heredoc, and leaves its text alone', async () => {
  const heredoc = (name) =>
    `<<-EOT\n  acme_vm.web.ip "( \\\${acme_vm.${name}.ip} $\${acme_vm.web.ip} \${var.key}\n  EOT`;
  const { output } = await printed((t) => {
    t.parameters.key = { noEcho: true };
    t.keepName(t.resource('web', 'acme_vm'), 'old');
    t.outputs.script.value = t.fn.expr(heredoc('web'));
  });
  expect(output.script).toEqual({ value: `\${(${heredoc('old')}\n)}`, sensitive: true });
  const unclosed = await failure(compiled((t) => t.locals({ script: t.fn.expr('<<EOT\ntext') })));
  expect(unclosed.message).toContain('do not match');
});

it('follows kept names in the target of an import or a move, and not in its source', async () => {
  const child = terraform((t) => t.keepName(t.resource('disk', 'acme_disk'), 'old_disk'), 'app');
  const document = await printed((t) => {
    t.keepName(t.resource('web', 'acme_vm', { count: 1 }), 'old');
    t.keepName(t.nest(child), 'old_app');
    t.import = ['acme_vm.web[0]', 'module.app.acme_disk.disk', 'acme_vm.undeclared'].map((to) => ({ to, id: 'x' }));
    t.moved = [{ from: 'acme_vm.web', to: 'acme_vm.web' }];
  });
  const targets = ['acme_vm.old[0]', 'module.old_app.acme_disk.old_disk', 'acme_vm.undeclared'];
  expect(document.import.map(({ to }) => to)).toEqual(targets);
  expect(document.moved).toEqual([{ from: 'acme_vm.web', to: 'acme_vm.old' }]);
});

it('follows a secret through each.value, and reveals only what nonsensitive encloses', async () => {
  const { output } = await printed((t) => {
    t.parameters.key = { noEcho: true };
    t.resource('users', 'acme_user', { forEach: { me: t.ref('key') }, name: t.fn.each.key, key: t.fn.each.value });
    t.outputs.keys.value = t.attr('users', 'key');
    t.outputs.names.value = t.attr('users', 'name');
    t.outputs.outside.value = t.fn.expr('nonsensitive(var.key) == "" ? "" : var.key');
    t.outputs.inside.value = t.fn.expr('upper(nonsensitive(lower(var.key)))');
  });
  expect(Object.keys(output).filter((name) => output[name].sensitive)).toEqual(['keys', 'outside']);
});

it('depends on the whole resource when given an attribute', async () => {
  const { resource } = await printed((t) => {
    const ip = t.attr(t.resource('web', 'acme_vm'), 'ip');
    t.resource('name', 'acme_record', { dependsOn: [ip], lifecycle: { replaceTriggeredBy: [ip] } });
  });
  expect(resource.acme_record.name).toEqual({
    depends_on: ['acme_vm.web'],
    lifecycle: { replace_triggered_by: ['acme_vm.web.ip'] },
  });
});
