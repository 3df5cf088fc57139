const random = (properties) => (t) => t.resource('a', 'OS::Heat::RandomString', properties);
const value = (held) => (t) => t.resource('a', 'OS::Heat::Value', { value: held });
const setting = (key, held) => (t) => random({})(t)({ [key]: held });
const parameter = (declaration) => (t) => t.parameters.p(declaration);

/** Templates that Heat refuses, each with the rule that must call it an error. */
export const MISTAKES = [
  ['unknown-type', (t) => t.resource('a', 'OS::Heat::RandomStrin')],
  ['unknown-property', random({ lenght: 8 })],
  ['unknown-attribute', (t) => t.outputs.o({ value: t.attr(random({})(t), 'valeu') })],
  ['required-property', (t) => t.resource('a', 'OS::Heat::Value')],
  ['invalid-value', random({ length: 0 })],
  ['invalid-value', random({ length: 'long' })],
  ['invalid-value', random({ salt: 1.5 })],
  ['invalid-value', random({ characterClasses: { min: 1 } })],
  ['invalid-value', random({ characterClasses: [{ class: 'digit' }] })],
  ['invalid-value', setting('deletionPolicy', 'Keep')],
  ['invalid-value', parameter({ default: 'a', minValue: 1 })],
  ['parameter-value', parameter({ default: 'c', allowedValues: ['a'] })],
  ['unknown-key', setting('creationPolicy', {})],
  ['unknown-key', (t) => t.transform({ a: 1 })],

  ['missing-type', (t) => t.resources.a.properties({ b: 1 })],
  ['missing-value', (t) => t.outputs.o({ description: 'x' })],
  ['missing-reference', setting('dependsOn', 'b')],
  ['missing-reference', setting('condition', 'b')],
  ['missing-reference', value({ get_resource: 'b' })],
  ['missing-reference', value({ get_param: 'b' })],
  ['invalid-function', value({ Ref: 'a' })],
  ['invalid-function', value({ list_join: [',', ['a', 1]] })],
  ['invalid-name', (t) => t.resource('a/b', 'OS::Heat::None')],
  ['duplicate-name', (t) => [random({})(t), t.parameters.a({ default: 'x' })]],
  [
    'dependency-cycle',
    (t) => [setting('dependsOn', 'b')(t), t.resource('b', 'OS::Heat::Value', { value: t.ref('a') })],
  ],
];

/** Templates that look wrong, and that Heat takes. */
export const ODDITIES = [
  random({ length: '8', salt: true, sequence: 'digits' }),
  (t) => random({ length: 0 })(t)({ condition: false }),
  (t) => value(t.fn.if(false, { get_param: 'gone' }, 'x'))(t),
  (t) => t.outputs.o({ value: t.attr(t.resource('a', 'OS::Heat::None', { any: 1 }), 'thing') }),
  value({ Ref: 'a', second: 1 }),
  (t) => t.outputs.o({ value: 1, export: { name: 'x' } }),
  parameter({ type: 'boolean', default: 'yes' }),
  parameter({ type: 'json', default: '{"a": 1}' }),
  (t) => t.parameters({ digest: { default: 'x' } }),
];
