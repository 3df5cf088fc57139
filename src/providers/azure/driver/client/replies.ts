// Which replies Azure Resource Manager can have sent. The client libraries read any other as an empty result.

import { parseJsonOrUndefined } from '../../../../support/json.js';
import { asMap, isMap, type JsonMap } from '../../../../support/values.js';
import { sameText } from '../../model/keys.js';

interface Reply {
  readonly status: number;
  readonly bodyAsText?: string | null;
  readonly headers: { has(name: string): boolean };
}

const COLLECTION = /\/(deploymentStacks|deployments\/[^/]+\/operations)\/?$/i;
const NAMED = /\/(?:resourceGroups|deploymentStacks|deployments)\/([^/]+)\/?$/i;
const OPERATION_STATE = /^(succeeded|failed|canceled|accepted|inprogress|notstarted|\w+ing\w*)$/i;

/** A gateway's own error counts too if it is retried for its status, or says that the call is not supported. */
export function isUsable(method: string, path: string, { status, bodyAsText: text, headers }: Reply): boolean {
  if (status >= 500 || [405, 408, 429].includes(status)) return true;
  const body = parseJsonOrUndefined(text);
  if (status >= 300) return typeof asMap(asMap(body).error).code === 'string';
  const isPending = status === 202 && (headers.has('location') || headers.has('azure-asyncoperation'));
  // The status of a running operation need not repeat its address.
  if (!text) return isPending || method === 'DELETE' || (status === 202 && method === 'GET');
  return isMap(body) && (isPending || isAnswerTo(path, body));
}

function isAnswerTo(path: string, body: JsonMap): boolean {
  if (COLLECTION.test(path)) return Array.isArray(body.value);
  if (/\/exportTemplate$/i.test(path)) return 'template' in body || 'templateLink' in body;
  const name = NAMED.exec(path)?.[1];
  if (name !== undefined) return sameText(body.name, decodeURIComponent(name));
  // What is left is an operation's status or its result.
  return (
    OPERATION_STATE.test(String(body.status)) ||
    isMap(body.properties) ||
    isMap(body.error) ||
    String(body.id).startsWith('/')
  );
}
