// The samples of the driver contract, made of whichever resource suits the endpoint.
import { createCatalog } from '../../../../src/providers/aws/model/catalog/index.js';
import { outline } from '../../../../src/providers/aws/model/outline.js';
import type { Wiring } from '../../driver-contract.js';
import { bundleOf, nest } from './support.js';

export interface Parts {
  /** A resource that a new name replaces, and that takes a value in place. */
  resource(name: string, value: unknown): object;
  /** One that passes the plan and then fails. */
  broken?(name: string): object;
}

const Label = { Type: 'String', Default: 'one' };
const label = { Ref: 'Label' };
const Outputs = { Echo: { Value: label } };

export function wiringOf({ resource, broken }: Parts): Omit<Wiring, 'location'> {
  const flat = (name: string, Resources = {}, Parameters = {}) =>
    bundleOf({
      Parameters: { Label, ...Parameters },
      Resources: { First: resource(name, label), ...Resources },
      Outputs,
    });

  function nested(name: string, more = {}) {
    const grandchild = { Parameters: { Label }, Resources: { Deep: resource(name, label), ...more }, Outputs };
    const child = { Parameters: { Label }, Resources: { Grandchild: nest(grandchild, { Label: label }) } };
    return bundleOf({ Parameters: { Label }, Resources: { Child: nest(child, { Label: label }) } });
  }

  const secretHolder = (name: string) => ({
    Type: 'AWS::SSM::Parameter',
    Properties: { Name: `/${name}-token`, Type: 'String', Value: { Ref: 'Token' } },
  });

  return {
    provider: 'aws',
    outline: (bundle) => outline(bundle, createCatalog([])),
    request: { nestingBucket: 'templates' },
    names: {
      ...{ label: 'Label', token: 'Token', echo: 'Echo', first: 'First', second: 'Second' },
      ...{ child: 'Child', grandchild: 'Grandchild', deep: 'Deep', broken: 'Broken' },
    },
    samples: {
      simple: (name) => flat(name),
      grown: (name) => flat(name, { Second: resource(`${name}-second`, 'fixed') }),
      secret: (name) => flat(name, { Held: secretHolder(name) }, { Token: { Type: 'String', NoEcho: true } }),
      replaced: (name) => flat(`${name}-renamed`),
      nested: (name) => nested(name),
      failing: broken && ((name) => flat(name, { Broken: broken(name) })),
      failingNested:
        broken && ((name) => nested(name, { Broken: broken(name), Later: resource(`${name}-later`, 'fixed') })),
    },
  };
}
