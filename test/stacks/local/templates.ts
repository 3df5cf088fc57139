export const queue = (Properties = {}, more = {}) => ({ Type: 'AWS::SQS::Queue', Properties, ...more });
export const nested = (Stack, Parameters = {}) => ({
  Type: 'AWS::CloudFormation::Stack',
  Properties: { Stack, Parameters },
});
export const ref = (name) => ({ Ref: name });
export const attr = (name, attribute) => ({ 'Fn::GetAtt': [name, attribute] });
export const outOfRange = { 'Fn::Select': [2, ['a']] };

export const plain = { Resources: { Jobs: queue() } };
export const exporter = (Name, Value = 'one') => ({ ...plain, Outputs: { Shared: { Value, Export: { Name } } } });
export const importer = (name) => ({ ...plain, Outputs: { Got: { Value: { 'Fn::ImportValue': name } } } });

export const bundleOf = (document, settings?) => ({
  document,
  files: { 'template.json': JSON.stringify(document) },
  settings,
});

export const requestFor = (name, mode, document?, { settings, ...more } = {}) => ({
  name,
  provider: 'aws',
  mode,
  ...(document && { bundle: bundleOf(document, settings) }),
  parameters: {},
  keep: [],
  secrets: [],
  tags: {},
  rollback: true,
  ...more,
});
