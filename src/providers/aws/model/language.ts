import { asMap, type JsonMap } from '../../../support/values.js';
import type { Language } from '../../contract/language.js';
import { stemOf } from '../../neutral/rehearsing.js';
import type { Catalog } from './catalog/spec.js';
import { TO_JSON_STRING } from './equality.js';
import { deployableFiles } from './files.js';
import { isModule, STACK_TYPE } from './keys.js';
import { literalsIn } from './literals.js';
import { outline } from './outline.js';
import { underlyingType } from './sam/index.js';
import { accessRules } from './semantics/access.js';
import { evaluateStack } from './semantics/evaluated-stack.js';

/** On any other type, the policy `Snapshot` keeps nothing. */
const HAS_SNAPSHOTS =
  /^AWS::((DocDB|Neptune|RDS)::DBCluster|RDS::DBInstance|EC2::Volume|ElastiCache::(CacheCluster|ReplicationGroup)|Redshift::Cluster)$/;

export function createLanguage(catalog: Catalog): Language {
  return {
    scalarsAreText: true,
    isSerialized: (key) => key === TO_JSON_STRING,
    isChildAddress: ([section, key]) => section === 'Properties' && key === 'TemplateURL',
    isReference: (path) => path.some((key) => key === 'Ref' || key === 'Fn::GetAtt'),
    outline: (bundle) => outline(bundle, catalog),
    literalsIn,
    filesFor: (document, before) => deployableFiles(stemOf(before), document),
    evaluate: (template, environment) => evaluateStack(template, environment, catalog),
    // A module may hold any resource.
    holdsData: (type) =>
      isModule(type) || (type !== STACK_TYPE && catalog.spec(underlyingType(type))?.stateful === true),
    disposal,
    accessRules,
    isPolicy: (value) => Object.hasOwn(value, 'Statement'),
  };
}

function disposal(type: string, body: JsonMap, action: 'remove' | 'replace'): 'delete' | 'retain' | 'snapshot' {
  const policy = action === 'remove' ? (body.DeletionPolicy ?? defaultPolicy(type, body)) : body.UpdateReplacePolicy;
  if (policy === 'Retain' || (policy === 'RetainExceptOnCreate' && action === 'remove')) return 'retain';
  return policy === 'Snapshot' && HAS_SNAPSHOTS.test(type) ? 'snapshot' : 'delete';
}

function defaultPolicy(type: string, { Properties }: JsonMap): string {
  const isStandalone = type === 'AWS::RDS::DBInstance' && asMap(Properties).DBClusterIdentifier === undefined;
  return isStandalone || type === 'AWS::RDS::DBCluster' ? 'Snapshot' : 'Delete';
}
