// moto's change sets run a template but drop its outputs, exports and tags. Its plain calls keep them.

import type { Parameter } from '@aws-sdk/client-cloudformation';
import { asMap, type JsonMap, own } from '../../../support/values.js';
import { MASK } from '../../shared/secrets.js';
import { readParameter } from '../model/parameters.js';
import { type LiveStack, parametersOf } from './lookup.js';
import { parameterText, type Session } from './session.js';
import type { Submission } from './submission.js';

/** Creates or updates the stack with no change set, and gives its ID. */
export async function submitDirectly(session: Session, submission: Submission): Promise<string> {
  const { request, stack, deployed } = submission;
  const input = { ...submission.input, Parameters: everyParameter(submission) };
  if (!stack) {
    const create = { ...input, DisableRollback: !request.rollback };
    return (await session.call(`create stack '${request.name}'`, () => session.api.createStack(create))).StackId ?? '';
  }
  // It refuses the same text with the same parameters, even if the tags differ.
  const text = submission.sameTemplate ? deployed?.text : undefined;
  const fresh = text && { TemplateBody: toggleNewline(text), TemplateURL: undefined, UsePreviousTemplate: undefined };
  await session.call(`update stack '${request.name}'`, () => session.api.updateStack({ ...input, ...fresh }));
  return stack.StackId;
}

/** moto shows a list as Python writes it, and some of its releases do not mask secrets. */
export function asAwsWouldSay(stack: LiveStack, template: JsonMap): LiveStack {
  const Parameters = stack.Parameters?.map(({ ParameterKey = '', ParameterValue: value = '' }) => {
    const { secret, kind } = readParameter(asMap(own(asMap(template.Parameters), ParameterKey)));
    const items = kind === 'list' ? /^\[(.*)\]$/s.exec(value)?.[1]?.split(', ') : undefined;
    const text = items?.map((item) => item.replace(/^(['"])(.*)\1$/s, '$2')).join(',') ?? value;
    return { ParameterKey, ParameterValue: secret ? MASK : text };
  });
  return { ...stack, Parameters };
}

function toggleNewline(text: string): string {
  return text.endsWith('\n') ? text.trimEnd() : `${text}\n`;
}

/** It masks and can keep only the values that it was sent, and takes an empty list of them to mean "as before". */
function everyParameter({ input, document, stack }: Submission): Parameter[] {
  const current = stack ? parametersOf(stack) : {};
  return Object.entries(asMap(document.Parameters)).flatMap(([ParameterKey, declaration]): Parameter[] => {
    const sent = input.Parameters.find((each) => each.ParameterKey === ParameterKey);
    const { Default } = asMap(declaration);
    if (!sent) return Default === undefined ? [] : [{ ParameterKey, ParameterValue: parameterText(Default) }];
    const { secret, indirect, kind } = readParameter(asMap(declaration));
    const readable = sent.UsePreviousValue && !secret && !indirect && kind !== 'list';
    return [
      readable && !/^\*+$/.test(own(current, ParameterKey) ?? '')
        ? { ParameterKey, ParameterValue: own(current, ParameterKey) }
        : sent,
    ];
  });
}
