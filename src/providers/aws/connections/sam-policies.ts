import type { OpenTemplate } from '../../../dsl/builder/open-template.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import { asList, asMap, isMap, type Json } from '../../../support/values.js';
import { idIn } from '../model/sam/drafts.js';
import { expandSam } from '../model/sam/index.js';
import { namesIn } from './values.js';

/** The queues that SAM generates a policy for, each with the resource whose event or connector asks for it. */
export function queuesWithSamPolicies(template: OpenTemplate): Map<string, string> {
  // Only what refers to what matters here, so each expression becomes a plain reference.
  const outline = (value: Value | undefined): Json => {
    if (Array.isArray(value)) return value.map(outline);
    if (isMap(value)) return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, outline(each)]));
    return value instanceof Expression
      ? { Ref: template.find(namesIn(value)[0])?.name ?? '' }
      : ((value ?? null) as Json);
  };
  const Resources = Object.fromEntries(template.resources().map(({ name, get }) => [name, outline(get([]))]));
  const { resources, generatedBy } = expandSam({ Resources }, () => undefined);
  const queues = new Map<string, string>();
  for (const [id, source] of generatedBy) {
    const { Type, Properties } = asMap(resources[id]);
    if (Type !== 'AWS::SQS::QueuePolicy') continue;
    for (const queue of asList(asMap(Properties).Queues)) queues.set(idIn(queue) ?? '', source);
  }
  return queues;
}
