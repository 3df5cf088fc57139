// What the moto emulator needs to be sent, where it differs from CloudFormation.

import type { Parameter } from '@aws-sdk/client-cloudformation';
import { asMap, own } from '../../../../support/values.js';
import { readParameter } from '../../model/parameters.js';
import { parameterText } from '../plans/parameters.js';
import type { Submission } from '../plans/submission.js';
import { isMasked, parametersOf } from '../stacks/lookup.js';

/** The input for CreateStack or UpdateStack, in the form that moto needs. */
export function motoInput(submission: Submission): Submission['input'] {
  const input = { ...submission.input, Parameters: everyParameter(submission) };
  // moto refuses the same text with the same parameters, even if the tags differ.
  const text = submission.sameTemplate ? submission.deployed?.text : undefined;
  if (!text) return input;
  return { ...input, TemplateBody: toggleNewline(text), TemplateURL: undefined, UsePreviousTemplate: undefined };
}

function toggleNewline(text: string): string {
  return text.endsWith('\n') ? text.trimEnd() : `${text}\n`;
}

/** moto masks and keeps only the values that it was sent, and reads an empty list as "as before". */
function everyParameter({ input, document, stack }: Submission): Parameter[] {
  const current = stack ? parametersOf(stack) : {};
  return Object.entries(asMap(document.Parameters)).flatMap(([ParameterKey, declaration]): Parameter[] => {
    const sent = input.Parameters.find((each) => each.ParameterKey === ParameterKey);
    const { Default } = asMap(declaration);
    if (!sent) return Default === undefined ? [] : [{ ParameterKey, ParameterValue: parameterText(Default) }];
    const { secret, indirect, kind } = readParameter(asMap(declaration));
    const readable = sent.UsePreviousValue && !secret && !indirect && kind !== 'list';
    return [
      readable && !isMasked(own(current, ParameterKey) ?? '')
        ? { ParameterKey, ParameterValue: own(current, ParameterKey) }
        : sent,
    ];
  });
}
