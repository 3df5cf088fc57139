import type { Capability } from '@aws-sdk/client-cloudformation';
import { asMap, type JsonMap, own } from '../../../../support/values.js';
import { STACK_TYPE } from '../../model/keys.js';
import { childOf, hasMacros, mapsIn, templatesIn, transformsOf } from '../../model/templates.js';

/** The property that gives an IAM resource a name of the user's choosing. */
const NAMED_BY: Readonly<Record<string, string>> = {
  'AWS::IAM::Group': 'GroupName',
  'AWS::IAM::InstanceProfile': 'InstanceProfileName',
  'AWS::IAM::ManagedPolicy': 'ManagedPolicyName',
  'AWS::IAM::Role': 'RoleName',
  'AWS::IAM::User': 'UserName',
};

const MEANINGS: Readonly<Record<Capability, string>> = {
  CAPABILITY_IAM: 'IAM resources',
  CAPABILITY_NAMED_IAM: 'IAM resources with fixed names',
  CAPABILITY_AUTO_EXPAND: 'transforms',
};

/** The capabilities that a template and its children need. A part whose content is not known may need all of them. */
export function capabilitiesOf(document: JsonMap): Capability[] {
  const needed = new Set<Capability>();
  for (const template of templatesIn(document).values()) {
    const transforms = transformsOf(template);
    let opaque = hasMacros(template);
    if (transforms.length > 0) needed.add('CAPABILITY_AUTO_EXPAND');
    if (transforms.some((name) => name.startsWith('AWS::Serverless'))) needed.add('CAPABILITY_IAM');
    // At any depth, since a loop holds its resources inside its arguments.
    for (const resource of mapsIn(template.Resources)) {
      const type = typeof resource.Type === 'string' ? resource.Type : '';
      if (type.startsWith('AWS::IAM::')) needed.add('CAPABILITY_IAM');
      const naming = own(NAMED_BY, type);
      if (naming && naming in asMap(resource.Properties)) needed.add('CAPABILITY_NAMED_IAM');
      if (type === STACK_TYPE ? !childOf(resource) : /^AWS::Serverless::Application$|::MODULE$/.test(type))
        opaque = true;
    }
    if (opaque) return mergeCapabilities([], Object.keys(MEANINGS));
  }
  return mergeCapabilities([], [...needed]);
}

export function mergeCapabilities(some: readonly Capability[], more: readonly string[]): Capability[] {
  return (Object.keys(MEANINGS) as Capability[]).filter((each) => some.includes(each) || more.includes(each));
}

export function describeCapabilities(capabilities: readonly Capability[]): string[] {
  if (capabilities.length === 0) return [];
  return [`capabilities: ${capabilities.map((each) => `${each} (${MEANINGS[each]})`).join(', ')}`];
}
