// Compares `expandSam` with SAM's own translator. Functions are reduced to text here, without the project's evaluator.

import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expandSam } from '../../../../src/providers/aws/model/sam/index.js';

const env = {
  ...process.env,
  AWS_ACCESS_KEY_ID: 'fake',
  AWS_SECRET_ACCESS_KEY: 'fake',
  AWS_DEFAULT_REGION: 'us-east-1',
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_ENDPOINT_URL: 'http://127.0.0.1:9',
};

/** Each template with its translation, and then one that uses every policy template. */
export function translate(templates): { written; translated }[] {
  const input = JSON.stringify(templates);
  const run = spawnSync('python3', [join(import.meta.dirname, 'translate.py')], { env, input, maxBuffer: 2 ** 28 });
  if (run.status !== 0) throw new Error(String(run.stderr));
  return JSON.parse(String(run.stdout));
}

/** What is not reproduced, by type: OpenAPI documents, code and constants that SAM writes, and text that holds a hash. */
const NOT_REPRODUCED = {
  'AWS::ApiGateway::Deployment': ['Description', 'StageName'],
  'AWS::ApiGateway::RestApi': ['Body', 'Parameters'],
  'AWS::ApiGatewayV2::Api': ['Body'],
  'AWS::CodeDeploy::DeploymentGroup': ['AutoRollbackConfiguration', 'DeploymentStyle'],
  'AWS::StepFunctions::StateMachine': ['Definition', 'DefinitionString', 'DefinitionSubstitutions'],
};
const list = (value) => (value === undefined ? [] : [value].flat());

/** Our resources and SAM's in one form, where the template's own conditions are as `truth` says. */
export function bothExpansions(written, translated, truth: (condition: string) => boolean) {
  const parameter = (name) => written.Parameters?.[name]?.Default;
  const sam = expandSam(written, (value) => {
    const [map, key, name] = list(value['Fn::FindInMap']);
    return map ? written.Mappings[map][key]?.[name] : parameter(value.Ref);
  });
  const idOf = (name) => sam.resolve(name) ?? name;

  function reduced(resources, conditions) {
    const holds = (test) => {
      if (typeof test === 'string') return test in (written.Conditions ?? {}) ? truth(test) : holds(conditions[test]);
      if (test['Fn::Not']) return !holds(test['Fn::Not'][0]);
      return test['Fn::And']?.every(holds) ?? test['Fn::Or']?.some(holds) ?? holds(test.Condition);
    };
    const named = (name) => {
      const [id, ...rest] = (sam.resolve(name) ?? name).split('.');
      return name === 'AWS::Partition' ? 'aws' : (parameter(name) ?? `<${[idOf(id), ...rest].join('.')}>`);
    };
    const text = (value) => (typeof reduce(value) === 'object' ? JSON.stringify(reduce(value)) : reduce(value));
    function reduce(value) {
      if (Array.isArray(value)) return value.map(reduce).filter((item) => item !== undefined);
      if (value === null || typeof value !== 'object') return value;
      if (value.Ref) return value.Ref === 'AWS::NoValue' ? undefined : named(value.Ref);
      if (value['Fn::GetAtt']) return named(list(value['Fn::GetAtt']).map(idOf).join('.'));
      if (value['Fn::If']) return reduce(value['Fn::If'][holds(value['Fn::If'][0]) ? 1 : 2]);
      if (Array.isArray(value['Fn::Join']?.[1])) return value['Fn::Join'][1].map(text).join(value['Fn::Join'][0]);
      if (value['Fn::Sub']) {
        const [pattern, variables = {}] = list(value['Fn::Sub']);
        return pattern.replace(/\$\{(.+?)\}/g, (_, name) => (name in variables ? text(variables[name]) : named(name)));
      }
      if (value.Statement) return statementsOf(reduce(value.Statement));
      const entries = Object.entries(value).map(([key, item]) => [
        key,
        key.endsWith(':createdBy') ? undefined : reduce(item),
      ]);
      const kept = entries.filter(([, item]) => item !== undefined && !['[]', '{}'].includes(JSON.stringify(item)));
      return value.Key?.endsWith?.(':createdBy') ? undefined : Object.fromEntries(kept);
    }

    const existing = Object.entries(resources).filter(([, { Condition }]) => !Condition || holds(Condition));
    return Object.fromEntries(
      existing.map(([id, { Type, Properties, DeletionPolicy, UpdateReplacePolicy, UpdatePolicy }]) => {
        const properties = reduce(Properties ?? {});
        for (const key of NOT_REPRODUCED[Type] ?? []) delete properties[key];
        if (Type === 'AWS::AppSync::Resolver' && !sam.resources[id]?.Properties.Runtime) {
          Object.assign(properties, { Code: undefined, Runtime: undefined });
        }
        if (Type === 'AWS::IAM::Role')
          for (const key of ['ManagedPolicyArns', 'Policies']) properties[key]?.sort(byJson);
        const isRenamed = 'Revision' in Object(sam.resources[idOf(id)]);
        const policies = { DeletionPolicy, UpdatePolicy, ...(!isRenamed && { UpdateReplacePolicy }) };
        return [idOf(id), { Type, ...reduce(policies), Properties: properties }];
      }),
    );
  }
  return {
    ours: reduced(sam.resources, sam.conditions),
    theirs: reduced(translated.Resources, translated.Conditions),
  };
}

function byJson(a, b) {
  return JSON.stringify(a.PolicyName ?? a).localeCompare(JSON.stringify(b.PolicyName ?? b));
}

/** A policy as sorted lines, one for each action and resource. */
function statementsOf(statements) {
  const lines = list(statements).flatMap(({ Effect, Action, Resource = '', Principal, Condition }) =>
    list(Action).flatMap((action) =>
      list(Resource).map((resource) =>
        JSON.stringify([Effect, action.toLowerCase(), resource, list(Principal?.Service ?? Principal), Condition]),
      ),
    ),
  );
  return [...new Set(lines)].sort();
}
