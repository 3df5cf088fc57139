import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, SparkleError } from '../../../../support/errors.js';
import { asMap, dig, type Json, type JsonMap, mapValues, own } from '../../../../support/values.js';
import { Secrets } from '../../../../values/secrets.js';
import type { DeployRequest, Plan } from '../../../contract/driver.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { alreadyExists } from '../../../shared/stack-errors.js';
import { literals } from '../../model/literals.js';
import type { Start } from '../runs.js';
import type { Backend } from '../state/backend.js';
import type { Found, Location } from '../state/location.js';
import { ephemeralIn, OUTPUTS, type StackRecord } from '../state/record.js';
import type { State } from '../state/state.js';
import { PlanReader } from './reader.js';
import { PLAN_FILE, type Planning, WorkingFolder } from './working-folder.js';

/** What a plan needs to be applied, perhaps by another process. */
export interface Handle extends Start {
  readonly name: string;
  readonly digest: string | undefined;
  /** The types of the variables that Terraform leaves out of a plan, and needs again. */
  readonly ephemeral: JsonMap;
}

/** `isReady`: the stack's last apply succeeded, so a plan that changes nothing need not be applied. */
export async function makePlan(
  location: Location,
  request: DeployRequest,
  backend: Backend,
  state: State | undefined,
  isReady: boolean,
): Promise<Plan> {
  const { name, bundle, tags, parameters } = request;
  const { document } = bundle ?? recordOf(state as State);
  const kept = Object.entries(state?.record?.parameters ?? {}).filter(([key]) => request.keep.includes(key));
  const values = { ...Object.fromEntries(kept), ...parameters };
  const secrets = state?.secrets ?? new Secrets(location.engine.secrets);
  for (const key of request.secrets) secrets.add(own(values, key));
  for (const { info, value } of literals.literalsIn(document)) if (info.secret) secrets.add(value);

  const assets = bundle ? (request.assets ?? []) : Object.keys(state?.record?.assets ?? {});
  const folder = new WorkingFolder(location, name);
  const { reply, warnings } = await folder.plan({ source: { name, document, tags }, values, assets, backend, state });
  const reader = new PlanReader(reply, document, secrets, state?.record?.document);
  const { changes, evaluated, notes, addresses } = reader;
  const outputs = reader.outputs();
  const isAsRecorded = String(reply.output_changes?.[OUTPUTS.stack]?.actions) === 'no-op';
  const empty = isReady && isAsRecorded && changes.length + outputs.length === 0;
  if (empty) folder.remove();
  else if (changes.length + outputs.length === 0) notes.push("only the stack's record in Terraform's state changes");
  if (!state && dig(document, ['terraform', 'backend'])) notes.push(...(await defaultWorkspaceNotes(backend)));
  const drifted = reader.drift().map(({ stack, id }) => pathOf(stack, id));
  if (drifted.length > 0)
    notes.push(`changed outside the stack, and planned from what is there now: ${drifted.join(', ')}`);

  const given = Object.entries(ephemeralIn(document.variable)).filter(([key]) => own(values, key) !== undefined);
  const ephemeral = mapValues(Object.fromEntries(given), (declaration) => ({
    type: asMap(declaration).type ?? 'string',
  }));
  const handle: Handle = {
    name,
    id: folder.id,
    action: state ? 'UPDATE' : 'CREATE',
    version: state?.version ?? null,
    addresses,
    digest: planDigest(folder, backend),
    ephemeral,
  };
  return {
    changes,
    evaluated,
    outputs,
    empty,
    notes: [...notes, ...warnings],
    needsSecrets: given.some(([key]) => request.secrets.includes(key)),
    handle: handle as unknown as Json,
  };
}

/** A new stack may be meant to take over what was applied by hand. Not everyone may read that workspace. */
async function defaultWorkspaceNotes(backend: Backend): Promise<string[]> {
  try {
    const state = await backend.read('default');
    if (!state || state.record) return [];
    return ["the backend's default workspace was applied by hand; to take that over, use the stack name 'default'"];
  } catch (error) {
    return [
      `the backend's default workspace could not be read, and may hold these resources already: ${messageOf(error)}`,
    ];
  }
}

/** Checks a request against the stack that exists, and gives the backend to plan on, with the state there. */
export async function backendFor(
  location: Location,
  { name, mode, bundle }: DeployRequest,
): Promise<[Backend, State | undefined]> {
  const found = mode === 'update' ? await location.require(name) : await location.find(name);
  const backend = (bundle ? location.backendOf(bundle.document) : found?.backend) ?? location.refuseNoBackend();
  const state = backend === found?.backend ? found.state : await backend.read(name);
  if (state && backend.ownerOf(state) !== name) {
    const message = `the template's backend has no workspaces, and holds the stack '${backend.ownerOf(state)}' already`;
    throw new SparkleError({ message, hint: `give '${name}' another address, such as with a compile-time parameter` });
  }
  if (mode === 'create' && (found || state)) throw alreadyExists(name);
  if (!found || state?.follows(found.state)) return [backend, state];
  const copy = `${found.backend.command(name, 'state pull')} | ${backend.command(name, 'state push -')}`;
  throw new SparkleError({
    message: `the state of the stack '${name}' is not in the backend that its template now leads to`,
    hint: `copy it there, run this command again, and then remove the old copy:\n${copy}`,
  });
}

export function recordOf({ name, record }: State): StackRecord {
  if (record) return record;
  throw new SparkleError({
    message: `the state of the stack '${name}' has no template, since Terraform was last run on it by hand`,
    hint: `give it one: sfn update ${name} --file TEMPLATE`,
  });
}

/** For a plan of the stack as it is. An ephemeral variable has no deployed value, and comes from the environment. */
export function asDeployed({ backend, state }: Found): Planning {
  const { name, document, tags, parameters, assets } = recordOf(state);
  const ephemeral = mapValues(ephemeralIn(document.variable), (_, key) => process.env[`TF_VAR_${key}`] ?? null);
  const values = { ...ephemeral, ...parameters };
  return { source: { name, document, tags }, values, assets: Object.keys(assets), backend, state };
}

/** It covers the backend too, since Terraform's plan file says where the state is. */
export function planDigest({ path }: WorkingFolder, { settings }: Backend): string | undefined {
  const file = join(path, PLAN_FILE);
  return existsSync(file)
    ? createHash('sha256').update(readFileSync(file)).update(JSON.stringify(settings)).digest('hex')
    : undefined;
}
