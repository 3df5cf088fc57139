import {
  dataKeys,
  dataShape,
  foldKey,
  type Member,
  mapShape,
  recordShape,
  type Shape,
} from '../../../dsl/dialect/shape.js';
import { mapValues, own } from '../../../support/values.js';
import { NEUTRAL_KEYS } from '../../neutral/parameters.js';
import { words } from '../../shared/check-helpers.js';
import { knownKeys } from '../../shared/known-keys.js';
import type { Catalog, Field } from '../model/schema.js';
import { META_ARGUMENTS, MODULE, MODULE_ARGUMENTS } from '../model/syntax.js';

type Keys = Readonly<Record<string, Shape>>;

/** Other names for sections: Terraform's own, and plurals. */
const ALIASES: Readonly<Record<string, string>> = {
  variable: 'parameters',
  variables: 'parameters',
  output: 'outputs',
  providers: 'provider',
  modules: 'module',
};

const assertion = knownKeys(dataKeys('condition error_message'), 'a key of a condition');
const lifecycleKeys = 'create_before_destroy prevent_destroy ignore_changes replace_triggered_by destroy enabled';
const connection = knownKeys(
  dataKeys(
    'type user password host port timeout script_path private_key certificate agent agent_identity host_key ' +
      'target_platform https insecure use_ntlm cacert bastion_host bastion_host_key bastion_port bastion_user ' +
      'bastion_password bastion_private_key bastion_certificate proxy_scheme proxy_host proxy_port proxy_user_name ' +
      'proxy_user_password',
  ),
);
const provisionerKeys =
  'when on_failure command working_dir interpreter environment quiet inline script scripts source content destination';
const provisioner = knownKeys({ ...dataKeys(provisionerKeys), connection });
const meta: Keys = {
  ...dataKeys(META_ARGUMENTS.join(' ')),
  connection,
  provisioner: knownKeys({ 'local-exec': provisioner, 'remote-exec': provisioner, file: provisioner }),
  lifecycle: knownKeys(
    { ...dataKeys(lifecycleKeys), precondition: assertion, postcondition: assertion },
    'a key of lifecycle',
  ),
};
const moduleKeys = dataKeys(MODULE_ARGUMENTS.join(' '));

/** Without a schema, arguments stay as typed. Only the `for_each` of a `dynamic` block is matched, at any depth. */
const unknownBlock: Shape = {
  member: (key) => ({ key, shape: key === 'dynamic' ? unknownDynamic : unknownBlock }),
  item: () => unknownBlock,
};
const unknownDynamic = mapShape(recordShape(dataKeys('for_each'), unknownBlock.member));

/** The keys of a schema. `extra` are those that Terraform adds. */
function shapeOf(field: Field | undefined, owner: string, extra: Keys = {}): Shape {
  if (!field) return recordShape(extra, unknownBlock.member);
  if (field.item) return field.kind === 'map' ? mapShape(shapeOf(field.item, owner)) : shapeOf(field.item, owner);
  if (!field.fields) return dataShape;
  const members = mapValues(field.fields, (member, key) => shapeOf(member, `a key of ${key}`));
  const dynamic = mapValues(members, (content) => knownKeys({ ...dataKeys('for_each iterator labels'), content }));
  const known = knownKeys({ ...(field.isBlock && { dynamic: knownKeys(dynamic) }), ...members, ...extra }, owner);
  // The branches of a conditional, and what is merged or concatenated, stand where the call stands.
  const shape: Shape = {
    member: known.member,
    item: () => shape,
    argument: (call, index) => ((call === 'if' && index > 0) || /^(merge|concat)$/.test(call) ? shape : dataShape),
  };
  return shape;
}

export function templateShape(catalog: Catalog): Shape {
  const cache = new Map<string, Shape>();
  const once = (key: string, make: () => Shape): Shape => cache.get(key) ?? (cache.set(key, make()).get(key) as Shape);
  const argumentsOf = (type: string, extra = meta): Shape =>
    once(type, () => shapeOf(catalog.schemaOf(type), `an argument of ${type}`, extra));
  const byType = (prefix: string, shape: (type: string) => Shape): Shape => ({
    member: (key) => ({ key, shape: shape(prefix + key) }),
    item: () => dataShape,
  });
  // An argument may also be written on the resource itself, as in Terraform.
  const resourceOf = (type: string): Shape =>
    once(`resource ${type}`, () => {
      const own = { ...dataKeys('type metadata'), properties: type === MODULE ? dataShape : argumentsOf(type) };
      return type === MODULE ? knownKeys({ ...own, ...moduleKeys }) : recordShape(own, argumentsOf(type).member);
    });

  const sections = knownKeys(
    {
      ...dataKeys('description metadata locals moved removed conditions mappings rules'),
      parameters: mapShape(
        knownKeys(
          { ...dataKeys(`${NEUTRAL_KEYS.join(' ')} sensitive nullable ephemeral deprecated`), validation: assertion },
          'a key of a variable',
        ),
      ),
      resources: mapShape({ ...resourceOf(''), typed: { key: 'type', shape: resourceOf } }),
      outputs: mapShape(
        knownKeys(
          {
            ...dataKeys('value description sensitive noEcho ephemeral deprecated depends_on'),
            precondition: assertion,
          },
          'a key of an output',
        ),
      ),
      ...Object.fromEntries(
        words('data ephemeral').map((mode) => [mode, byType(`${mode}.`, (type) => mapShape(argumentsOf(type)))]),
      ),
      module: mapShape(knownKeys(moduleKeys)),
      provider: byType('provider.', (name) => argumentsOf(name, dataKeys('alias version for_each'))),
      import: knownKeys(dataKeys('to id identity for_each provider')),
      check: mapShape(knownKeys({ assert: assertion })),
      terraform: knownKeys({
        ...dataKeys('required_version backend cloud experiments provider_meta encryption'),
        required_providers: mapShape(knownKeys(dataKeys('source version configuration_aliases'))),
      }),
    },
    'a section of a Terraform module',
  );
  return { ...sections, member: (typed): Member => sections.member(own(ALIASES, foldKey(typed)) ?? typed) };
}
