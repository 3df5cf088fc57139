import { resolve } from 'node:path';
import { watchSources } from '../../compiler/watch.js';
import { configure } from '../../config/load.js';
import { changeTime } from '../../files/listing.js';
import { messageOf, SparkleError, UsageError } from '../../support/errors.js';
import { change, refuseUnready } from '../operations/change.js';
import { targetOf } from '../operations/find-target.js';
import { Session } from '../operations/session.js';
import { commandFor, lookUp, subjectOf, type Target } from '../operations/target.js';
import { type Prepared, prepare } from '../plans/prepare.js';
import { recoverStack } from '../recovery/index.js';
import { runningCodeOf } from './live.js';
import { LogReader } from './log-reader.js';
import { afterDeploying, type DeployedCode, swapCode } from './swap.js';
import type { DevOptions } from './types.js';

/** Deploys a stack, follows its logs, and brings it up to date after each change, until the session's signal aborts. */
export async function developStack(first: Session, name: string, options: DevOptions): Promise<void> {
  const { observer } = first;
  const warn = (error: unknown): void => observer.onWarning?.({ message: messageOf(error) });
  const { onLog, onSwap, onFailure = warn, onWatching, ...flags } = options;
  const logs = new LogReader(first, Date.now());
  let session = first;
  let target = await developmentTarget(session, name, flags);
  let deployed: DeployedCode | undefined;
  let isCreating = false;
  let folders: string[] = [];
  const settingsFiles = (): string[] => [
    session.configuration.file ?? '',
    ...[session.settings, target.entry, flags].flatMap((each) =>
      [each.parametersFile ?? [], each.compileParametersFile ?? []].flat(),
    ),
  ];
  let settingsVersion = String(settingsFiles().map(changeTime));

  async function reload(): Promise<void> {
    const version = String(settingsFiles().map(changeTime));
    if (version !== settingsVersion) {
      const { file: config, settings } = session.configuration;
      const next = new Session(
        await configure('dev', { config, directory: settings.baseDirectory, env: settings.env }),
        observer,
      );
      target = await developmentTarget(next, name, flags);
      session = logs.session = next;
      [settingsVersion, deployed, isCreating] = [version, undefined, false];
    }
    folders = session.reloadProject().packs.map((pack) => pack.folder);
  }

  async function deploy(): Promise<void> {
    deployed = undefined;
    // A creation that was rolled back leaves a stack that can only be deleted.
    if (isCreating && (await lookUp(target))?.state === 'broken')
      await recoverStack(session, name, { ...flags, poll: true });
    const current = await lookUp(target);
    if (current) refuseUnready(target, current);
    isCreating = !current;
    const command = current ? 'update' : 'create';
    const prepared = await session.run(subjectOf(command, target), async (): Promise<Prepared> => {
      const next = await prepare(session, target, { command, current });
      const result = await change(session, next);
      isCreating = false;
      observer.onResult?.(result);
      return next;
    });
    const code = await runningCodeOf(target);
    deployed = code && (await afterDeploying(session, prepared, code));
    if (deployed) logs.select(deployed.code, deployed.code.logSources(deployed.resources));
  }

  async function catchUp(): Promise<void> {
    await reload();
    const swapped = deployed && (await swapCode(session, deployed));
    if (!swapped) await deploy();
    else if (swapped.length > 0) onSwap?.(swapped);
  }

  const { file } = target.options;
  await Promise.all([
    logs.follow(onLog, warn),
    watchSources({
      work: () => catchUp().catch((error: unknown) => error === observer.signal?.reason || onFailure(error)),
      sources: () => ({ folders, files: [...settingsFiles(), typeof file === 'string' ? resolve(file) : ''] }),
      onWatching,
      signal: observer.signal,
    }),
  ]);
  if (!deployed?.swapped.size) return;
  const paths = [...deployed.swapped.keys()].join(', ');
  observer.onNotice?.(
    `the code of ${paths} is not the stack's, until the next update: ${commandFor('update', target)}`,
  );
}

async function developmentTarget(session: Session, name: string, flags: DevOptions): Promise<Target> {
  const target = await targetOf(session, name, { ...flags, poll: true });
  const { location, options } = target;
  if (!location.isDevelopment && location.provider !== undefined) {
    throw new SparkleError({
      message: `sfn dev changes functions behind their stack's back, and the location '${location.name}' is not marked for that`,
      hint: "if nothing there serves real users, add 'development: true' to the location's settings",
    });
  }
  if (options.file !== undefined) return target;
  throw new UsageError({ message: `no template was given for the stack '${name}'`, hint: 'name one with --file' });
}
